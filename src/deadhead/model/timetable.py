"""The one place that gives stops their times."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.model.problem import Problem
from deadhead.model.rests import add_breaks
from deadhead.model.routes import Routes
from deadhead.model.stops import BREAK, DROPOFF, PICKUP, RECHARGE, START, list_stops
from deadhead.space.distance import Space, distance

_LEAST_WAIT = 1e-14  # a wait that is a smaller share of the clock is only rounding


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

    @property
    def distance(self) -> Floats:
        return self.loaded_distance + self.empty_distance

    def cost(self, problem: Problem) -> float:
        fleet = problem.fleet
        return float(fleet["fixed_cost"][self.used].sum() + fleet["distance_cost"] @ self.distance)

    def work(self, problem: Problem) -> Floats:
        """Return each vehicle's travel and service."""
        pickups = self.stops[self.stops["action"] == PICKUP]
        service = problem.handling[pickups["request"]]
        return self.distance * self.pace + np.bincount(pickups["vehicle"], service, len(self.pace))

    def _by_vehicle(self, legs: Flags) -> Floats:
        lengths = np.where(legs, self.stops["distance"], 0.0)
        return np.bincount(self.stops["vehicle"], lengths, len(self.pace)).astype(np.float64)


class _Tables(NamedTuple):
    space: Space
    requests: Records
    fleet: Records
    chargers: Ints


def make_timetable(problem: Problem, routes: Routes) -> Timetable:
    """Finish every request as early as the rules allow. Broken rules are timed too, not refused."""
    (start, stops), free_from = list_stops(problem, routes), problem.fleet["shift_start"].copy()
    if "break_length" in problem.limits:
        start, stops, free_from = add_breaks(problem, start, stops)
    tables = _Tables(problem.space, problem.requests, problem.fleet, problem.chargers)
    _time_stops(tables, free_from, stops)
    return Timetable(start, stops, problem.pace)


def total_time(problem: Problem, routes: Routes) -> float:
    return make_timetable(problem, routes).total_time


@kernel
def _time_stops(tables: _Tables, free_from: Floats, stops: Records) -> None:
    for row in range(len(stops)):
        stop = stops[row]
        vehicle = tables.fleet[stop.vehicle]
        if stop.action == START:
            stop.arrive = stop.depart = free_from[stop.vehicle]
            continue
        stop.distance = distance(tables.space, stops[row - 1].point, stop.point)
        stop.arrive = stops[row - 1].depart + stop.distance * vehicle.pace
        opens, takes = _work_at(tables, stop)
        begin = max(stop.arrive, opens)
        stop.wait, stop.depart = begin - stop.arrive, begin + takes
        if stop.wait and (stop.wait < _LEAST_WAIT * begin or _wait_before(tables, stops, row)):
            stop.arrive, stop.wait = begin, 0.0


@inline
def _work_at(tables: _Tables, stop: Records) -> tuple[float, float]:
    """Return when the work at a stop may begin, and how long it takes."""
    vehicle = tables.fleet[stop.vehicle]
    if stop.action == PICKUP:
        return _boarding_time(tables, stop), tables.requests[stop.request].service
    if stop.action == DROPOFF:
        request = tables.requests[stop.request]
        return request.dropoff_from, request.dropoff_service
    if stop.action == BREAK:
        return vehicle.break_from, vehicle.break_length
    return 0.0, vehicle.recharge if stop.action == RECHARGE else 0.0


@inline
def _boarding_time(tables: _Tables, pickup: Records) -> float:
    """As far as the windows allow, wait before loading rather than with the load aboard."""
    request = tables.requests[pickup.request]
    if request.dropoff_from == 0:
        return request.ready
    load = distance(tables.space, pickup.point, pickup.point + len(tables.requests))
    ride = request.service + load * tables.fleet[pickup.vehicle].pace
    return max(request.ready, min(request.pickup_by, request.dropoff_from - ride))


@helper
def _wait_before(tables: _Tables, stops: Records, row: int) -> bool:
    """Spend a stop's wait at the start, at home or at a charger, if that is where it comes from."""
    wait, before, first = stops[row].wait, stops[row - 1], row - 1
    while stops[first].action == RECHARGE:
        first -= 1
    if stops[first].action == START:
        for earlier in range(first, row):
            stops[earlier].arrive += wait
            stops[earlier].depart += wait
        return True
    if before.action == PICKUP or stops[row].distance == 0 or not _is_at_base(tables, before):
        return False
    before.stay, before.depart = wait, before.depart + wait
    return True


@inline
def _is_at_base(tables: _Tables, stop: Records) -> bool:
    vehicle, sites = tables.fleet[stop.vehicle], 2 * len(tables.requests)
    is_there = distance(tables.space, stop.point, sites + vehicle.home) == 0
    for charger in range(len(tables.chargers) if vehicle.range < np.inf else 0):
        is_there |= distance(tables.space, stop.point, sites + tables.chargers[charger]) == 0
    return is_there
