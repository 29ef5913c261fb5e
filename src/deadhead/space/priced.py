"""Nearest neighbours when each target also has a price: the least distance plus price.

The search is exact over all targets, which is what makes a lower bound built on it true. It can be
held to the targets that an asker reaches in time.
"""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.run import Run
from deadhead.space.base import PLACE, Space
from deadhead.space.cells import Tree, build_tree, strip_order
from deadhead.space.distance import (
    between_places,
    follows_lines,
    is_bent,
    is_hidden,
    is_straight,
    line_rate,
    over_line,
)
from deadhead.space.ways import Enquiry, Networked, Obstructed, Offers, Reach, TimedOffers

__all__ = ["Offers", "PricedTargets", "Reach", "TimedTargets", "admit"]

_LEAF_SIZE = 100  # a vectorised scan of so many costs as much as a few steps in the tree
_TIME_WEIGHT = 0.2  # of time against distance, in splitting a tree; at 1 a search takes half more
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
_UNLIMITED = np.zeros(0)


class _Index(NamedTuple):
    tree: Tree
    boxes: Records
    points: Floats  # a row for each axis; this and the rest are in the tree's order
    prices: Floats
    surcharges: Floats
    grace: Floats  # see `TimedTargets`; or empty


class _Askers(NamedTuple):
    points: Floats
    stretch: Floats
    tolerance: float
    inbound: bool
    reach: Reach  # empty if the targets have no grace


class PricedTargets:
    """An asker with stretch s pays `s * distance + price + (s - 1) * surcharge`, with s >= 1."""

    def __init__(self, space: Space, targets: Ints) -> None:
        self._space = space
        self._tree, self._points = _sorted(space, targets, space.points[targets])

    def cheapest(
        self,
        prices: Floats,
        askers: Ints,
        run: Run,
        *,
        count: int = 1,
        below: Floats | float = math.inf,
        stretch: Floats | None = None,
        surcharges: Floats | None = None,
        tolerance: float = 0.0,
        inbound: bool = False,
        until: float | None = None,
    ) -> Offers:
        """Find each asker's `count` cheapest targets with a value `below` the given one.

        No target that is left out is cheaper than the last value less `tolerance`. With `inbound`
        distances run from target to asker, which matters in a one-way table. Once the share
        `until` of the run is used up, `OutOfTime` is raised.
        """
        order = self._tree.order
        surcharges = np.zeros(len(order)) if surcharges is None else surcharges[order]
        offers = _no_offers(len(askers), count, below)
        stretch = np.ones(len(askers)) if stretch is None else stretch
        if isinstance(ways := self._space.ways, Networked):
            if until is not None:
                run.check(until)
            targets = self._points[PLACE].astype(np.int64)
            places = self._space.place_numbers(askers)
            enquiry = Enquiry(targets, prices[order], surcharges, places, stretch, inbound)
            ways.find_offers(enquiry, offers)
            return Offers(np.append(order, -1)[offers.targets], offers.values)

        index = _index(self._tree, self._points, prices[order], surcharges, _UNLIMITED)
        everywhere = Reach(_UNLIMITED, np.zeros(0, np.int64))
        asking = _Askers(self._space.points[askers], stretch, float(tolerance), inbound, everywhere)
        turns = strip_order(asking.points[:, :3])
        if isinstance(ways := self._space.ways, Obstructed):
            targets = np.empty(len(order), np.int64)
            targets[order] = self._points[PLACE]
            places, rows = self._space.place_numbers(askers), turns[stretch[turns] == 1.0]
            ways.offer_bent_ways(targets, prices, places, rows, offers)
        _search_all(self._space, index, asking, offers, turns, run, until)
        return offers


class TimedTargets:
    """Targets that count only within reach: the asker's `allowance` plus the target's `grace`.

    Both are times, as distances. From a vehicle that is free at 3 to a load that can wait until 8,
    they are -3 and 8. With `inbound`, distances run from target to asker.
    """

    def __init__(self, space: Space, targets: Ints, grace: Floats, inbound: bool = False) -> None:
        self._space, self._inbound = space, inbound
        if isinstance(ways := space.ways, Networked):
            self._network: TimedOffers = ways.timed_targets(
                space.place_numbers(targets), grace, inbound
            )
            return
        layout = _in_space_and_time(space.sketch[targets], grace)
        self._tree, self._points = _sorted(space, targets, layout)
        self._grace = grace[self._tree.order]

    def cheapest(
        self,
        prices: Floats,
        askers: Ints,
        reach: Reach,
        run: Run,
        *,
        count: int = 1,
        below: Floats | float = math.inf,
        tolerance: float = 0.0,
        until: float | None = None,
    ) -> Offers:
        """As for `PricedTargets`, but only each asker's first offer is sure to be the cheapest."""
        space, offers = self._space, _no_offers(len(askers), count, below)
        if space.is_network:
            if until is not None:
                run.check(until)
            self._network.find_offers(prices, space.place_numbers(askers), reach, offers)
            return offers
        order, points = self._tree.order, space.points[askers]
        index = _index(self._tree, self._points, prices[order], np.zeros(len(order)), self._grace)
        asking = _Askers(points, np.ones(len(askers)), float(tolerance), self._inbound, reach)
        _search_all(space, index, asking, offers, strip_order(points[:, :3]), run, until)
        return offers


