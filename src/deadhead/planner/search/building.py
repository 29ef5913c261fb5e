"""Kernels that fill the search's routes: from a plan, from one long chain, or one by one."""

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records
from deadhead.kernels.intrinsics import by_reference
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.model.routes import Routes
from deadhead.planner.search.editing import commit, pass_forward, settle, way_in_time
from deadhead.planner.search.insertion import (
    forget_best,
    insert_at_best,
    judge_proposals,
    judge_route_ends,
    judge_routes,
    link_at_best,
    propose,
    propose_nearby,
    spare_time,
)
from deadhead.planner.search.state import NONE, Search, way

_CANDIDATES = 512  # vehicles that compete for the next piece of a chain
_AS_FAST = 1.02  # paces within this factor count as one


@kernel
def load(view: Search, routes: Routes, recharge: Flags) -> None:
    """Put a plan into empty routes, leaving out each request that doesn't fit where it stands."""
    search = by_reference(view)
    for vehicle in range(len(search.vehicles)):
        for visit in range(routes.start[vehicle], routes.start[vehicle + 1]):
            _append(search, vehicle, routes.requests[visit], recharge[visit])


@kernel
def cut(view: Search, chain: Ints, unused: Ints) -> None:
    """Cut a chain of requests into shifts for these vehicles, which come fastest first."""
    search = by_reference(view)
    link = taken = 0
    while link < len(chain) and taken < len(unused):
        best = _nearest_of_fastest(search, unused, taken, chain[link])
        name, unused[best] = unused[best], unused[taken]
        vehicle, taken = search.vehicles[name], taken + 1
        while link < len(chain):
            stop = search.stops[chain[link]]
            round_trip = way(search, vehicle.start, stop.name) + way(search, stop.name, vehicle.end)
            suits = stop.weight <= vehicle.payload and round_trip + stop.load <= vehicle.range
            if suits and not _append(search, name, stop.name, False):
                break
            link += 1


@inline
def _nearest_of_fastest(search: Search, unused: Ints, first: int, request: int) -> int:
    best, least = first, np.inf
    for index in range(first, min(first + _CANDIDATES, len(unused))):
        vehicle = search.vehicles[unused[index]]
        if vehicle.pace > _AS_FAST * search.vehicles[unused[first]].pace:
            break
        if way(search, vehicle.start, request) < least:
            best, least = index, way(search, vehicle.start, request)
    return best


@helper
def _append(search: Search, vehicle: int, request: int, recharges: bool) -> bool:
    """Add a request to the end of a route if it fits. Only `renew` makes the route whole."""
    crew, last = search.crew, search.stops[search.vehicles[vehicle].end].previous
    for insists in range(int(recharges), -1, -1):
        forget_best(crew)
        propose(crew, last)
        crew.must_recharge = insists
        judge_proposals(search, request)
        if crew.best_gap != NONE:
            link_at_best(search, request)
            pass_forward(search, request, request)
            commit(search)
            return True
    return False


@kernel
def renew(view: Search) -> None:
    """Work out every route's times and charges afresh."""
    search = by_reference(view)
    for name in range(len(search.vehicles)):
        vehicle = search.vehicles[name]
        search.stops[vehicle.end].latest = vehicle.shift_end
        settle(search, vehicle.start, vehicle.end)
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


@kernel
def most_room(view: Search) -> float:
    """Return the longest distance that any vehicle has time for between two of its stops."""
    search = by_reference(view)
    most = 0.0
    for name in range(len(search.stops) - len(search.vehicles)):
        stop = search.stops[name]
        if stop.vehicle != NONE:
            vehicle, after = search.vehicles[stop.vehicle], search.stops[stop.next]
            time = spare_time(search, vehicle) + way_in_time(vehicle, after)
            time = after.latest - stop.depart if search.crew.has_windows else time
            most = max(most, time / vehicle.pace)
    return most


@kernel
def take_stock(stops: Records, pace: Floats) -> tuple[int, float, int]:
    """Return the number of unassigned requests, the total time, and the number that have moved."""
    unassigned, total_time, moves = 0, 0.0, 0
    for name in range(len(stops)):
        stop = stops[name]
        if stop.vehicle == NONE:
            unassigned += 1
        else:
            total_time += (stop.leg + stop.load) * pace[stop.vehicle]
            moves += stop.home != NONE and stop.home != stop.vehicle
    return unassigned, total_time, moves


@kernel
def read_out(view: Search, start: Ints, requests: Ints, recharge: Flags) -> None:
    search = by_reference(view)
    served = 0
    for name in range(len(search.vehicles)):
        stop = search.stops[search.stops[search.vehicles[name].start].next]
        while stop.name != search.vehicles[name].end:
            requests[served], recharge[served] = stop.name, stop.recharges
            served, stop = served + 1, search.stops[stop.next]
        start[name + 1] = served
