"""An instance as two tables in the canonical columns, for use in memory or as files."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.fields import REQUEST_FIELDS, VEHICLE_FIELDS
from deadhead.model.problem import (
    Problem,
    make_fleet,
    make_requests,
)
from deadhead.space.distance import plane, sphere

Columns = dict[str, Floats]

TOP_SPEED, SPEED_STEP, LEAST_SPEED = 50.0, 5.0, 5.0
MINUTES_PER_HOUR = 60.0


def level_sizes(vehicles: int, levels: int) -> Ints:
    """Split a fleet evenly over the speed levels. The fastest levels each take one left over."""
    sizes = np.full(levels, vehicles // levels)
    sizes[: vehicles % levels] += 1
    return sizes


def fleet_speeds(vehicles: int, levels: int) -> Floats:
    """Return the paper's 50, 45, 40, ..., in smaller steps where ten levels are not enough."""
    slowest = max(LEAST_SPEED, TOP_SPEED - SPEED_STEP * (levels - 1))
    return np.repeat(np.linspace(TOP_SPEED, slowest, levels), level_sizes(vehicles, levels))


@dataclass(frozen=True)
class Tables:
    requests: Columns
    fleet: Columns

    @staticmethod
    def from_points(
        pickups: Floats, dropoffs: Floats, depots: Floats, speeds: Floats, *, lat_lon: bool = False
    ) -> "Tables":
        axes, decimals = (("lat", "lon"), 6) if lat_lon else (("x", "y"), 7)

        def columns(prefix: str, points: Floats) -> Columns:
            return {prefix + axis: points[:, i].round(decimals) for i, axis in enumerate(axes)}

        requests = columns("pickup_", pickups) | columns("dropoff_", dropoffs)
        return Tables(requests, columns("", depots) | {"speed": speeds})

    def problem(self) -> Problem:
        """Return the problem that reading these tables from files would give."""
        lat_lon = "lat" in self.fleet
        axes = ("lat", "lon") if lat_lon else ("x", "y")
        ends = ((self.requests, "pickup_"), (self.requests, "dropoff_"), (self.fleet, ""))
        points = [np.column_stack([table[end + axis] for axis in axes]) for table, end in ends]
        space = (sphere if lat_lon else plane)(np.concatenate(points))
        pace = (MINUTES_PER_HOUR if lat_lon else 1.0) / self.fleet["speed"]
        request_limits = {key: self.requests[key] for key in REQUEST_FIELDS if key in self.requests}
        fleet_limits = {key: self.fleet[key] for key in VEHICLE_FIELDS if key in self.fleet}
        requests = make_requests(len(points[0]), **request_limits)
        return Problem(space, requests, make_fleet(pace, **fleet_limits))

    def write(self, folder: Path) -> None:
        """Write `requests.csv` and `fleet.csv`. Neither is replaced until both are complete."""
        from deadhead.atomic import replacing

        try:
            folder.mkdir(parents=True, exist_ok=True)
            with (
                replacing(folder / "requests.csv") as requests,
                replacing(folder / "fleet.csv") as fleet,
            ):
                _write_table(self.requests, "r", requests)
                _write_table(self.fleet, "v", fleet)
        except OSError as error:
            raise InputError(
                f"Can't write into the folder {folder}: {error.strerror or error}. "
                "Choose another folder."
            ) from error


def _write_table(columns: Columns, id_prefix: str, path: Path) -> None:
    import polars as pl

    ids = pl.format(id_prefix + "{}", pl.int_range(1, pl.len() + 1)).alias("id")
    pl.DataFrame(columns).select(ids, pl.all()).write_csv(path, float_scientific=False)
