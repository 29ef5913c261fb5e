"""Columns of moments in the form that the tables used."""

from datetime import datetime

import polars as pl

from deadhead.model.plan import PlanData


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
    if (origin := plan._units.time_style.origin) is not None:
        return as_moment(plan, minutes).dt.strftime("%Y-%m-%d %H:%M:%S" + _utc_offset(origin))
    seconds = _whole_seconds(minutes)
    parts = (seconds // 3600, seconds // 60 % 60, seconds % 60)
    return pl.concat_str([part.cast(pl.String).str.zfill(2) for part in parts], separator=":")


def _utc_offset(moment: datetime) -> str:
    return moment.isoformat(timespec="seconds")[len("2000-01-01T00:00:00") :]


def _whole_seconds(minutes: pl.Expr) -> pl.Expr:
    return (minutes * 60).round().cast(pl.Int64)
