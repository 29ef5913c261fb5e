"""Choose where to recharge: on the ways to and from a new request, and across a hole in a route."""

from typing import Any

import numpy as np

from deadhead.kernels.arrays import Records, record
from deadhead.kernels.jit import helper, inline
from deadhead.model.routes import HOME
from deadhead.planner.search.editing import leads_to, up_to, way_in_tally
from deadhead.planner.search.state import Search, route_tally
from deadhead.planner.search.ways import (
    DIRECT,
    Way,
    come,
    go,
    tally_of,
    via_chargers,
    way_via,
)
from deadhead.rules import energy, totals
from deadhead.rules.book import NEAR_CHARGERS
from deadhead.rules.stretch import (
    from_ceilings,
    from_readings,
    holds,
    join,
    keep_ceilings,
    keep_readings,
    only_with,
    serve,
)
from deadhead.rules.totals import Tally

NO_WAY = -1
_MOST_CHOICES = 2 + 2 * NEAR_CHARGERS + (1 + NEAR_CHARGERS) ** 2


def make_choices(gauges: int) -> Records:
    """Return room for the ways into a request and out of it, each with its end of the route."""
    choice = record(
        via=np.int64, length=np.float64, recharges=np.int64, gauges=(np.float64, (gauges,))
    )
    return np.zeros((2, _MOST_CHOICES), choice)


@helper
def _list_ways(vehicle: Records, search: Search, origin: int, target: int, choices: Records) -> int:
    """List the direct way, and those through home or a charger near either end. Count them."""
    near_tail = search.near_chargers[len(search.jobs) + origin]
    near_head = search.near_chargers[search.stops[target].head]
    choices[0].via, count = DIRECT, 1
    for first in range(-1, len(near_tail)):
        for last in range(-1, len(near_head)):
            one = HOME if first < 0 else near_tail[first]
            other = HOME if last < 0 else near_head[last]
            if last < 0:
                count = _add_new(choices, count, via_chargers(one, one))
            elif first < 0:
                count = _add_new(choices, count, via_chargers(other, other))
            if search.crew.tries_relays:
                count = _add_new(choices, count, via_chargers(one, other))
    search.crew.work += 2 * count
    return count


@inline
def _add_new(choices: Records, count: int, via: Any) -> int:
    for index in range(count):
        if choices[index].via == via:
            return count
    choices[count].via = via
    return count + 1


@inline
def _note(choice: Records, way: Way) -> None:
    choice.via, choice.length, choice.recharges = way.via, way.length, way.recharges


@helper
def _ways_in(vehicle: Records, search: Search, before: Records, request: int, most: float) -> int:
    """List the ways to a request, shorter than `most`, after which it can be served."""
    choices, wanted, kept = search.choices[0], search.crew.wanted_way_in, 0
    count = _list_ways(vehicle, search, before.name, request, choices)
    for index in range(count if wanted == DIRECT else 1):
        way = way_via(vehicle, search, before.name, request, wanted or choices[index].via)
        if way.length < most:
            route = go(vehicle, search, up_to(vehicle, before), way)
            route = join(vehicle, route, serve(vehicle, search.jobs[request]))
            keep_readings(route, choices[kept].gauges)
            _note(choices[kept], way)
            kept += holds(route)
    return kept


@helper
def _ways_out(vehicle: Records, search: Search, request: int, after: Records, most: float) -> int:
    choices, kept = search.choices[1], 0
    for index in range(_list_ways(vehicle, search, request, after.name, choices)):
        way = way_via(vehicle, search, request, after.name, choices[index].via)
        if way.length < most:
            route = come(vehicle, search, way, from_ceilings(vehicle, after.ceilings))
            keep_ceilings(route, choices[kept].gauges)
            _note(choices[kept], way)
            kept += 1
    return kept


@only_with(energy, otherwise=lambda *_: None)
def judge_recharges(
    vehicle: Records, search: Search, before: Records, request: int, legs: Any, cost: float
) -> None:
    """Try a gap with recharges on either side, given its direct `legs` and what those `cost`.

    Choosing both sides anew is also what starts, splits and joins trips.
    """
    crew, after = search.crew, search.stops[before.next]
    if vehicle.range == np.inf:
        return
    no_way, leeway = search.space.no_way, (crew.best_cost - cost) / vehicle.rate
    leeway = np.inf if crew.has_shortcuts else leeway
    ins = _ways_in(vehicle, search, before, request, min(legs[0] + leeway, no_way))
    outs = _ways_out(vehicle, search, request, after, min(legs[1] + leeway, no_way)) if ins else 0
    rest = totals.minus(route_tally(search, vehicle), way_in_tally(after))
    rest = totals.plus(rest, totals.of_job(search.jobs[request]))
    for one in range(ins):
        for other in range(outs):
            way_in, way_out = search.choices[0, one], search.choices[1, other]
            ways = totals.of_way(
                way_in.length + way_out.length, way_in.recharges + way_out.recharges
            )
            dearer = cost + (ways.distance - (legs[0] + legs[1])) * vehicle.rate
            if dearer < crew.best_cost and totals.allows(vehicle, totals.plus(rest, ways)):
                route = from_readings(vehicle, way_in.gauges)
                if holds(join(vehicle, route, from_ceilings(vehicle, way_out.gauges))):
                    crew.best_cost, crew.best_gap = dearer, before.name
                    crew.best_way_in, crew.best_way_out = way_in.via, way_out.via


@only_with(energy, otherwise=lambda *_: NO_WAY)
def recharge_between(
    vehicle: Records, search: Search, before: Records, after: Records, rest: Tally
) -> int:
    """Return the shortest way through chargers that joins two ends of a route, or NO_WAY."""
    if vehicle.range == np.inf:
        return NO_WAY
    choices, best, least = search.choices[0], NO_WAY, np.inf
    for index in range(1, _list_ways(vehicle, search, before.name, after.name, choices)):
        way = way_via(vehicle, search, before.name, after.name, choices[index].via)
        is_better = way.length < least and totals.allows(vehicle, totals.plus(rest, tally_of(way)))
        if is_better and leads_to(vehicle, search, up_to(vehicle, before), way, after):
            best, least = way.via, way.length
    return best
