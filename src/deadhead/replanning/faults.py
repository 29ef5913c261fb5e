"""The rules that are broken by the stops that no plan can change any more."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from deadhead.kernels.arrays import offsets
from deadhead.model.faults import Fault, Rule, faults_in
from deadhead.model.fields import NONE
from deadhead.model.rounding import exceeds
from deadhead.model.stops import DROPOFF, PICKUP, RETURN, STOP
from deadhead.model.timetable import Timetable
from deadhead.model.units import units_of
from deadhead.replanning.handover import Handover
from deadhead.replanning.trespasses import coming_trespasses
from deadhead.wording.faults import describe_fault
from deadhead.wording.figures import moment, moments


def broken_rules(handover: Handover) -> tuple[list[str], list[str]]:
    """Return the faults of what can't be changed: those still to happen, and the others."""
    coming, gone_by = list(coming_trespasses(handover)), list[str]()
    for is_coming, text in _faults(handover):
        (coming if is_coming else gone_by).append(text)
    return coming, gone_by


def _faults(handover: Handover) -> Iterator[tuple[bool, str]]:
    """Yield whether each is still to come, and its sentence."""
    whole, posts, timetable = handover.whole, handover.posts, _timetable(handover)
    # Charges and breaks have been followed stop by stop already.
    fleet = whole.problem.fleet.copy()
    fleet["range"], fleet["break_length"] = np.inf, 0.0
    faults: list[Fault] = []
    if whole.problem.limits and len(timetable.stops):
        faults = faults_in(replace(whole.problem, fleet=fleet), timetable)
    stops = timetable.stops[timetable.stops["arrive"] >= handover.present.now]
    requests, vehicles = (set(stops[key].tolist()) for key in ("request", "vehicle"))
    for fault in faults:
        is_of_route = fault.rule in (Rule.SHIFT_END, Rule.MAX_REQUESTS)
        is_coming = fault.vehicle in vehicles if is_of_route else fault.request in requests
        yield is_coming, describe_fault(whole, fault)
    yield from _too_early(handover, timetable)
    for numbers, words in (
        (posts.flat, "runs out of charge"),
        (posts.unrested, "misses its break"),
    ):
        for number in dict.fromkeys(numbers):
            yield number in vehicles, f"Vehicle {whole.vehicle_ids[number]} {words}."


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
