"""Improve a pairing by solving small assignment problems among legs that start or end together."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import helper, kernel
from deadhead.model.fields import NONE
from deadhead.planner.matching.market import Ends
from deadhead.planner.matching.pairing import predecessors
from deadhead.run import Run
from deadhead.space.cells import build_tree
from deadhead.space.distance import Space, distance

# The time is cubic in these, so larger groups only finish what small ones began.
_GROUP_SIZES = (48, 96)
_VIEWS = 4  # k-d orders at different angles, so that no border between groups stays one
_WORTHWHILE = 2e-5  # the share of all travel that a pair of sweeps must save
_DEARER = 20  # a distance on a network, against a straight line
_MOST_SWEEPS = 40  # a guard: the saving falls below that much sooner
_TAILS_PER_TASK = 6000  # a few hundredths of a second, after which the clock is read


class _Assignment(NamedTuple):
    """Room for Jonker and Volgenant's shortest augmenting paths. Rows are tails, columns heads."""

    costs: Floats
    heads: Ints
    prices: Floats
    row_of: Ints
    column_of: Ints
    reach: Floats  # the length of the shortest path found to each column
    via: Ints  # the row that this path comes from
    closed: Floats  # infinite for columns whose path is final, else 0


def polish(
    ends: Ends, successors: Ints, prices: Floats, run: Run, until: float, once: bool = False
) -> None:
    """Improve the successors in place. Good prices for the pickups make it faster, not better."""
    if run.expired(until):
        return
    problem = ends.problem
    count, prices = problem.request_count, prices.copy()
    random = np.random.default_rng(run.seed)
    points = ends.order[ends.present[ends.order]]
    worthwhile = _WORTHWHILE * problem.loaded.sum()
    sizes: tuple[int, ...] = _GROUP_SIZES
    if problem.space.is_network:
        worthwhile, sizes = _DEARER * worthwhile, _GROUP_SIZES[:1]
    views = [points]
    for size in sizes:
        for sweep in range(_MOST_SWEEPS):
            if run.expired(until):
                return
            if len(views) <= sweep < _VIEWS:
                views.append(_turned_order(problem.space, points, random))
            order = views[sweep % len(views)]
            order = np.roll(order, int(random.integers(2 * size)))
            tails = order[order >= count] - count
            saved = _sweep(problem.space, successors, prices, tails, size, run, until)
            tails = predecessors(successors, count)[order[order < count]]
            saved += _sweep(problem.space, successors, prices, tails, size, run, until)
            if once:
                return
            if saved <= worthwhile:
                break


def _turned_order(space: Space, points: Ints, random: np.random.Generator) -> Ints:
    turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
    return points[build_tree(space.sketch[points] @ turn, leaf_size=16).order]


def _sweep(
    space: Space, successors: Ints, prices: Floats, tails: Ints, size: int, run: Run, until: float
) -> float:
    def reassign(begin: int) -> float:
        if run.expired(until):
            return 0.0
        heads, row_of, column_of, via = np.empty((4, size), np.int64)
        own_prices, reach, closed = np.empty((3, size))
        costs = np.empty((size, size))
        room = _Assignment(costs, heads, own_prices, row_of, column_of, reach, via, closed)
        return _reassign(space, successors, prices, tails[begin : begin + step], room)

    step = _TAILS_PER_TASK // size * size
    return sum(run.map(reassign, range(0, len(tails), step)))


@kernel
def _reassign(
    space: Space, successors: Ints, prices: Floats, tails: Ints, room: _Assignment
) -> float:
    """Give each group of consecutive tails its best successors. Return the distance saved."""
    count, saved = len(prices), 0.0
    for begin in range(0, len(tails), len(room.heads)):
        size = min(len(room.heads), len(tails) - begin)
        for column in range(size):
            head = room.heads[column] = successors[tails[begin + column]]
            room.prices[column] = 0.0 if head == NONE else prices[head]
        for row in range(size):
            for column in range(size):
                head = room.heads[column]
                leg = 0.0 if head == NONE else distance(space, count + tails[begin + row], head)
                room.costs[row, column] = leg
        _assign(room, size)
        for row in range(size):
            column = room.column_of[row]
            saved += room.costs[row, row] - room.costs[row, column]
            head = successors[tails[begin + row]] = room.heads[column]
            if head != NONE:
                prices[head] = room.prices[column]
    return saved


@helper
def _assign(room: _Assignment, size: int) -> None:
    for index in range(size):
        room.row_of[index] = NONE
    for row in range(size):
        cheapest, least = row, room.costs[row, row] - room.prices[row]
        for column in range(size):
            if room.costs[row, column] - room.prices[column] < least:
                cheapest, least = column, room.costs[row, column] - room.prices[column]
        room.column_of[row] = NONE
        if room.row_of[cheapest] == NONE:
            room.row_of[cheapest], room.column_of[row] = row, cheapest
    for row in range(size):
        if room.column_of[row] == NONE:
            _flip_path(room, _shortest_path(room, size, row))


@helper
def _shortest_path(room: _Assignment, size: int, row: int) -> int:
    """Find the nearest free column from a free row, and lower prices so that its path is tight."""
    for column in range(size):
        room.reach[column], room.closed[column] = np.inf, 0.0
    offset = 0.0
    while True:
        for column in range(size):
            length = offset + room.costs[row, column] - room.prices[column] + room.closed[column]
            room.via[column] = row if length < room.reach[column] else room.via[column]
            room.reach[column] = min(room.reach[column], length)
        nearest, least = NONE, np.inf
        for column in range(size):
            length = room.reach[column] + room.closed[column]
            if length <= least and (length < least or room.row_of[column] == NONE):
                nearest, least = column, length
        row = room.row_of[nearest]
        if row == NONE:
            break
        room.closed[nearest] = np.inf
        offset = least - room.costs[row, nearest] + room.prices[nearest]
    for column in range(size):
        if room.closed[column]:
            room.prices[column] += room.reach[column] - least
    return nearest


@helper
def _flip_path(room: _Assignment, column: int) -> None:
    while column != NONE:
        row = room.row_of[column] = room.via[column]
        room.column_of[row], column = column, room.column_of[row]
