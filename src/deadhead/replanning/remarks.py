"""What a re-plan has to say: of rules that the past broke, of guesses, and of listed requests."""

from itertools import pairwise

import numpy as np

from deadhead.model.present import GONE, SETTLED
from deadhead.model.stops import PICKUP
from deadhead.model.units import units_of
from deadhead.reading.cells.nights import DAY
from deadhead.replanning.faults import broken_rules
from deadhead.replanning.handover import Handover
from deadhead.wording.barred import warn_of_barred_sites
from deadhead.wording.figures import count, moment
from deadhead.wording.text import first_few

_MOST_NAMED = 5


def explain_listed(handover: Handover) -> tuple[list[str], list[str]]:
    """Return the cause and the reason of each request that the planner was not given."""
    pairs = [_explain(handover, request) for request in handover.listed.tolist()]
    return [cause for cause, _ in pairs], [reason for _, reason in pairs]


def _explain(handover: Handover, request: int) -> tuple[str, str]:
    whole, present = handover.whole, handover.present
    if word := SETTLED.get(int(present.status[request])):
        return word, f"is {word}, by its status"
    if not (seen := handover.past.sightings.get((whole.request_ids[request], "carrier"))):
        return GONE, f"is pinned to vehicle {present.strangers[request]}, which has left the fleet"
    if request not in handover.stranded:
        return GONE, f"is aboard vehicle {seen.value}, which has left the fleet"
    barred = whole.terrain.barred if whole.terrain else {}
    points = {
        "which is": int(handover.posts.points[handover.stranded[request]]),
        "but its drop-off is": whole.problem.request_count + request,
    }
    for words, point in points.items():
        if whole.terrain and point in barred:
            return whole.terrain.cause, f"is aboard vehicle {seen.value}, {words} {barred[point]}"
    return "unreachable", f"is aboard vehicle {seen.value}, which has no way to its drop-off"


def note_rush(handover: Handover, objective: str) -> list[str]:
    if objective != "travel-time" or not handover.open.problem.fleet["rush"].any():
        return []
    return [
        "Requests are coming in fast, so the search keeps the vehicles' queues short to have room "
        "for the next ones, even for a little more travel now."
    ]


def note_long_waits(handover: Handover) -> list[str]:
    """Name the vehicles that will wait at a kept pickup for longer than its load then takes."""
    now = handover.present.now
    waiting = [
        vehicle
        for vehicle, calls in handover.past.calls.items()
        for pickup, dropoff in pairwise(calls[-2:])
        if pickup.action == PICKUP
        and pickup.begin - max(pickup.arrive, now) > dropoff.done - pickup.begin
    ]
    if not waiting:
        return []
    return [
        f"{count(len(waiting), 'vehicle')} had left early for a pickup, and can do nothing else "
        f"before it: {first_few(waiting, _MOST_NAMED)}. To free one, give its current place."
    ]


def warn_of_the_past(handover: Handover) -> list[str]:
    """Those that somebody can still act on come first, and each by itself."""
    coming, gone_by = broken_rules(handover)
    warnings = [f"{fault} It is under way, so it stays in the plan." for fault in coming]
    now = handover.present.now
    if coming and any(calls[-1].begin > now for calls in handover.past.calls.values()):
        warnings[-1] += " To have such stops planned anew, give the vehicle's current place."
    if gone_by:
        more = f" The past breaks {count(len(gone_by) - 1, 'more rule')}." * (len(gone_by) > 1)
        warnings.append(f"{gone_by[0]} That is past, so it stays in the plan.{more}")
    return warnings + _left_in_zones(handover) + _guesses(handover)


def _left_in_zones(handover: Handover) -> list[str]:
    """The reader has warned of the vehicles that the tables alone keep idle."""
    known = handover.whole.warnings
    return [text for text in warn_of_barred_sites(handover.open) if text not in known]


def _guesses(handover: Handover) -> list[str]:
    past, log, now = handover.past, handover.earlier.log, handover.present.now
    warnings, units = [], units_of(handover.whole)
    if log and log.now is not None and now < log.now:
        warnings.append(
            f"--now is {moment(now, units)}, before the {moment(log.now, units)} of the earlier "
            "plan, so some of what that took as past is open again. For the next day add +1, as "
            "in 01:00+1, or give a date."
        )
    elif _may_mean_tomorrow(handover):
        time = moment(now, units)
        warnings.append(
            f"--now is taken as {time} on the first day, but the work goes on past midnight. For "
            f"the next day add +1, as in {time}+1."
        )
    if reopened := sorted(set(past.loaded).intersection(handover.open.request_ids)):
        warnings.append(
            f"The earlier plan has {count(len(reopened), 'request')} picked up by now that the "
            f"tables don't bear out, so each is planned anew: {first_few(reopened, _MOST_NAMED)}. "
            "Set the status of any that is aboard or done."
        )
    if adrift := list(dict.fromkeys(past.adrift)):
        warnings.append(
            f"{count(len(adrift), 'vehicle')} had left for a request that has since been "
            f"cancelled, finished or changed: {first_few(adrift, _MOST_NAMED)}. Each is taken to "
            "be at its stop before. If that is wrong, give its current place in the fleet."
        )
    return warnings


def _may_mean_tomorrow(handover: Handover) -> bool:
    """Tell whether a clock time is in the night's work only if it is the next day's."""
    whole, now, log = handover.whole, handover.present.now, handover.earlier.log
    if whole.time_style.form != "clock" or now >= DAY or handover.past.calls:
        return False
    requests, fleet = whole.problem.requests, whole.problem.fleet
    stated = (requests["ready"], requests["pickup_by"], requests["due"], fleet["shift_end"])
    times = np.concatenate([*stated, log.stops["depart"].to_numpy() if log else []])
    times = times[np.isfinite(times) & (times > 0)]
    return bool(len(times) and now < times.min() and now + DAY <= times.max())
