"""Cheapest insertion: take the jobs in turn, and put each where it adds the least time.

A job is a request, or a whole path of them: all that counts is where it starts and ends.
"""

import math
from typing import NamedTuple

import numpy as np

from deadhead.arrays import Floats, Ints
from deadhead.jit import helper, inline, kernel
from deadhead.paper.watch import Watch
from deadhead.space.distance import EARTH_RADIUS_KM, SPHERE, TABLE, Space, distance

_BLOCK = 64
_SLOTS_PER_CHECK = 20_000_000
_NONE = -1

# The rows of `_Slots.legs`. ONWARD is 0 at the end of a route, and 1 before that.
_FROM, _TO, _ONWARD, _LENGTH, _PACE = 0, 3, 6, 7, 8


class Jobs(NamedTuple):
    first: Ints  # points
    last: Ints
    length: Floats


class _Slots(NamedTuple):
    """A slot is the empty leg after a start or a job: first those of all starts, then the jobs'."""

    origin: Ints
    target: Ints
    following: Ints
    legs: Floats  # one column for each slot, so that a scan reads each row straight through


def insert_jobs(
    space: Space, starts: Ints, paces: Floats, jobs: Jobs, watch: Watch
) -> tuple[Ints, Ints]:
    """Build one route from each start. Return the route of each job, and the jobs, in order."""
    count = len(jobs.first)
    origin = np.concatenate((starts, jobs.last))
    target, following = np.full((2, len(origin)), _NONE)
    slots = _Slots(origin, target, following, np.zeros((_PACE + 1, len(origin))))
    slots.legs[_FROM : _FROM + 3] = space.points[origin, :3].T
    slots.legs[_PACE, : len(starts)] = paces
    step = 1 + _SLOTS_PER_CHECK // len(origin)
    for begin in range(0, count, step):
        watch.check()
        _insert(space, jobs, slots, begin, min(begin + step, count))
    routes, order = np.empty((2, count), np.int64)
    _read_routes(following, routes, order)
    return routes, order


@kernel
def _insert(space: Space, jobs: Jobs, slots: _Slots, begin: int, end: int) -> None:
    legs = slots.legs
    for job in range(begin, end):
        own = len(slots.origin) - len(jobs.first) + job
        slot = _cheapest_slot(space, slots, own, jobs.first[job], jobs.last[job], jobs.length[job])
        legs[_PACE, own] = legs[_PACE, slot]
        slots.following[own], slots.following[slot] = slots.following[slot], own
        if slots.target[slot] != _NONE:
            _aim(space, slots, own, slots.target[slot])
        _aim(space, slots, slot, jobs.first[job])


@helper
def _aim(space: Space, slots: _Slots, slot: int, target: int) -> None:
    slots.target[slot] = target
    slots.legs[_ONWARD, slot] = 1.0
    slots.legs[_LENGTH, slot] = distance(space, slots.origin[slot], target)
    for axis in range(3):
        slots.legs[_TO + axis, slot] = space.points[target, axis]


@inline
def _cheapest_slot(
    space: Space, slots: _Slots, count: int, first: int, last: int, length: float
) -> int:
    """Find the first of the cheapest among `count` slots."""
    least, cheapest = np.inf, 0
    for begin in range(0, count, _BLOCK):
        end = min(begin + _BLOCK, count)
        if space.kind != TABLE and not _may_beat(
            space, slots.legs, begin, end, first, last, length, least
        ):
            continue
        for slot in range(begin, end):
            added = distance(space, slots.origin[slot], first) + length
            if slots.target[slot] != _NONE:
                added += distance(space, last, slots.target[slot]) - slots.legs[_LENGTH, slot]
            if added * slots.legs[_PACE, slot] < least:
                least, cheapest = added * slots.legs[_PACE, slot], slot
    return cheapest


@inline
def _may_beat(
    space: Space,
    legs: Floats,
    begin: int,
    end: int,
    first: int,
    last: int,
    length: float,
    least: float,
) -> bool:
    """Test a block of slots with vector instructions, never overstating a distance."""
    bend = 1.0 / (24.0 * EARTH_RADIUS_KM**2) if space.kind == SPHERE else 0.0
    head, tail, beaten = space.points[first], space.points[last], False
    for slot in range(np.uint64(begin), np.uint64(end)):  # unsigned, so no index can wrap around
        there = _at_least(legs, _FROM, slot, head, bend)
        onward = _at_least(legs, _TO, slot, tail, bend) * legs[_ONWARD, slot]
        beaten |= (there + length + (onward - legs[_LENGTH, slot])) * legs[_PACE, slot] < least
    return beaten


@inline
def _at_least(legs: Floats, row: int, slot: int, point: Floats, bend: float) -> float:
    """Return a distance on the plane, or the first two terms of an arc's series."""
    dx, dy = legs[row, slot] - point[0], legs[row + 1, slot] - point[1]
    dz = legs[row + 2, slot] - point[2]
    square = dx * dx + dy * dy + dz * dz
    return math.sqrt(square) * (1.0 + bend * square)


@kernel
def _read_routes(following: Ints, routes: Ints, order: Ints) -> None:
    route_count, done = len(following) - len(order), 0
    for route in range(route_count):
        slot = following[route]
        while slot != _NONE:
            routes[done], order[done] = route, slot - route_count
            slot, done = following[slot], done + 1
