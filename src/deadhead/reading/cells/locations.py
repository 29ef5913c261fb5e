"""Find the columns that say where things are, and read their coordinates."""

from typing import NamedTuple

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats
from deadhead.reading.cells.measures import filled_cells, read_measure
from deadhead.reading.headers.columns import Candidates, Column
from deadhead.reading.headers.fields import LOCATIONS, all_words
from deadhead.reading.rows import Rows
from deadhead.reading.table import matching, trim
from deadhead.reading.units import Scale
from deadhead.reading.wording import column_option, listed, quoted

Axes = tuple[str, str]
DEGREES: Axes = ("lat", "lon")
PLANE: Axes = ("x", "y")

_SEXAGESIMAL = (
    r"(?i)^(?<before>[NSEW])? ?(?<minus>[-\u2212])?(?<degrees>[0-9]+(?:[.,][0-9]+)?) ?[°º]? ?"
    r"(?:(?<minutes>[0-5]?[0-9](?:[.,][0-9]+)?) ?['\u2032\u2019] ?)?"
    r"""(?:(?<seconds>[0-5]?[0-9](?:[.,][0-9]+)?) ?(?:["\u2033\u201d]|'') ?)?(?<after>[NSEW])?$"""
)
_POINT = r"(?i)^(?:srid=[0-9]+;)?point ?\("
_WRAPPING = r"(?i)^(?:srid=[0-9]+;)?(?:point ?)?[(\[] *| *[)\]]$|^geo:"
_HALF = r"""[NSEW]? ?[+\-\u2212]?[0-9.][0-9.,eE+\-°º'"\u2032\u2033]*(?: ?[NSEW])?"""
# In order: with a mark that can't be a decimal comma, with a comma alone, with a space alone.
_PAIRS = [
    rf"^({_HALF})(?: *[;/|] *| *, +)({_HALF})$",
    r"^([^, ]*[0-9][^, ]*) ?,([^, ]*[0-9][^, ]*)$",
    rf"^({_HALF}) +({_HALF})$",
]


class _Offer(NamedTuple):
    """How well a table gives its locations in one kind of coordinates."""

    fields: list[str]
    missing: list[str]
    wished: bool
    certain: bool  # a pair in one cell may not say which kind it is


def choose_axes(requests: Candidates, fleet: Candidates) -> tuple[Axes, list[str], list[str]]:
    """Return the kind of coordinates that both tables have, and the fields that hold them."""
    offers = {axes: [_offer(requests, axes), _offer(fleet, axes)] for axes in (DEGREES, PLANE)}
    for side, table in enumerate((requests, fleet)):
        if all(pair[side].missing for pair in offers.values()):
            axes = min(offers, key=lambda a: [len(offers[a][s].missing) for s in (side, 1 - side)])
            raise table.lacks(offers[axes][side].missing, _advice(table))
    shared = [axes for axes, pair in offers.items() if not any(offer.missing for offer in pair)]
    if not shared:
        kinds = ["latitude and longitude", "x and y"][:: -1 if offers[DEGREES][0].missing else 1]
        raise InputError(
            f"{requests.table.name} has {kinds[0]}, but {fleet.table.name} has {kinds[1]}. Give "
            "both tables the same kind of coordinates. If only the headers differ, say so with "
            "--column, as in --column lat=y --column lon=x"
        )
    merits = {
        axes: (sum(o.wished for o in offers[axes]), sum(o.certain for o in offers[axes]))
        for axes in shared
    }
    if len(shared) == 2 and merits[DEGREES] == merits[PLANE] and merits[PLANE][1]:
        plane, degrees = (column_option(offers[axes][0].fields[0]) for axes in (PLANE, DEGREES))
        raise InputError(
            f"{requests.table.name} and {fleet.table.name} have latitude and longitude, and also "
            f"x and y. To use the first add {plane}, and to use the second add {degrees}"
        )
    axes = max(shared, key=merits.__getitem__)
    return axes, offers[axes][0].fields, offers[axes][1].fields


