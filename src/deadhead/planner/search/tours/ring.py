"""A stretch of route, closed into a ring, whose parts can be turned round and turned back.

The ring is an array, and may lie in it either way round. So a turn can always move the shorter of
its two sides.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE
from deadhead.space.distance import Space, distance

# How legs are measured. A part of a route may be driven backwards unless they are ONE_WAY.
ONE_WAY, SYMMETRIC, AVERAGED = range(3)

NODE = record(
    head=np.int32,  # the point where it is entered; NONE for the end of an open route
    tail=np.int32,  # and where it is left
    is_bonded=np.bool_,  # a link between two such nodes is no leg, and is never cut
    is_awake=np.bool_,  # whether it waits in the queue for its legs to be looked at
)
STATE = record(
    measure=np.int64,
    least_gain=np.float64,  # anything less may be rounding
    random=np.uint64,
    work=np.int64,
    turns=np.int64,  # in the journal
    queue_front=np.int64,
    queued=np.int64,
)
_NODES_PER_STEP = 32  # that a turn moves in one step of work


class Ring(NamedTuple):
    """The stretch runs from node 0 to the last node, which a bond joins to node 0."""

    space: Space
    nodes: Records
    near: Ints  # for each node: those that might well come before it, or NONE
    near_legs: Floats  # from those, shortest first
    order: NDArray[np.int32]
    position: NDArray[np.int32]
    queue: Ints
    journal: Ints  # the first position and the size of each turn
    joined: Ints  # the links that the chain of moves under way has made
    state: Records


@inline
def leg(ring: Ring, origin: int, target: int) -> float:
    one, other = ring.nodes[origin], ring.nodes[target]
    if one.tail == NONE or other.head == NONE:
        return 0.0
    length = distance(ring.space, one.tail, other.head)
    return _averaged(ring, length, origin, target) if ring.state.measure == AVERAGED else length


@helper
def _averaged(ring: Ring, length: float, origin: int, target: int) -> float:
    return (length + distance(ring.space, ring.nodes[target].tail, ring.nodes[origin].head)) / 2


@inline
def is_bond(ring: Ring, one: int, other: int) -> bool:
    return ring.nodes[one].is_bonded and ring.nodes[other].is_bonded


@inline
def beside(ring: Ring, node: int, step: int) -> int:
    """Return the next node in the array if the step is 1, and the one before if it is -1."""
    place, size = ring.position[node] + step, len(ring.order)
    place = size - 1 if place < 0 else 0 if place == size else place
    return int(np.int64(ring.order[np.uint64(place)]))


@inline
def step_from(ring: Ring, node: int, neighbour: int) -> int:
    return 1 if beside(ring, node, 1) == neighbour else -1


@inline
def forwards(ring: Ring) -> int:
    """Return the step by which the array runs as the vehicle drives."""
    return step_from(ring, len(ring.order) - 1, 0)


@inline
def steps_between(ring: Ring, origin: int, target: int, step: int) -> int:
    apart = (ring.position[target] - ring.position[origin]) * step
    return apart + len(ring.order) if apart < 0 else apart


@helper
def turn(ring: Ring, before: int, first: int, last: int) -> None:
    """Turn round the part from `first` to `last`, so that `before` is followed by `last`."""
    step, size = step_from(ring, before, first), len(ring.order)
    count = steps_between(ring, first, last, step) + 1
    begin = ring.position[first if step == 1 else last]
    if 2 * count > size:
        begin, count = (begin + count) % size, size - count
    ring.journal[ring.state.turns, 0], ring.journal[ring.state.turns, 1] = begin, count
    ring.state.turns += 1
    _mirror(ring, begin, count)


@helper
def turn_back(ring: Ring, turns: int) -> None:
    """Undo all but the first so many turns in the journal."""
    while ring.state.turns > turns:
        ring.state.turns -= 1
        _mirror(ring, ring.journal[ring.state.turns, 0], ring.journal[ring.state.turns, 1])


@helper
def _mirror(ring: Ring, begin: int, count: int) -> None:
    order, position, size = ring.order, ring.position, len(ring.order)
    left, right, pairs = begin, (begin + count - 1) % size, count // 2
    while pairs:  # in runs that don't wrap round; unsigned indices spare the test for negatives
        run = min(pairs, size - left, right + 1)
        for offset in range(run):
            low, high = np.uint64(left + offset), np.uint64(right - offset)
            one, other = order[low], order[high]
            order[low], order[high] = other, one
            position[np.uint32(other)], position[np.uint32(one)] = low, high
        left, right, pairs = (left + run) % size, (right - run) % size, pairs - run
    ring.state.work += 1 + count // _NODES_PER_STEP


@helper
def wake(ring: Ring, node: int) -> None:
    state = ring.state
    if not ring.nodes[node].is_awake:
        ring.nodes[node].is_awake = True
        ring.queue[(state.queue_front + state.queued) % len(ring.queue)] = node
        state.queued += 1


@inline
def next_awake(ring: Ring) -> int:
    state = ring.state
    node = ring.queue[state.queue_front]
    state.queue_front, state.queued = (state.queue_front + 1) % len(ring.queue), state.queued - 1
    ring.nodes[node].is_awake = False
    return node
