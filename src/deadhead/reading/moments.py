"""Give each field of time one moment in each cell, however its columns spell or share it."""

from collections.abc import Collection

import polars as pl

from deadhead.reading.cells.stamps import spell_out_days
from deadhead.reading.cells.windows import have_offsets, holds_windows, mix_of, split_windows
from deadhead.reading.headers.catalogue import DECLARED, MOMENTS, PARTNERS
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.fields import window_of
from deadhead.reading.rows import Rows
from deadhead.reading.table import as_text

_WITHOUT_COLON = r"^([0-9]{1,2})\.?([0-5][0-9])$"


def find_windows(rows: Rows) -> None:
    """Take up unused columns such as "Delivery window", where neither end has one of its own."""
    for column in rows.unused(ignored=False):
        closer = window_of(column.header, rows.role)
        is_free = closer and _are_free(rows, (closer, PARTNERS[closer])) and rows.holds(column)
        if closer and is_free and holds_windows(rows.cells_of(column)):
            rows.columns[closer] = column._replace(on_trial=True)


def share_windows(rows: Rows) -> None:
    """A column of windows gives both ends, unless the user gave it two other jobs."""
    for field in [field for field in MOMENTS[rows.role] if field in rows]:
        column = rows.columns[field]
        jobs = sum(each.position == column.position for each in rows.columns.values())
        is_open = jobs == 1 and _are_free(rows, [PARTNERS[field]])
        if is_open and _is_meant_as_windows(rows, column):
            rows.columns[PARTNERS[field]] = column


def prepare_moments(rows: Rows, has_clock: bool) -> None:
    for field in filter(rows.__contains__, MOMENTS[rows.role]):
        column = rows.columns[field]
        cells = rows.cells_of(column)
        is_hhmm = "hhmm" in column.header.lower()
        if _is_meant_as_windows(rows, column):
            cells = _window_end(rows, field, has_clock or is_hhmm)
        if is_hhmm:
            cells = as_text(cells).str.zfill(3).str.replace(_WITHOUT_COLON, "${1}:${2}")
        if column.day:
            cells = _on_days(rows.cells_of(column.day), cells)
        rows.derive(field, cells)


def _is_meant_as_windows(rows: Rows, column: Column) -> bool:
    """In a mixed column this decides which cells are at fault: the windows, or the others."""
    cells = rows.cells_of(column)
    if not (mix := mix_of(cells)).windows:
        return False
    is_named = window_of(column.header, rows.role) is not None
    return is_named or (mix.windows >= mix.figures and not have_offsets(cells))


def _are_free(rows: Rows, fields: Collection[str]) -> bool:
    return not any(field in rows or field in rows.wishes.disabled for field in fields)


def _window_end(rows: Rows, field: str, has_clock: bool) -> pl.Series:
    whole = rows.cells_of(rows.columns[field])
    rows.derive(field, whole)
    ends = split_windows(whole, has_clock)[DECLARED[field].is_ceiling]
    cure = "Write it like 08:30-10:00, or leave it empty."
    rows.reject_cells(ends.is_null().to_numpy() & rows.filled(field), field, "is no window", cure)
    return ends.fill_null(whole)


def _on_days(days: pl.Series, clocks: pl.Series) -> pl.Series:
    """Either may be empty: a date alone is its whole day, and a time alone gets a warning."""
    days = spell_out_days(days)
    clocks = as_text(clocks).str.replace(_WITHOUT_COLON, "${1}:${2}")
    return (days + " " + clocks).fill_null(days).fill_null(clocks)
