"""Swap stretches of two routes between two places where they cross.

Loaded legs are long, so moving one request leaves a long hole. Where two routes pass close by
each other, though, the vehicles can take over each other's work for almost nothing.
"""

import math

import numpy as np

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE
from deadhead.planner.search.chance import exponential
from deadhead.planner.search.crossings import Crossings, find_crossings
from deadhead.planner.search.editing import (
    attach,
    commit,
    leads_to,
    price,
    settle,
    up_to,
    way_in_tally,
)
from deadhead.planner.search.foresight import end_cost
from deadhead.planner.search.loyalty import move_cost, order_cost
from deadhead.planner.search.state import Search, read_tally, route_tally
from deadhead.planner.search.ways import go, leg, tally_of, way_into, way_to
from deadhead.rules import access, totals
from deadhead.rules.stretch import holds, join, serve

_HOPELESS = 4.0  # temperatures above the best so far: noise would hardly ever make up for that


@helper
def exchange(search: Search, crossings: Crossings, gap: int, temperature: float) -> None:
    """Draw one of the swaps around a gap, or none, with the odds that the temperature gives."""
    state, mine = crossings.state, search.stops[gap].vehicle
    state.temperature, state.first = temperature, NONE
    state.best = temperature * math.log(exponential(search.crew))
    find_crossings(search, crossings, gap)
    for partner in range(state.partners):
        theirs = crossings.partners[partner]
        _pair_crossings(search, crossings, mine, theirs)
        crossings.newest[theirs] = NONE
    if state.first != NONE:
        _swap(search, crossings.found[state.first], crossings.found[state.second])
        commit(search)


@helper
def _pair_crossings(search: Search, crossings: Crossings, mine: int, theirs: int) -> None:
    found, state = crossings.found, crossings.state
    me, they = search.vehicles[mine], search.vehicles[theirs]
    my_tally, their_tally = route_tally(search, me), route_tally(search, they)
    my_spare, their_spare = totals.spare_time(me, my_tally), totals.spare_time(they, their_tally)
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
            my_gain, their_gain, fees = start.onto + end.back, start.back + end.onto, 0.0
            if theirs_apart == 0:
                my_gain = _shortcut(search, start.mine, end.mine)
                fees = me.fee if abs(mine_apart) == my_tally.requests else 0.0
            elif mine_apart == 0:
                their_gain = _shortcut(search, start.theirs, end.theirs)
                fees = they.fee if abs(theirs_apart) == their_tally.requests else 0.0
            cost = my_gain * me.rate + their_gain * they.rate - fees
            pauses = end.pauses - start.pauses
            if (
                (cost < state.best + _HOPELESS * state.temperature)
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
    return leg(search, before, after) - skipped


@helper
def _weigh(search: Search, crossings: Crossings, first: int, second: int, cost: float) -> None:
    """Keep a swap of this likely cost if it breaks no rule, and Gumbel noise ranks it first."""
    state, start, end = crossings.state, crossings.found[first], crossings.found[second]
    noise = state.temperature * math.log(exponential(search.crew))
    search.crew.work += 4
    if cost + noise >= state.best:
        return
    cost = noise + _take_over(search, start.mine, end.mine, start.theirs, end.theirs)
    if cost < np.inf:
        cost += _take_over(search, start.theirs, end.theirs, start.mine, end.mine)
    if cost < state.best:
        state.best, state.first, state.second = cost, first, second


@helper
def _take_over(search: Search, before: int, last: int, their_before: int, their_last: int) -> float:
    """Drive another's stretch in place of one's own. Return what that adds, or infinity."""
    crew, stops = search.crew, search.stops
    vehicle, after = search.vehicles[stops[before].vehicle], stops[stops[last].next]
    route, tally, moves = up_to(vehicle, stops[before]), read_tally(search.marks[before]), 0.0
    name, here = their_before, before
    while name != their_last:
        stop = stops[stops[name].next]
        job, is_first = search.jobs[stop.name], here == before
        way = (
            way_to(vehicle, search, here, stop.name)
            if is_first
            else way_into(vehicle, search, stop)
        )
        crew.work += 1
        is_allowed = access.may_carry(search.qualified, vehicle, job)
        if not is_allowed or way.length >= search.space.no_way:
            return np.inf
        route = join(vehicle, go(vehicle, search, route, way), serve(vehicle, job))
        if not holds(route):
            return np.inf
        tally = totals.plus(tally, totals.plus(tally_of(way), totals.of_job(job)))
        moves += move_cost(crew, stop, vehicle.name) - move_cost(crew, stop, stop.vehicle)
        moves += order_cost(search, stops[before], stop.name, after.name)
        name = here = stop.name
    way, old = way_to(vehicle, search, here, after.name), route_tally(search, vehicle)
    rest = totals.minus(old, totals.plus(read_tally(search.marks[last]), way_in_tally(after)))
    tally = totals.plus(totals.plus(tally, tally_of(way)), rest)
    if leads_to(vehicle, search, route, way, after) and totals.allows(vehicle, tally):
        moves += end_cost(search, vehicle, here, after.name)
        moves -= end_cost(search, vehicle, last, after.name)
        return price(vehicle, tally) - price(vehicle, old) + moves
    return np.inf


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
        attach(search, here, name, search.stops[name].via)
        here, name = name, search.stops[name].next
    attach(search, here, after, search.stops[after].via)
    settle(search, before, after)
