"""What a re-plan has to say: of rules that the past broke, of guesses, and of listed requests."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from deadhead.kernels.arrays import offsets
from deadhead.model.faults import Fault, Rule, faults_in
from deadhead.model.fields import NONE
from deadhead.model.present import GONE, SETTLED
from deadhead.model.rounding import exceeds
from deadhead.model.stops import DROPOFF, PICKUP, RETURN, STOP
from deadhead.model.timetable import Timetable
from deadhead.model.units import units_of
from deadhead.reading.cells.nights import DAY
from deadhead.replanning.handover import Handover
from deadhead.wording.faults import describe_fault
from deadhead.wording.figures import count, moment, moments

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


def warn_of_the_past(handover: Handover) -> list[str]:
    """Those that somebody can still act on come first, and each by itself."""
    coming, gone_by = broken_rules(handover)
    warnings = [f"{fault} It is under way, so it stays in the plan." for fault in coming]
    if gone_by:
        more = f" The past breaks {count(len(gone_by) - 1, 'more rule')}." * (len(gone_by) > 1)
        warnings.append(f"{gone_by[0]} That is past, so it stays in the plan.{more}")
    return warnings + _guesses(handover)


def broken_rules(handover: Handover) -> tuple[list[str], list[str]]:
    """Return the faults of what can't be changed: those still to happen, and the others."""
    whole, posts, timetable = handover.whole, handover.posts, _timetable(handover)
    # Charges and breaks have been followed stop by stop already.
    fleet = whole.problem.fleet.copy()
    fleet["range"], fleet["break_length"] = np.inf, 0.0
    faults: list[Fault] = []
    if whole.problem.limits and len(timetable.stops):
        faults = faults_in(replace(whole.problem, fleet=fleet), timetable)
    stops = timetable.stops[timetable.stops["arrive"] >= handover.present.now]
    requests, vehicles = (set(stops[key].tolist()) for key in ("request", "vehicle"))
    coming, gone_by = list[str](), list[str]()
    for fault in faults:
        is_of_route = fault.rule in (Rule.SHIFT_END, Rule.MAX_REQUESTS)
        is_coming = fault.vehicle in vehicles if is_of_route else fault.request in requests
        (coming if is_coming else gone_by).append(describe_fault(whole, fault))
    for is_coming, text in _too_early(handover, timetable):
        (coming if is_coming else gone_by).append(text)
    for numbers, words in (
        (posts.flat, "runs out of charge"),
        (posts.unrested, "misses its break"),
    ):
        for number in dict.fromkeys(numbers):
            fault_text = f"Vehicle {whole.vehicle_ids[number]} {words}."
            (coming if number in vehicles else gone_by).append(fault_text)
    return coming, gone_by


def _too_early(handover: Handover, timetable: Timetable) -> Iterator[tuple[bool, str]]:
    """Yield the stops that precede a window or a shift which was put off, and if each is to come.

    No planned stop can, so this is not among the rules that `faults_in` knows.
    """
    whole, now, units = handover.whole, handover.present.now, units_of(handover.whole)
    for action, opening, verb in (
        (PICKUP, "ready", "loaded"),
        (DROPOFF, "dropoff_from", "unloaded"),
    ):
        stops = timetable.stops[timetable.stops["action"] == action]
        opens = whole.problem.requests[opening][stops["request"]]
        for at in np.flatnonzero(exceeds(opens, stops["arrive"])):
            name, begin = whole.request_ids[stops["request"][at]], float(stops["arrive"][at])
            then, earliest = moments(begin, float(opens[at]), units)
            yield (
                begin >= now,
                f"Request {name} is {verb} at {then}, but may not be until {earliest}.",
            )
    # A later start is also how one says that a vehicle is back after a pause, so the past is free.
    stops = timetable.stops[timetable.stops["arrive"] > now]
    starts = whole.problem.fleet["shift_start"]
    for vehicle in np.unique(stops["vehicle"][exceeds(starts[stops["vehicle"]], stops["arrive"])]):
        name, start = whole.vehicle_ids[vehicle], moment(float(starts[vehicle]), units)
        yield True, f"Vehicle {name} is at work before its shift starts at {start}."


def _timetable(handover: Handover) -> Timetable:
    """Return the fixed stops of the requests and vehicles that the tables still have."""
    whole, past = handover.whole, handover.past
    numbers = {name: number for number, name in enumerate(whole.request_ids)}
    deliveries = handover.deliveries._stops.filter(action="dropoff")
    last = dict(
        zip(
            (route.vehicle for route in handover.deliveries.routes),
            deliveries.iter_rows(named=True),
            strict=True,
        )
    )
    rows = []
    for vehicle, name in enumerate(whole.vehicle_ids if numbers else ()):
        rows += [
            (call.action, vehicle, numbers.get(call.request or "", NONE), call.begin, call.done)
            for call in past.calls.get(name, ())
            if call.request in numbers or call.action == RETURN
        ]
        if stop := last.get(name):
            begin = stop["arrive"] + stop["wait"]
            rows.append((DROPOFF, vehicle, numbers[stop["request"]], begin, stop["depart"]))
    stops = np.zeros(len(rows), STOP)
    columns = np.array(rows).reshape(-1, 5).T
    for key, column in zip(
        ("action", "vehicle", "request", "arrive", "depart"), columns, strict=True
    ):
        stops[key] = column
    start = offsets(np.bincount(stops["vehicle"], minlength=whole.problem.vehicle_count))
    return Timetable(start, stops, whole.problem.pace)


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
            f"tables don't bear out, so each is planned anew: {_some(reopened)}. Set the status "
            "of any that is aboard or done."
        )
    if adrift := list(dict.fromkeys(past.adrift)):
        warnings.append(
            f"{count(len(adrift), 'vehicle')} had left for a request that has since been "
            f"cancelled, finished or changed: {_some(adrift)}. Each is taken to be at its stop "
            "before. If that is wrong, give its current place in the fleet."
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


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)
