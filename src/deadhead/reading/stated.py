"""The units that the tables are written in, so that people can read a plan in them too."""

from typing import NamedTuple

from deadhead.reading.cells.measures import stated_unit
from deadhead.reading.headers.catalogue import LIMITS
from deadhead.reading.rows import Rows
from deadhead.reading.units import Quantity, Scale, name_of, size_of

# The cells whose unit speaks for a quantity. Service in seconds says nothing of how a day is told.
_CELLS: dict[Quantity, str] = {
    "length": "length",
    "speed": "speed",
    "mass": "mass",
    "time": "moment",
}


class StatedUnits(NamedTuple):
    """As `Instance` has them."""

    stated: dict[str, str]
    sizes: dict[str, float]
    own: dict[str, str]


def stated_units(loads: Rows, vehicles: Rows, scale: Scale) -> StatedUnits:
    own = {"length": name_of(scale.length, "length"), "time": name_of(scale.time, "time")}
    sizes = {
        quantity: _stated(loads, vehicles, quantity, cell) for quantity, cell in _CELLS.items()
    }
    if not scale.on_earth:
        sizes["length"] = scale.length
    elif not sizes["length"] and sizes["speed"]:
        # Whoever drives in mph counts in miles.
        unit = {"mph": "mi", "knots": "nmi"}.get(name_of(sizes["speed"], "speed"), "")
        sizes["length"] = size_of(unit, "length")
    stated: dict[str, str] = {}
    factors: dict[str, float] = {}
    for quantity, size in sizes.items():
        if size and (factor := scale.factor(name_of(size, quantity), quantity)):
            stated[quantity], factors[quantity] = name_of(size, quantity), factor
    return StatedUnits(stated, factors, {kind: name for kind, name in own.items() if name})


def _stated(loads: Rows, vehicles: Rows, quantity: Quantity, cell: str) -> float | None:
    units = (
        stated_unit(rows, field, quantity)
        for rows in (loads, vehicles)
        for field, declared in LIMITS[rows.role].items()
        if declared.cell == cell and field in rows
    )
    return size_of(next(filter(None, units), ""), quantity)
