"""A k-d tree whose boxes know their targets' prices, and the search for the cheapest in it."""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.run import Run
from deadhead.space.base import PLACE, Space
from deadhead.space.cells import Tree
from deadhead.space.distance import (
    between_places,
    follows_lines,
    is_bent,
    is_hidden,
    is_straight,
    line_rate,
    over_line,
)
from deadhead.space.ways import Offers, Reach

_VECTOR = np.dtype((np.float64, 3))
# Where trips flow one way, prices fall as fast as distance grows, and a node's least price alone
# prunes nothing. So a node also keeps a plane, `offset + slope . (x - centre)`, below its prices.
_BOX = record(
    centre=_VECTOR,
    radius=_VECTOR,
    slope=_VECTOR,
    offset=np.float64,
    least=np.float64,
    grace=np.float64,  # the most of any target
)


class Index(NamedTuple):
    tree: Tree
    boxes: Records
    points: Floats  # a row for each axis; this and the rest are in the tree's order
    prices: Floats
    surcharges: Floats
    grace: Floats  # see `TimedTargets`; or empty


class Askers(NamedTuple):
    points: Floats
    stretch: Floats
    tolerance: float
    enough: Floats  # a value at which each one's search ends; or empty
    inbound: bool
    reach: Reach  # empty if the targets have no grace


def make_index(
    tree: Tree, points: Floats, prices: Floats, surcharges: Floats, grace: Floats
) -> Index:
    index = Index(tree, np.zeros(len(tree.span), _BOX), points, prices, surcharges, grace)
    _fit_boxes(index)
    return index


def search_all(
    space: Space,
    index: Index,
    askers: Askers,
    offers: Offers,
    turns: Ints,
    run: Run,
    until: float | None,
) -> None:
    def search(begin: int, end: int) -> None:
        if until is not None:
            run.check(until)
        _search(space, index, askers, offers, turns[begin:end], np.empty((128, 2)))

    run.in_slices(search, len(turns), 2048)


@kernel
def _fit_boxes(index: Index) -> None:
    for node in range(1, len(index.boxes)):
        box, begin, end = index.boxes[node], index.tree.span[node, 0], index.tree.span[node, 1]
        for axis in range(3):
            low, high = np.inf, -np.inf
            for row in range(begin, end):
                low, high = min(low, index.points[axis, row]), max(high, index.points[axis, row])
            box.centre[axis] = 0.5 * (low + high)
            box.radius[axis] = max(high - box.centre[axis], box.centre[axis] - low)
        for turn in range(6):
            _fit_slope(index, box, turn % 3, begin, end)
        box.least = box.offset = np.inf
        for row in range(begin, end):
            box.least = min(box.least, index.prices[row])
            box.offset = min(box.offset, _above_plane(index, box, row))
        box.grace = -np.inf
        for row in range(begin, min(end, len(index.grace))):
            box.grace = max(box.grace, index.grace[row])


@inline
def _above_plane(index: Index, box: Records, row: int) -> float:
    height = index.prices[row]
    for axis in range(3):
        height -= box.slope[axis] * (index.points[axis, row] - box.centre[axis])
    return height


