"""Why a request is left out."""

import math

import polars as pl

from deadhead.model.fields import NONE
from deadhead.model.instance import Instance
from deadhead.model.present import GONE
from deadhead.model.solution import Obstacle, Refusal
from deadhead.model.units import Units, units_of
from deadhead.wording.barred import explain_barred
from deadhead.wording.detours import detour_limit
from deadhead.wording.figures import count, duration, measures, moments

# Each follows a count of requests, in the summary's groups.
CAUSES = {
    Obstacle.IN_ZONE.cause: "in a zone",
    Obstacle.OFF_ROAD.cause: "too far from a usable road",
    Obstacle.UNREACHABLE.cause: "that no vehicle can reach directly",
    Obstacle.NO_SKILL.cause: "needing skills that no vehicle has",
    Obstacle.TOO_HEAVY.cause: "too heavy for every vehicle",
    Obstacle.OUT_OF_RANGE.cause: "out of every vehicle's range",
    Obstacle.TOO_LATE.cause: "too late for the deadline, even if served first",
    Obstacle.SHIFT_TOO_SHORT.cause: "too long or too late for every shift",
    Obstacle.NO_ROOM.cause: "possible alone, but no vehicle has room",
    Obstacle.NO_TIME.cause: "possible alone, but planning stopped before room was found",
    GONE: "aboard or pinned to a vehicle that has left the fleet",
}

# For requests that only some vehicles may serve, where the words above would be false.
_CAUSES_AMONG_FEW = {
    Obstacle.UNREACHABLE.cause: "that no vehicle allowed can reach directly",
    Obstacle.NO_SKILL.cause: "needing skills that no vehicle allowed has",
    Obstacle.TOO_HEAVY.cause: "too heavy for every vehicle allowed",
    Obstacle.OUT_OF_RANGE.cause: "out of range for every vehicle allowed",
    Obstacle.TOO_LATE.cause: "too late for every vehicle allowed, even if served first",
    Obstacle.SHIFT_TOO_SHORT.cause: "too long or too late for the shift of every vehicle allowed",
    Obstacle.NO_ROOM.cause: "possible alone, but no vehicle allowed has room",
}
_MARKS_OF_FEW = ["is pinned to vehicle", "among the vehicles with that"]


def explain_group(cause: str, reasons: pl.Series) -> str:
    """Return what holds for all these requests. A saved plan has only their reasons to go by."""
    if cause in _CAUSES_AMONG_FEW and reasons.str.contains_any(_MARKS_OF_FEW).any():
        return _CAUSES_AMONG_FEW[cause]
    return CAUSES.get(cause, cause)


def explain_refusal(instance: Instance, request: int, refusal: Refusal) -> str:
    """Return a phrase whose subject is the request."""
    if refusal.obstacle in (Obstacle.IN_ZONE, Obstacle.OFF_ROAD):
        return explain_barred(instance, request)
    phrase = _explain_among_usable(instance, request, refusal)
    barred = instance.problem.vehicle_count - len(instance.usable.vehicles)
    if (
        barred
        and len(instance.usable.vehicles)
        and instance.problem.requests["vehicle"][request] == NONE
    ):
        why = "can work no more" if instance.usable.is_off_duty.any() else "must stay idle"
        return f"{phrase} (not counting {count(barred, 'vehicle')} that {why})"
    return phrase


def _explain_among_usable(instance: Instance, request: int, refusal: Refusal) -> str:
    own = instance.problem.requests[request]
    pin, needs = int(own["vehicle"]), int(own["needs"])
    skills = ", ".join(instance.needs[needs]) if needs else ""
    if refusal.obstacle is Obstacle.NO_SKILL:
        if pin != NONE:
            name = instance.vehicle_ids[pin]
            return f"needs {skills}, but is pinned to vehicle {name}, which lacks a skill for it"
        among = " that can reach it" if instance.problem.space.has_gaps else ""
        return f"needs {skills}, and no vehicle{among} has all of that in its skills"
    phrase = _too_far_round(instance, request, refusal)
    if refusal.obstacle is Obstacle.TAKES_NONE and instance.present:
        phrase = "finds no room: every vehicle that could carry it has had its max_requests"
    phrase = phrase or _phrase(refusal, units_of(instance), _is_round_trip(instance))
    if pin != NONE:
        return (
            f"is pinned to vehicle {instance.vehicle_ids[pin]}, and with only that one it {phrase}"
        )
    return f"needs {skills}, and among the vehicles with that it {phrase}" if skills else phrase


