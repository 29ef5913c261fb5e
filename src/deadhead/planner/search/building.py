"""Kernels that fill the search's routes: from a plan, from one long chain, or one by one."""

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records
from deadhead.kernels.intrinsics import by_reference
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.model.fields import NONE
from deadhead.model.solution import Obstacle
from deadhead.planner.search.editing import (
    attach,
    commit,
    leads_to,
    pass_forward,
    release,
    roll_back,
    settle,
    up_to,
)
from deadhead.planner.search.insertion import (
    forget_best,
    insert_at_best,
    judge_proposals,
    judge_route_ends,
    judge_routes,
    link_at_best,
    propose,
    propose_nearby,
)
from deadhead.planner.search.state import Search, route_tally
from deadhead.planner.search.ways import DIRECT, leg, way_into
from deadhead.rules import access, totals
from deadhead.rules.book import direct_trip, judge_alone
from deadhead.rules.stretch import closing, keep_ceilings, keep_readings, opening

_CANDIDATES = 512  # vehicles that compete for the next piece of a chain, which keeps that linear
_AS_CHEAP = 1.02  # rates within this factor count as one, so that nearness can decide
_OUT_OF_RANGE = int(Obstacle.OUT_OF_RANGE)


@kernel
def load(view: Search, start: Ints, requests: Ints, vias: Ints) -> None:
    """Put a plan into empty routes, given the `via` of each stop. Leave out what doesn't fit."""
    search = by_reference(view)
    for name in range(len(search.vehicles)):
        route = requests[start[name] : start[name + 1]]
        if len(route) and not _load_whole(search, search.vehicles[name], route, vias):
            for request in route:
                _append(search, name, request, vias[request])


@helper
def _load_whole(search: Search, vehicle: Records, route: Ints, vias: Ints) -> bool:
    """A route may keep the rules although its first few stops alone would not."""
    before, is_allowed = vehicle.first, True
    for request in route:
        attach(search, before, request, vias[request])
        is_allowed &= access.may_carry(search.qualified, vehicle, search.jobs[request])
        is_allowed &= search.stops[request].leg < search.space.no_way
        before = request
    attach(search, before, vehicle.last, vias[vehicle.last])
    pass_forward(search, route[0], before)
    end, so_far = search.stops[vehicle.last], up_to(vehicle, search.stops[before])
    is_allowed &= leads_to(vehicle, search, so_far, way_into(vehicle, search, end), end)
    if is_allowed and totals.allows(vehicle, route_tally(search, vehicle)):
        commit(search)
        return True
    roll_back(search)
    return False


@kernel
def cut(view: Search, chain: Ints, unused: Ints, rates: Floats) -> None:
    """Cut a chain of requests into shifts for these vehicles, which come by rising rate."""
    search = by_reference(view)
    link = taken = 0
    while link < len(chain) and taken < len(unused):
        best = _nearest_of_cheapest(search, unused[taken:], rates, chain[link]) + taken
        name, unused[best] = unused[best], unused[taken]
        vehicle, taken = search.vehicles[name], taken + 1
        while link < len(chain) and totals.allows(vehicle, totals.Tally(0.0, 0.0, 0.0, 1.0)):
            request = chain[link]
            trip = direct_trip(search, vehicle, request)
            suits = judge_alone(search, vehicle, request, trip).obstacle > _OUT_OF_RANGE
            if suits and not _append(search, name, request, DIRECT):
                break
            link += 1


@inline
def _nearest_of_cheapest(search: Search, unused: Ints, rates: Floats, request: int) -> int:
    best, least = 0, np.inf
    for index in range(min(_CANDIDATES, len(unused))):
        if rates[unused[index]] > _AS_CHEAP * rates[unused[0]]:
            break
        outward = leg(search, search.vehicles[unused[index]].first, request)
        if outward < least:
            best, least = index, outward
    return best


@helper
def _append(search: Search, vehicle: int, request: int, via: int) -> bool:
    """Add a request to the end of a route if it fits, by this way if it can.

    Only `renew` makes the route whole.
    """
    crew, last = search.crew, search.stops[search.vehicles[vehicle].last].previous
    for attempt in range(int(via == DIRECT), 2):
        forget_best(crew)
        propose(crew, last)
        crew.wanted_way_in = DIRECT if attempt else via
        judge_proposals(search, request)
        if crew.best_gap != NONE:
            link_at_best(search, request)
            pass_forward(search, request, request)
            commit(search)
            return True
    return False


@kernel
def renew(view: Search, emptied: Ints) -> None:
    """Take all requests off these vehicles, and work out every route's gauges afresh."""
    search = by_reference(view)
    for name in emptied:
        vehicle = search.vehicles[name]
        request = search.stops[vehicle.first].next
        while request != vehicle.last:
            release(search, request)
            request = search.stops[request].next
        attach(search, vehicle.first, vehicle.last, DIRECT)
        commit(search)
    for name in range(len(search.vehicles)):
        vehicle = search.vehicles[name]
        keep_readings(opening(vehicle), search.stops[vehicle.first].readings)
        keep_ceilings(closing(vehicle), search.stops[vehicle.last].ceilings)
        settle(search, vehicle.first, vehicle.last)
        commit(search)


@kernel
def insert(view: Search, requests: Ints, route_ends: int, scan_work: int) -> None:
    """Insert each request at its cheapest gap: nearby, at some routes' ends, or else anywhere."""
    search = by_reference(view)
    crew = search.crew
    crew.hole_count = 0
    for request in requests:
        forget_best(crew)
        propose_nearby(search, request)
        judge_route_ends(search, request, route_ends)
        if crew.best_gap == NONE:
            judge_route_ends(search, request, scan_work // 2)
        if crew.best_gap == NONE:
            judge_routes(search, request, scan_work)
        if crew.best_gap != NONE:
            insert_at_best(search, request)
            commit(search)
