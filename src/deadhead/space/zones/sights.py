"""The corners that a shortest way from a place can head for: those that it sees, and grazes."""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, offsets
from deadhead.kernels.jit import inline, kernel
from deadhead.space.bends import SIGHT, line_between, straight
from deadhead.space.walls import CLEAR, Walls, crosses, room_at, wall_across

_PAIRS_AT_ONCE = 1 << 22


class Scene(NamedTuple):
    places: Records
    # A column for each corner: its x and y, and the directions of its edge in and its edge out.
    corners: Floats
    walls: Walls
    is_round: bool
    leeway: float  # a line that passes this near to an edge runs along it


def find_sights(scene: Scene, askers: Ints) -> Records:
    """Return all sights. Each of these places gets its rows of them, and its room."""
    corner_count = scene.corners.shape[1]
    size = _PAIRS_AT_ONCE // max(corner_count, 1)
    found, grazed = np.empty(_PAIRS_AT_ONCE, SIGHT), np.empty(corner_count, np.bool_)
    counts, batches = np.zeros(len(askers), np.int64), []
    for begin in range(0, len(askers), size):
        batch = slice(begin, begin + size)
        _look_around(scene, askers[batch], grazed, found, counts[batch])
        batches.append(found[: counts[batch].sum()].copy())
    start = offsets(counts)
    scene.places["begin"][askers], scene.places["end"][askers] = start[:-1], start[1:]
    return np.concatenate([found[:0], *batches])


@kernel
def _look_around(scene: Scene, askers: Ints, grazed: Flags, found: Records, counts: Ints) -> None:
    places, corners, row, blocker = scene.places, scene.corners, 0, 0
    for turn in range(len(askers)):
        asker, first_row = askers[turn], row
        here, before = places[asker], places[askers[max(turn - 1, 0)]]
        at_most = before.room + math.hypot(here.x - before.x, here.y - before.y)
        here.room = room_at(scene.walls, here.x, here.y, at_most)
        x, y, leeway = here.x, here.y, scene.leeway
        for each in range(np.uint64(len(grazed))):
            grazed[each] = _grazes(corners, each, x, y, leeway)
        for corner in range(len(grazed)):
            if not grazed[corner]:
                continue
            there = places[corner]
            # A way between two corners grazes both, and one of them is enough to list it.
            if asker < len(grazed) and not (
                asker < corner and _grazes(corners, asker, there.x, there.y, leeway)
            ):
                continue
            line = line_between(here, there)
            if crosses(scene.walls.ends, blocker, line):  # one wall hides many corners in a row
                continue
            wall = wall_across(scene.walls, line)
            if wall != CLEAR:
                blocker = wall
                continue
            found[row].corner, found[row].length = corner, straight(scene.is_round, here, there)
            row += 1
        counts[turn] = row - first_row


@inline
def _grazes(corners: Floats, corner: int, x: float, y: float, leeway: float) -> bool:
    """Tell whether the line from a point through a corner has both its edges on one side."""
    dx, dy = x - corners[0, corner], y - corners[1, corner]
    one = corners[2, corner] * dy - corners[3, corner] * dx
    other = corners[4, corner] * dy - corners[5, corner] * dx
    return (min(one, other) <= leeway) & (max(one, other) >= -leeway)
