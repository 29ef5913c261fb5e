"""Swap two neighbouring stretches of one route. Neither is turned round, as loads go one way.

Three gaps a, b and c, in that order round the route, are closed anew: a leads to what followed b,
b to what followed c, and c to what followed a. A lone vehicle has no other to exchange with.
"""

import math

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE
from deadhead.planner.search.chance import exponential
from deadhead.planner.search.crossings import mark_route
from deadhead.planner.search.editing import attach, commit, leads_to, roll_back, settle, up_to
from deadhead.planner.search.loyalty import step_cost
from deadhead.planner.search.state import Search, gap_at, route_tally
from deadhead.planner.search.ways import leg, way_into
from deadhead.rules import totals


@helper
def reorder(search: Search, first: int, temperature: float) -> None:
    """Make the best such swap that starts at this gap, if the temperature allows what it costs."""
    crew, vehicle = search.crew, search.vehicles[search.stops[first].vehicle]
    mark_route(search, vehicle.name)
    allowance = temperature * exponential(crew)
    least, best = allowance / vehicle.rate, (NONE, NONE)
    for point in search.near[len(search.jobs) + first]:
        second = _gap_before(search, vehicle, point)
        # Of a swap that gains, some first step gains too, so no other need be followed up.
        opening = math.inf if second in (NONE, first) else _relink(search, first, second)
        if opening >= allowance / vehicle.rate:
            continue
        for other in search.near[len(search.jobs) + second]:
            third = _gap_before(search, vehicle, other)
            if third != NONE and _are_in_order(search, first, second, third):
                change = opening + _relink(search, second, third) + _relink(search, third, first)
                if change < least:
                    least, best = change, (second, third)
        crew.work += search.near.shape[1]
    crew.work += search.near.shape[1]
    if best[0] != NONE:
        _swap(search, vehicle, (first, best[0], best[1]), allowance)


@inline
def _gap_before(search: Search, vehicle: Records, point: int) -> int:
    """Return the vehicle's gap that leads to a pickup or to its end, or NONE."""
    is_dropoff = len(search.jobs) <= point < 2 * len(search.jobs)
    gap = NONE if is_dropoff else gap_at(search, point, False)
    return gap if gap != NONE and search.stops[gap].vehicle == vehicle.name else NONE


@inline
def _relink(search: Search, gap: int, other: int) -> float:
    """Return how much longer a gap gets if it leads to what follows another."""
    return leg(search, gap, search.stops[other].next) - search.stops[search.stops[gap].next].leg


@inline
def _rank(search: Search, gap: int) -> float:
    return search.marks[gap].requests


@inline
def _are_in_order(search: Search, first: int, second: int, third: int) -> bool:
    one, two, three = _rank(search, first), _rank(search, second), _rank(search, third)
    return one < two < three or two < three < one or three < one < two


@helper
def _swap(search: Search, vehicle: Records, gaps: tuple[int, int, int], allowance: float) -> None:
    """Make the swap, and take it back if it breaks a rule or costs more than it seemed to."""
    stops, (first, second, third) = search.stops, gaps
    while _rank(search, first) > min(_rank(search, second), _rank(search, third)):
        first, second, third = second, third, first
    links = (first, stops[second].next), (third, stops[first].next), (second, stops[third].next)
    for before, name in links:
        if search.crew.move_cost:
            old = step_cost(search, stops[before], stops[before].next)
            search.crew.cost += step_cost(search, stops[before], name) - old
    is_allowed = True
    for before, name in links:
        attach(search, before, name, stops[name].via)
        is_allowed &= stops[name].leg < search.space.no_way
    after = stops[stops[second].next]
    settle(search, first, after.name)
    way = way_into(vehicle, search, after)
    is_allowed &= leads_to(vehicle, search, up_to(vehicle, stops[second]), way, after)
    is_allowed &= totals.allows(vehicle, route_tally(search, vehicle))
    if is_allowed and search.crew.cost < allowance:
        commit(search)
    else:
        roll_back(search)
