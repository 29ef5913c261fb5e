"""Say how coordinates were understood, where they might have been meant otherwise."""

from collections.abc import Mapping

import numpy as np

from deadhead.kernels.arrays import Floats
from deadhead.reading.cells.locations import DEGREES, PLANE, WELL_KNOWN_POINT
from deadhead.reading.ground import Ground
from deadhead.reading.headers.catalogue import LOCATIONS
from deadhead.reading.headers.fields import all_words
from deadhead.reading.oddities import Points, find_oddities
from deadhead.reading.rows import Rows
from deadhead.reading.sites import is_given
from deadhead.reading.table import matching
from deadhead.reading.wording import column_option, quoted
from deadhead.space.distance import Space

_WIDEST_DEGREES = 5.0  # a city or a region
_OFF_CENTRE = 4.0  # a plane's points lie around its origin, and degrees many widths from it


def warn_of_places(
    ground: Ground, located: Mapping[Rows, Mapping[str, Floats]], space: Space
) -> list[str]:
    """`located` has the spots of each location in each table's good rows."""
    if ground.named:
        return []
    loads, count = ground.loads, len(located[ground.loads]["pickup"])
    # The space begins with the pickups and drop-offs, which are too many to project again.
    projected = {"pickup": space.points[:count], "dropoff": space.points[count : 2 * count]}
    groups = []
    for rows, locations in located.items():
        for location, spots in locations.items():
            numbers = rows.good(rows.numbers)
            if not (given := is_given(spots)).all():
                numbers, spots = numbers[given], spots[given]
            points = projected[location] if rows is loads else ground.space_of(spots)[0].points
            groups.append(Points(location, rows.table.name, numbers, spots, points[:, :3]))
    warnings = find_oddities(groups, ground.on_earth)
    if not ground.on_earth and not ground.scale().length:
        spots = np.concatenate([group.coordinates for group in groups])
        warnings += _degrees_on_plane(list(located), spots)
    return warnings


def note_pair_order(ground: Ground, tables: list[Rows], coordinates: Floats) -> list[str]:
    """Many programs write the longitude first, and the other way round is a place too."""
    pairs = [
        (rows, location)
        for rows in tables
        for location in LOCATIONS[rows.role]
        if ground.on_earth and location in rows and _has_no_order(rows, location)
    ]
    if not pairs or np.abs(coordinates).max() > 90:
        return []
    options = (
        column_option(field, rows.columns[field].remarked("lon lat").spelt(rows.table))
        for rows, field in pairs
    )
    example = pairs[0][0][pairs[0][1]].drop_nulls()[0]
    return [
        f"Pairs such as {quoted(example)} were read as latitude, then longitude. If the longitude "
        f"comes first, add {' '.join(options)}"
    ]


def _has_no_order(rows: Rows, field: str) -> bool:
    cells = rows[field].drop_nulls().head(200).cast(str)
    is_marked = matching(cells, f"{WELL_KNOWN_POINT}|[NSEW]").all()
    return not is_marked and not all_words(rows.columns[field].parts).issuperset(DEGREES)


def _degrees_on_plane(tables: list[Rows], spots: Floats) -> list[str]:
    # An axis at a time, as NumPy is slow to reduce rows that are so short.
    low, high = np.array([(axis.min(), axis.max()) for axis in spots.T]).T
    width, size = float((high - low).max()), np.maximum(np.abs(low), np.abs(high))
    is_region = 0 < width <= _WIDEST_DEGREES and size.max() > (_OFF_CENTRE + 1) * width
    if not is_region or size.max() > 180 or size.min() > 90 or not (spots % 1).any():
        return []
    axes = dict(zip(PLANE, DEGREES if size[1] > 90 else DEGREES[::-1], strict=True))
    columns = [
        (rows, prefix, axis)
        for rows in tables
        for prefix in LOCATIONS[rows.role].values()
        for axis in PLANE
        if prefix + axis in rows
    ]
    if not columns or any(prefix + axis in rows.wishes.wished for rows, prefix, axis in columns):
        return []
    options = (
        column_option(prefix + axes[axis], rows.columns[prefix + axis].spelt(rows.table))
        for rows, prefix, axis in columns
    )
    return [
        f"x and y look like degrees, but were read as a plane. If it is one, put its unit in the "
        f'headers, as in "x (km)". If x is the {"latitude" if size[1] > 90 else "longitude"}, add '
        + " ".join(dict.fromkeys(options))
    ]