def _offer(table: Candidates, axes: Axes) -> _Offer:
    fields, missing, certain = [], [], True
    for whole, prefix in LOCATIONS[table.role].items():
        apart = [prefix + axis for axis in axes]
        absent = [field for field in apart if field not in table.by_field]
        pairs = _pair_columns(table, whole) if absent or whole in table.wished else []
        if pairs and all(_axes_named(column) in (axes, None) for column in pairs):
            table.by_field[whole] = pairs
            fields.append(whole)
            certain &= _axes_named(pairs[0]) is not None
        else:
            fields += apart
            missing += absent
    return _Offer(fields, missing, not table.wished.isdisjoint(fields), certain)


def _pair_columns(table: Candidates, field: str) -> list[Column]:
    """Of the columns that name a location, return those that hold coordinates, not addresses."""
    found = []
    for column in table.by_field.get(field, []):
        cells = table.table.preview[str(column.position)].drop_nulls()
        first, _ = _halves(cells)
        is_empty = not len(cells) and (_axes_named(column) or not len(table.table.preview))
        if is_empty or 2 * first.count() >= max(len(cells), 1):
            found.append(column)
    return found


def _axes_named(column: Column) -> Axes | None:
    words = all_words(column.parts)
    return next((axes for axes in (DEGREES, PLANE) if words.issuperset(axes)), None)


def _advice(table: Candidates) -> str:
    if any(field.rpartition("_")[2] in DEGREES + PLANE for field in table.by_field):
        return ""
    names = [c for field in LOCATIONS[table.role] for c in table.by_field.get(field, [])]
    if not names:
        return "Locations are latitude and longitude, or x and y, or names with --distances. "
    return (
        f"There are no coordinates in {listed([quoted(column.header) for column in names])}. Names "
        "of places need --distances FILE, and addresses are not looked up. "
    )


def read_points(rows: Rows, location: str, axes: Axes, scale: Scale) -> Floats:
    """Return the two coordinates of each row's "pickup", "dropoff" or "depot"."""
    if location in rows:
        fields = [location, location]
        cells = _split_pairs(rows, location, axes)
    else:
        fields = [LOCATIONS[rows.role][location] + axis for axis in axes]
        cells = [filled_cells(rows, field, required=True) for field in fields]
    if axes == PLANE:
        both = zip(fields, cells, strict=True)
        return np.column_stack([read_measure(rows, f, c, "length", scale) for f, c in both])
    lat = read_measure(rows, fields[0], _decimal_degrees(cells[0], "NS"), "angle", scale)
    lon = read_measure(rows, fields[1], _decimal_degrees(cells[1], "EW"), "angle", scale)
    cure = "Check that latitude and longitude are in degrees, and are not swapped."
    rows.reject_cells(np.abs(lat) > 90, fields[0], "is a latitude past 90", cure)
    rows.reject_cells(np.abs(lon) > 180, fields[1], "is a longitude past 180", cure)
    labels = list(dict.fromkeys(rows.columns[field].label for field in fields))
    rows.reject(
        (lat == 0) & (lon == 0),
        lambda _: f"{listed(labels)} {'is' if len(labels) == 1 else 'are'} 0, 0",
        "That marks a missing position: fill in the real one.",
    )
    return np.column_stack((lat, lon))


def _split_pairs(rows: Rows, field: str, axes: Axes) -> list[pl.Series]:
    cells = filled_cells(rows, field, required=True).cast(pl.String)
    first, second = _halves(cells)
    rows.reject_cells(
        first.is_null().to_numpy(),
        field,
        "is not a pair of coordinates",
        f'Write it as "{", ".join(axes)}".',
    )
    if axes == PLANE:
        return [first, second]
    # Well-known text, POINT (x y), has the longitude first.
    turned = pl.Series(matching(cells, _POINT) | rows.columns[field].parts.lon_first)
    return [second.zip_with(turned, first), first.zip_with(turned, second)]


def _halves(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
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
    if cells.dtype != pl.String or not cells.str.contains("(?i)[nsew°º]").any():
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
