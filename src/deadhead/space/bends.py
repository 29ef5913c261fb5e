"""The length of the shortest way between two places among zones."""

import math
from typing import Any, NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.space.sphere import arc
from deadhead.space.walls import CLEAR, Line, Walls, crosses, wall_across

STRAIGHT = -1  # as the corner of a way that has none, or that doesn't exist

PLACE = record(
    point=np.dtype((np.float64, 3)),  # as in `Space.points`
    x=np.float64,  # on the chart
    y=np.float64,
    room=np.float64,  # no wall is nearer on the chart
    begin=np.int64,  # its sights
    end=np.int64,
)
SIGHT = record(length=np.float64, corner=np.int64)


class Bends(NamedTuple):
    """The first places are the corners. A place's sights are the corners that it can head for."""

    places: Records
    sights: Records
    between: Floats  # the shortest way from each corner to each other
    walls: Walls
    is_round: bool
    no_way: float


@inline
def between_places(space: Any, origin: int, target: int) -> float:
    """Most legs that a search tries are so short that no wall is near enough to matter."""
    ways = space.ways
    here, there = ways.places[origin], ways.places[target]
    if _has_room(here, there):
        return straight(ways.is_round, here, there)
    return _shortest(ways, origin, target)[0]


def is_hidden(space: Any, origin: int, target: int, hint: int) -> tuple[bool, int]:
    """The hint is the wall that was last in the way, which mostly is again."""
    here, there = space.ways.places[origin], space.ways.places[target]
    if _has_room(here, there):
        return False, hint
    line = line_between(here, there)
    if crosses(space.ways.walls.ends, hint, line):
        return True, hint
    wall = wall_across(space.ways.walls, line)
    return wall != CLEAR, max(wall, 0)


@inline
def _has_room(here: Records, there: Records) -> bool:
    return (here.x - there.x) ** 2 + (here.y - there.y) ** 2 <= (here.room + there.room) ** 2


@inline
def _square(here: Records, there: Records) -> float:
    dx, dy = here.point[0] - there.point[0], here.point[1] - there.point[1]
    dz = here.point[2] - there.point[2]
    return dx * dx + dy * dy + dz * dz


@inline
def straight(is_round: bool, here: Records, there: Records) -> float:
    line = math.sqrt(_square(here, there))
    return arc(line) if is_round else line


@inline
def line_between(here: Records, there: Records) -> Line:
    return Line(here.x, here.y, there.x - here.x, there.y - here.y)


@helper
def _shortest(ways: Bends, one: int, other: int) -> tuple[float, int, int]:
    """Return the length, and the first and last corner from the place with the lower number.

    Measuring from that end makes both directions equal to the last bit.
    """
    here, there = ways.places[min(one, other)], ways.places[max(one, other)]
    if _has_room(here, there) or wall_across(ways.walls, line_between(here, there)) == CLEAR:
        return straight(ways.is_round, here, there), STRAIGHT, STRAIGHT
    best = ways.no_way, STRAIGHT, STRAIGHT
    # Begin with the corner that is least out of the way. Few others can then still win.
    likeliest, least = here.begin, np.inf
    for row in range(here.begin, here.end):
        sight = ways.sights[row]
        floor = sight.length + math.sqrt(_square(ways.places[sight.corner], there))
        if floor < least:
            likeliest, least = row, floor
    if least < np.inf:
        best = _by_way_of(ways, ways.sights[likeliest], there, best)
    for row in range(here.begin, here.end):
        sight = ways.sights[row]
        left = best[0] - sight.length
        if (left > 0) & (_square(ways.places[sight.corner], there) < left**2) & (row != likeliest):
            best = _by_way_of(ways, sight, there, best)
    return best


@inline
def _by_way_of(
    ways: Bends, first: Records, there: Records, best: tuple[float, int, int]
) -> tuple[float, int, int]:
    least, last = np.inf, STRAIGHT
    for row in range(np.uint64(there.begin), np.uint64(there.end)):
        sight = ways.sights[row]
        length = ways.between[np.uint64(first.corner), np.uint64(sight.corner)] + sight.length
        if length < least:
            least, last = length, sight.corner
    return (first.length + least, first.corner, last) if first.length + least < best[0] else best


@kernel
def measure(ways: Bends, origins: Ints, targets: Ints, lengths: Floats, bends: Ints) -> None:
    """Give each leg its length, and its first and last corner."""
    for leg in range(len(origins)):
        lengths[leg], first, last = _shortest(ways, origins[leg], targets[leg])
        is_reversed = origins[leg] > targets[leg]
        bends[leg, 0], bends[leg, 1] = (last, first) if is_reversed else (first, last)
