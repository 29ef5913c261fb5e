"""Routes that may be late, and what a change to one would cost.

As in Nagata, Bräysy and Dullaert's search, a vehicle that is late pays a fine, and goes on as if
it had come just in time. So one delay counts once.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Ints, Records, record
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE
from deadhead.planner.search.loyalty import move_cost
from deadhead.planner.search.state import Search
from deadhead.planner.search.ways import leg
from deadhead.rules import access, windows
from deadhead.rules.span import Span

# Stops are named as in `state`. The figures of a whole route stand in its last stop.
LATE_STOP = record(
    next=np.int32,
    previous=np.int32,
    vehicle=np.int32,
    rank=np.int32,
    leg=np.float64,
    distance=np.float64,  # so far
    clock=np.float64,  # on leaving it
    fines=np.float64,  # so far
    latest=np.float64,  # the time to enter it by, so that the rest is no later than it must be
    price=np.float64,  # of being late here, in travel time
)

LEAST_PRICE = 10.0  # at 2, saving travel distracts a large fleet from its lateness

Part = tuple[int, int]  # of a route: all after the one stop, up to and including the other


class LateRoutes(NamedTuple):
    stops: Records
    flat_fine: float  # as so much lateness; it makes one late stop better than several
    late: Ints  # room for a list of stops
    order: Ints  # and for another


class Change(NamedTuple):
    """These parts take the place of all between two stops of a route."""

    before: int
    parts: tuple[Part, Part, Part]
    after: int


@inline
def _span(search: Search, vehicle: Records, name: int) -> Span:
    if name == vehicle.last:
        return windows.closing(vehicle)[0]
    return windows.serve(vehicle, search.jobs[name])[0]


@inline
def _passed(routes: LateRoutes, name: int, span: Span, clock: float) -> tuple[float, float]:
    """Return when a stop that is reached at this time is left, and the fine for being late."""
    lateness = clock - span.most + routes.flat_fine if clock > span.most else 0.0
    return max(min(clock, span.most) + span.adds, span.least), routes.stops[name].price * lateness


@inline
def _load(search: Search, name: int) -> float:
    return search.jobs[name].load if name < len(search.jobs) else 0.0


@helper
def time_route(search: Search, routes: LateRoutes, vehicle: Records) -> None:
    """Work out all the figures of a route from its `next` links and its legs."""
    stops, name = routes.stops, vehicle.first
    stops[name].clock = vehicle.shift_start
    while name != vehicle.last:
        before = stops[name]
        stop = stops[before.next]
        stop.previous, stop.vehicle, stop.rank = name, vehicle.name, before.rank + 1
        name = before.next
        arrival = before.clock + stop.leg * vehicle.pace
        stop.clock, fine = _passed(routes, name, _span(search, vehicle, name), arrival)
        stop.fines = before.fines + fine
        stop.distance = before.distance + stop.leg + _load(search, name)
    latest = np.inf
    while name != vehicle.first:
        stop, span = stops[name], _span(search, vehicle, name)
        stop.latest = min(span.most, max(latest, span.least) - span.adds)
        latest, name = stop.latest - stop.leg * vehicle.pace, stop.previous
    search.crew.work += stops[vehicle.last].rank


@inline
def fines_of(routes: LateRoutes, vehicle: Records) -> float:
    return routes.stops[vehicle.last].fines


@helper
def judge(search: Search, routes: LateRoutes, change: Change, most: float) -> tuple[float, float]:
    """Return a changed route's fines, and what else the change adds to its cost.

    The fines are infinite as soon as they are past `most`, or if a rule is broken.
    """
    stops, crew, here = routes.stops, search.crew, change.before
    vehicle, before, after = search.vehicles[stops[here].vehicle], stops[here], stops[change.after]
    clock, fines, moves = before.clock, before.fines, 0.0
    distance = before.distance - stops[after.previous].distance - after.leg
    count = before.rank + stops[vehicle.last].rank - after.rank
    for name, last in change.parts:
        while name != last:
            is_linked, name = here == name, stops[name].next
            job, way = search.jobs[name], stops[name].leg if is_linked else leg(search, here, name)
            span = windows.serve(vehicle, job)[0]
            clock, fine = _passed(routes, name, span, clock + way * vehicle.pace)
            fines, distance, count = fines + fine, distance + way + job.load, count + 1
            crew.work += 1
            is_allowed = access.may_carry(search.qualified, vehicle, job)
            if fines > most or clock == np.inf or way >= search.space.no_way or not is_allowed:
                return np.inf, 0.0
            own, here = search.stops[name], name
            moves += move_cost(crew, own, vehicle.name) - move_cost(crew, own, stops[name].vehicle)
    way = leg(search, here, change.after)
    if way >= search.space.no_way or count > vehicle.max_requests:
        return np.inf, 0.0
    arrival = clock + way * vehicle.pace
    fines += _fines_from(search, routes, change.after, arrival, most - fines)
    return fines, (distance + way) * vehicle.pace + moves


@inline
def _fines_from(
    search: Search, routes: LateRoutes, name: int, arrival: float, most: float
) -> float:
    """Return the fines for the rest of a route, or infinity if they are past `most`."""
    stops, fines = routes.stops, 0.0
    vehicle = search.vehicles[stops[name].vehicle]
    in_all = stops[vehicle.last].fines
    while fines + LEAST_PRICE * max(arrival - stops[name].latest, 0.0) <= most:
        stop = stops[name]
        if arrival <= stop.latest and stops[stop.previous].fines == in_all:
            return fines
        clock, fine = _passed(routes, name, _span(search, vehicle, name), arrival)
        if clock == stop.clock or name == vehicle.last:
            return fines + fine + in_all - stop.fines
        fines, name = fines + fine, stop.next
        arrival = clock + stops[name].leg * vehicle.pace
        search.crew.work += 1
    return np.inf


@helper
def list_stops(routes: LateRoutes, change: Change, count: int) -> int:
    """Add a change's stops, with both its ends, to so many in `order`. Return the new count."""
    routes.order[count] = change.before
    for name, last in change.parts:
        while name != last:
            name, count = routes.stops[name].next, count + 1
            routes.order[count] = name
    routes.order[count + 1] = change.after
    return count + 2


@helper
def link(search: Search, routes: LateRoutes, begin: int, end: int) -> None:
    """Make these stops of `order` follow each other."""
    stops, order = routes.stops, routes.order
    for index in range(begin + 1, end):
        before, name = order[index - 1], order[index]
        if stops[before].next != name or stops[name].vehicle == NONE:
            stops[before].next, stops[name].leg = name, leg(search, before, name)
    time_route(search, routes, search.vehicles[stops[order[begin]].vehicle])
