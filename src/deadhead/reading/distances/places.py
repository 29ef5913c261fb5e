"""Named places, and the distances between those that the requests and the fleet use."""

from typing import Protocol

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.reading.cells.locations import place_cells
from deadhead.reading.cells.names import find_names
from deadhead.reading.distances.links import Links
from deadhead.reading.distances.square import Square
from deadhead.reading.headers.columns import Candidates
from deadhead.reading.headers.wishes import Wishes
from deadhead.reading.rows import Rows
from deadhead.reading.table import Table, as_text
from deadhead.space.distance import MOST_PLACES, Space
from deadhead.space.table import tabulated


class Distances(Protocol):
    table: Table
    rows: Rows | None
    names: pl.Series
    unit: str

    def among(self, places: Ints) -> Floats:
        """Return the square table of these places, with infinity where there is no way."""


def read_distances(table: Table, wishes: Wishes) -> Distances:
    candidates = Candidates(table, "distances", wishes)
    # A square table's corner may say "from" or "to", but not both in cells of their own.
    has_ends = {"from", "to"} <= set(candidates.by_field)
    has_lengths = any(column.position > 1 for column in candidates.by_field.get("distance", []))
    is_list = candidates.wished or has_ends or has_lengths
    return Links(candidates) if is_list and not Square.fits(table) else Square(table)


def find_places(rows: Rows, field: str, required: Flags, distances: Distances) -> Floats:
    """Return a column with the number of each row's place, and NaN where there is none."""
    cells = as_text(place_cells(rows, field, required))
    places = find_names(rows, field, cells, distances.names, f"a place in {distances.table.name}")
    return places[:, None]


def space_of(places: Ints, distances: Distances) -> tuple[Space, list[str]]:
    """Return the space whose points are at these places, and the names of its table's rows."""
    used, points = np.unique(places, return_inverse=True)
    if len(used) > MOST_PLACES:
        raise InputError(
            f"The requests and the fleet use {len(used):,} places of {distances.table.name}, and "
            f"the limit is {MOST_PLACES:,}. Merge nearby places, split the work by area, or "
            "give coordinates instead."
        )
    return tabulated(distances.among(used), points), distances.names.gather(used).to_list()
