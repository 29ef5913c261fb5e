"""The ids of requests, vehicles and chargers."""

import re

import polars as pl

from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.fields import field_of, likely_field_of
from deadhead.reading.looks import Look, look_of
from deadhead.reading.rows import Rows
from deadhead.reading.table import as_text
from deadhead.reading.wording import column_option

_OTHER_THINGS = (
    vocabulary.NOTE_WORDS
    | vocabulary.FIGURE_WORDS
    | vocabulary.OTHER_MATTERS
    | {"of", "max", "time"}
) - {"id"}


def find_id(rows: Rows) -> None:
    """Where no header is known for one, take a column such as "Sample ID" if no cell repeats."""
    if "id" in rows or "id" in rows.wishes.disabled:
        return
    for column in filter(rows.holds, rows.unused(ignored=False)):
        if _may_be_id(column, rows):
            cells = rows.cells_of(column)
            if not cells.has_nulls() and cells.n_unique() == len(rows):
                rows.columns = {"id": column} | rows.columns
                return


def _may_be_id(column: Column, rows: Rows) -> bool:
    header, words, is_first = column.header, column.parts.words, column.position == 0
    is_known = field_of(header, rows.role) or likely_field_of(header, rows.role)
    if is_known or not words or column.parts.unit or words & _OTHER_THINGS:
        return False
    if "id" in words:  # which "No." and "Code" are too, but those could be anything's
        return is_first or bool(re.search(r"(?i:(?:\b|_)id(?:\b|_))|[a-z]I[dD]$", header))
    # A "Load" in numbers may be its weight.
    return words <= vocabulary.LOAD_WORDS and look_of(rows.cells_of(column)) is Look.TEXT


def read_ids(rows: Rows) -> pl.Series:
    """Return the ids as text. Bad rows count too, so that skipping them renames no other."""
    if "id" not in rows or rows["id"].null_count() == len(rows):
        return pl.int_range(1, len(rows) + 1, eager=True).cast(pl.String)
    ids = as_text(rows["id"])
    if ids.null_count():
        ids = ids.fill_null("row " + pl.Series(rows.numbers).cast(pl.String))
    _reject_repeats(rows, ids)
    return ids


def _reject_repeats(rows: Rows, ids: pl.Series) -> None:
    if ids.hash().n_unique() == len(ids):  # which is far quicker than comparing texts
        return
    frame = pl.DataFrame({"id": ids, "row": rows.numbers, "bad": rows.bad})
    first_good = pl.col("row").filter(~pl.col("bad")).min().over("id")
    first = frame.select(first_good.fill_null(pl.col("row"))).to_series().to_numpy()
    rows.reject(
        first < rows.numbers,
        lambda row: f"{rows.cite('id', row)}, which repeats row {first[row]}",
        f"Give each row its own id, or have them numbered with {column_option(rows.role + '.id')}",
    )
