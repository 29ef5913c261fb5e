"""Ruin and recreate: Christiaens and Vanden Berghe's string removals, then cheapest insertion."""

import numpy as np

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE
from deadhead.planner.search.chance import draw, exponential, uniform
from deadhead.planner.search.editing import (
    attach,
    commit,
    leads_to,
    release,
    roll_back,
    settle,
    stop_tally,
    up_to,
    way_in_tally,
)
from deadhead.planner.search.insertion import (
    candidate,
    could_carry,
    forget_best,
    insert_at_best,
    judge_proposals,
    judge_routes,
    propose_nearby,
)
from deadhead.planner.search.loyalty import order_cost
from deadhead.planner.search.recharging import NO_WAY, recharge_between
from deadhead.planner.search.state import MOST_REMOVED, Search, route_tally, stop_at
from deadhead.planner.search.ways import DIRECT, direct, leg, tally_of
from deadhead.rules import access, totals
from deadhead.rules.stretch import clocks
from deadhead.rules.totals import Tally

# The share by which sums of a few values differ through rounding. Any more would let ordinary
# requests be dropped for nothing, beside one that is worth billions and has no place.
_SAME_VALUE = 1e-14
# Few and short strings: a long load leaves a hole that little else fills, so small ruins succeed.
_MOST_STRINGS = 3
_LONGEST_STRING = 5
_SPARING = 0.8  # the chance that a route which has lost a string is passed over for another
_MOST_ABSENT = 3  # unassigned requests in one recreation, so that two may replace one worth less
_SCAN_WORK = 600  # for a request that finds no gap nearby: a few dozen routes
_SCAN_CHANCE = 0.02  # for one that does: in a one-way table, the best gap need not look near


@helper
def ruin_and_recreate(search: Search, seed: int, temperature: float) -> None:
    """Replan around a request. Keep the result if it serves more, or as much cheaply enough."""
    crew = search.crew
    crew.removed_count = crew.hole_count = 0
    seed_is_absent = search.stops[seed].vehicle == NONE
    absent = _gather_absent(search, seed)
    if seed_is_absent and uniform(crew) < 0.5:
        _make_room(search, seed)
    _ruin(search, seed)
    _order_removed(search, seed if seed_is_absent and uniform(crew) < 0.7 else NONE)
    if _recreate(search, absent, temperature * exponential(crew)):
        _list_absent(search)
        commit(search)
    else:
        roll_back(search)
    if search.stops[seed].vehicle == NONE:
        search.absence[seed] += 1.0


@inline
def _add_removed(crew: Records, request: int) -> None:
    crew.removed[crew.removed_count] = request
    crew.removed_count += 1


@helper
def _gather_absent(search: Search, seed: int) -> float:
    """Let the seed and requests near it try for a place if they have none. Return their value."""
    crew, count, value = search.crew, len(search.jobs), 0.0
    for rank in range(-1, search.near.shape[1] if crew.absent else 0):
        point = seed if rank < 0 else search.near[seed, rank]
        if rank >= 0 and (point >= count or point == seed or uniform(crew) < 0.5):
            continue
        is_absent = search.owner[point] == crew.name and search.stops[point].vehicle == NONE
        if is_absent and crew.removed_count < _MOST_ABSENT:
            _add_removed(crew, point)
            crew.cost -= crew.patience * search.absence[point]
            value += search.jobs[point].value
    return value


@helper
def _make_room(search: Search, request: int) -> None:
    """Remove a string from some vehicle that might serve the request, at about the right time.

    The only vehicles that may carry it can be far from it, where no other ruin would reach.
    """
    crew, stop, job = search.crew, search.stops[request], search.jobs[request]
    for _ in range(32):
        vehicle = candidate(search, job, draw(crew, len(search.fleet)))
        name, last = search.stops[vehicle.first].next, search.stops[vehicle.last].previous
        if name != vehicle.last and could_carry(search, vehicle, job):
            skips = draw(crew, 2) if stop.closes < np.inf else draw(crew, 32)
            while name != last and clocks(vehicle) and search.stops[name].readings[0] < stop.opens:
                name = search.stops[name].next
                crew.work += 1
            for _ in range(skips):
                name = search.stops[vehicle.first if name == last else name].next
            _remove_string(search, name, 1 + draw(crew, _LONGEST_STRING), 0)
            return


@helper
def _ruin(search: Search, seed: int) -> None:
    crew, count = search.crew, len(search.jobs)
    centre = seed + count * draw(crew, 2)
    strings, longest = 2 + draw(crew, _MOST_STRINGS - 1), 1 + draw(crew, _LONGEST_STRING)
    for rank in range(-1, search.near.shape[1]):
        point = centre if rank < 0 else search.near[centre, rank]
        name = stop_at(search, point)
        if name >= count or search.owner[name] != crew.name or search.stops[name].vehicle == NONE:
            continue
        if crew.hole_count >= strings:
            break
        if not (_is_ruined(search, search.stops[name].vehicle) and uniform(crew) < _SPARING):
            length = 1 + draw(crew, longest)
            _remove_string(search, name, length, draw(crew, length))


