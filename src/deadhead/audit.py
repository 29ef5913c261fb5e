"""Check anyone's plan against the tables: its ids, its rules and the totals that it claims."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from deadhead.model.faults import Rule, begins_break, faults_in, homeward_faults, owes_break
from deadhead.model.figures import Figures
from deadhead.model.instance import Instance
from deadhead.model.plan import gap_between
from deadhead.model.problem import Problem
from deadhead.model.roster import Duty, Roster, charger_at, fit_roster, respell
from deadhead.model.rounding import TOLERANCE, loosened
from deadhead.model.timetable import Timetable, make_timetable
from deadhead.wording.barred import describe_trespasses
from deadhead.wording.faults import (
    MISSING,
    SERVED_AND_UNASSIGNED,
    describe_fault,
    describe_short_break,
)

_GAP_ROUNDING = 1e-4  # a file may give its gap to a hundredth of a percent


@dataclass(frozen=True)
class Verdict:
    faults: list[str]
    served: int
    vehicles_used: int
    total_time: float | None  # None where the routes can't be driven as they are written
    warnings: list[str] = field(default_factory=list)  # broken rules that nobody can help any more
    # Beyond the tables' rows: the past may hold more, and nobody waits for what is settled.
    more_requests: int = 0
    more_vehicles: int = 0


def audit(instance: Instance, roster: Roster, past: Figures | None = None) -> Verdict:
    """The roster's claims include the `past`, whose `vehicles` are those of the whole plan."""
    roster = respell(roster, instance)
    misfits = list(_misfits(instance, roster))
    routes = fit_roster(roster, instance)
    timetable = make_timetable(instance.problem, routes)
    misfits += describe_trespasses(instance, timetable)
    broken = faults_in(instance.problem, timetable)
    faults = misfits + list(_unaccounted(instance, roster))
    homeward = homeward_faults(instance.problem, timetable, broken)
    faults += [describe_fault(instance, fault) for fault in broken if fault not in homeward]
    faults += _skipped_breaks(instance, roster, {f.vehicle for f in broken if f.rule is Rule.BREAK})
    measurable = not misfits and all(fault.rule is not Rule.NO_WAY for fault in broken)
    figures = _figures(instance.problem, timetable, past or Figures())
    if measurable:
        faults += _false_claims(roster.claims, figures)
    total_time = figures.total_time if measurable else None
    warnings = [describe_fault(instance, fault) for fault in homeward]
    return Verdict(faults, len(routes.requests), len(timetable.used), total_time, warnings)


def _figures(problem: Problem, timetable: Timetable, past: Figures) -> Figures:
    return Figures(
        past.loaded_time + timetable.loaded_time,
        past.empty_time + timetable.empty_time,
        past.cost + timetable.cost(problem),
        max(past.finish_time, timetable.finish_time),
        past.vehicles or len(timetable.used),
    )


def _misfits(instance: Instance, roster: Roster) -> Iterator[str]:
    """Yield what keeps the routes from being timed just as they are written."""
    vehicles, requests = set(instance.vehicle_ids), set(instance.request_ids)
    for name, count in Counter(duty.vehicle for duty in roster.duties).items():
        if name not in vehicles:
            yield f"Unknown vehicle {name}: it is not in the fleet."
        elif count > 1:
            yield f"Vehicle {name} has {count} routes, not one."
    for name, count in Counter(name for duty in roster.duties for name in duty.requests).items():
        if name not in requests:
            yield f"Unknown request {name}: it is not in the requests table."
        elif count > 1:
            yield f"Request {name} is repeated: it is served {count} times."
    for vehicle, duty in _known_duties(instance, roster):
        for spot in dict.fromkeys(spot for spots in duty.recharges.values() for spot in spots):
            if charger_at(instance, vehicle, spot) is None:
                yield (
                    f"Vehicle {duty.vehicle} recharges at {spot}, which is neither its home nor a "
                    "charger. If the plan was made with --chargers, give them here too."
                )


