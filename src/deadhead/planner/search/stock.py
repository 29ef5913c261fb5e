"""Kernels that read the search's routes out: their figures, their room, and their stops."""

from typing import Any

from deadhead.kernels.arrays import Ints, Records
from deadhead.kernels.intrinsics import by_reference
from deadhead.kernels.jit import kernel
from deadhead.model.fields import NONE
from deadhead.model.routes import AT_END
from deadhead.planner.search.editing import up_to, way_in_tally
from deadhead.planner.search.foresight import end_cost, queue_cost
from deadhead.planner.search.loyalty import changes_in
from deadhead.planner.search.state import Search, route_tally
from deadhead.planner.search.ways import DIRECT, go, trace_relay, way_into
from deadhead.rules import energy, totals
from deadhead.rules.book import finish_time
from deadhead.rules.stretch import closing, join, only_with


@kernel
def take_stock(view: Search, figures: Records) -> tuple[int, float, float]:
    """Fill in the figures. Return how many requests are unassigned, their value, and `moves`."""
    search = by_reference(view)
    moves = 0.0
    for name in range(len(search.vehicles)):
        vehicle, own = search.vehicles[name], figures[name]
        tally, end = route_tally(search, vehicle), search.stops[vehicle.last]
        if search.crew.move_cost:
            moves += search.crew.move_cost * changes_in(search, vehicle)
            moves += queue_cost(vehicle, tally) + end_cost(search, vehicle, end.previous, end.name)
        if tally.requests:
            route = up_to(vehicle, search.stops[end.previous])
            route = go(vehicle, search, route, way_into(vehicle, search, end))
            own.finish = finish_time(vehicle, join(vehicle, route, closing(vehicle)), tally)
            own.busy = totals.finish(vehicle, tally) - vehicle.shift_start
            own.is_used, own.distance, own.work = True, tally.distance, totals.work(vehicle, tally)
    unassigned, lost = 0, 0.0
    for request in range(len(search.jobs)):
        if search.stops[request].vehicle == NONE:
            unassigned, lost = unassigned + 1, lost + search.jobs[request].value
    return unassigned, lost, moves


@kernel
def most_room(view: Search) -> float:
    """Return the longest distance that any vehicle has hours for between two of its stops."""
    search = by_reference(view)
    most = 0.0
    for name in range(len(search.stops)):
        stop = search.stops[name]
        if stop.vehicle != NONE:
            vehicle = search.vehicles[stop.vehicle]
            rest = totals.minus(route_tally(search, vehicle), way_in_tally(stop))
            most = max(most, totals.spare_time(vehicle, rest) / vehicle.pace)
    return most


@kernel
def read_out(view: Search, start: Ints, requests: Ints, recharges: Records) -> None:
    search = by_reference(view)
    served = made = 0
    for name in range(len(search.vehicles)):
        vehicle = search.vehicles[name]
        stop = search.stops[vehicle.first]
        while stop.name != vehicle.last:
            stop = search.stops[stop.next]
            if stop.via != DIRECT:
                _read_recharges(vehicle, search, stop, recharges[made:])
                made += stop.recharges
            if stop.name != vehicle.last:
                requests[served], served = stop.name, served + 1
        start[name + 1] = served


@only_with(energy, otherwise=lambda *_: None)
def _read_recharges(vehicle: Records, search: Any, stop: Records, recharges: Records) -> None:
    for index in range(trace_relay(vehicle, search, stop.via)[0]):
        recharge = recharges[index]
        recharge.vehicle, recharge.charger = vehicle.name, search.crew.relay[index]
        recharge.before = AT_END if stop.name == vehicle.last else stop.name
