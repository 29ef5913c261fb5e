"""Columns of moments in the form that the tables used."""

from datetime import datetime

import polars as pl

from deadhead.model.plan import Plan


def time_form(plan: Plan) -> str:
    """Return "number", "clock" or "datetime". A plan that outlasts the calendar has numbers."""
    units = plan._units
    return units.time_style.form if units.on_calendar(plan.finish_time) else "number"


def as_text(minutes: pl.Expr, origin: datetime | None) -> pl.Expr:
    """Write minutes as a date with its time or, with no origin, as a clock that passes 24:00."""
    if origin is not None:
        offset = origin.replace(microsecond=0).isoformat()[len("2000-01-01T00:00:00") :]
        return as_local_time(minutes, origin).dt.strftime("%Y-%m-%d %H:%M:%S" + offset)
    seconds = _whole_seconds(minutes)
    parts = (seconds // 3600, seconds // 60 % 60, seconds % 60)
    return pl.concat_str([part.cast(pl.String).str.zfill(2) for part in parts], separator=":")


def as_local_time(minutes: pl.Expr, origin: datetime) -> pl.Expr:
    return pl.lit(origin.replace(tzinfo=None)) + pl.duration(seconds=_whole_seconds(minutes))


def _whole_seconds(minutes: pl.Expr) -> pl.Expr:
    return (minutes * 60).round().cast(pl.Int64)
