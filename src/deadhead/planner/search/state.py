"""The search's view of a plan: linked lists of stops, which crews of vehicles edit side by side.

Stop r is request r, from pickup to drop-off. Vehicle v starts at stop n + v and ends at stop
n + k + v, so every stop but an end is left at point n + its name. A gap, the empty leg between two
stops, goes by the name of the stop before it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Flags, Ints, Records, record
from deadhead.kernels.intrinsics import prefetch
from deadhead.kernels.jit import inline
from deadhead.model.fields import NONE
from deadhead.rules.totals import Tally
from deadhead.space.distance import Space

# Sizes of scratch space. No move needs more, or gains from it.
MOST_REMOVED = 64
MOST_GAPS = 256
MOST_RECHARGES = 32  # in a row, on one empty leg


def stop_record(gauges: int) -> np.dtype[Any]:
    """With one gauge, a stop fills one cache line."""
    return record(
        name=np.int32,
        next=np.int32,
        previous=np.int32,
        vehicle=np.int32,  # NONE while unassigned
        head=np.int32,  # the point where it is entered; NONE for the end of an open route
        home=np.int32,  # its vehicle in the plan that the user started from, or NONE
        via=np.int32,  # this and `recharges` and `leg` describe the way in
        recharges=np.uint8,
        is_saved=np.bool_,  # whether the journal has its old state
        loyalty=np.uint8,  # what a change to it costs, in the crew's `move_cost`
        leg=np.float64,
        opens=np.float32,  # roughly when it can be served, to guess with
        closes=np.float32,
        readings=(np.float64, (gauges,)),  # of the gauges, on leaving it
        ceilings=(np.float64, (gauges,)),  # the highest on entering it that the rest can bear
    )


TALLY = record(**dict.fromkeys(Tally._fields, np.float64))

# One thread's counters and scratch space. Kernels get a record as a single pointer.
CREW = record(
    name=np.int64,
    has_shortcuts=np.bool_,  # whether a way through a charger might beat the direct one
    tries_relays=np.bool_,  # whether ways through several chargers are worth their time now
    move_cost=np.float64,  # the unit in which changes to the user's plan are paid for
    patience=np.float64,  # the cost of leaving a request out, for each time it has been left out
    random=np.uint64,
    work=np.int64,  # in steps of some ten nanoseconds
    cost=np.float64,  # the change since the last commit
    saved=np.int64,
    absent=np.int64,
    best_cost=np.float64,
    best_gap=np.int64,
    best_way_in=np.int64,  # this and the next two are as a stop's `via`
    best_way_out=np.int64,
    wanted_way_in=np.int64,  # unless it is direct, no other is tried
    gap_count=np.int64,
    hole_count=np.int64,
    removed_count=np.int64,
    gaps=(np.int32, MOST_GAPS),
    holes=(np.int32, MOST_REMOVED),
    removed=(np.int32, MOST_REMOVED),
    keys=(np.float64, MOST_REMOVED),
    relay=(np.int32, MOST_RECHARGES),
)


class Search(NamedTuple):
    """What one crew works on. Crews share all up to `owner`, and touch only the stops they own."""

    space: Space  # this and the next five are the rules' `Book`
    jobs: Records
    vehicles: Records
    qualified: Flags
    chargers: Ints
    near_chargers: NDArray[np.int16]
    stops: Records
    totals: Records  # for each vehicle: its route's tally now, and as of the last commit
    marks: Records  # for each stop: the tally of its route up to there, while `is_marked`
    absence: NDArray[np.float32]  # how often each request has failed to find a place
    ranks: NDArray[np.int32]  # of each request that has a `home`: its place in that plan
    remoteness: NDArray[np.float32]  # of each stop but an end: how far new work may be from it
    near: NDArray[np.int32]  # for each point: nearby pickups and drop-offs, then nearby depots
    owner: NDArray[np.int8]  # of each stop
    crew: Records
    fleet: Ints  # the crew's vehicles
    absent: Ints  # the crew's unassigned requests, and some that have found a place since
    journal: Records
    choices: Records  # of ways into a request, and of ways out of it


@inline
def read_tally(row: Records) -> Tally:
    return Tally(row.distance, row.service, row.recharges, row.requests)


@inline
def write_tally(row: Records, tally: Tally) -> None:
    row.distance, row.service, row.recharges, row.requests = tally


@inline
def route_tally(search: Search, vehicle: Records) -> Tally:
    return read_tally(search.totals[vehicle.name, 0])


@inline
def stop_at(search: Search, point: int) -> int:
    """Return the stop at a pickup, a drop-off or a depot."""
    return point if point < len(search.jobs) else point - len(search.jobs)


@inline
def fetch_stop(search: Search, point: int) -> bool:
    """Tell whether the crew owns the stop at a point, and if so start to load it."""
    stop = stop_at(search, point)
    is_owned = search.owner[stop] == search.crew.name
    prefetch(search.stops, stop if is_owned else 0)
    return is_owned


@inline
def fetch_gap(search: Search, gap: int, point: int) -> None:
    """Start to load the rest of a gap that was found through the stop at this point."""
    count = len(search.jobs)
    after = point if point < count else search.stops[gap].next
    prefetch(search.stops, gap if point < count else after)
    prefetch(search.space.points, count + gap)
    prefetch(search.space.points, after)


@inline
def gap_at(search: Search, point: int, leaving: int) -> int:
    """Return the crew's gap that starts or ends at a point, or NONE.

    A depot stands for two: `leaving` picks the vehicle's first gap rather than its last.
    """
    count, stop = len(search.jobs), stop_at(search, point)
    if search.owner[stop] != search.crew.name or search.stops[stop].vehicle == NONE:
        return NONE
    if point < count:
        return search.stops[stop].previous
    if stop < count or leaving:
        return stop
    return search.stops[search.vehicles[stop - count].last].previous
