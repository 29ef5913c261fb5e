"""On roads, against OSRM and the peers: `python -m benchmarks.roads peers|times|maps --help`."""

import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import polars as pl
import typer

from benchmarks import command, markdown, osrm
from benchmarks.capped import Caps, Usage
from benchmarks.cases import Case
from benchmarks.compare import checked
from benchmarks.contest import as_arrays, read_case, solve, solve_by_peer
from benchmarks.scoring import score
from deadhead.kernels.arrays import Floats
from deadhead.model.instance import Instance
from deadhead.model.roster import Roster, fit_roster
from deadhead.reading import read_instance
from deadhead.reading.roads.cache import save_network
from deadhead.reading.roads.preparing import prepare_network
from deadhead.reading.roads.profiles import PROFILES
from deadhead.reading.saved_routes import read_roster

Map = Annotated[Path, typer.Argument(exists=True, help="An OpenStreetMap extract.")]
PLANS = ("solver", "on_osrm", "on_ours", "unassigned", "wall_seconds", "before_seconds", "peak_mb")
TIMES = ("map", "median_ratio", "low_ratio", "high_ratio", "close_trips")
MAPS = ("map", "ways", "stretches", "cpu_seconds", "cache_mb")
ENDS = ("pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon")
SOLVERS = ("deadhead:unlimited", "deadhead", "pyvrp", "vroom:deep+short-routes")


def peers(
    folder: Annotated[Path, typer.Argument(help="An instance. Only its places are used.")],
    extract: Map,
    home: Annotated[
        Path, typer.Option("--osrm", help="The folder with OSRM's bin/ and share/profiles/.")
    ],
    trips: Annotated[int, typer.Option(min=1, help="How many of the first requests.")] = 3000,
    solvers: command.Solvers = None,
    seconds: Annotated[float, typer.Option(min=0.01, help="Each solver's time limit.")] = 60.0,
    time_cap: command.TimeCap = Caps.seconds,
    memory_cap: command.MemoryCap = Caps.gigabytes,
) -> None:
    """From map file to plan, for cars on the quickest ways. Both maps price every plan."""
    solvers, rows = [checked(solver) for solver in solvers or SOLVERS], []
    with tempfile.TemporaryDirectory() as scratch:
        case = _cars(folder, extract.resolve(), trips, Path(scratch))
        with _race(case, home.resolve(), Caps(time_cap, memory_cap)) as race:
            for solver in solvers:
                for row in race.run(solver, seconds):
                    print(markdown.line(PLANS, row), file=sys.stderr)
                    rows.append(row)
    print(markdown.table(PLANS, rows))


def _cars(folder: Path, extract: Path, trips: int, scratch: Path) -> Case:
    """Trips off the map are left out: OSRM would move them onto it, and deadhead lists them."""
    case = Case(folder.name, scratch / "requests.csv", scratch / "fleet.csv", roads=extract)
    requests = pl.read_csv(folder / "requests.csv").select("id", *ENDS)
    fleet = pl.read_csv(folder / "fleet.csv").select("id", "lat", "lon")
    terrain, count = read_instance(requests, fleet, roads=extract).terrain, len(requests)
    assert terrain
    is_on_map = ~np.isin(np.arange(2 * count + len(fleet)), list(terrain.barred))
    pickups, dropoffs, depots = np.split(is_on_map, [count, 2 * count])
    requests.filter(pickups & dropoffs).head(trips).write_csv(case.requests)
    fleet.filter(depots).write_csv(case.fleet)
    return case


@dataclass(frozen=True)
class _Race:
    case: Case
    caps: Caps
    address: str
    table: Floats
    serving_seconds: float  # from the map file until OSRM answers,
    table_seconds: float  # and from then until the table is whole

    def run(self, solver: str, seconds: float) -> Iterator[dict[str, Any]]:
        """deadhead runs twice: by itself, and with OSRM's server in the place of the map."""
        name, _, setting = solver.partition(":")
        plan = self.case.fleet.with_name("plan.json")
        title = name if setting == "unlimited" else f"{solver}, {seconds:g} s"
        if name != "deadhead":
            arrays = as_arrays(read_case(self.case), as_space(self.table, read_case(self.case)))
            usage = solve_by_peer(arrays, name, setting, seconds, plan, self.caps)
            yield self._row(f"OSRM + {title}", usage, self.serving_seconds + self.table_seconds)
            return
        flags = [] if setting else ["--time-limit", str(seconds)]
        yield self._row(title, solve(self.case, flags, plan, self.caps, is_unprepared=True), 0.0)
        case, flags = replace(self.case, roads=None), [*flags, "--roads", self.address]
        yield self._row(
            f"OSRM + {title}", solve(case, flags, plan, self.caps), self.serving_seconds
        )

    def _row(self, title: str, usage: Usage, before: float) -> dict[str, Any]:
        row = {"solver": title, "failure": usage.failure, "peak_mb": usage.peak_mb}
        row |= {"wall_seconds": before + usage.wall_seconds, "before_seconds": before}
        if usage.failure:
            return row
        instance, roster = read_case(self.case), read_roster(self.case.fleet.with_name("plan.json"))
        ours = score(instance, roster)
        if ours.failure:
            return row | {"failure": ours.failure}
        theirs = price(self.table, instance, roster)
        return row | {"on_osrm": theirs, "on_ours": ours.total_time, "unassigned": ours.unassigned}