@inline
def _fit_slope(index: Index, box: Records, axis: int, begin: int, end: int) -> None:
    """Take one least-squares step along an axis, on a sample. Any slope is safe."""
    count = along = height = square = product = 0.0
    for row in range(begin, end, 1 + (end - begin) // 24):
        x, y = index.points[axis, row] - box.centre[axis], _above_plane(index, box, row)
        count, along, height = count + 1.0, along + x, height + y
        square, product = square + x * x, product + x * y
    step = (count * product - along * height) / (count * square - along * along)
    if math.isfinite(step):
        box.slope[axis] = min(max(box.slope[axis] + step, -1.0), 1.0)


@inline
def _floor(space: Space, box: Records, askers: Askers, asker: int) -> float:
    """Return a value that no target in the box can beat."""
    outside = to_centre = 0.0
    for axis in range(3):
        apart = abs(box.centre[axis] - askers.points[asker, axis])
        gap = max(apart - box.radius[axis], 0.0)
        outside, to_centre = outside + gap * gap, to_centre + apart * apart
    outside, to_centre = math.sqrt(outside), math.sqrt(to_centre)
    if len(askers.reach.allowance) and outside > askers.reach.allowance[asker] + box.grace:
        return np.inf
    stretch = askers.stretch[asker]
    steepness = stretch / to_centre
    if is_bent(space, to_centre):
        steepness /= line_rate(space, to_centre)
        outside, to_centre = over_line(space, outside), over_line(space, to_centre)
    floor = stretch * outside + box.least
    if steepness < np.inf:
        # Distance is convex, so it lies above its tangent plane at the centre.
        tangent = stretch * to_centre + box.offset
        for axis in range(3):
            tilt = steepness * (box.centre[axis] - askers.points[asker, axis]) + box.slope[axis]
            tangent -= abs(tilt) * box.radius[axis]
        floor = max(floor, tangent)
    return floor


@inline
def _distance(space: Space, index: Index, row: int, askers: Askers, asker: int) -> float:
    if not is_straight(space):
        here, there = int(askers.points[asker, PLACE]), int(index.points[PLACE, row])
        origin, target = (there, here) if askers.inbound else (here, there)
        return between_places(space, origin, target)
    square = 0.0
    for axis in range(3):
        apart = index.points[axis, row] - askers.points[asker, axis]
        square += apart * apart
    return over_line(space, math.sqrt(square))


@helper
def admit(targets: Ints, values: Floats, target: int, value: float) -> None:
    """Enter an offer that beats the last. Of two for one target, only the cheaper stays."""
    slot = 0
    while slot < len(values) - 1 and targets[slot] != target:
        slot += 1
    if value >= values[slot]:
        return
    while slot > 0 and values[slot - 1] > value:
        targets[slot], values[slot] = targets[slot - 1], values[slot - 1]
        slot -= 1
    targets[slot], values[slot] = target, value


@inline
def _might_beat(index: Index, row: int, asker: tuple[float, ...], bar: float) -> bool:
    """Test by the straight line, which never exceeds the distance and needs no square root."""
    x, y, z, stretch = asker
    dx, dy, dz = index.points[0, row] - x, index.points[1, row] - y, index.points[2, row] - z
    room = bar - index.prices[row] - (stretch - 1.0) * index.surcharges[row]
    return (room > 0) & (stretch * stretch * (dx * dx + dy * dy + dz * dz) < room * room)


@inline
def _farthest(index: Index, row: int, askers: Askers, asker: int) -> float:
    """Return the longest way to this target that counts."""
    is_barred = index.tree.order[row] == askers.reach.barred[asker]
    return -np.inf if is_barred else askers.reach.allowance[asker] + index.grace[row]


@inline
def _scan(
    space: Space, index: Index, span: tuple[int, int], askers: Askers, asker: int, offers: Offers
) -> int:
    """Enter the offers of these rows. Return the last row that was good enough, or -1."""
    # Unsigned rows spare the test for negative indices, which would keep the loop from vectorising.
    rows, admitted = range(np.uint64(span[0]), np.uint64(span[1])), -1
    stretch, values, prunes = askers.stretch[asker], offers.values[asker], follows_lines(space)
    where = askers.points[asker, 0], askers.points[asker, 1], askers.points[asker, 2], stretch
    bar, hopefuls = values[-1] - askers.tolerance, 0
    if prunes:
        for row in rows:
            hopefuls += _might_beat(index, row, where, bar)
        if not hopefuls:
            return admitted
    here, hint, is_timed = int(askers.points[asker, PLACE]), 0, len(index.grace) > 0
    for row in rows:
        if not prunes or _might_beat(index, row, where, values[-1]):
            if stretch == 1.0 and not is_timed:  # ways round obstacles are in the offers already
                is_behind, hint = is_hidden(space, here, int(index.points[PLACE, row]), hint)
                if is_behind:
                    continue
            farthest = _farthest(index, row, askers, asker) if is_timed else np.inf
            if farthest < 0:
                continue
            length = _distance(space, index, row, askers, asker)
            if is_timed and (length > farthest or length >= space.no_way):
                continue
            value = stretch * length + index.prices[row]
            value += (stretch - 1.0) * index.surcharges[row]
            if value < values[-1]:
                admit(offers.targets[asker], values, index.tree.order[row], value)
                admitted = np.int64(row)  # type: ignore[assignment]
    return admitted


@inline
def _rows(index: Index, node: int) -> tuple[int, int]:
    return (~node, -node) if node < 0 else (index.tree.span[node, 0], index.tree.span[node, 1])


@kernel
def _search(
    space: Space, index: Index, askers: Askers, offers: Offers, turns: Ints, stack: Floats
) -> None:
    """Go down the tree for each asker, the more promising child first.

    Askers come in runs of neighbours, so each begins with the row that last pleased one. On the
    stack that is a node's number below 0.
    """
    favourite = -1
    for asker in turns:
        stack[0, 0], stack[0, 1], stack[1, 0], stack[1, 1] = 1, -np.inf, ~favourite, -np.inf
        height = 1 + (favourite >= 0)
        enough = askers.enough[asker] if len(askers.enough) else -np.inf
        while height and offers.values[asker, -1] > enough:
            height -= 1
            node = int(stack[height, 0])
            if stack[height, 1] >= offers.values[asker, -1] - askers.tolerance:
                continue
            if node < 0 or 2 * node >= len(index.boxes):
                found = _scan(space, index, _rows(index, node), askers, asker, offers)
                favourite = favourite if found < 0 else found
                continue
            left = _floor(space, index.boxes[2 * node], askers, asker)
            right = _floor(space, index.boxes[2 * node + 1], askers, asker)
            stack[height, 0], stack[height, 1] = 2 * node + (left < right), max(left, right)
            stack[height + 1, 0], stack[height + 1, 1] = (
                2 * node + (left >= right),
                min(left, right),
            )
            height += 2
