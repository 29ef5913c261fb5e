"""Columns of moments in the form that the tables used."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

import polars as pl

from deadhead.model.plan import PlanData
from deadhead.model.units import Units

MOMENTS = ("arrive", "depart", "earliest", "latest", "start_time", "finish_time")


def time_form(plan: PlanData) -> str:
    """Return "number", "clock" or "datetime". A plan that outlasts the calendar has numbers."""
    units = plan._units
    return units.time_style.form if units.on_calendar(plan.finish_time) else "number"


def as_moment(plan: PlanData, minutes: pl.Expr) -> pl.Expr:
    """Return numbers, durations since midnight, or datetimes on the tables' own clock."""
    if time_form(plan) == "number":
        return minutes
    elapsed, origin = pl.duration(seconds=_whole_seconds(minutes)), plan._units.time_style.origin
    return elapsed if origin is None else pl.lit(origin.replace(tzinfo=None)) + elapsed


def as_written(plan: PlanData, minutes: pl.Expr) -> pl.Expr:
    """Return numbers, or text: a date with its time, or a clock that runs on past 24:00."""
    if time_form(plan) == "number":
        return minutes
    return _whole_seconds(minutes).map_batches(partial(_texts, plan._units), pl.String)


def _texts(units: Units, seconds: pl.Series) -> pl.Series:
    """Write each distinct second only once: a large plan has far more stops than that."""
    distinct, second = seconds.drop_nulls().unique(), pl.first()
    if (origin := units.time_style.origin) is not None:
        moment = pl.lit(origin.replace(tzinfo=None)) + pl.duration(seconds=second)
        text = moment.dt.strftime("%Y-%m-%d %H:%M:%S" + _utc_offset(origin))
    else:
        parts = (second // 3600, second // 60 % 60, second % 60)
        text = pl.concat_str([part.cast(pl.String).str.zfill(2) for part in parts], separator=":")
    texts = distinct.to_frame().select(text).to_series()
    return seconds.replace_strict(distinct, texts, default=None, return_dtype=pl.String)


def with_moments(
    plan: PlanData, table: pl.DataFrame, form: Callable[[PlanData, pl.Expr], pl.Expr]
) -> pl.DataFrame:
    """Put all of a table's moments into one of those two forms."""
    names = (name for name in MOMENTS if name in table)
    return table.with_columns(form(plan, pl.col(name)).alias(name) for name in names)


def _utc_offset(moment: datetime) -> str:
    return moment.isoformat(timespec="seconds")[len("2000-01-01T00:00:00") :]


def _whole_seconds(minutes: pl.Expr) -> pl.Expr:
    return (minutes * 60).round().cast(pl.Int64)
