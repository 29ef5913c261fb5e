"""Where a problem's points are, and what the user's own columns say about them."""

from typing import Any

import polars as pl

from deadhead.kernels.arrays import Ints
from deadhead.model.extras import Extras
from deadhead.model.instance import Instance
from deadhead.model.units import Units


def place_columns(instance: Instance, points: Ints, units: Units, prefix: str) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    if instance.place_names is not None:
        rows = instance.problem.space.place_numbers(points)
        columns[prefix + "place"] = pl.Series(instance.place_names, dtype=pl.String).gather(rows)
    for axis, name in enumerate(units.axes):
        columns[prefix + name] = instance.coordinates[points, axis]
    return columns


def name_column(instance: Instance, end: str) -> pl.Series | None:
    """Return the user's names for each "pickup", "dropoff" or "depot", if there are any."""
    table = instance.vehicle_extras if end == "depot" else instance.request_extras
    header = getattr(instance, f"{end}_name_column")
    return None if table is None or header is None else table.get_column(header).alias("")


def other_extras(instance: Instance) -> dict[str, Extras]:
    """Return each table's own columns, but for those that name places, or that are empty."""
    request_names = (instance.pickup_name_column, instance.dropoff_name_column)
    tables = {
        "requests": (instance.request_extras, instance.request_ids, request_names),
        "fleet": (instance.vehicle_extras, instance.vehicle_ids, (instance.depot_name_column,)),
    }
    extras = {}
    for role, (table, ids, names) in tables.items():
        columns = {
            column.name: column.alias("")
            for column in ([] if table is None else table.get_columns())
            if column.name not in names and column.null_count() < len(column)
        }
        if columns:
            extras[role] = Extras(pl.Series(ids, dtype=pl.String), columns)
    return extras
