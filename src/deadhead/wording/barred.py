"""What can't be used because it lies in a zone or off the roads."""

from collections.abc import Iterator, Mapping

import numpy as np

from deadhead.model.instance import Instance
from deadhead.model.stops import BREAK, DROPOFF, PICKUP, RECHARGE, RETURN, START
from deadhead.model.timetable import Timetable
from deadhead.wording.figures import count

_MOST_NAMED = 3
_VISITS = {
    START: "starts",
    PICKUP: "picks up request {}",
    DROPOFF: "drops off request {}",
    RECHARGE: "recharges",
    RETURN: "ends",
    BREAK: "takes its break",
}


def _barred(instance: Instance) -> Mapping[int, str]:
    return instance.terrain.barred if instance.terrain else {}


def explain_barred(instance: Instance, request: int) -> str:
    """Return a phrase whose subject is the request."""
    barred, problem = _barred(instance), instance.problem
    ends = {"pickup": request, "drop-off": problem.request_count + request}
    places = {end: barred[point] for end, point in ends.items() if point in barred}
    if len(places) == 2 and places["pickup"] == places["drop-off"]:
        return f"has its pickup and its drop-off {places['pickup']}"
    if places:
        return "has " + ", and ".join(f"its {end} {where}" for end, where in places.items())
    pin = int(problem.requests["vehicle"][request])
    return f"is pinned to vehicle {instance.vehicle_ids[pin]}, whose {_why_idle(instance, pin)}"


def _why_idle(instance: Instance, vehicle: int) -> str:
    barred = _barred(instance)
    points = {role: int(each[vehicle]) for role, each in instance.usable.needed_points.items()}
    return next(f"{role} is {barred[point]}" for role, point in points.items() if point in barred)


def warn_of_barred_sites(instance: Instance) -> list[str]:
    problem, usable, barred = instance.problem, instance.usable, _barred(instance)
    idle = [
        f"{instance.vehicle_ids[vehicle]}, whose {_why_idle(instance, vehicle)}"
        for vehicle in np.delete(np.arange(problem.vehicle_count), usable.vehicles).tolist()
        if not usable.is_off_duty[vehicle]
    ]
    points = problem.points_of(problem.chargers).tolist()
    closed = [
        f"{name} is {barred[point]}"
        for name, point in zip(instance.charger_ids, points, strict=True)
        if point in barred
    ]
    return [
        f"{count(len(named), noun)} {verdict}: {_some(named)}."
        for named, noun, verdict in (
            (idle, "vehicle", "must stay idle"),
            (closed, "charger", "can't be used"),
        )
        if named
    ]


def _some(phrases: list[str]) -> str:
    more = [f"and {len(phrases) - _MOST_NAMED:,} more"] if len(phrases) > _MOST_NAMED else []
    return "; ".join(phrases[:_MOST_NAMED] + more)


def describe_visit(vehicle: str, action: int, request: str | None, where: str) -> str:
    return f"Vehicle {vehicle} {_VISITS[action].format(request)} {where}."


def describe_way_through(vehicle: str, action: int, request: str | None) -> str:
    visit = _VISITS[action].format(request)
    return f"Vehicle {vehicle} goes through a zone on the leg to where it {visit}."


def describe_trespasses(instance: Instance, timetable: Timetable) -> Iterator[str]:
    """Yield a fault for each stop at a barred point. A break is at another stop's point."""
    stops = timetable.stops[instance.usable.is_barred[timetable.stops["point"]]]
    for vehicle, action, request, point in stops[
        ["vehicle", "action", "request", "point"]
    ].tolist():
        if action != BREAK:
            name = instance.request_ids[request] if action in (PICKUP, DROPOFF) else None
            where = _barred(instance)[point]
            yield describe_visit(instance.vehicle_ids[vehicle], action, name, where)
    on_duty = timetable.used[~instance.usable.is_off_duty[timetable.used]]
    for vehicle in np.setdiff1d(on_duty, np.append(instance.usable.vehicles, stops["vehicle"])):
        name = instance.vehicle_ids[vehicle]
        yield f"Vehicle {name} must stay idle: its {_why_idle(instance, vehicle)}."
