"""Cells that name something in another table: a place, or a vehicle."""

from difflib import get_close_matches

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Floats
from deadhead.reading.rows import Rows
from deadhead.reading.wording import quoted


def find_names(rows: Rows, field: str, cells: pl.Series, names: pl.Series, what: str) -> Floats:
    """Return where each cell is among the names, or NaN, and reject the rows of strangers."""
    numbers = look_up(cells, names)
    unknown = (numbers.is_null() & cells.is_not_null()).to_numpy()
    if unknown.any():
        stranger = cells[int(np.argmax(unknown * (1 + ~rows.bad)))][:60]
        close = get_close_matches(stranger, names.head(20_000).str.head(60).to_list(), n=1)
        hint = f" (is {quoted(stranger)} meant to be {quoted(close[0])}?)" if close else ""
        cure = f"Add it there, or correct the name{hint}."
        rows.reject_cells(unknown, field, f"is not {what}", cure)
    return numbers.cast(pl.Float64).fill_null(np.nan).to_numpy()


def look_up(cells: pl.Series, names: pl.Series) -> pl.Series:
    """Match names as they are written or, failing that, loosely."""
    numbers = _exactly(cells, names)
    if numbers.null_count() > cells.null_count():
        return numbers.fill_null(_exactly(_loosely(cells), _loosely(names)))
    return numbers


def _loosely(names: pl.Series) -> pl.Series:
    """Drop what a trip through a spreadsheet changes: letter case, and 12 into 12.0."""
    return names.str.to_lowercase().str.replace(r"^([0-9]+)\.0$", "${1}")


def _exactly(cells: pl.Series, names: pl.Series) -> pl.Series:
    known = names.to_frame("name").with_row_index("number").filter(pl.col("name").is_unique())
    return cells.to_frame("name").join(known, "name", "left", maintain_order="left")["number"]
