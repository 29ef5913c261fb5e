"""Change routes, keep their times and charges up to date, and take changes back."""

import numpy as np

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import helper, inline
from deadhead.planner.search.state import NONE, Search, way


@inline
def edit(search: Search, name: int) -> Records:
    """Return a stop that may be changed: the journal has its state as of the last commit."""
    stop = search.stops[name]
    if not stop.is_saved:
        search.journal[search.crew.saved] = stop
        search.crew.saved += 1
        stop.is_saved = True
    return stop


@helper
def commit(search: Search) -> None:
    for entry in range(search.crew.saved):
        stop = search.stops[search.journal[entry].name]
        stop.is_saved = False
        if stop.vehicle != NONE:
            search.vehicles[stop.vehicle].is_marked = False
    search.crew.saved, search.crew.cost = 0, 0.0


@helper
def roll_back(search: Search) -> None:
    for entry in range(search.crew.saved):
        search.stops[search.journal[entry].name] = search.journal[entry]
    search.crew.work += search.crew.saved
    search.crew.saved, search.crew.cost = 0, 0.0


@inline
def move_cost(crew: Records, stop: Records, vehicle: int) -> float:
    return crew.move_cost if stop.home != NONE and stop.home != vehicle else 0.0


@inline
def way_in_time(vehicle: Records, stop: Records) -> float:
    return stop.leg * vehicle.pace + (vehicle.recharge if stop.recharges else 0.0)


@inline
def delivery_time(vehicle: Records, stop: Records, arrival: float) -> float:
    """Return when the drop-off is reached, after arriving at the pickup at this time."""
    return max(arrival, stop.ready) + stop.service + stop.load * vehicle.pace


@inline
def _book(search: Search, stop: Records, sign: float) -> None:
    """Add a stop, with its way in, to its vehicle's totals; or take it off."""
    vehicle, crew = search.vehicles[stop.vehicle], search.crew
    busy = way_in_time(vehicle, stop) + stop.load * vehicle.pace + 2 * stop.service
    edit(search, vehicle.start).busy += sign * busy
    crew.cost += sign * (
        (stop.leg + stop.load) * vehicle.rate + move_cost(crew, stop, stop.vehicle)
    )


@helper
def release(search: Search, name: int) -> None:
    """Take a stop off its vehicle. Its links stay, and the caller must mend the route."""
    stop = edit(search, name)
    _book(search, stop, -1.0)
    stop.vehicle = NONE


@helper
def attach(search: Search, before: int, name: int, recharges: bool) -> None:
    """Make a stop follow another, on that one's vehicle."""
    stop, origin = edit(search, name), edit(search, before)
    if stop.vehicle != NONE:
        _book(search, stop, -1.0)
    origin.next, stop.previous, stop.vehicle, stop.recharges = (
        name,
        before,
        origin.vehicle,
        recharges,
    )
    vehicle = search.vehicles[stop.vehicle]
    if recharges:
        stop.leg = way(search, before, vehicle.end) + way(search, vehicle.start, name)
    else:
        stop.leg = way(search, before, name)
    _book(search, stop, 1.0)
    search.crew.work += 4


@helper
def pass_forward(search: Search, name: int, last: int) -> None:
    """Renew departures and charges from a stop on: up to `last`, then as far as they change."""
    vehicle, timed = search.vehicles[search.stops[name].vehicle], search.crew.has_windows
    ranged, is_due = vehicle.range < np.inf, True
    while (timed or ranged) and name != vehicle.end:
        stop = search.stops[name]
        before = search.stops[stop.previous]
        depart = drained = 0.0
        if timed:
            arrival = before.depart + way_in_time(vehicle, stop)
            depart = delivery_time(vehicle, stop, arrival) + stop.service
        if ranged:
            drained = (
                way(search, vehicle.start, name) if stop.recharges else before.drained + stop.leg
            )
            drained += stop.load
        if not is_due and depart == stop.depart and drained == stop.drained:
            return
        stop = edit(search, name)
        stop.depart, stop.drained = depart, drained
        is_due, name = is_due and name != last, stop.next
        search.crew.work += 2


@helper
def pass_backward(search: Search, name: int, first: int) -> None:
    """Renew latest arrivals and needs from a stop back: to `first`, then as far as they change."""
    vehicle, timed = search.vehicles[search.stops[name].vehicle], search.crew.has_windows
    ranged, is_due = vehicle.range < np.inf, True
    while (timed or ranged) and name != vehicle.start:
        stop = search.stops[name]
        after = search.stops[stop.next]
        latest = needs = 0.0
        if timed:
            delivery = min(stop.due, after.latest - way_in_time(vehicle, after) - stop.service)
            latest = delivery - stop.load * vehicle.pace - stop.service
        if ranged:
            needs = way(search, name, vehicle.end) if after.recharges else after.leg + after.needs
            needs += stop.load
        if not is_due and latest == stop.latest and needs == stop.needs:
            return
        stop = edit(search, name)
        stop.latest, stop.needs = latest, needs
        is_due, name = is_due and name != first, stop.previous
        search.crew.work += 2


@helper
def settle(search: Search, before: int, after: int) -> None:
    """Bring a route up to date after all between these two stops has changed."""
    pass_forward(search, search.stops[before].next, after)
    pass_backward(search, search.stops[after].previous, before)
