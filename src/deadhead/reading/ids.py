"""The ids of requests, vehicles and chargers."""

import polars as pl

from deadhead.reading.rows import Rows
from deadhead.reading.table import as_text
from deadhead.reading.wording import column_option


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
