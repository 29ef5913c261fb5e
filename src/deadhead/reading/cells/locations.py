"""Read coordinates."""

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Flags, Floats
from deadhead.reading.cells.measures import filled_cells, read_measure
from deadhead.reading.headers.catalogue import LOCATIONS
from deadhead.reading.rows import Rows
from deadhead.reading.table import matching, trim
from deadhead.reading.units import Scale
from deadhead.reading.wording import column_option, listed

Axes = tuple[str, str]
DEGREES: Axes = ("lat", "lon")
PLANE: Axes = ("x", "y")

_SEXAGESIMAL = (
    r"(?i)^(?<before>[NSEW])? ?(?<minus>[-\u2212])?(?<degrees>[0-9]+(?:[.,][0-9]+)?) ?[°º]? ?"
    r"(?:(?<minutes>[0-5]?[0-9](?:[.,][0-9]+)?) ?['\u2032\u2019] ?)?"
    r"""(?:(?<seconds>[0-5]?[0-9](?:[.,][0-9]+)?) ?(?:["\u2033\u201d]|'') ?)?(?<after>[NSEW])?$"""
)
WELL_KNOWN_POINT = r"(?i)^(?:srid=[0-9]+;)?point ?\("
_WRAPPING = r"(?i)^(?:srid=[0-9]+;)?(?:point ?)?[(\[] *| *[)\]]$|^geo:"
_HALF = r"""[NSEW]? ?[+\-\u2212]?[0-9.][0-9.,eE+\-°º'"\u2032\u2033]*(?: ?[NSEW])?"""
# In order: with a mark that can't be a decimal comma, with a comma alone, with a space alone.
_PAIRS = [
    rf"^({_HALF})(?: *[;/|] *| *, +)({_HALF})$",
    r"^([^, ]*[0-9][^, ]*) ?,([^, ]*[0-9][^, ]*)$",
    rf"^({_HALF}) +({_HALF})$",
]


def read_points(rows: Rows, location: str, required: Flags, axes: Axes, scale: Scale) -> Floats:
    """Return the two coordinates of a location in each row, and NaN where there are none."""
    if location in rows:
        fields = [location, location]
        cells = _split_pairs(rows, location, place_cells(rows, location, required), axes)
    else:
        fields = [LOCATIONS[rows.role][location] + axis for axis in axes]
        if not required.all():
            required = required | rows.filled(fields[0]) | rows.filled(fields[1])
        cells = [place_cells(rows, field, required) for field in fields]
    if axes == PLANE:
        both = zip(fields, cells, strict=True)
        return np.column_stack([read_measure(rows, f, c, "length", scale) for f, c in both])
    lat = read_measure(rows, fields[0], _decimal_degrees(cells[0], "NS"), "angle", scale)
    lon = read_measure(rows, fields[1], _decimal_degrees(cells[1], "EW"), "angle", scale)
    cure = "Check that latitude and longitude are in degrees, and are not swapped."
    if (
        location in rows
        and (np.abs(lon) <= 90).any()
        and not rows.columns[location].parts.lon_first
    ):
        turned = column_option(
            location, rows.columns[location].remarked("lon lat").spelt(rows.table)
        )
        cure = f"Check that these are degrees. If the longitude comes first, add {turned}"
    rows.reject_cells(np.abs(lat) > 90, fields[0], "is a latitude past 90", cure)
    rows.reject_cells(np.abs(lon) > 180, fields[1], "is a longitude past 180", cure)
    labels = list(dict.fromkeys(rows.columns[field].label for field in fields))
    rows.reject(
        (lat == 0) & (lon == 0),
        lambda _: f"{listed(labels)} {'is' if len(labels) == 1 else 'are'} 0, 0",
        "That marks a missing position: fill in the real one.",
    )
    return np.column_stack((lat, lon))


def place_cells(rows: Rows, field: str, required: Flags) -> pl.Series:
    """Return a column of a location, which may be empty only in some rows."""
    cells = filled_cells(rows, field, required=bool(required.all()))
    rows.reject_empty(cells.is_null().to_numpy() & required, field)
    return cells


def _split_pairs(rows: Rows, field: str, cells: pl.Series, axes: Axes) -> list[pl.Series]:
    cells = cells.cast(pl.String)
    first, second = halves(cells)
    rows.reject_cells(
        (first.is_null() & cells.is_not_null()).to_numpy(),
        field,
        "is not a pair of coordinates",
        f'Write it as "{", ".join(axes)}".',
    )
    if axes == PLANE:
        return [first, second]
    # Well-known text, POINT (x y), has the longitude first.
    turned = pl.Series(matching(cells, WELL_KNOWN_POINT) | rows.columns[field].parts.lon_first)
    return [second.zip_with(turned, first), first.zip_with(turned, second)]


def halves(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    first, second = (trim(half) for half in cells.str.splitn(",", 2).struct.unnest())
    if all(
        half.cast(pl.Float64, strict=False).count() == cells.count() for half in (first, second)
    ):
        return first, second
    bare = cells.str.replace_all(_WRAPPING, "").str.replace_all(r"\s", " ")
    first = second = bare.clear(len(bare))
    for pattern in _PAIRS:
        if first.null_count() > bare.null_count():
            found = bare.str.extract_groups(pattern).struct
            first, second = first.fill_null(found["1"]), second.fill_null(found["2"])
    return first, second


def _decimal_degrees(cells: pl.Series, sides: str) -> pl.Series:
    """Rewrite "73.9 W" and degrees with minutes and seconds. `sides` has the letters for +, -."""
    if (plain := cells.cast(pl.Float64, strict=False)).null_count() == cells.null_count():
        return plain
    if not cells.str.contains("(?i)[nsew°º]").any():
        return cells

    def number(name: str) -> pl.Expr:
        return pl.col(name).str.replace(",", ".", literal=True).cast(pl.Float64)

    side = pl.concat_str("before", "after", ignore_nulls=True).str.to_uppercase()
    has_minus = pl.col("minus").is_not_null()
    fraction = number("minutes").fill_null(0) / 60 + number("seconds").fill_null(0) / 3600
    sign = pl.when(has_minus | (side == sides[1])).then(-1).otherwise(1)
    is_sound = (side == "") | (side == sides[1]) | ((side == sides[0]) & ~has_minus)
    degrees = pl.when(is_sound).then(sign * (number("degrees") + fraction))
    parts = cells.str.extract_groups(_SEXAGESIMAL).struct.unnest()
    return parts.select(degrees.cast(pl.String)).to_series().fill_null(cells)