@inline
def _is_ruined(search: Search, vehicle: int) -> bool:
    is_ruined = False
    for hole in range(search.crew.hole_count):
        is_ruined |= search.stops[search.crew.holes[hole]].vehicle == vehicle
    return is_ruined


@helper
def _remove_string(search: Search, name: int, length: int, lead: int) -> None:
    """Remove up to `length` requests in a row, starting `lead` before the named one."""
    crew, stops = search.crew, search.stops
    vehicle = search.vehicles[stops[name].vehicle]
    before = stops[name].previous
    for _ in range(lead):
        before = before if before == vehicle.first else stops[before].previous
    after, rest = stops[before].next, route_tally(search, vehicle)
    for _ in range(min(length, MOST_REMOVED - crew.removed_count)):
        if after != vehicle.last:
            rest, after = totals.minus(rest, stop_tally(search, stops[after])), stops[after].next
    via = _way_across(vehicle, search, stops[before], stops[after], rest)
    if via == NO_WAY:
        return
    name = stops[before].next
    while name != after:
        crew.cost -= order_cost(search, stops[before], name, stops[name].next)
        release(search, name)
        _add_removed(crew, name)
        name = stops[name].next
    attach(search, before, after, via)
    settle(search, before, after)
    crew.holes[crew.hole_count] = before
    crew.hole_count += 1


@inline
def _way_across(
    vehicle: Records, search: Search, before: Records, after: Records, rest: Tally
) -> int:
    """Return the way that closes a hole, or NO_WAY: a break or a recharge may have been in it."""
    way, rest = (
        direct(leg(search, before.name, after.name)),
        totals.minus(rest, way_in_tally(after)),
    )
    is_allowed = totals.allows(vehicle, totals.plus(rest, tally_of(way)))
    if is_allowed and leads_to(vehicle, search, up_to(vehicle, before), way, after):
        return DIRECT
    search.crew.tries_relays = False
    return recharge_between(vehicle, search, before, after, rest)


@helper
def _order_removed(search: Search, first: int) -> None:
    """Sort the removed requests by a rule drawn at random."""
    crew, rule = search.crew, draw(search.crew, 5)
    for index in range(crew.removed_count):
        request = crew.removed[index]
        key = -np.inf if request == first else _sort_key(search, request, rule)
        while index > 0 and crew.keys[index - 1] > key:
            crew.keys[index], crew.removed[index] = crew.keys[index - 1], crew.removed[index - 1]
            index -= 1
        crew.keys[index], crew.removed[index] = key, request


@inline
def _sort_key(search: Search, request: int, rule: int) -> float:
    """Where a rule doesn't tell the requests apart, their order is random."""
    job, noise = search.jobs[request], 1e-6 * uniform(search.crew)
    if rule == 0:
        return search.stops[request].opens + noise
    if rule == 1:
        return noise - job.value
    if rule == 2:
        return noise - search.stops[request].opens
    if rule == 3:
        return noise - job.load
    return noise - (job.needs != 0) - 2 * (access.only_vehicle(job) != NONE)


@helper
def _recreate(search: Search, absent: float, allowance: float) -> bool:
    """Insert the removed requests, of which this value had no place. Tell if that is a gain."""
    crew, rounding = search.crew, _SAME_VALUE * absent
    for index in range(crew.removed_count):
        request = crew.removed[index]
        forget_best(crew)
        propose_nearby(search, request)
        judge_proposals(search, request)
        if crew.best_gap == NONE or uniform(crew) < _SCAN_CHANCE:
            judge_routes(search, request, _SCAN_WORK)
        if crew.best_gap == NONE:
            absent -= search.jobs[request].value
            crew.cost += crew.patience * search.absence[request]
        else:
            insert_at_best(search, request)
            crew.holes[crew.hole_count] = request
            crew.hole_count += crew.hole_count < MOST_REMOVED - 1
        if absent < -rounding or (absent <= rounding and crew.cost > allowance):
            return False
    return True


@helper
def _list_absent(search: Search) -> None:
    """Add the requests that have just lost their place to the crew's list."""
    crew = search.crew
    for entry in range(crew.saved):
        old = search.journal[entry]
        is_new = old.vehicle != NONE and search.stops[old.name].vehicle == NONE
        if is_new and crew.absent < len(search.absent):
            search.absent[crew.absent] = old.name
            crew.absent += 1
