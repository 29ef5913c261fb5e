"""The stops that routes are made of, before they have times."""

import numpy as np

from deadhead.kernels.arrays import Ints, Records, offsets, record
from deadhead.kernels.jit import helper, kernel
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.routes import AT_END, HOME, Routes

START, PICKUP, DROPOFF, RECHARGE, RETURN, BREAK = range(6)
ACTIONS = ("start", "pickup", "dropoff", "recharge", "return", "break")

STOP = record(
    action=np.int32,
    vehicle=np.int32,
    request=np.int32,  # NONE but at a pickup or a drop-off
    point=np.int32,
    distance=np.float64,  # from the stop before
    arrive=np.float64,
    wait=np.float64,  # until the work there may begin
    stay=np.float64,  # after that work, rather than wait at the next stop
    depart=np.float64,
)


def list_stops(problem: Problem, routes: Routes) -> tuple[Ints, Records]:
    """Return where each vehicle's stops start, and the stops. Breaks are not among them."""
    loads = np.diff(routes.start)
    recharges = np.bincount(routes.recharges["vehicle"], minlength=problem.vehicle_count)
    start = offsets((loads > 0) * (1 + problem.fleet["returns"]) + 2 * loads + recharges)
    stops = np.zeros(start[-1], STOP)
    _list_stops(routes, problem.request_count, problem.fleet, problem.chargers, stops)
    return start, stops


@kernel
def _list_stops(routes: Routes, count: int, fleet: Records, chargers: Ints, stops: Records) -> None:
    row = done = 0
    for name in range(len(fleet)):
        first, last = routes.start[name], routes.start[name + 1]
        if first == last:
            continue
        row = _add_stop(stops, row, START, name, NONE, 2 * count + name)
        for visit in range(first, last + 1):
            request = routes.requests[visit] if visit < last else AT_END
            while done < len(routes.recharges):
                recharge = routes.recharges[done]
                if recharge.vehicle != name or recharge.before != request:
                    break
                site = fleet[name].home if recharge.charger == HOME else chargers[recharge.charger]
                row, done = _add_stop(stops, row, RECHARGE, name, NONE, 2 * count + site), done + 1
            if visit < last:
                row = _add_stop(stops, row, PICKUP, name, request, request)
                row = _add_stop(stops, row, DROPOFF, name, request, count + request)
        if fleet[name].returns:
            row = _add_stop(stops, row, RETURN, name, NONE, 2 * count + fleet[name].end)


@helper
def _add_stop(stops: Records, row: int, action: int, vehicle: int, request: int, point: int) -> int:
    stop = stops[row]
    stop.action = action
    stop.vehicle = vehicle
    stop.request = request
    stop.point = point
    return row + 1
