"""Named places, and the distances between those that the requests and the fleet use."""

from difflib import get_close_matches
from typing import Protocol

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats, Ints
from deadhead.reading import caps
from deadhead.reading.distances.links import Links
from deadhead.reading.distances.square import Square
from deadhead.reading.headers.columns import Candidates
from deadhead.reading.rows import Rows
from deadhead.reading.table import Table, as_text
from deadhead.reading.wording import quoted
from deadhead.space.distance import Space
from deadhead.space.table import tabulated


class Distances(Protocol):
    table: Table
    names: pl.Series
    unit: str

    def among(self, places: Ints) -> Floats:
        """Return the square table of these places, with infinity where there is no way."""


def read_distances(table: Table, wishes: dict[str, str]) -> Distances:
    candidates = Candidates(table, "distances", wishes)
    # A square table's corner may say "from" or "to", but not both in cells of their own.
    is_list = candidates.wished or {"from", "to"} <= set(candidates.by_field)
    return Links(candidates) if is_list and not Square.fits(table) else Square(table)


def find_places(rows: Rows, field: str, distances: Distances) -> Ints:
    """Return the number of each row's place, and reject the rows whose place is unknown."""
    cells, names = as_text(rows[field]), distances.names
    rows.reject_empty(cells.is_null().to_numpy(), field)
    places = _look_up(cells, names)
    if places.null_count() > cells.null_count():
        places = places.fill_null(_look_up(_loosely(cells), _loosely(names)))
    unknown = places.is_null().to_numpy() & ~rows.bad
    if unknown.any():
        stranger = cells[int(unknown.argmax())][:60]
        close = get_close_matches(stranger, names.head(20_000).str.head(60).to_list(), n=1)
        hint = f" (is {quoted(stranger)} meant to be {quoted(close[0])}?)" if close else ""
        complaint = f"is not a place in {distances.table.name}"
        rows.reject_cells(unknown, field, complaint, f"Add it there, or correct the name{hint}.")
    return places.fill_null(-1).to_numpy()


def _loosely(names: pl.Series) -> pl.Series:
    """Drop what a trip through a spreadsheet changes: letter case, and 12 into 12.0."""
    return names.str.to_lowercase().str.replace(r"^([0-9]+)\.0$", "${1}")


def _look_up(cells: pl.Series, names: pl.Series) -> pl.Series:
    known = names.to_frame("name").with_row_index("place").filter(pl.col("name").is_unique())
    found = cells.to_frame("name").join(known, "name", "left", maintain_order="left")
    return found["place"].cast(pl.Int64)


def space_of(places: Ints, distances: Distances) -> tuple[Space, list[str]]:
    """Return the space whose points are at these places, and the names of its table's rows."""
    used, points = np.unique(places, return_inverse=True)
    if len(used) > caps.MOST_PLACES:
        raise InputError(
            f"The requests and the fleet use {len(used):,} places of {distances.table.name}, and "
            f"the limit is {caps.MOST_PLACES:,}. Merge nearby places, split the work by area, or "
            "give coordinates instead."
        )
    return tabulated(distances.among(used), points), distances.names.gather(used).to_list()
