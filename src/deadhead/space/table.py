"""A space whose distances come from a table."""

import math
import threading
from collections.abc import Callable

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import kernel
from deadhead.run import Run
from deadhead.space.base import FIRST_BY_PLACE, METRIC, NO_WAY_FACTOR, PLACE, ROUTED, TABLE, Space
from deadhead.space.distance import distances
from deadhead.watch import Watch

_LANDMARKS = 48
_ROUNDING = 1e-9
_BAND = 16  # rows that stay in cache while every later row passes by


def tabulated(table: Floats, places: Ints) -> Space:
    """Return the space whose point p is the place `places[p]` of a square table.

    Infinity in the table means that there is no way. To save memory, a C-contiguous float64 table
    is changed and kept, not copied.
    """
    table = np.require(table, np.float64, ["C", "W"])
    np.fill_diagonal(table, 0.0)
    possible = np.isfinite(table)
    longest = float(table.max(where=possible, initial=0.0)) or 1.0
    no_way = math.inf if possible.all() else NO_WAY_FACTOR * longest
    np.copyto(table, no_way, where=~possible)
    points = np.empty((len(places), 4))
    points[:, :PLACE] = _sketch(table, longest)[places]
    points[:, PLACE] = places
    return Space(TABLE, points, table, no_way)


def routed(table: Floats, places: Ints) -> Space:
    """As `tabulated`, for places that people know by latitude and longitude, not by name."""
    return tabulated(table, places)._replace(kind=ROUTED)


def measured(space: Space, check: Callable[[], None]) -> Space:
    """Return a space among zones as a table, for methods that read each pair many times.

    Any other space stays as it is. `check` is called all along, and may raise to stop it.
    """
    if space.ways is None or not space.follows_lines:
        return space
    _, leaders, places = np.unique(space.points[:, PLACE], return_index=True, return_inverse=True)
    table = np.empty((len(leaders), len(leaders)))
    for top in range(0, len(leaders), _BAND):
        check()
        band = distances(space, leaders[top : top + _BAND, None], leaders[top:])
        table[top : top + _BAND, top:], table[top:, top : top + _BAND] = band, band.T
    return Space(METRIC, np.column_stack((space.sketch, places)), table, space.no_way)


def verbatim(table: Floats) -> Space:
    """Return the space with one point at each place of a table, taken as it is, with no sketch."""
    points = np.zeros((len(table), 4))
    points[:, PLACE] = np.arange(len(table))
    return Space(TABLE, points, table, math.inf)


def _sketch(table: Floats, longest: float) -> Floats:
    """Place the rows on three axes, widest first, by de Silva and Tenenbaum's landmark MDS."""
    sketch = np.zeros((len(table), 3))
    if len(table) < 2:
        return sketch
    landmarks, lengths = _spread_landmarks(table, longest)
    squares = lengths**2
    among = squares[:, landmarks]
    means = among.mean(axis=1)
    spreads, axes = np.linalg.eigh(-0.5 * (among - means - means[:, None] + means.mean()))
    for dimension, (spread, axis) in enumerate(zip(spreads[::-1][:3], axes.T[::-1], strict=False)):
        # An axis much thinner than the table's misfit (its negative spread) would only be noise.
        if spread > max(1e-9 * spreads[-1], -0.01 * spreads[0], 0.0):
            sketch[:, dimension] = axis @ (means[:, None] - squares) / (2 * math.sqrt(spread))
    # The landmarks' axes are not quite those of all places. Turn, and fix each axis's sign.
    sketch -= sketch.mean(axis=0)
    sketch = sketch @ np.linalg.eigh(sketch.T @ sketch)[1][:, ::-1]
    farthest = sketch[np.abs(sketch).argmax(axis=0), np.arange(3)]
    return sketch * np.where(farthest < 0, -longest, longest)


def _spread_landmarks(table: Floats, longest: float) -> tuple[list[int], Floats]:
    """Pick places far from each other. Return them and their distances, as shares of `longest`."""
    landmarks, lengths = [0], [_both_ways(table, 0, longest)]
    nearest = lengths[0]
    while len(landmarks) < _LANDMARKS and nearest.max() > 0:
        landmarks.append(int(nearest.argmax()))
        lengths.append(_both_ways(table, landmarks[-1], longest))
        nearest = np.minimum(nearest, lengths[-1])
    return landmarks, np.array(lengths)


def _both_ways(table: Floats, place: int, longest: float) -> Floats:
    """Average the ways there and back. Islands lie apart, but not so far as to shrink to dots."""
    there, back = table[place] / longest, table[:, place] / longest
    one_way = np.minimum(np.minimum(there, back), 2.0)
    return np.where(np.maximum(there, back) > 1.0, one_way, (there + back) / 2)


def is_metric(space: Space, watch: Watch | None = None) -> bool:
    """Tell whether every trip is possible, equally long both ways, and no longer than a detour.

    For a table this takes time cubic in the number of places, unless the answer is no.
    """
    if space.kind < FIRST_BY_PLACE or space.kind == METRIC:
        return space.is_known_metric
    table = space.table
    bands = range(0, len(table), _BAND)
    if table.max(initial=0.0) >= space.no_way or not all(_mirrored(table, top) for top in bands):
        return False
    found = threading.Event()

    def look(top: int) -> None:
        if not found.is_set() and _has_shortcut(table, top):
            found.set()

    (watch or Watch(Run())).map(look, bands)
    return not found.is_set()


def _mirrored(table: Floats, top: int) -> bool:
    band = slice(top, top + _BAND)
    return np.allclose(table[band, top:], table[top:, band].T, rtol=_ROUNDING, atol=0.0)


@kernel
def _has_shortcut(table: Floats, top: int) -> bool:
    """Test each triangle whose first corner is in this band: no side may pass the other two."""
    half = 0.5 + _ROUNDING / 4
    for second in range(top + 1, len(table)):
        from_second = table[second, second + 1 :]
        for first in range(top, min(top + _BAND, second)):
            base, from_first = table[first, second], table[first, second + 1 :]
            broken = False
            for third in range(len(from_second)):  # no early exit, so that it vectorises
                left, right = from_first[third], from_second[third]
                broken |= max(base, left, right) > (base + left + right) * half
            if broken:
                return True
    return False
