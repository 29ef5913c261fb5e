"""The leg that is cheapest to divert through a job, by an exact scan of many legs.

A job is anything with a first point, a last point and a length between them.
"""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import helper, inline
from deadhead.space.base import PLACE, Space
from deadhead.space.distance import bend, between_places, distance, is_straight

NOWHERE = -1  # the target of a leg at the end of a route
_BLOCK = 32  # legs that are tested at once, and all measured if one might be the cheapest

# The rows of `Legs.facts`. ONWARD is 0 for a leg to nowhere, and 1 for any other.
_FROM, _TO, _ONWARD, _LENGTH, _PACE = 0, 4, 8, 9, 10


class Job(NamedTuple):
    first: int
    last: int
    length: float


class Legs(NamedTuple):
    origin: Ints
    target: Ints
    facts: Floats  # one column for each leg, so that a scan reads each row straight through
    inbound: Floats  # the distance from each place to the job in hand


def make_legs(space: Space, origins: Ints, paces: Floats) -> Legs:
    """Return a leg to nowhere from each origin. The first few get these paces."""
    facts = np.zeros((_PACE + 1, len(origins)))
    facts[_FROM:_TO], facts[_PACE, : len(paces)] = space.points[origins].T, paces
    return Legs(origins, np.full(len(origins), NOWHERE), facts, np.empty(space.place_count))


@inline
def divert(space: Space, legs: Legs, leg: int, job: Job, onward: int) -> None:
    """End a leg at the job. The leg `onward`, from the job's last point, takes over its target."""
    legs.facts[_PACE, onward] = legs.facts[_PACE, leg]
    if legs.target[leg] != NOWHERE:
        _aim(space, legs, onward, legs.target[leg])
    _aim(space, legs, leg, job.first)


@helper
def _aim(space: Space, legs: Legs, leg: int, target: int) -> None:
    legs.target[leg] = target
    legs.facts[_ONWARD, leg] = 1.0
    legs.facts[_LENGTH, leg] = distance(space, legs.origin[leg], target)
    for axis in range(PLACE + 1):
        legs.facts[_TO + axis, leg] = space.points[target, axis]


@inline
def cheapest_leg(space: Space, legs: Legs, count: int, job: Job) -> int:
    """Find the first of the cheapest among `count` legs. The newest is a good first guess."""
    guess = _added_time(space, legs, count - 1, job)
    least, cheapest = np.nextafter(guess, np.inf), count - 1
    if not is_straight(space):
        _measure_inbound(space, legs, count, job)
    for begin in range(0, count, _BLOCK):
        end = min(begin + _BLOCK, count)
        if _may_beat(space, legs, begin, end, job, least):
            for leg in range(begin, end):
                added = _added_time(space, legs, leg, job)
                if added < least:
                    least, cheapest = added, leg
    return cheapest


@inline
def _added_time(space: Space, legs: Legs, leg: int, job: Job) -> float:
    added = distance(space, legs.origin[leg], job.first) + job.length
    if legs.target[leg] != NOWHERE:
        added += distance(space, job.last, legs.target[leg]) - legs.facts[_LENGTH, leg]
    return added * legs.facts[_PACE, leg]


@inline
def _measure_inbound(space: Space, legs: Legs, count: int, job: Job) -> None:
    """Each entry of a table's column misses the cache, so fetch no more of them than needed."""
    target, places = int(space.points[job.first, PLACE]), len(legs.inbound)
    for index in range(min(count, places)):
        place = index if count >= places else int(legs.facts[_FROM + PLACE, index])
        legs.inbound[place] = between_places(space, place, target)


@inline
def _may_beat(space: Space, legs: Legs, begin: int, end: int, job: Job, least: float) -> bool:
    """Test a block of legs with vector instructions, never overstating a distance."""
    facts, head, tail = legs.facts, space.points[job.first], space.points[job.last]
    block = range(np.uint64(begin), np.uint64(end))  # unsigned, so that no index can wrap around
    beaten = False
    if not is_straight(space):
        place = np.uint32(tail[PLACE])
        for leg in block:
            there = legs.inbound[np.uint32(facts[_FROM + PLACE, leg])] + job.length
            onward = between_places(space, place, np.uint32(facts[_TO + PLACE, leg]))
            beaten |= _priced(facts, leg, there, onward) < least
        return beaten
    curve = bend(space)
    for leg in block:
        there = _at_least(facts, _FROM, leg, head, curve) + job.length
        beaten |= _priced(facts, leg, there, _at_least(facts, _TO, leg, tail, curve)) < least
    return beaten


@inline
def _priced(facts: Floats, leg: int, there: float, onward: float) -> float:
    return (there + (onward * facts[_ONWARD, leg] - facts[_LENGTH, leg])) * facts[_PACE, leg]


@inline
def _at_least(facts: Floats, row: int, leg: int, point: Floats, curve: float) -> float:
    """Return a distance on the plane, or the first two terms of an arc's series."""
    dx, dy = facts[row, leg] - point[0], facts[row + 1, leg] - point[1]
    dz = facts[row + 2, leg] - point[2]
    square = dx * dx + dy * dy + dz * dz
    return math.sqrt(square) * (1.0 + curve * square)
