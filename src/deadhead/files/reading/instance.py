"""Put the requests and the fleet together into one instance."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.model.instance import Instance
from deadhead.model.problem import (
    REQUEST_LIMITS,
    VEHICLE_LIMITS,
    Problem,
    make_fleet,
    make_requests,
)
from deadhead.space.distance import plane, sphere


def read_instance(
    requests: Any,
    fleet: Any,
    *,
    distances: Any = None,
    columns: Mapping[str, str] | None = None,
    skip_bad_rows: bool = False,
) -> Instance:
    """Read tables in the canonical columns."""
    loads, vehicles = _load(requests), _load(fleet)
    geographic = "pickup_lat" in loads.columns
    axes = ("lat", "lon") if geographic else ("x", "y")
    ends = ((loads, "pickup_"), (loads, "dropoff_"), (vehicles, ""))
    coordinates = np.vstack(
        [np.column_stack([_numbers(table, end + axis) for axis in axes]) for table, end in ends]
    )
    limits = _limits(vehicles, VEHICLE_LIMITS)
    if "return" in vehicles.columns:
        limits["returns"] = vehicles["return"].cast(str).is_in(["yes", "true"]).fill_null(False)
    problem = Problem(
        sphere(coordinates) if geographic else plane(coordinates),
        make_requests(len(loads), **_limits(loads, REQUEST_LIMITS)),
        make_fleet((60.0 if geographic else 1.0) / _numbers(vehicles, "speed"), **limits),
    )
    return Instance(problem, _ids(loads), _ids(vehicles), coordinates)


def _load(source: Any) -> pl.DataFrame:
    if isinstance(source, str | Path):
        if not Path(source).is_file():
            raise InputError(f"{source}: no such file.")
        return pl.read_csv(source, infer_schema=False)
    if isinstance(source, pl.DataFrame):
        return source
    return pl.DataFrame({name: list(source[name]) for name in dict(source)}, strict=False)


def _numbers(table: pl.DataFrame, name: str, default: float = np.nan) -> Any:
    if name not in table.columns:
        raise InputError(f"There is no column {name}.")
    return table[name].cast(pl.Float64).fill_null(default).to_numpy()


def _limits(table: pl.DataFrame, defaults: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _numbers(table, name, defaults[name]) for name in defaults if name in table}


def _ids(table: pl.DataFrame) -> list[str]:
    if "id" in table.columns:
        return table["id"].cast(str).to_list()
    return [str(row + 1) for row in range(len(table))]
