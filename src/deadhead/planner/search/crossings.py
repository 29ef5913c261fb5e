"""Find the places where other routes pass close by one route."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Ints, Records, record
from deadhead.kernels.intrinsics import prefetch
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE
from deadhead.planner.search.editing import stop_tally
from deadhead.planner.search.state import (
    Search,
    fetch_gap,
    fetch_stop,
    gap_at,
    read_tally,
    write_tally,
)
from deadhead.planner.search.ways import way_to
from deadhead.rules import totals
from deadhead.rules.stretch import clocks

WIDEST_LOOK = 48  # gaps of the first route that one step looks along
_MOST_CROSSINGS = 2048  # room for all that one step finds
_MOST_PER_PARTNER = 96  # crossings, since pairing them takes quadratic time

# A gap of "my" route and one of "their" route. With the marks, `onto` is what a route gains in
# length by following mine up to here and theirs from here on; `back` is the same the other way.
_CROSSING = record(
    mine=np.int32,
    theirs=np.int32,
    my_rank=np.int32,
    their_rank=np.int32,
    earlier=np.int32,  # the crossing with the same vehicle that was found before
    number=np.int32,  # how many those are
    onto=np.float64,
    back=np.float64,
    pauses=np.float64,  # theirs up to here, less mine
)
_STATE = record(
    look=np.int64,
    crossings=np.int64,
    partners=np.int64,
    temperature=np.float64,
    best=np.float64,
    first=np.int64,
    second=np.int64,
)


class Crossings(NamedTuple):
    leads: Ints
    found: Records
    partners: Ints  # the vehicles that are crossed
    newest: Ints  # for each vehicle: its last crossing, or NONE
    state: Records


def make_crossings(search: Search, look: int = WIDEST_LOOK) -> Crossings:
    state = np.zeros(1, _STATE)[0]
    state["look"] = look
    return Crossings(
        np.empty((2 * look * search.near.shape[1] + 1, 3), np.int64),
        np.empty(_MOST_CROSSINGS, _CROSSING),
        np.empty(_MOST_CROSSINGS, np.int64),
        np.full(len(search.vehicles), NONE),
        state,
    )


@helper
def mark_route(search: Search, name: int) -> None:
    """Give each stop of a route its running totals, unless it has them."""
    vehicle = search.vehicles[name]
    if vehicle.is_marked:
        return
    vehicle.is_marked, name = True, vehicle.first
    tally = read_tally(search.marks[name])
    while name != vehicle.last:
        name = search.stops[name].next
        tally = totals.plus(tally, stop_tally(search, search.stops[name]))
        write_tally(search.marks[name], tally)
    search.crew.work += int(tally.requests) + 1


@helper
def find_crossings(search: Search, crossings: Crossings, gap: int) -> None:
    """Look near a stretch of a route. In passes, so that each fetches what the next one reads."""
    leads, mine, count = crossings.leads, search.stops[gap].vehicle, 0
    crossings.state.crossings = crossings.state.partners = 0
    mark_route(search, mine)
    for row in range(_list_leads(search, leads, gap, crossings.state.look)):
        other = gap_at(search, leads[row, 1], leads[row, 2])
        if other != NONE:
            fetch_gap(search, other, leads[row, 1])
            prefetch(search.marks, other)
            leads[count, 0], leads[count, 1], count = leads[row, 0], other, count + 1
    for row in range(count):
        if search.stops[leads[row, 1]].vehicle != mine:
            _note_crossing(search, crossings, leads[row, 0], leads[row, 1])


@inline
def _list_leads(search: Search, leads: Ints, gap: int, look: int) -> int:
    """List each gap around this one with the points near it, and which end they are near."""
    stops, count = search.stops, 0
    vehicle, width = search.vehicles[stops[gap].vehicle], search.near.shape[1]
    for _ in range(look // 2):
        gap = gap if gap == vehicle.first else stops[gap].previous
    for _ in range(look):
        if gap == vehicle.last:
            break
        after = stops[stops[gap].next]
        for at_head in range(1 if after.head == NONE else 2):
            for point in search.near[after.head if at_head else len(search.jobs) + gap]:
                leads[count, 0], leads[count, 1], leads[count, 2] = gap, point, at_head
                count += fetch_stop(search, point)
        search.crew.work += width
        gap = after.name
    return count


@inline
def _note_crossing(search: Search, crossings: Crossings, mine: int, theirs: int) -> None:
    state, stops, partner = crossings.state, search.stops, search.stops[theirs].vehicle
    my_next, their_next = stops[stops[mine].next], stops[stops[theirs].next]
    newest = crossings.newest[partner]
    if newest != NONE:
        last = crossings.found[newest]
        if last.number >= _MOST_PER_PARTNER or (last.mine == mine and last.theirs == theirs):
            return
    if state.crossings + 3 > len(crossings.found):
        return
    they = search.vehicles[partner]
    if _is_too_late(they, stops[mine], their_next) or _is_too_late(they, stops[theirs], my_next):
        return
    if newest == NONE:
        _meet(search, crossings, stops[mine].vehicle, partner)
    _add_crossing(search, crossings, mine, theirs)


@inline
def _is_too_late(vehicle: Records, before: Records, after: Records) -> bool:
    """Go by the routes' times as they are. That misses a few swaps, and saves many in vain."""
    if not clocks(vehicle):
        return False
    return before.readings[0] > max(after.ceilings[0], after.ceilings[clocks(vehicle) - 1])


@helper
def _meet(search: Search, crossings: Crossings, mine: int, theirs: int) -> None:
    """Any two routes also cross, at a price, at their starts and at their ends."""
    mark_route(search, theirs)
    crossings.partners[crossings.state.partners] = theirs
    crossings.state.partners += 1
    one, other = search.vehicles[mine], search.vehicles[theirs]
    _add_crossing(search, crossings, one.first, other.first)
    _add_crossing(
        search, crossings, search.stops[one.last].previous, search.stops[other.last].previous
    )


@inline
def _add_crossing(search: Search, crossings: Crossings, mine: int, theirs: int) -> None:
    crossing, partner = crossings.found[crossings.state.crossings], search.stops[theirs].vehicle
    my_mark, their_mark = search.marks[mine], search.marks[theirs]
    my_next, their_next = search.stops[mine].next, search.stops[theirs].next
    me, they = search.vehicles[search.stops[mine].vehicle], search.vehicles[partner]
    lead = my_mark.distance - their_mark.distance
    crossing.mine, crossing.theirs = mine, theirs
    crossing.my_rank, crossing.their_rank = my_mark.requests, their_mark.requests
    crossing.onto = (
        lead + way_to(me, search, mine, their_next).length - search.stops[their_next].leg
    )
    crossing.back = way_to(they, search, theirs, my_next).length - search.stops[my_next].leg - lead
    crossing.pauses = their_mark.service - my_mark.service
    crossing.earlier, crossings.newest[partner] = (
        crossings.newest[partner],
        crossings.state.crossings,
    )
    crossing.number = (
        0 if crossing.earlier == NONE else crossings.found[crossing.earlier].number + 1
    )
    crossings.state.crossings += 1
    search.crew.work += 2
