"""The search's view of a plan: linked lists of stops, which crews of vehicles edit side by side.

Stop r is request r, from pickup to drop-off. Vehicle v starts at stop n + v and ends at stop
n + k + v. A gap, the empty leg between two stops, goes by the name of the stop before it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Ints, Records, record
from deadhead.kernels.intrinsics import prefetch
from deadhead.kernels.jit import inline
from deadhead.space.distance import Space, distance

NONE = -1
MOST_REMOVED = 64
MOST_GAPS = 256
MOST_CROSSINGS = 2048

STOP = record(
    name=np.int32,
    next=np.int32,
    previous=np.int32,
    vehicle=np.int32,  # NONE while unassigned
    head=np.int32,  # the point where it is entered; NONE for the end of an open route
    tail=np.int32,  # the point where it is left
    home=np.int32,  # its vehicle in the plan that the user started from, or NONE
    recharges=np.bool_,  # whether the way in leads through the depot
    is_saved=np.bool_,  # whether the journal has its old state
    leg=np.float64,  # the length of the way in
    ready=np.float64,
    due=np.float64,
    depart=np.float64,  # the earliest time at which it can be left
    latest=np.float64,  # the latest arrival that keeps it and all later stops on time
    load=np.float64,  # the distance from pickup to drop-off
    service=np.float64,
    weight=np.float64,
    drained=np.float64,  # the distance covered on this charge, on leaving
    needs=np.float64,  # the distance from entering to the next visit to the depot
    busy=np.float64,  # at a vehicle's start: the time that its route takes, without waiting
    absence=np.float64,  # how often it has failed to find a place
)

VEHICLE = record(
    pace=np.float64,
    rate=np.float64,  # the cost of a unit of distance
    shift_start=np.float64,
    shift_end=np.float64,
    payload=np.float64,
    range=np.float64,
    recharge=np.float64,
    start=np.int32,
    end=np.int32,
    is_marked=np.bool_,  # whether the marks of its stops are up to date
)

# Running totals along a route, up to and including a stop.
MARK = record(rank=np.int32, recharges=np.int32, distance=np.float64, pauses=np.float64)

# One thread's counters and scratch space. Kernels get a record as a single pointer.
CREW = record(
    name=np.int64,
    request_count=np.int64,
    has_windows=np.bool_,  # without them, a route's total time says all, and no stop is timed
    move_cost=np.float64,  # of a request that is away from its home vehicle
    patience=np.float64,  # the cost of leaving a request out, for each time it has been left out
    random=np.uint64,
    work=np.int64,  # in steps of some ten nanoseconds
    cost=np.float64,  # the change since the last commit
    saved=np.int64,
    absent=np.int64,
    best_cost=np.float64,
    best_gap=np.int64,
    best_recharges=np.int64,
    must_recharge=np.int64,  # 1 to rule out insertions without a recharge
    gap_count=np.int64,
    hole_count=np.int64,
    removed_count=np.int64,
    gaps=(np.int32, MOST_GAPS),
    holes=(np.int32, MOST_REMOVED),
    removed=(np.int32, MOST_REMOVED),
    keys=(np.float64, MOST_REMOVED),
)


class Search(NamedTuple):
    """What one crew works on. Crews share all up to `owner`, and touch only the stops they own."""

    space: Space
    stops: Records
    vehicles: Records
    marks: Records
    near: NDArray[np.int32]  # for each point: nearby pickups and drop-offs, then nearby depots
    owner: NDArray[np.int8]  # of each stop
    crew: Records
    fleet: Ints  # the crew's vehicles
    absent: Ints  # the crew's unassigned requests, and some that have found a place since
    journal: Records


@inline
def way(search: Search, origin: int, target: int) -> float:
    """Return the direct distance from one stop to another."""
    head = search.stops[target].head
    return 0.0 if head == NONE else distance(search.space, search.stops[origin].tail, head)


@inline
def uniform(crew: Records) -> float:
    """Draw from (0, 1), by Marsaglia's xorshift."""
    bits = crew.random
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    crew.random = bits
    return (np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52


@inline
def draw(crew: Records, count: int) -> int:
    return int(uniform(crew) * count)


@inline
def exponential(crew: Records) -> float:
    return -math.log(uniform(crew))


@inline
def fetch_stop(search: Search, point: int) -> bool:
    """Tell whether the crew owns the stop at a point, and if so start to load it."""
    stop = point if point < search.crew.request_count else point - search.crew.request_count
    is_owned = search.owner[stop] == search.crew.name
    prefetch(search.stops, stop if is_owned else 0)
    return is_owned


@inline
def fetch_gap(search: Search, gap: int, point: int) -> None:
    """Start to load the rest of a gap that was found through the stop at this point."""
    count = search.crew.request_count
    after = point if point < count else search.stops[gap].next
    prefetch(search.stops, gap if point < count else after)
    prefetch(search.space.points, count + gap)
    prefetch(search.space.points, after)


@inline
def gap_at(search: Search, point: int, leaving: int) -> int:
    """Return the crew's gap that starts or ends at a point, or NONE.

    A depot has two: `leaving` picks the vehicle's first gap rather than its last.
    """
    count = search.crew.request_count
    stop = point if point < count else point - count
    if search.owner[stop] != search.crew.name or search.stops[stop].vehicle == NONE:
        return NONE
    if point < count:
        return search.stops[stop].previous
    if stop < count or leaving:
        return stop
    return search.stops[search.vehicles[stop - count].end].previous
