"""An instance as tables in the canonical columns, for use in memory or as files."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.fields import REQUEST_FIELDS, VEHICLE_FIELDS
from deadhead.model.problem import (
    Problem,
    make_fleet,
    make_requests,
)
from deadhead.space.distance import plane, sphere

Columns = dict[str, NDArray[Any]]

TOP_SPEED, SPEED_STEP, LEAST_SPEED = 50.0, 5.0, 5.0
MINUTES_PER_HOUR = 60.0
_ID_PREFIXES = {"requests": "r", "fleet": "v", "chargers": "c"}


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
    chargers: Columns | None = None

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
        """Return the problem that reading these tables would give, if all they hold is numbers."""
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

    @property
    def by_name(self) -> dict[str, Columns]:
        tables = {"requests": self.requests, "fleet": self.fleet, "chargers": self.chargers}
        return {name: columns for name, columns in tables.items() if columns}

    def write(self, folder: Path) -> None:
        """Write each table as NAME.csv. None is replaced until all are complete."""
        from deadhead.atomic import replacing

        try:
            folder.mkdir(parents=True, exist_ok=True)
            with ExitStack() as drafts:
                for name, columns in self.by_name.items():
                    draft = drafts.enter_context(replacing(folder / f"{name}.csv"))
                    _write_table(columns, _ID_PREFIXES[name], draft)
        except OSError as error:
            raise InputError(
                f"Can't write into the folder {folder}: {error.strerror or error}. "
                "Choose another folder."
            ) from error


def _write_table(columns: Columns, id_prefix: str, path: Path) -> None:
    import polars as pl

    ids = pl.format(id_prefix + "{}", pl.int_range(1, pl.len() + 1)).alias("id")
    table = pl.DataFrame(columns, nan_to_null=True).with_columns(
        pl.col(pl.String).replace("", None)
    )
    table.select(ids, pl.all()).write_csv(path, float_scientific=False)