def _too_far_round(instance: Instance, request: int, refusal: Refusal) -> str:
    if refusal.obstacle is not Obstacle.UNREACHABLE:
        return ""
    if not (limit := detour_limit(instance, request, instance.problem.request_count + request)):
        return ""
    ends = "from its pickup to its drop-off"
    if refusal.needs != math.inf:
        ends = "for any vehicle to its pickup, or home from its drop-off,"
    return f"is unreachable: no way round the zones {ends} stays {limit}"


def _is_round_trip(instance: Instance) -> bool:
    """Tell whether every charge is for an even drain, from home and back."""
    problem = instance.problem
    return not (len(problem.chargers) or problem.limits & {"end", "charge", "loaded_range"})


def _phrase(refusal: Refusal, units: Units, is_round_trip: bool) -> str:
    needs, has = refusal.needs, refusal.has
    match refusal.obstacle:
        case Obstacle.UNREACHABLE if needs == math.inf:
            return "is unreachable: there is no way from its pickup to its drop-off"
        case Obstacle.UNREACHABLE:
            return (
                "is unreachable from the depots: no vehicle has a direct way to its pickup "
                "and, where it must return, home from its drop-off"
            )
        case Obstacle.OFF_DUTY:
            return "fits no shift: no vehicle can work any more"
        case Obstacle.TOO_HEAVY:
            weight, payload = measures(needs, has, "mass", units)
            among = " that can reach it" if units.places == "names" else ""
            return f"weighs {weight} but the largest payload{among} is {payload}"
        case Obstacle.TAKES_NONE:
            return "finds no room: every vehicle that could carry it has a max_requests of 0"
        case Obstacle.OUT_OF_RANGE:
            drain, battery = measures(needs, has, "length", units)
            trip = "for the round trip" if is_round_trip else "of range between two recharges"
            return (
                f"is out of range: the best-placed vehicle that can carry it needs "
                f"{drain} {trip}, and its range is {battery}"
            )
        case Obstacle.PICKUP_TOO_LATE:
            loading, latest = moments(needs, has, units)
            return (
                f"must be picked up by {latest} but can't be loaded before {loading}, "
                f"{duration(needs - has, units)} late, even if served first"
            )
        case Obstacle.TOO_LATE:
            arrival, due = moments(needs, has, units)
            return (
                f"is due at {due} but can't arrive before {arrival}, "
                f"{duration(needs - has, units)} late, even if served first"
            )
        case Obstacle.SHIFT_TOO_SHORT:
            finish, end = moments(needs, has, units)
            return (
                f"fits no shift: with no other work, the best-placed vehicle would finish at "
                f"{finish}, and its shift ends at {end}"
            )
        case Obstacle.RECHARGING:
            return (
                "is out of range: even with no other work, no vehicle can get to it and on to its "
                "own end on its charge and within the times allowed, wherever it recharges"
            )
        case Obstacle.BREAK:
            return "fits no shift: with no other work, no vehicle can serve it and take its break"
        case Obstacle.NO_TIME if math.isnan(needs):
            return "has no place, as planning stopped before every way to it was tried"
        case Obstacle.NO_ROOM:
            return f"{_possible_alone(refusal, units)}, but no vehicle has room for it in this plan"
        case _:
            return f"{_possible_alone(refusal, units)}, but planning stopped before room was found"


def _possible_alone(refusal: Refusal, units: Units) -> str:
    if not refusal.has:
        return f"is possible alone, in {duration(refusal.needs, units)}"
    vehicles = count(round(refusal.has), "vehicle")
    return f"is possible alone for {vehicles}, in {duration(refusal.needs, units)} at best"
