"""Improve a pairing by solving small assignment problems among legs that start or end together."""

import math

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, aligned_zeros, record
from deadhead.kernels.jit import inline, kernel
from deadhead.model.fields import NONE
from deadhead.planner.matching.assignment import ASSIGNMENT, WIDTH, assign
from deadhead.planner.matching.market import Ends
from deadhead.planner.matching.pairing import predecessors
from deadhead.run import Run
from deadhead.space.curve import curve_order, ground_plan
from deadhead.space.distance import Space, distance, is_bent, is_straight

_VIEWS = 4  # curves at different angles, so that no border between groups stays one
_WORTHWHILE = 2e-5  # the share of all travel that a pair of sweeps must save
_DEARER = 20  # a distance on a network, against a straight line
_NETWORK_GROUP = 48  # there the time goes into the distances, which grow with a group's square
_MOST_SWEEPS = 40  # a guard: the saving falls below that much sooner
_GROUPS_PER_TASK = 256  # a hundredth of a second or so, after which the clock is read
_DEAREST = 1e30  # what single precision can add up
_GROUP = record(
    heads=np.dtype((np.int64, WIDTH)),
    prices=np.dtype((np.float64, WIDTH)),
    points=np.dtype((np.float64, (3, WIDTH))),  # of the heads, an axis to a row
    legs=np.dtype((np.float64, WIDTH)),  # from one tail to each head
)


def polish(
    ends: Ends, successors: Ints, prices: Floats, run: Run, until: float, once: bool = False
) -> None:
    """Improve the successors in place. Good prices for the pickups make it faster, not better."""
    if run.expired(until):
        return
    problem, space = ends.problem, ends.problem.space
    count, prices = problem.request_count, prices.copy()
    random = np.random.default_rng(run.seed)
    worthwhile, size = _WORTHWHILE * problem.loaded.sum(), WIDTH
    if space.is_network:
        worthwhile, size = _DEARER * worthwhile, _NETWORK_GROUP
    points = ends.order[ends.present[ends.order]]
    sides = [points[points >= count], points[points < count]]
    grounds = run.map(lambda side: ground_plan(space.sketch[side]), sides)
    views = [sides]
    for sweep in range(1 if once else _MOST_SWEEPS):
        if run.expired(until):
            return
        if len(views) <= sweep < _VIEWS:
            views.append(_turned(sides, grounds, random.uniform(0, 2 * math.pi), run))
        starts, heads = (np.roll(side, random.integers(size)) for side in views[sweep % len(views)])
        saved = _sweep(space, successors, prices, starts - count, size, run, until)
        tails = predecessors(successors, count)[heads]
        saved += _sweep(space, successors, prices, tails, size, run, until)
        if saved <= worthwhile:
            return


def _turned(sides: list[Ints], grounds: list[Floats], angle: float, run: Run) -> list[Ints]:
    return run.map(lambda side: sides[side][curve_order(grounds[side], angle)], range(len(sides)))


def _sweep(
    space: Space, successors: Ints, prices: Floats, tails: Ints, size: int, run: Run, until: float
) -> float:
    def reassign(begin: int) -> float:
        if run.expired(until):
            return 0.0
        rooms = aligned_zeros(1, _GROUP), aligned_zeros(1, ASSIGNMENT)
        return _reassign(space, successors, prices, tails[begin : begin + step], size, *rooms)

    step = _GROUPS_PER_TASK * size
    return sum(run.map(reassign, range(0, len(tails), step)))


@kernel
def _reassign(
    space: Space,
    successors: Ints,
    prices: Floats,
    tails: Ints,
    size: int,
    groups: Records,
    rooms: Records,
) -> float:
    """Give each group of consecutive tails its best successors. Return the distance saved."""
    count, group, room, saved = len(prices), groups[0], rooms[0], 0.0
    for begin in range(0, len(tails), size):
        members = tails[begin : begin + size]
        _gather_heads(space, successors, prices, members, group)
        for row in range(len(members)):
            _measure_legs(space, count + members[row], group, len(members))
            _enter_costs(group, room, row)
        assign(room, len(members))
        saving = _saving(space, count, members, group, room)
        for row in range(len(members)):
            if group.heads[row] != NONE:
                prices[group.heads[row]] += room.prices[row]
            if saving > 0:
                successors[members[row]] = group.heads[room.column_of[row]]
        saved += max(saving, 0.0)
    return saved


@inline
def _gather_heads(
    space: Space, successors: Ints, prices: Floats, tails: Ints, group: Records
) -> None:
    for column in range(WIDTH):
        group.heads[column] = successors[tails[column]] if column < len(tails) else NONE
    for column in range(WIDTH):
        head = group.heads[column]
        group.prices[column] = 0.0 if head == NONE else prices[head]
        for axis in range(3):
            group.points[axis, column] = space.points[head, axis]


@inline
def _measure_legs(space: Space, origin: int, group: Records, size: int) -> None:
    """Straight lines are measured with vectors. Where they are too rough, all is measured again."""
    if is_straight(space):
        x, y, z = space.points[origin, 0], space.points[origin, 1], space.points[origin, 2]
        bent = 0
        for column in range(WIDTH):
            dx, dy = group.points[0, column] - x, group.points[1, column] - y
            dz = group.points[2, column] - z
            line = math.sqrt(dx * dx + dy * dy + dz * dz)
            group.legs[column] = line = 0.0 if group.heads[column] == NONE else line
            bent += is_bent(space, line)
        if not bent:
            return
    for column in range(size):
        group.legs[column] = _leg(space, origin, group.heads[column])


@inline
def _enter_costs(group: Records, room: Records, row: int) -> None:
    """Count from the prices and from the tail's present leg, so that few digits are enough."""
    present = group.legs[row] - group.prices[row]
    for column in range(WIDTH):
        cost = group.legs[column] - group.prices[column] - present
        room.costs[row, column] = max(min(cost, _DEAREST), -_DEAREST)


@inline
def _saving(space: Space, count: int, tails: Ints, group: Records, room: Records) -> float:
    """Return what the assignment truly saves, with nothing rounded."""
    saving = 0.0
    for row in range(len(tails)):
        origin, old, new = count + tails[row], group.heads[row], group.heads[room.column_of[row]]
        if new != old:
            saving += _leg(space, origin, old) - _leg(space, origin, new)
    return saving


@inline
def _leg(space: Space, origin: int, head: int) -> float:
    return 0.0 if head == NONE else distance(space, origin, head)
