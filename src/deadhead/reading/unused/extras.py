"""The user's own columns, for the sheets that drivers get."""

import polars as pl

from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.catalogue import AXES, location_fields
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.fields import all_words, end_of, field_of
from deadhead.reading.looks import Look, look_of
from deadhead.reading.rows import Rows
from deadhead.reading.table import as_text

# From the best name for a place to the poorest.
_NAME_WORDS = ("name", "site", "location", "place", "station", "address", "street", "city", "town")


def titles_of(rows: Rows) -> dict[Column, str]:
    """Return the unused columns under their headers, with a number where those repeat."""
    titles: dict[str, Column] = {}
    for column in rows.unused():
        title = column.header or column.label
        titles[f"{title} (#{column.position + 1})" if title in titles else title] = column
    return {column: title for title, column in titles.items()}


def extras_of(rows: Rows) -> pl.DataFrame | None:
    extras = {}
    for column, title in titles_of(rows).items():
        if rows.holds(column):
            cells = rows.cells_of(column)
            extras[title] = cells if cells.dtype == pl.String else as_text(cells)
    if not extras:
        return None
    return pl.DataFrame(extras).filter(~rows.bad) if rows.bad.any() else pl.DataFrame(extras)


def name_column(rows: Rows, location: str) -> str | None:
    """Return the unused column that names a location: "Lab" beside "Lab lat", or "Pickup site"."""
    fields = [field for field in location_fields(location, rows.role) if field in rows]
    stem = _stem(rows.columns[fields[0]])
    merits = {}
    for column, title in titles_of(rows).items():
        words, own = all_words(column.parts), _stem(column)
        if rows.role == "requests":
            is_named = {end_of(frozenset([word])) for word in own} == {location}
        else:
            is_named = field_of(column.header, rows.role) == location
        is_akin = bool(own) and own == stem
        if (is_akin or is_named) and rows.holds(column) and words.isdisjoint(AXES):
            rank = next((i for i, word in enumerate(_NAME_WORDS) if word in words), 0)
            if look_of(rows.cells_of(column)) is Look.TEXT:
                merits[title] = (is_akin, "id" not in words, -rank)
    return max(merits, key=merits.__getitem__, default=None)


def _stem(column: Column) -> frozenset[str]:
    return all_words(column.parts).difference(AXES, vocabulary.PLACE_WORDS, _NAME_WORDS)