@contextmanager
def _race(case: Case, home: Path, caps: Caps) -> Iterator[_Race]:
    assert case.roads
    began, folder = time.perf_counter(), case.fleet.parent
    osrm.prepare(home, case.roads, folder, caps)
    with osrm.serving(home, folder) as address:
        served = time.perf_counter()
        table = ask_for_table(address, case)
        yield _Race(case, caps, address, table, served - began, time.perf_counter() - served)


def ask_for_table(address: str, case: Case) -> Floats:
    """Ask only for legs that a plan can hold, which are a quarter of those between all places.

    Rows are the drop-offs and then the depots, and columns the pickups. No load follows itself, so
    the diagonal is free for the loaded legs. The depots' columns are 0, since routes are open.
    """
    pickups, dropoffs = np.hsplit(pl.read_csv(case.requests).select(ENDS).to_numpy(), 2)
    origins = np.vstack((dropoffs, pl.read_csv(case.fleet).select("lat", "lon").to_numpy()))
    table, loads = np.zeros((len(origins), len(origins))), np.arange(len(pickups))
    table[:, : len(pickups)] = osrm.minutes_between(address, origins, pickups)
    table[loads, loads] = osrm.minutes_along(address, pickups, dropoffs)
    return table


def as_space(table: Floats, instance: Instance) -> dict[str, Any]:
    """Both ends of a request have its number in the table."""
    points = np.append(instance.problem.pickups, np.arange(len(table)))
    return {"points": points[:, None], "table": table}


def price(table: Floats, instance: Instance, roster: Roster) -> float:
    """Return the total time of a plan by a table from `ask_for_table`."""
    routes = fit_roster(roster, instance)
    requests, is_first = routes.requests, np.diff(routes.vehicles, prepend=-1) != 0
    depots = instance.problem.request_count + routes.vehicles
    origins = np.where(is_first, depots, np.roll(requests, 1))
    return float(table[origins, requests].sum() + table[requests, requests].sum())


def times(
    trips: Annotated[Path, typer.Argument(exists=True, help="Requests with their osrm_seconds.")],
    extract: Map,
) -> None:
    """Hold the car's time for each trip against OSRM's."""
    table = pl.read_csv(trips)
    car = table.head(1).select(lat="pickup_lat", lon="pickup_lon")
    problem = read_instance(table.select(ENDS), car, roads=extract).problem
    ratios = 60 * problem.loaded * problem.pace[0] / table["osrm_seconds"].to_numpy()
    figures = *np.quantile(ratios, [0.5, 0.05, 0.95]), np.mean(abs(ratios - 1) <= 0.25)
    print(markdown.table(TIMES, [dict(zip(TIMES, (extract.name, *figures), strict=True))]))


def maps(
    extract: Map,
    quickest: Annotated[bool, typer.Option("--quickest", help="Not the shortest ways.")] = False,
) -> None:
    """Read and prepare a map for cars. The second of two goes counts: the first loads kernels."""
    for _ in range(2):
        began = time.process_time()
        network = prepare_network(extract, extract.name, PROFILES["car"], quickest, lambda _: None)
        seconds = time.process_time() - began
    with tempfile.TemporaryDirectory() as scratch:
        save_network(network, cached := Path(scratch, "roads.npz"))
        figures = len(network.is_usable), seconds, cached.stat().st_size / 1e6
    row = extract.name, "quickest" if quickest else "shortest", *figures
    print(markdown.table(MAPS, [dict(zip(MAPS, row, strict=True))]))


if __name__ == "__main__":
    command.run(peers, times, maps)
