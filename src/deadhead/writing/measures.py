"""A table's figures in the units that its readers use, with those units in its headings."""

import polars as pl

from deadhead.model.plan import PlanData
from deadhead.model.units import Unit
from deadhead.writing.times import MOMENTS, time_form

_QUANTITIES = {
    "distance": "length",
    "speed": "speed",
    **dict.fromkeys(("wait", "stay", "slack", "loaded_time", "empty_time"), "time"),
}


def unit_of(plan: PlanData, column: str) -> Unit:
    """Return the unit in which people read one of a plan's columns."""
    if column in MOMENTS and time_form(plan) == "number":
        return plan._units.shown("time")
    return plan._units.shown(_QUANTITIES[column]) if column in _QUANTITIES else Unit("")


def for_people(plan: PlanData, column: pl.Series) -> pl.Series:
    unit = unit_of(plan, column.name)
    if unit.size != 1.0:
        column = (column / unit.size).round_sig_figs(14)  # undo the rounding of two conversions
    return column.alias(f"{column.name} ({unit.name})") if unit.name else column
