"""Warn of coordinates that are possible but unlikely, and name the slip where it shows."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.reading.wording import numbered_rows
from deadhead.space.sphere import EARTH_RADIUS_KM, sphere

_SAMPLE = 10_000
_FAR_FACTOR = 30.0
_FAR_KM = 100.0
_ASTRAY_KM = 1000.0  # so far from every depot, a point is suspect however wide the others spread
_CURED_SHARE = 0.05  # of its distance from the rest, which a point keeps once its slip is undone
_MOST_ROWS_NAMED = 1000
_PLURALS = {
    "pickup": "pickups",
    "dropoff": "drop-offs",
    "depot": "depots",
    "current": "starts",
    "end": "ends",
    "place": "chargers",
}
_SLIPS: dict[str, Callable[[Floats], Floats]] = {
    "latitude and longitude look swapped": lambda spots: spots[:, ::-1],
    "the latitude looks to have the wrong sign": lambda spots: spots * [-1, 1],
    "the longitude looks to have the wrong sign": lambda spots: spots * [1, -1],
}


class Points(NamedTuple):
    """One location of one table, in the rows that have it."""

    location: str
    table: str
    row_numbers: Ints
    coordinates: Floats
    points: Floats  # the same in straight-line space

    @property
    def what(self) -> str:
        return _PLURALS[self.location]


class _Oddity(NamedTuple):
    group: Points
    slip: str  # "" where none explains it
    row_numbers: Ints
    distance: float


def find_oddities(groups: list[Points], on_earth: bool) -> list[str]:
    groups = [group for group in groups if len(group.points)]
    if on_earth and (swapped := _swapped_group(groups)):
        return swapped
    merged: dict[tuple[str, str, bytes], list[_Oddity]] = {}
    for oddity in _oddities(groups, on_earth):
        key = oddity.group.table, oddity.slip, oddity.row_numbers.tobytes()
        merged.setdefault(key, []).append(oddity)
    return [_describe(alike, on_earth) for alike in merged.values()]


def middle_of(points: Floats) -> Floats:
    return np.median(_sample(points), axis=0)


def _swapped_group(groups: list[Points]) -> list[str]:
    """Find a group that is far from the pickups, but close with latitude and longitude swapped."""
    first, *others = groups
    home = middle_of(first.coordinates)
    for group in others:
        middle = middle_of(group.coordinates)
        here, there, turned = _on_globe(np.array([home, middle, middle[::-1]]))
        apart = float(np.linalg.norm(here - there))
        if apart > _FAR_KM and np.linalg.norm(here - turned) < 0.1 * apart:
            return [
                f"Latitude and longitude look swapped: the {first.what} in {first.table} are "
                f"around {home[0]:.2f}, {home[1]:.2f}, but the {group.what} in {group.table} are "
                f"around {middle[0]:.2f}, {middle[1]:.2f}. Check the headers of both."
            ]
    return []


def _oddities(groups: list[Points], on_earth: bool) -> Iterator[_Oddity]:
    step = sum(len(group.points) for group in groups) // _SAMPLE + 1
    sample = np.concatenate([group.points[::step] for group in groups])
    middle = np.median(sample, axis=0)
    # Points at the very centre, such as one restaurant's, say nothing about the area's size.
    spread = _lengths(sample - middle)
    spread = spread[spread > 0]
    usual = float(np.quantile(spread, 0.75, method="lower")) if len(spread) > 2 else np.inf
    for group in groups:
        reach = _lengths(group.points - middle)
        is_far = reach > max(_FAR_FACTOR * usual, _FAR_KM * on_earth)
        if on_earth and (suspect := is_far | (reach > _ASTRAY_KM)).any():
            for slip, slipped, apart in _slips(group, groups, suspect, is_far, middle):
                is_far[slipped] = False
                yield _Oddity(group, slip, group.row_numbers[slipped], apart)
        if is_far.any():
            yield _Oddity(group, "", group.row_numbers[is_far], float(reach[is_far].max()))


def _slips(
    group: Points, groups: list[Points], suspect: Flags, is_far: Flags, middle: Floats
) -> Iterator[tuple[str, Ints, float]]:
    """Yield each slip that, undone, brings points back among those of the other tables."""
    from scipy.spatial import KDTree

    others = [_sample(each.points) for each in groups if _is_load(each) != _is_load(group)]
    anchors = KDTree(np.vstack([middle, *others]))
    rows = np.flatnonzero(suspect)
    apart = anchors.query(group.points[rows])[0]
    is_astray = is_far[rows] | (apart > _ASTRAY_KM)
    rows, apart = rows[is_astray], apart[is_astray]
    for slip, undo in _SLIPS.items():
        undone = _on_globe(undo(group.coordinates[rows]))
        left = anchors.query(undone)[0]
        if _is_load(group):  # far from any depot, a short trip still tells
            other_end = groups[group is groups[0]].points[rows]
            is_long = _lengths(group.points[rows] - other_end) > _ASTRAY_KM
            left = np.where(is_long, np.minimum(left, _lengths(undone - other_end)), left)
        if (cured := left < _CURED_SHARE * apart).any():
            yield slip, rows[cured], float(apart[cured].max())
            rows, apart = rows[~cured], apart[~cured]


def _describe(alike: list[_Oddity], on_earth: bool) -> str:
    group, slip, numbers, _ = alike[0]
    what = " and ".join(oddity.group.what for oddity in alike)
    chord = max(oddity.distance for oddity in alike)
    distance = f"{chord:,.6g}"
    if on_earth:
        arc = 2 * EARTH_RADIUS_KM * np.arcsin(min(chord / (2 * EARTH_RADIUS_KM), 1))
        distance = f"{round(arc, -1):,.0f} km"
    where = f"{group.table}, {numbered_rows(numbers.tolist(), _MOST_ROWS_NAMED)}"
    up_to = "up to " * (len(numbers) > 1)
    if slip:
        return f"{where}: {slip} in the {what}, which puts them {up_to}{distance} away. Correct it."
    return (
        f"{where}: these {what} are far from the other points, {up_to}{distance} away. "
        "Check their coordinates."
    )


def _is_load(group: Points) -> bool:
    return group.location in ("pickup", "dropoff")


def _on_globe(coordinates: Floats) -> Floats:
    return sphere(coordinates).points[:, :3]


def _lengths(offsets: Floats) -> Floats:
    return np.sqrt(np.einsum("ij,ij->i", offsets, offsets))


def _sample(values: Floats) -> Floats:
    return values[:: len(values) // _SAMPLE + 1]