def _sorted(space: Space, targets: Ints, layout: Floats) -> tuple[Tree, Floats]:
    """Return a tree that is split by the `layout`, and the targets' points in its order."""
    points = space.points[targets]
    tree = build_tree(layout, _LEAF_SIZE if space.follows_lines else len(points) + 1)
    if not space.follows_lines:  # one leaf, read in the order that the places are stored
        tree.order[:] = np.argsort(points[:, PLACE], kind="stable")
    return tree, np.ascontiguousarray(points[tree.order].T)


def _in_space_and_time(places: Floats, grace: Floats) -> Floats:
    """Return two axes of the ground and one of time. Only speed depends on how they are chosen."""
    places = places - places.mean(axis=0)
    ground = np.einsum(
        "ij,jk", places, np.linalg.eigh(np.einsum("ij,ik", places, places))[1][:, 1:]
    )
    finite = grace[np.isfinite(grace)]
    times = np.minimum(grace, finite.max()) if len(finite) else np.zeros(len(grace))
    return np.column_stack((ground, _TIME_WEIGHT * times))


def _no_offers(askers: int, count: int, below: Floats | float) -> Offers:
    offers = Offers(np.full((askers, count), -1), np.empty((askers, count)))
    offers.values.T[:] = below
    return offers


def _index(tree: Tree, points: Floats, prices: Floats, surcharges: Floats, grace: Floats) -> _Index:
    index = _Index(tree, np.zeros(len(tree.span), _BOX), points, prices, surcharges, grace)
    _fit_boxes(index)
    return index


def _search_all(
    space: Space,
    index: _Index,
    askers: _Askers,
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
def _fit_boxes(index: _Index) -> None:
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
def _above_plane(index: _Index, box: Records, row: int) -> float:
    height = index.prices[row]
    for axis in range(3):
        height -= box.slope[axis] * (index.points[axis, row] - box.centre[axis])
    return height


@inline
def _fit_slope(index: _Index, box: Records, axis: int, begin: int, end: int) -> None:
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
def _floor(space: Space, box: Records, askers: _Askers, asker: int) -> float:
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
def _distance(space: Space, index: _Index, row: int, askers: _Askers, asker: int) -> float:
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
def _might_beat(index: _Index, row: int, asker: tuple[float, ...], bar: float) -> bool:
    """Test by the straight line, which never exceeds the distance and needs no square root."""
    x, y, z, stretch = asker
    dx, dy, dz = index.points[0, row] - x, index.points[1, row] - y, index.points[2, row] - z
    room = bar - index.prices[row] - (stretch - 1.0) * index.surcharges[row]
    return (room > 0) & (stretch * stretch * (dx * dx + dy * dy + dz * dz) < room * room)


@inline
def _farthest(index: _Index, row: int, askers: _Askers, asker: int) -> float:
    """Return the longest way to this target that counts."""
    is_barred = index.tree.order[row] == askers.reach.barred[asker]
    return -np.inf if is_barred else askers.reach.allowance[asker] + index.grace[row]


@inline
def _scan_leaf(
    space: Space, index: _Index, node: int, askers: _Askers, asker: int, offers: Offers
) -> None:
    # Unsigned rows spare the test for negative indices, which would keep the loop from vectorising.
    rows = range(np.uint64(index.tree.span[node, 0]), np.uint64(index.tree.span[node, 1]))
    stretch, values, prunes = askers.stretch[asker], offers.values[asker], follows_lines(space)
    where = askers.points[asker, 0], askers.points[asker, 1], askers.points[asker, 2], stretch
    bar, hopefuls = values[-1] - askers.tolerance, 0
    if prunes:
        for row in rows:
            hopefuls += _might_beat(index, row, where, bar)
        if not hopefuls:
            return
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


@kernel
def _search(
    space: Space, index: _Index, askers: _Askers, offers: Offers, turns: Ints, stack: Floats
) -> None:
    """Go down the tree for each asker, the more promising child first."""
    for asker in turns:
        stack[0, 0], stack[0, 1], height = 1, -np.inf, 1
        while height:
            height -= 1
            node = int(stack[height, 0])
            if stack[height, 1] >= offers.values[asker, -1] - askers.tolerance:
                continue
            if 2 * node >= len(index.boxes):
                _scan_leaf(space, index, node, askers, asker, offers)
                continue
            left = _floor(space, index.boxes[2 * node], askers, asker)
            right = _floor(space, index.boxes[2 * node + 1], askers, asker)
            stack[height, 0], stack[height, 1] = 2 * node + (left < right), max(left, right)
            stack[height + 1, 0], stack[height + 1, 1] = (
                2 * node + (left >= right),
                min(left, right),
            )
            height += 2
