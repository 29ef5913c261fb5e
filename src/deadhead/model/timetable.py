"""The one place that turns routes into stops with times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, offsets, record
from deadhead.kernels.jit import helper, kernel
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.space.distance import Space, distance

START, PICKUP, DROPOFF, RECHARGE, RETURN = range(5)
ACTIONS = ("start", "pickup", "dropoff", "recharge", "return")

STOP = record(
    action=np.int32,
    vehicle=np.int32,
    request=np.int32,  # -1 at the depot
    point=np.int32,
    distance=np.float64,  # from the stop before
    arrive=np.float64,
    wait=np.float64,  # until the load is ready
    depart=np.float64,
)


@dataclass(frozen=True, eq=False)
class Timetable:
    """Vehicle v makes `stops[start[v]:start[v + 1]]`. An unused vehicle makes none."""

    start: Ints
    stops: Records
    pace: Floats

    @cached_property
    def used(self) -> Ints:
        return np.flatnonzero(np.diff(self.start))

    @cached_property
    def loaded_distance(self) -> Floats:
        return self._by_vehicle(self.stops["action"] == DROPOFF)

    @cached_property
    def empty_distance(self) -> Floats:
        return self._by_vehicle(self.stops["action"] != DROPOFF)

    @property
    def loaded_time(self) -> float:
        return float((self.loaded_distance * self.pace).sum())

    @property
    def empty_time(self) -> float:
        return float((self.empty_distance * self.pace).sum())

    @property
    def total_time(self) -> float:
        return self.loaded_time + self.empty_time

    @property
    def last_stops(self) -> Records:
        """The stop at which each used vehicle finishes."""
        return self.stops[self.start[self.used + 1] - 1]

    @property
    def finish_time(self) -> float:
        return float(self.last_stops["depart"].max(initial=0.0))

    def _by_vehicle(self, legs: Flags) -> Floats:
        lengths = np.where(legs, self.stops["distance"], 0.0)
        return np.bincount(self.stops["vehicle"], lengths, len(self.pace)).astype(np.float64)


def make_timetable(problem: Problem, routes: Routes) -> Timetable:
    """Time every stop as early as the rules allow. Broken rules are timed too, not refused."""
    loads = np.diff(routes.start)
    recharges = np.bincount(routes.vehicles[routes.recharge], minlength=problem.vehicle_count)
    start = offsets((loads > 0) * (1 + problem.fleet["returns"]) + 2 * loads + recharges)
    stops = np.zeros(start[-1], STOP)
    _list_stops(routes, problem.request_count, problem.fleet, stops)
    _time_stops(problem.space, problem.requests, problem.fleet, stops)
    return Timetable(start, stops, problem.pace)


def total_time(problem: Problem, routes: Routes) -> float:
    return make_timetable(problem, routes).total_time


@kernel
def _list_stops(routes: Routes, request_count: int, fleet: Records, stops: Records) -> None:
    row = 0
    for vehicle in range(len(fleet)):
        first, last = routes.start[vehicle], routes.start[vehicle + 1]
        if first == last:
            continue
        depot = 2 * request_count + vehicle
        row = _add_stop(stops, row, START, vehicle, -1, depot)
        for visit in range(first, last):
            request = routes.requests[visit]
            if routes.recharge[visit]:
                row = _add_stop(stops, row, RECHARGE, vehicle, -1, depot)
            row = _add_stop(stops, row, PICKUP, vehicle, request, request)
            row = _add_stop(stops, row, DROPOFF, vehicle, request, request_count + request)
        if fleet[vehicle].returns:
            row = _add_stop(stops, row, RETURN, vehicle, -1, depot)


@helper
def _add_stop(stops: Records, row: int, action: int, vehicle: int, request: int, point: int) -> int:
    stop = stops[row]
    stop.action = action
    stop.vehicle = vehicle
    stop.request = request
    stop.point = point
    return row + 1


@kernel
def _time_stops(space: Space, requests: Records, fleet: Records, stops: Records) -> None:
    for row in range(len(stops)):
        stop = stops[row]
        vehicle = fleet[stop.vehicle]
        if stop.action == START:
            stop.arrive = stop.depart = vehicle.shift_start
            continue
        before = stops[row - 1]
        stop.distance = distance(space, before.point, stop.point)
        stop.arrive = stop.depart = before.depart + stop.distance * vehicle.pace
        if stop.action == RECHARGE:
            stop.depart += vehicle.recharge
        elif stop.action == DROPOFF:
            stop.depart += requests[stop.request].service
        elif stop.action == PICKUP:
            loading = max(stop.arrive, requests[stop.request].ready)
            if before.action == START:  # leave just in time, rather than wait at the first pickup
                before.arrive = before.depart = before.depart + (loading - stop.arrive)
                stop.arrive = loading
            stop.wait = loading - stop.arrive
            stop.depart = loading + requests[stop.request].service
