"""Spot times that are written as numbers but can't be meant as minutes."""

import polars as pl

from deadhead.reading.headers.catalogue import MOMENTS
from deadhead.reading.looks import SPREADSHEET_DAYS, are_bare_clock_times, sample_of
from deadhead.reading.rows import Rows
from deadhead.reading.table import as_text
from deadhead.reading.wording import column_option

_WITHOUT_COLON = r"^([01][0-9]|2[0-4])\.?([0-5][0-9])$"
_UNIX_SECONDS = (1e9, 4e9)  # the years 2001 to 2096
_SPREADSHEET_DAYS_IN_1970 = 25_569


def spell_out_times(cells: pl.Series, rows: Rows, field: str) -> pl.Series:
    """Rewrite "0830", "08.30", Unix time and a spreadsheet's day numbers as what they stand for."""
    numbers = cells.cast(pl.Float64, strict=False)
    if not numbers.count():
        return cells
    if _lacks_colons(cells, rows):
        return cells.str.replace(_WITHOUT_COLON, "${1}:${2}")
    for per_second in (1, 1000):
        is_stamp = (numbers / per_second).is_between(*_UNIX_SECONDS)
        if 2 * is_stamp.sum() > numbers.count():
            stamps = _as_dates((numbers / per_second).set(~is_stamp.fill_null(False), None))
            return (stamps + "Z").fill_null(cells.cast(pl.String))
    if rows.columns[field].parts.unit:
        return cells
    example = f"numbers such as {numbers.drop_nulls()[0]:g}"
    is_days = numbers.is_between(*SPREADSHEET_DAYS).all()
    if is_days and (numbers != numbers.floor()).any():
        rows.warn(
            field,
            f"{example} were read as a spreadsheet's dates. If they are minutes, add (min) to "
            "the header.",
        )
        seconds = ((numbers - _SPREADSHEET_DAYS_IN_1970) * 86_400).round()
        return _as_dates(seconds).fill_null(cells.cast(pl.String))
    if is_days or numbers.is_between(0, 1, "none").all():
        rows.warn(
            field,
            f"{example} were read as minutes. If they are a spreadsheet's dates or times, format "
            "the cells as such and save the file again.",
        )
    return cells


def spell_out_days(cells: pl.Series) -> pl.Series:
    """Return a column of dates as text with no time of day, also from a spreadsheet's numbers."""
    numbers = cells.cast(pl.Float64, strict=False)
    numbers = numbers.set(~numbers.is_between(*SPREADSHEET_DAYS).fill_null(False), None)
    days = _as_dates((numbers.floor() - _SPREADSHEET_DAYS_IN_1970) * 86_400).fill_null(
        as_text(cells)
    )
    return days.str.replace(r"[ T]00:00(?::00(?:\.0+)?)?$", "")


def mind_bare_clock_times(counted: list[tuple[Rows, str]]) -> None:
    """Warn where the plain numbers of time are all like 830 and 1400."""
    bare = [(rows, field) for rows, field in counted if not rows.columns[field].parts.unit]
    texts = [text.removesuffix(".0") for rows, field in bare for text in sample_of(rows[field])]
    if are_bare_clock_times(texts):
        clock = " ".join(
            column_option(field, rows.columns[field].remarked("hhmm").spelt(rows.table))
            for rows, field in bare
        )
        rows, field = bare[0]
        rows.warn(
            field,
            f"numbers such as {texts[0]} were read as minutes, but look like clock times. If they "
            f"are minutes, put (min) in the headers. If they are clock times, add {clock}",
        )


def _lacks_colons(cells: pl.Series, rows: Rows) -> bool:
    """No one pads minutes with a zero, so that gives away a table's clock times."""
    if cells.dtype != pl.String or not cells.str.contains(_WITHOUT_COLON).all():
        return False
    window = [rows[field] for field in MOMENTS[rows.role] if field in rows]
    return any(column.cast(pl.String).str.contains(r"^0[0-9]").any() for column in window)


def _as_dates(unix_seconds: pl.Series) -> pl.Series:
    return (unix_seconds * 1000).cast(pl.Int64).cast(pl.Datetime("ms")).cast(pl.String)
