"""Cheapest insertion: take the jobs in turn, and put each where it adds the least time.

A job is a request, or a whole path of them: all that counts is where it starts and ends.
"""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.paper.watch import Watch
from deadhead.space.distance import EARTH_RADIUS_KM, PLACE, SPHERE, TABLE, Space, distance

_BLOCK = 64
_SLOTS_PER_CHECK = 20_000_000
_NONE = -1

# The rows of `_Slots.legs`. ONWARD is 0 at the end of a route, and 1 before that.
_FROM, _TO, _ONWARD, _LENGTH, _PACE = 0, 4, 8, 9, 10


class Jobs(NamedTuple):
    first: Ints  # points
    last: Ints
    length: Floats


class _Job(NamedTuple):
    first: int
    last: int
    length: float


class _Slots(NamedTuple):
    """A slot is the empty leg after a start or a job: first those of all starts, then the jobs'."""

    origin: Ints
    target: Ints
    following: Ints
    legs: Floats  # one column for each slot, so that a scan reads each row straight through
    column: Floats  # of a distance table: from each place to the job in hand


def insert_jobs(
    space: Space, starts: Ints, paces: Floats, jobs: Jobs, watch: Watch
) -> tuple[Ints, Ints]:
    """Build one route from each start. Return the route of each job, and the jobs, in order."""
    count = len(jobs.first)
    origin = np.concatenate((starts, jobs.last))
    target, following = np.full((2, len(origin)), _NONE)
    legs = np.zeros((_PACE + 1, len(origin)))
    legs[_FROM:_TO], legs[_PACE, : len(starts)] = space.points[origin].T, paces
    slots = _Slots(origin, target, following, legs, np.empty(len(space.table)))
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
    for index in range(begin, end):
        own = len(slots.origin) - len(jobs.first) + index
        job = _Job(jobs.first[index], jobs.last[index], jobs.length[index])
        slot = _cheapest_slot(space, slots, own, job)
        legs[_PACE, own] = legs[_PACE, slot]
        slots.following[own], slots.following[slot] = slots.following[slot], own
        if slots.target[slot] != _NONE:
            _aim(space, slots, own, slots.target[slot])
        _aim(space, slots, slot, job.first)


@helper
def _aim(space: Space, slots: _Slots, slot: int, target: int) -> None:
    slots.target[slot] = target
    slots.legs[_ONWARD, slot] = 1.0
    slots.legs[_LENGTH, slot] = distance(space, slots.origin[slot], target)
    for axis in range(PLACE + 1):
        slots.legs[_TO + axis, slot] = space.points[target, axis]


@inline
def _cheapest_slot(space: Space, slots: _Slots, count: int, job: _Job) -> int:
    """Find the first of the cheapest among `count` slots. The newest is a good first guess."""
    guess = _added_time(space, slots, count - 1, job)
    least, cheapest = np.nextafter(guess, np.inf), count - 1
    if space.kind == TABLE:
        _copy_column(space, slots, count, job)
    for begin in range(0, count, _BLOCK):
        end = min(begin + _BLOCK, count)
        if _may_beat(space, slots, begin, end, job, least):
            for slot in range(begin, end):
                added = _added_time(space, slots, slot, job)
                if added < least:
                    least, cheapest = added, slot
    return cheapest


@inline
def _added_time(space: Space, slots: _Slots, slot: int, job: _Job) -> float:
    added = distance(space, slots.origin[slot], job.first) + job.length
    if slots.target[slot] != _NONE:
        added += distance(space, job.last, slots.target[slot]) - slots.legs[_LENGTH, slot]
    return added * slots.legs[_PACE, slot]


@inline
def _copy_column(space: Space, slots: _Slots, count: int, job: _Job) -> None:
    """Each entry of a table's column misses the cache, so fetch no more of them than needed."""
    target, places = int(space.points[job.first, PLACE]), len(space.table)
    for index in range(min(count, places)):
        place = index if count >= places else int(slots.legs[_FROM + PLACE, index])
        slots.column[place] = space.table[place, target]


@inline
def _may_beat(space: Space, slots: _Slots, begin: int, end: int, job: _Job, least: float) -> bool:
    """Test a block of slots with vector instructions, never overstating a distance."""
    legs, head, tail = slots.legs, space.points[job.first], space.points[job.last]
    block = range(np.uint64(begin), np.uint64(end))  # unsigned, so that no index can wrap around
    beaten = False
    if space.kind == TABLE:
        row = space.table[int(tail[PLACE])]
        for slot in block:
            there = slots.column[np.uint32(legs[_FROM + PLACE, slot])] + job.length
            beaten |= _priced(legs, slot, there, row[np.uint32(legs[_TO + PLACE, slot])]) < least
        return beaten
    bend = 1.0 / (24.0 * EARTH_RADIUS_KM**2) if space.kind == SPHERE else 0.0
    for slot in block:
        there = _at_least(legs, _FROM, slot, head, bend) + job.length
        beaten |= _priced(legs, slot, there, _at_least(legs, _TO, slot, tail, bend)) < least
    return beaten


@inline
def _priced(legs: Floats, slot: int, there: float, onward: float) -> float:
    return (there + (onward * legs[_ONWARD, slot] - legs[_LENGTH, slot])) * legs[_PACE, slot]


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
