"""Re-plans as a dispatcher would ask for them: `python -m benchmarks.live day|few FOLDER`."""

import statistics
import tempfile
import time
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import polars as pl
import typer

import deadhead
from benchmarks import command
from benchmarks.capped import Caps, run_capped
from benchmarks.contest import DEADHEAD

Folder = Annotated[Path, typer.Argument(help="An instance whose times are plain numbers.")]
_DEED = ("vehicle", "order", "action", "request", "arrive", "wait", "distance")
_REPEATS = 3
_FIRST_SECONDS = 10  # for the plan that the few are added to: a better one makes that no slower


def day(
    folder: Folder,
    notice: Annotated[float, typer.Option(help="How long before it is due each is known.")] = 90,
    every: Annotated[float, typer.Option(min=1e-3, help="The time between re-plans.")] = 5,
) -> None:
    """Live through a day, and re-plan with `deadhead.solve` as its requests become known."""
    requests, fleet = _tables(folder)
    known = (requests["due"] - notice).clip(0.0)
    plan, watch, changed, moved = None, _Stopwatch(), 0, 0
    for now in np.arange(np.ceil(known.min() / every) * every, known.max() + every, every).tolist():
        old, plan = (
            plan,
            watch.solve(requests.filter(known <= now), fleet, start_from=plan, now=now),
        )
        changed += changed_stops(old, plan, now) if old else 0
        moved += len(plan.moves)
    served = sum(len(route.requests) for route in plan.routes)
    print(f"{served:,} of {len(requests):,} served, in {plan.total_time / served:.3f} each")
    print(f"{changed:,} stops of the past changed, and {moved:,} times a request moved")
    print(f"{len(deadhead.check(requests, fleet, plan)):,} faults in the last plan")
    print(f"{len(watch.walls):,} re-plans: {watch}")


def few(
    folder: Folder,
    new: Annotated[int, typer.Option(min=1, help="How many requests are new.")] = 10,
    now: Annotated[float | None, typer.Option(help="The new ones are ready after this.")] = None,
) -> None:
    """Plan all but a few requests, and time adding those: in Python, and as a whole command."""
    (requests, fleet), watch = _tables(folder), _Stopwatch()
    later = requests if now is None else requests.filter(pl.col("ready") > now)
    is_old = ~requests["id"].is_in(later["id"].sample(new, seed=0).implode())
    earlier = deadhead.solve(requests.filter(is_old), fleet, time_limit=_FIRST_SECONDS)
    for _ in range(_REPEATS):
        plan = watch.solve(requests, fleet, start_from=earlier, now=now)
    print(f"{plan.changes}, travel {earlier.total_time:,.1f} -> {plan.total_time:,.1f}")
    print(f"deadhead.solve: {watch}")
    with tempfile.TemporaryDirectory() as scratch:
        earlier.write(file := Path(scratch, "old.json"))
        words = [DEADHEAD, "solve", folder / "requests.csv", folder / "fleet.csv", "--quiet"]
        words += ["--start-from", file, "-o", Path(scratch, "new.json")]
        words += [] if now is None else ["--now", str(now)]
        runs = [run_capped(words, Caps()) for _ in range(_REPEATS)]
    wall = statistics.median(run.wall_seconds for run in runs)
    print(f"the whole command: median {wall:.2f} s {runs[-1].failure}".rstrip())


def changed_stops(old: deadhead.Plan, new: deadhead.Plan, now: float) -> int:
    """Count the stops that a vehicle had left for by now, and that the new plan lacks."""
    left = pl.when(action="start").then("depart").otherwise(pl.col("depart").shift())
    past = old.to_frame().filter(pl.col("vehicle").is_not_null() & (left < now))
    return len(past.join(new.to_frame(), on=_DEED, how="anti", nulls_equal=True))


class _Stopwatch:
    def __init__(self) -> None:
        self.walls: list[float] = []
        self.cpus: list[float] = []

    def solve(self, *tables: pl.DataFrame, **options: Any) -> deadhead.Plan:
        wall, cpu = time.perf_counter(), time.process_time()
        plan = deadhead.solve(*tables, **options)
        self.walls.append(time.perf_counter() - wall)
        self.cpus.append(time.process_time() - cpu)
        return plan

    def __str__(self) -> str:
        wall, cpu = statistics.median(self.walls), statistics.median(self.cpus)
        return f"median {wall:.3f} s ({cpu:.3f} s of CPU), longest {max(self.walls):.2f} s"


def _tables(folder: Path) -> tuple[pl.DataFrame, pl.DataFrame]:
    requests, fleet = (
        pl.read_csv(folder / name, infer_schema_length=None)
        for name in ("requests.csv", "fleet.csv")
    )
    return requests, fleet


if __name__ == "__main__":
    command.run(day, few)
