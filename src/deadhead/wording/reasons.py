"""Why a request is left out."""

import math

from deadhead.model.solution import Obstacle, Refusal
from deadhead.model.units import Units
from deadhead.wording.figures import count, digits_to_tell, duration, length, moments, number

# Each follows a count of requests, in the summary's groups.
CAUSES = {
    Obstacle.UNREACHABLE.value: "that no vehicle can reach directly",
    Obstacle.TOO_HEAVY.value: "too heavy for every vehicle",
    Obstacle.OUT_OF_RANGE.value: "out of every vehicle's range",
    Obstacle.TOO_LATE.value: "too late for the deadline, even if served first",
    Obstacle.SHIFT_TOO_SHORT.value: "too long or too late for every shift",
    Obstacle.NO_ROOM.value: "possible alone, but no vehicle has room",
    Obstacle.NO_TIME.value: "possible alone, but planning stopped before room was found",
}


def explain_refusal(refusal: Refusal, units: Units) -> str:
    """Return a phrase whose subject is the request."""
    needs, has = refusal.needs, refusal.has
    match refusal.obstacle:
        case Obstacle.UNREACHABLE if needs == math.inf:
            return "is unreachable: there is no way from its pickup to its drop-off"
        case Obstacle.UNREACHABLE:
            return (
                "is unreachable from the depots: no vehicle has a direct way to its pickup "
                "and, where it must return, home from its drop-off"
            )
        case Obstacle.TOO_HEAVY:
            digits = digits_to_tell(needs, has)
            among = " that can reach it" if units.places == "names" else ""
            return (
                f"weighs {number(needs, digits)} but the largest payload{among} "
                f"is {number(has, digits)}"
            )
        case Obstacle.OUT_OF_RANGE:
            digits = digits_to_tell(needs, has)
            return (
                f"is out of range: the best-placed vehicle that can carry it needs "
                f"{length(needs, units, digits)} for the round trip, and its range is "
                f"{length(has, units, digits)}"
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
        case Obstacle.NO_ROOM:
            return f"{_possible_alone(refusal, units)}, but no vehicle has room for it in this plan"
        case Obstacle.NO_TIME:
            return f"{_possible_alone(refusal, units)}, but planning stopped before room was found"


def _possible_alone(refusal: Refusal, units: Units) -> str:
    if not refusal.has:
        return f"is possible alone, in {duration(refusal.needs, units)}"
    vehicles = count(round(refusal.has), "vehicle")
    return f"is possible alone for {vehicles}, in {duration(refusal.needs, units)} at best"
