"""Swap stretches of two routes between two places where they cross.

Loaded legs are long, so moving one request leaves a long hole. Where two routes pass close by
each other, though, the vehicles can take over each other's work for almost nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Ints, Records, record
from deadhead.kernels.intrinsics import prefetch
from deadhead.kernels.jit import helper, inline
from deadhead.planner.search.editing import attach, commit, delivery_time, move_cost, settle
from deadhead.planner.search.insertion import spare_time
from deadhead.planner.search.state import (
    NONE,
    Search,
    exponential,
    fetch_gap,
    fetch_stop,
    gap_at,
    way,
)

WINDOW = 48  # gaps of the first route that one step looks at
_MOST_PER_PARTNER = 96  # crossings, since pairing them takes quadratic time
_HOPELESS = 4.0  # temperatures above the best so far: noise would hardly ever make up for that

# A gap of "my" route and one of "their" route. With the marks, `onto` is what a route gains in
# length by following mine up to here and theirs from here on; `back` is the same the other way.
CROSSING = record(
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
TALLY = record(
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
    tally: Records


@helper
def exchange(search: Search, crossings: Crossings, gap: int, temperature: float) -> None:
    """Draw one of the swaps around a gap, or none, with the odds that the temperature gives."""
    tally, mine = crossings.tally, search.stops[gap].vehicle
    tally.crossings = tally.partners = 0
    tally.temperature, tally.first = temperature, NONE
    tally.best = temperature * math.log(exponential(search.crew))
    _mark(search, mine)
    _find_crossings(search, crossings, gap)
    for partner in range(tally.partners):
        theirs = crossings.partners[partner]
        _pair_crossings(search, crossings, mine, theirs)
        crossings.newest[theirs] = NONE
    if tally.first != NONE:
        _swap(search, crossings.found[tally.first], crossings.found[tally.second])
        commit(search)


@helper
def _mark(search: Search, name: int) -> None:
    vehicle = search.vehicles[name]
    if vehicle.is_marked:
        return
    vehicle.is_marked, name = True, vehicle.start
    while name != vehicle.end:
        before, name = search.marks[name], search.stops[name].next
        mark, stop = search.marks[name], search.stops[name]
        mark.rank, mark.recharges = before.rank + 1, before.recharges + stop.recharges
        mark.distance = before.distance + stop.leg + stop.load
        mark.pauses = before.pauses + 2 * stop.service
    search.crew.work += search.marks[name].rank


@helper
def _find_crossings(search: Search, crossings: Crossings, gap: int) -> None:
    """Look near a stretch of a route. In passes, so that each fetches what the next one reads."""
    leads, mine, count = crossings.leads, search.stops[gap].vehicle, 0
    for row in range(_list_leads(search, leads, gap)):
        other = gap_at(search, leads[row, 1], leads[row, 2])
        if other != NONE:
            fetch_gap(search, other, leads[row, 1])
            prefetch(search.marks, other)
            leads[count, 0], leads[count, 1], count = leads[row, 0], other, count + 1
    for row in range(count):
        if search.stops[leads[row, 1]].vehicle != mine:
            _note_crossing(search, crossings, leads[row, 0], leads[row, 1])


@inline
def _list_leads(search: Search, leads: Ints, gap: int) -> int:
    """List each gap around this one with the points near it, and which end they are near."""
    stops, count = search.stops, 0
    vehicle, width = search.vehicles[stops[gap].vehicle], search.near.shape[1]
    for _ in range(WINDOW // 2):
        gap = gap if gap == vehicle.start else stops[gap].previous
    for _ in range(WINDOW):
        if gap == vehicle.end:
            break
        after = stops[stops[gap].next]
        for at_head in range(0 if after.recharges else 1 if after.head == NONE else 2):
            for point in search.near[after.head if at_head else stops[gap].tail]:
                leads[count, 0], leads[count, 1], leads[count, 2] = gap, point, at_head
                count += fetch_stop(search, point)
        search.crew.work += width
        gap = after.name
    return count


@inline
def _note_crossing(search: Search, crossings: Crossings, mine: int, theirs: int) -> None:
    tally, stops, partner = crossings.tally, search.stops, search.stops[theirs].vehicle
    my_next, their_next = stops[stops[mine].next], stops[stops[theirs].next]
    newest = crossings.newest[partner]
    if newest != NONE:
        last = crossings.found[newest]
        if last.number >= _MOST_PER_PARTNER or (last.mine == mine and last.theirs == theirs):
            return
    if their_next.recharges or tally.crossings + 3 > len(crossings.found):
        return
    if search.crew.has_windows and (
        stops[mine].ready > their_next.due or stops[theirs].ready > my_next.due
    ):
        return
    if newest == NONE:
        _meet(search, crossings, stops[mine].vehicle, partner)
    _add_crossing(search, crossings, mine, theirs)


@helper
def _meet(search: Search, crossings: Crossings, mine: int, theirs: int) -> None:
    """Any two routes also cross, at a price, at their starts and at their ends."""
    _mark(search, theirs)
    crossings.partners[crossings.tally.partners] = theirs
    crossings.tally.partners += 1
    one, other = search.vehicles[mine], search.vehicles[theirs]
    _add_crossing(search, crossings, one.start, other.start)
    _add_crossing(
        search, crossings, search.stops[one.end].previous, search.stops[other.end].previous
    )


@inline
def _add_crossing(search: Search, crossings: Crossings, mine: int, theirs: int) -> None:
    crossing, partner = crossings.found[crossings.tally.crossings], search.stops[theirs].vehicle
    my_mark, their_mark = search.marks[mine], search.marks[theirs]
    my_next, their_next = search.stops[mine].next, search.stops[theirs].next
    lead = my_mark.distance - their_mark.distance
    crossing.mine, crossing.theirs = mine, theirs
    crossing.my_rank, crossing.their_rank = my_mark.rank, their_mark.rank
    crossing.onto = lead + way(search, mine, their_next) - search.stops[their_next].leg
    crossing.back = way(search, theirs, my_next) - search.stops[my_next].leg - lead
    crossing.pauses = their_mark.pauses - my_mark.pauses
    crossing.earlier, crossings.newest[partner] = (
        crossings.newest[partner],
        crossings.tally.crossings,
    )
    crossing.number = (
        0 if crossing.earlier == NONE else crossings.found[crossing.earlier].number + 1
    )
    crossings.tally.crossings += 1
    search.crew.work += 2


@helper
def _pair_crossings(search: Search, crossings: Crossings, mine: int, theirs: int) -> None:
    found, tally = crossings.found, crossings.tally
    me, they = search.vehicles[mine], search.vehicles[theirs]
    my_spare, their_spare = spare_time(search, me), spare_time(search, they)
    one, pairs = crossings.newest[theirs], 0
    while one != NONE:
        other = found[one].earlier
        while other != NONE:
            mine_apart = found[other].my_rank - found[one].my_rank
            theirs_apart = found[other].their_rank - found[one].their_rank
            is_in_order = mine_apart + theirs_apart > 0
            first, second = (one, other) if is_in_order else (other, one)
            other, pairs = found[other].earlier, pairs + 1
            if np.int64(mine_apart) * theirs_apart < 0 or (mine_apart == 0 and theirs_apart == 0):
                continue
            start, end = found[first], found[second]
            my_gain, their_gain = start.onto + end.back, start.back + end.onto
            if theirs_apart == 0:
                my_gain = _shortcut(search, start.mine, end.mine)
            elif mine_apart == 0:
                their_gain = _shortcut(search, start.theirs, end.theirs)
            cost, pauses = my_gain * me.rate + their_gain * they.rate, end.pauses - start.pauses
            if (
                (cost < tally.best + _HOPELESS * tally.temperature)
                & (my_gain * me.pace + pauses <= my_spare)
                & (their_gain * they.pace - pauses <= their_spare)
            ):
                _weigh(search, crossings, first, second, cost)
        one = found[one].earlier
    search.crew.work += pairs // 2


@inline
def _shortcut(search: Search, before: int, last: int) -> float:
    """Return the change in length from skipping all after one stop, up to and including another."""
    after = search.stops[last].next
    skipped = search.marks[last].distance + search.stops[after].leg - search.marks[before].distance
    return way(search, before, after) - skipped


@helper
def _weigh(search: Search, crossings: Crossings, first: int, second: int, cost: float) -> None:
    """Keep a swap as the best if Gumbel noise ranks it first and it breaks no rule."""
    tally, start, end = crossings.tally, crossings.found[first], crossings.found[second]
    cost += tally.temperature * math.log(exponential(search.crew))
    search.crew.work += 4
    if cost < tally.best:
        cost += _take_over(search, start.mine, end.mine, start.theirs, end.theirs)
    if cost < np.inf and cost < tally.best:
        cost += _take_over(search, start.theirs, end.theirs, start.mine, end.mine)
    if cost < tally.best:
        tally.best, tally.first, tally.second = cost, first, second


@helper
def _take_over(search: Search, before: int, last: int, their_before: int, their_last: int) -> float:
    """Drive another's stretch in place of one's own. Return the cost of the moves, or infinity."""
    crew, stops = search.crew, search.stops
    driver, after = stops[before].vehicle, stops[stops[last].next]
    vehicle = search.vehicles[driver]
    if search.marks[after.name].recharges != search.marks[before].recharges:
        return np.inf
    time, drained, cost = stops[before].depart, stops[before].drained, 0.0
    name, here = their_before, before
    while name != their_last:
        stop = stops[stops[name].next]
        leg = way(search, here, stop.name) if here == before else stop.leg
        time = delivery_time(vehicle, stop, time + leg * vehicle.pace)
        crew.work += 1
        if stop.weight > vehicle.payload or leg >= search.space.no_way:
            return np.inf
        if crew.has_windows and time > stop.due:
            return np.inf
        time, drained = time + stop.service, drained + leg + stop.load
        cost += move_cost(crew, stop, driver) - move_cost(crew, stop, stop.vehicle)
        name = here = stop.name
    leg = way(search, here, after.name)
    if leg >= search.space.no_way or drained + leg + after.needs > vehicle.range:
        return np.inf
    return np.inf if crew.has_windows and time + leg * vehicle.pace > after.latest else cost


@helper
def _swap(search: Search, start: Records, end: Records) -> None:
    stops = search.stops
    my_first, my_after = stops[start.mine].next, stops[end.mine].next
    their_first, their_after = stops[start.theirs].next, stops[end.theirs].next
    _splice(search, start.mine, their_first, end.their_rank - start.their_rank, my_after)
    _splice(search, start.theirs, my_first, end.my_rank - start.my_rank, their_after)


@helper
def _splice(search: Search, before: int, name: int, count: int, after: int) -> None:
    here = before
    for _ in range(count):
        attach(search, here, name, False)
        here, name = name, search.stops[name].next
    attach(search, here, after, False)
    settle(search, before, after)
