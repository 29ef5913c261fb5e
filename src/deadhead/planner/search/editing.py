"""Change routes, keep their gauges and totals up to date, and take changes back."""

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE
from deadhead.planner.search.foresight import end_cost, queue_cost
from deadhead.planner.search.loyalty import move_cost
from deadhead.planner.search.state import Search, route_tally, write_tally
from deadhead.planner.search.ways import Way, come, go, way_into, way_via
from deadhead.rules import totals
from deadhead.rules.stretch import (
    Stretch,
    from_ceilings,
    from_readings,
    has_gauges,
    holds,
    join,
    keep_ceilings,
    keep_readings,
    serve,
)
from deadhead.rules.totals import Tally


@inline
def up_to(vehicle: Records, stop: Records) -> Stretch:
    """Return a stop's route up to and including it."""
    return from_readings(vehicle, stop.readings)


@inline
def leads_to(vehicle: Records, search: Search, before: Stretch, way: Way, stop: Records) -> bool:
    """Tell whether the beginning of a route can go on, by this way, with a stop and all after."""
    whole = join(vehicle, go(vehicle, search, before, way), from_ceilings(vehicle, stop.ceilings))
    return way.length < search.space.no_way and holds(whole)


@inline
def price(vehicle: Records, tally: Tally) -> float:
    fee = vehicle.fee if tally.requests else 0.0
    return tally.distance * vehicle.rate + fee + queue_cost(vehicle, tally)


@inline
def way_in_tally(stop: Records) -> Tally:
    return totals.of_way(stop.leg, stop.recharges)


@inline
def stop_tally(search: Search, stop: Records) -> Tally:
    """Return what a stop, with its way in, adds to its route."""
    if stop.name >= len(search.jobs):
        return way_in_tally(stop)
    return totals.plus(way_in_tally(stop), totals.of_job(search.jobs[stop.name]))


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
            search.totals[stop.vehicle, 1] = search.totals[stop.vehicle, 0]
    search.crew.saved, search.crew.cost = 0, 0.0


@helper
def roll_back(search: Search) -> None:
    for entry in range(search.crew.saved):
        old = search.journal[entry]
        search.stops[old.name] = old
        if old.vehicle != NONE:
            search.totals[old.vehicle, 0] = search.totals[old.vehicle, 1]
    search.crew.work += search.crew.saved
    search.crew.saved, search.crew.cost = 0, 0.0


@inline
def _book(search: Search, stop: Records, is_added: bool) -> None:
    """Add a stop to its vehicle's totals and the crew's cost, or take it off."""
    vehicle, crew = search.vehicles[stop.vehicle], search.crew
    old, own = route_tally(search, vehicle), stop_tally(search, stop)
    new = totals.plus(old, own) if is_added else totals.minus(old, own)
    write_tally(search.totals[stop.vehicle, 0], new)
    own_cost = move_cost(crew, stop, stop.vehicle)
    own_cost += end_cost(search, vehicle, stop.previous, stop.name)
    crew.cost += price(vehicle, new) - price(vehicle, old) + (own_cost if is_added else -own_cost)


@helper
def release(search: Search, name: int) -> None:
    """Take a stop off its vehicle. Its links stay, and the caller must mend the route."""
    stop = edit(search, name)
    _book(search, stop, False)
    stop.vehicle = NONE


@helper
def attach(search: Search, before: int, name: int, via: int) -> None:
    """Make a stop follow another, on that one's vehicle."""
    stop, origin = edit(search, name), edit(search, before)
    if stop.vehicle != NONE:
        _book(search, stop, False)
    origin.next, stop.previous, stop.vehicle = name, before, origin.vehicle
    way = way_via(search.vehicles[stop.vehicle], search, before, name, via)
    stop.via, stop.recharges, stop.leg = way.via, way.recharges, way.length
    _book(search, stop, True)
    search.crew.work += 4


@helper
def pass_forward(search: Search, name: int, last: int) -> None:
    """Renew the readings from a stop on: up to `last`, and then as far as they change."""
    vehicle, is_due = search.vehicles[search.stops[name].vehicle], True
    while has_gauges(vehicle) and name != vehicle.last:
        stop = edit(search, name)
        route = up_to(vehicle, search.stops[stop.previous])
        route = go(vehicle, search, route, way_into(vehicle, search, stop))
        route = join(vehicle, route, serve(vehicle, search.jobs[name]))
        if not (keep_readings(route, stop.readings) or is_due):
            return
        is_due, name = is_due and name != last, stop.next
        search.crew.work += 2


@helper
def pass_backward(search: Search, name: int, first: int) -> None:
    """Renew the ceilings from a stop back: to `first`, and then as far as they change."""
    vehicle, is_due = search.vehicles[search.stops[name].vehicle], True
    while has_gauges(vehicle) and name != vehicle.first:
        stop = edit(search, name)
        after = search.stops[stop.next]
        route = from_ceilings(vehicle, after.ceilings)
        route = come(vehicle, search, way_into(vehicle, search, after), route)
        route = join(vehicle, serve(vehicle, search.jobs[name]), route)
        if not (keep_ceilings(route, stop.ceilings) or is_due):
            return
        is_due, name = is_due and name != first, stop.previous
        search.crew.work += 2


@helper
def settle(search: Search, before: int, after: int) -> None:
    """Bring a route up to date after all between these two stops has changed."""
    pass_forward(search, search.stops[before].next, after)
    pass_backward(search, search.stops[after].previous, before)