def _known_duties(instance: Instance, roster: Roster) -> list[tuple[int, Duty]]:
    fleet = {name: vehicle for vehicle, name in enumerate(instance.vehicle_ids)}
    return [(fleet[duty.vehicle], duty) for duty in roster.duties if duty.vehicle in fleet]


def _skipped_breaks(instance: Instance, roster: Roster, reported: set[int]) -> Iterator[str]:
    """A route may have room for its break, while the stops that the driver gets leave it out."""
    for number, duty in _known_duties(instance, roster):
        vehicle, hours = instance.problem.fleet[number], duty.hours
        if hours is None or number in reported or not vehicle["break_length"]:
            continue
        if not owes_break(vehicle, loosened(hours.start), hours.finish):
            continue
        rests = [(begin, end) for begin, end in hours.breaks if begins_break(vehicle, begin)]
        length = float(vehicle["break_length"])
        if not rests:
            yield f"Vehicle {duty.vehicle} is owed a break, but its stops have none in time."
        elif all(_is_above(begin + length, end) for begin, end in rests):
            longest = max(end - begin for begin, end in rests)
            yield describe_short_break(instance, duty.vehicle, longest, length)


def _unaccounted(instance: Instance, roster: Roster) -> Iterator[str]:
    served = {name for duty in roster.duties for name in duty.requests}
    left_out, known = Counter(roster.unassigned), set(instance.request_ids)
    for name in instance.request_ids:
        if name not in served and name not in left_out:
            yield MISSING.format(name)
    for name, count in left_out.items():
        if name not in known:
            yield f"Unknown request {name} is listed as unassigned."
        elif name in served:
            yield SERVED_AND_UNASSIGNED.format(name)
        elif count > 1:
            yield f"Request {name} is repeated: it is listed as unassigned {count} times."
    for duty in roster.duties:
        for name in sorted(set(filter(None, duty.recharges)).difference(duty.requests)):
            yield f"Vehicle {duty.vehicle} recharges before request {name}, which it doesn't serve."


def _false_claims(claims: dict[str, float], figures: Figures) -> Iterator[str]:
    for key in ("total_time", "loaded_time", "empty_time", "cost"):
        true = getattr(figures, key)
        if not math.isclose(claims.get(key, true), true, rel_tol=TOLERANCE, abs_tol=TOLERANCE):
            yield _false_claim(key, claims[key], "the routes take", true)
    reached = {
        "empty_bound": figures.empty_time,
        "finish_bound": figures.finish_time,
        "cost_bound": figures.cost,
        "vehicles_bound": figures.vehicles,
    }
    for key, true in reached.items():
        if _is_above(claims.get(key, 0.0), true):
            yield _false_claim(key, claims[key], "its own routes take only", true)
    # Another planner may have its vehicles wait, so only too early a finish is false.
    if _is_above(figures.finish_time, claims.get("finish_time", math.inf)):
        earliest = figures.finish_time
        yield _false_claim("finish_time", claims["finish_time"], "the earliest is", earliest)
    total, bound = figures.total_time, claims.get("lower_bound")
    if bound is not None and _is_above(bound, total):
        yield _false_claim("lower_bound", bound, "its own routes take only", total)
    elif (gap := gap_between(total, bound)) and claims.get("gap", gap) < gap - _GAP_ROUNDING:
        yield _false_claim("gap", claims["gap"], "its routes and its bound give", gap)


def _is_above(value: float, other: float) -> bool:
    """A file may round the figures that it states, so these get more leeway than limits do."""
    return value > other + TOLERANCE * max(abs(other), 1.0)


def _false_claim(key: str, claimed: float, truth: str, true: float) -> str:
    off = f"{abs(true - claimed):.4g}"
    return f"The plan gives {key} as {claimed:.10g}, but {truth} {true:.10g} (off by {off})."
