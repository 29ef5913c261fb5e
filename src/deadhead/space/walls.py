"""The zones' edges in nested boxes, to tell quickly whether a straight line is clear."""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Records, record
from deadhead.kernels.jit import helper, inline
from deadhead.space.cells import build_tree

CLEAR = -1  # as the wall that a line crosses
_LEAF_SIZE = 8

_BOX = record(
    x=np.float64,  # its centre
    y=np.float64,
    half_width=np.float64,
    half_height=np.float64,
    begin=np.int32,  # its walls
    end=np.int32,
)


class Walls(NamedTuple):
    ends: Floats  # x and y of one end, and of the other
    boxes: Records  # numbered as a `Tree`'s nodes


class Line(NamedTuple):
    x: float
    y: float
    dx: float
    dy: float


def make_walls(ends: Floats, margin: float) -> Walls:
    """Boxes get a margin, so that rounding never hides a wall."""
    middles = np.column_stack(((ends[:, :2] + ends[:, 2:]) / 2, np.zeros(len(ends))))
    tree = build_tree(middles, _LEAF_SIZE)
    ends, boxes = ends[tree.order], np.zeros(len(tree.span), _BOX)
    boxes["begin"], boxes["end"] = tree.span.T
    low, high = np.minimum(ends[:, :2], ends[:, 2:]), np.maximum(ends[:, :2], ends[:, 2:])
    for depth in range(len(boxes).bit_length() - 1):
        level = boxes[1 << depth : 2 << depth]
        least = np.minimum.reduceat(low, level["begin"]) - margin
        most = np.maximum.reduceat(high, level["begin"]) + margin
        level["x"], level["y"] = ((least + most) / 2).T
        level["half_width"], level["half_height"] = ((most - least) / 2).T
    return Walls(ends, boxes)


@inline
def crosses(ends: Floats, wall: int, line: Line) -> bool:
    """Two walls that meet put their shared end on the same side, so no line slips between."""
    ax, ay = ends[wall, 0] - line.x, ends[wall, 1] - line.y
    bx, by = ends[wall, 2] - line.x, ends[wall, 3] - line.y
    one, other = line.dx * ay - line.dy * ax, line.dx * by - line.dy * bx
    start = ax * by - ay * bx
    return ((one > 0) != (other > 0)) & ((start > 0) != (start + one - other > 0))


@inline
def _past(node: int) -> int:
    """Return the next node that is not below this one, or 0. So a walk needs no stack."""
    while node & 1:
        node >>= 1
    return node + 1 if node else 0


@helper
def wall_across(walls: Walls, line: Line) -> int:
    """Return any wall that the line crosses, or `CLEAR`."""
    x, y = line.x + 0.5 * line.dx, line.y + 0.5 * line.dy
    width, height, node = abs(line.dx), abs(line.dy), 1
    while node:
        box = walls.boxes[node]
        aside = abs(line.dx * (box.y - y) - line.dy * (box.x - x))
        is_met = (
            (abs(box.x - x) <= box.half_width + 0.5 * width)
            & (abs(box.y - y) <= box.half_height + 0.5 * height)
            & (aside <= box.half_width * height + box.half_height * width)
        )
        if is_met and 2 * node < len(walls.boxes):
            node *= 2
            continue
        if is_met:
            for wall in range(box.begin, box.end):
                if crosses(walls.ends, wall, line):
                    return wall
        node = _past(node)
    return CLEAR


@helper
def room_at(walls: Walls, x: float, y: float, at_most: float) -> float:
    """Return the distance to the nearest wall. A good `at_most` makes it quick."""
    least, node = at_most * at_most, 1
    while node:
        box = walls.boxes[node]
        dx = max(abs(box.x - x) - box.half_width, 0.0)
        dy = max(abs(box.y - y) - box.half_height, 0.0)
        if dx * dx + dy * dy < least:
            if 2 * node < len(walls.boxes):
                node *= 2
                continue
            for wall in range(box.begin, box.end):
                least = min(least, _square_to(walls.ends, wall, x, y))
        node = _past(node)
    return math.sqrt(least)


@inline
def _square_to(ends: Floats, wall: int, x: float, y: float) -> float:
    dx, dy = ends[wall, 2] - ends[wall, 0], ends[wall, 3] - ends[wall, 1]
    x, y = x - ends[wall, 0], y - ends[wall, 1]
    along = min(max((x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    return (x - along * dx) ** 2 + (y - along * dy) ** 2
