"""Find the rules that routes break."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Records
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.model.timetable import DROPOFF, PICKUP, RECHARGE, START, Timetable, make_timetable

TOLERANCE = 1e-6


class Rule(Enum):
    NO_WAY = "no_way"  # a leg that the distance table doesn't allow
    PAYLOAD = "payload"
    RANGE = "range"
    DUE = "due"
    SHIFT_END = "shift_end"


@dataclass(frozen=True)
class Fault:
    """`value` is what the plan needs, and `limit` is what the rule allows."""

    rule: Rule
    vehicle: int
    request: int  # the one concerned; for a charge or a way home, the last one before it
    value: float
    limit: float

    @property
    def size(self) -> float:
        return self.value - self.limit


def exceeds(value: Floats | float, limit: Floats | float) -> Flags:
    """Tell whether a value is over its limit by more than rounding explains."""
    return np.greater(value, limit + TOLERANCE * np.maximum(1.0, np.abs(limit)))


def find_faults(problem: Problem, routes: Routes) -> list[Fault]:
    """Return each violation, by vehicle. Requests that are in no route are not looked at."""
    return faults_in(problem, make_timetable(problem, routes))


def faults_in(problem: Problem, timetable: Timetable) -> list[Fault]:
    faults = list(_impossible_legs(problem, timetable.stops))
    # Times and distances that include an impossible leg mean nothing.
    stranded = {fault.vehicle for fault in faults}
    if problem.limits:
        faults += [
            fault
            for fault in _broken_limits(problem, timetable)
            if fault.rule is Rule.PAYLOAD or fault.vehicle not in stranded
        ]
    return sorted(faults, key=lambda fault: fault.vehicle)


def _impossible_legs(problem: Problem, stops: Records) -> Iterator[Fault]:
    no_way = problem.space.no_way
    for row in np.flatnonzero(stops["distance"] >= no_way):
        request = stops["request"][row if stops["request"][row] >= 0 else row - 1]
        yield Fault(Rule.NO_WAY, int(stops["vehicle"][row]), int(request), np.inf, no_way)


def _broken_limits(problem: Problem, timetable: Timetable) -> Iterator[Fault]:
    stops, requests, fleet = timetable.stops, problem.requests, problem.fleet
    if len(stops) == 0:
        return
    pickups = stops[stops["action"] == PICKUP]
    weight = requests["weight"][pickups["request"]]
    yield from _over(Rule.PAYLOAD, pickups, weight, fleet["payload"][pickups["vehicle"]])

    dropoffs = stops[stops["action"] == DROPOFF]
    yield from _over(Rule.DUE, dropoffs, dropoffs["arrive"], requests["due"][dropoffs["request"]])

    ends, drained = _charges(stops)
    yield from _over(Rule.RANGE, ends, drained, fleet["range"][ends["vehicle"]])

    last = timetable.last_stops
    yield from _over(Rule.SHIFT_END, last, last["depart"], fleet["shift_end"][last["vehicle"]])


def _charges(stops: Records) -> tuple[Records, Floats]:
    """Return the last drop-off made on each charge, and the distance covered on that charge."""
    begins = stops["action"] == START
    begins[1:] |= stops["action"][:-1] == RECHARGE
    firsts = np.flatnonzero(begins)
    dropoff_rows = np.where(stops["action"] == DROPOFF, np.arange(len(stops)), 0)
    ends = stops[np.maximum.reduceat(dropoff_rows, firsts)]
    return ends, np.add.reduceat(stops["distance"], firsts)


def _over(rule: Rule, stops: Records, values: Floats, limits: Floats) -> Iterator[Fault]:
    for row in np.flatnonzero(exceeds(values, limits)):
        vehicle, request = int(stops["vehicle"][row]), int(stops["request"][row])
        yield Fault(rule, vehicle, request, float(values[row]), float(limits[row]))
