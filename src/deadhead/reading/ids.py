"""The ids of requests, vehicles and chargers."""

import polars as pl

from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.fields import field_of, likely_field_of
from deadhead.reading.looks import Look, look_of
from deadhead.reading.rows import Rows
from deadhead.reading.table import as_text
from deadhead.reading.wording import column_option

_FIRST_COLUMNS = 3
_OTHER_OWNERS = vocabulary.NOTE_WORDS | vocabulary.FIGURE_WORDS | {"of", "max", "time"}


def find_id(rows: Rows) -> None:
    """Where no header is known for one, take a first column such as "Sample ID" or "Load"."""
    if "id" in rows or "id" in rows.wishes.disabled:
        return
    for column in rows.unused(ignored=False):
        words, cells = column.parts.words, rows.cells_of(column)
        is_named = "id" in words or (column.position == 0 and words <= vocabulary.LOAD_WORDS)
        if not (words and is_named) or column.position >= _FIRST_COLUMNS or column.parts.unit:
            continue
        is_anothers = (
            words & _OTHER_OWNERS
            or field_of(column.header, rows.role)
            or (likely_field_of(column.header, rows.role))
        )
        # A "Load" in numbers may be its weight.
        may_measure = "id" not in words and look_of(cells) is not Look.TEXT
        if not (is_anothers or may_measure or cells.has_nulls()) and cells.n_unique() == len(rows):
            rows.columns = {"id": column} | rows.columns
            return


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
    if ids.n_unique() == len(ids):
        return
    frame = pl.DataFrame({"id": ids, "row": rows.numbers, "bad": rows.bad})
    first_good = pl.col("row").filter(~pl.col("bad")).min().over("id")
    first = frame.select(first_good.fill_null(pl.col("row"))).to_series().to_numpy()
    rows.reject(
        first < rows.numbers,
        lambda row: f"{rows.cite('id', row)}, which repeats row {first[row]}",
        f"Give each row its own id, or have them numbered with {column_option(rows.role + '.id')}",
    )
