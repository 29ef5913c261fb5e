"""Find the rules that routes break: the slow, obvious twin of each rule that the planner keeps."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Records
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.rounding import exceeds
from deadhead.model.routes import Routes
from deadhead.model.stops import BREAK, DROPOFF, PICKUP, RECHARGE, START
from deadhead.model.timetable import Timetable, make_timetable


class Rule(Enum):
    NO_WAY = auto()  # a leg that a table leaves out, or that zones cut off
    PIN = auto()
    SKILL = auto()
    PAYLOAD = auto()
    MAX_REQUESTS = auto()
    NO_BATTERY = auto()  # a recharge by a vehicle without a range
    RANGE = auto()
    PICKUP_BY = auto()
    DUE = auto()
    SHIFT_END = auto()
    BREAK = auto()


@dataclass(frozen=True)
class Fault:
    """`value` is what the plan needs, and `limit` is what the rule allows."""

    rule: Rule
    vehicle: int
    request: int  # the one concerned; between requests the last one before, or else the first
    value: float = 0.0
    limit: float = 0.0

    @property
    def size(self) -> float:
        return self.value - self.limit


def find_faults(problem: Problem, routes: Routes) -> list[Fault]:
    """Return each violation, by vehicle. Requests that are in no route are not looked at."""
    return faults_in(problem, make_timetable(problem, routes))


def faults_in(problem: Problem, timetable: Timetable) -> list[Fault]:
    stops = timetable.stops
    faults = list(_where(Rule.NO_WAY, stops, stops["distance"] >= problem.space.no_way))
    # Times and distances that include an impossible leg mean nothing.
    stranded = {fault.vehicle for fault in faults}
    has_no_range = np.isinf(problem.fleet["range"])[stops["vehicle"]]
    faults += _where(Rule.NO_BATTERY, stops, (stops["action"] == RECHARGE) & has_no_range)
    if problem.limits and len(stops):
        faults += _wrong_loads(problem, timetable)
        for twin in (_flat_batteries, _late_stops, _missed_breaks):
            faults += [fault for fault in twin(problem, timetable) if fault.vehicle not in stranded]
    return sorted(faults, key=lambda fault: fault.vehicle)


def homeward_faults(problem: Problem, timetable: Timetable, faults: list[Fault]) -> list[Fault]:
    """Return the faults of routes that serve nothing, and only take a vehicle to its end."""
    if not faults:
        return []
    pickups = timetable.stops[timetable.stops["action"] == PICKUP]
    homeward = set(pickups["vehicle"][problem.requests["is_anchor"][pickups["request"]]].tolist())
    return [fault for fault in faults if fault.vehicle in homeward]


def _wrong_loads(problem: Problem, timetable: Timetable) -> Iterator[Fault]:
    pickups = timetable.stops[timetable.stops["action"] == PICKUP]
    requests, fleet, carriers = problem.requests, problem.fleet, pickups["vehicle"]
    pin, needs, weight = (
        requests[key][pickups["request"]] for key in ("vehicle", "needs", "weight")
    )
    yield from _where(Rule.PIN, pickups, (pin != NONE) & (pin != carriers))
    yield from _where(Rule.SKILL, pickups, ~problem.qualified[fleet["skills"][carriers], needs])
    yield from _over(Rule.PAYLOAD, pickups, weight, fleet["payload"][carriers])
    used, first, served = np.unique(carriers, return_index=True, return_counts=True)
    served -= requests["is_anchor"][pickups["request"][first]]
    yield from _over(
        Rule.MAX_REQUESTS, pickups[first], served.astype(np.float64), fleet["max_requests"][used]
    )


def _flat_batteries(problem: Problem, timetable: Timetable) -> Iterator[Fault]:
    fleet = problem.fleet
    stops = timetable.stops[np.isfinite(fleet["range"])[timetable.stops["vehicle"]]]
    if len(stops) == 0:
        return
    battery, loaded_range, charge, payload = (
        fleet[key][stops["vehicle"]] for key in ("range", "loaded_range", "charge", "payload")
    )
    aboard = np.where(stops["action"] == DROPOFF, problem.requests["weight"][stops["request"]], 0.0)
    drain, heavy = stops["distance"].copy(), (loaded_range != battery) & (aboard > 0)
    drain[heavy] *= 1 + (battery[heavy] / loaded_range[heavy] - 1) * aboard[heavy] / payload[heavy]
    is_first = stops["action"] == START
    drain[is_first] = (battery - charge)[is_first]
    is_first[1:] |= stops["action"][:-1] == RECHARGE
    firsts = np.flatnonzero(is_first)
    ends = _with_requests(stops)[np.append(firsts[1:], len(stops)) - 1]
    yield from _over(Rule.RANGE, ends, np.add.reduceat(drain, firsts), battery[firsts])


def _late_stops(problem: Problem, timetable: Timetable) -> Iterator[Fault]:
    for rule, action, key in ((Rule.PICKUP_BY, PICKUP, "pickup_by"), (Rule.DUE, DROPOFF, "due")):
        stops = timetable.stops[timetable.stops["action"] == action]
        limits = problem.requests[key][stops["request"]]
        yield from _over(rule, stops, stops["arrive"] + stops["wait"], limits)
    last = timetable.last_stops
    yield from _over(
        Rule.SHIFT_END, last, last["depart"], problem.fleet["shift_end"][timetable.used]
    )


def _missed_breaks(problem: Problem, timetable: Timetable) -> Iterator[Fault]:
    stops, first = timetable.stops, timetable.stops[timetable.start[timetable.used]]
    is_owed = owes_break(
        problem.fleet[timetable.used], first["depart"], timetable.last_stops["depart"]
    )
    breaks = stops[stops["action"] == BREAK]
    is_in_time = begins_break(problem.fleet[breaks["vehicle"]], breaks["arrive"] + breaks["wait"])
    for vehicle in np.setdiff1d(timetable.used[is_owed], breaks["vehicle"][is_in_time]).tolist():
        yield Fault(Rule.BREAK, vehicle, NONE)


def owes_break(fleet: Records, start: Floats | float, finish: Floats | float) -> Flags:
    """Tell whether a vehicle is at work both before its break may begin and after it must."""
    is_early = (start < fleet["break_from"]) | fleet["is_at_work"]
    return (fleet["break_length"] > 0) & is_early & exceeds(finish, fleet["break_by"])


def begins_break(fleet: Records, time: Floats | float) -> Flags:
    """Tell whether a break may begin at this time."""
    return ~exceeds(fleet["break_from"], time) & ~exceeds(time, fleet["break_by"])


def _with_requests(stops: Records) -> Records:
    """Give the stops between requests the request before them, or else the route's first."""
    named, rows = stops.copy(), np.arange(len(stops))
    has_one = stops["request"] != NONE
    before = np.maximum.accumulate(np.where(has_one, rows, 0))
    after = np.minimum.accumulate(np.where(has_one, rows, rows[-1])[::-1])[::-1]
    is_same_route = has_one[before] & (stops["vehicle"][before] == stops["vehicle"])
    named["request"] = stops["request"][np.where(is_same_route, before, after)]
    return named


def _where(rule: Rule, stops: Records, is_broken: Flags) -> Iterator[Fault]:
    if is_broken.any():
        for stop in _with_requests(stops)[is_broken]:
            yield Fault(rule, int(stop["vehicle"]), int(stop["request"]))


def _over(rule: Rule, stops: Records, values: Floats, limits: Floats) -> Iterator[Fault]:
    for row in np.flatnonzero(exceeds(values, limits)):
        vehicle, request = int(stops["vehicle"][row]), int(stops["request"][row])
        yield Fault(rule, vehicle, request, float(values[row]), float(limits[row]))
