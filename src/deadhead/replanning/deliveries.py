"""The loads that are aboard at `--now`, which are delivered before anything new begins."""

import numpy as np

from deadhead.model.instance import Instance
from deadhead.model.plan import PlanData
from deadhead.model.present import Present, Sighting
from deadhead.model.rounding import exceeds
from deadhead.model.routes import Routes
from deadhead.model.stops import PICKUP
from deadhead.replanning.parts import Loads, make_part, timed
from deadhead.replanning.past import Past
from deadhead.replanning.posts import Posts, drain_rate, mind_missed_break
from deadhead.space.distance import distances


def deliver(
    instance: Instance, present: Present, past: Past, posts: Posts, has_plan: bool
) -> tuple[PlanData, dict[int, int]]:
    """Take each load aboard straight to its drop-off, and move its vehicle's post there.

    Return the plan of that, and the vehicle of each load that has no way to its drop-off.
    """
    problem, usable = instance.problem, instance.usable
    vehicles = np.flatnonzero([name in past.aboard for name in instance.vehicle_ids])
    requests = np.array([past.aboard[instance.vehicle_ids[v]] for v in vehicles], np.int64)
    for vehicle, request in zip(vehicles.tolist(), requests.tolist(), strict=True):
        if has_plan and _is_unplaced(past, instance.vehicle_ids[vehicle]):
            _move_to_pickup(instance, present, past, posts, vehicle, request)
    dropoffs = problem.request_count + requests
    has_way = distances(problem.space, posts.points[vehicles], dropoffs) < problem.space.no_way
    has_way &= ~usable.is_barred[posts.points[vehicles]] & ~usable.is_barred[dropoffs]
    stranded = dict(zip(requests[~has_way].tolist(), vehicles[~has_way].tolist(), strict=True))
    for request, vehicle in stranded.items():
        _strand(instance, present, past, posts, vehicle, request)

    vehicles, loads = vehicles[has_way], Loads.of(instance, requests[has_way])
    loads.records["ready"] = loads.records["service"] = 0.0
    loads.records["pickup_by"] = np.inf
    fleet = posts.fleet.copy()
    fleet["returns"], fleet["break_length"] = False, 0.0
    part = make_part(instance, loads._replace(pickups=posts.points[vehicles]), fleet, posts.points)
    plan = timed(part, Routes.from_visits(len(fleet), vehicles, np.arange(len(vehicles))))
    lengths, weights = part.problem.loaded.tolist(), loads.records["weight"].tolist()
    for number, route, length, weight in zip(vehicles, plan.routes, lengths, weights, strict=True):
        _unload(posts, int(number), route.finish_time, length, weight)
    posts.points[vehicles] = loads.dropoffs
    return plan, stranded


def _is_unplaced(past: Past, vehicle: str) -> bool:
    """Tell whether a load came aboard off the plan, with no word of where its vehicle is now."""
    return not (vehicle in past.redirected or (vehicle, "current") in past.news)


def _move_to_pickup(
    instance: Instance, present: Present, past: Past, posts: Posts, number: int, request: int
) -> None:
    """It has been there, and is taken to be there still."""
    vehicle, name = posts.fleet[number], instance.vehicle_ids[number]
    way = float(distances(instance.problem.space, posts.points[[number]], np.array([request]))[0])
    if np.isfinite(vehicle["range"]) and (name, "charge") not in past.news:
        vehicle["charge"] = max(vehicle["charge"] - way, 0.0)
        past.sightings[name, "reckoned"] = Sighting(float(vehicle["charge"]), present.now)
    posts.points[number] = request


def _strand(
    instance: Instance, present: Present, past: Past, posts: Posts, number: int, request: int
) -> None:
    """The load is listed, and its vehicle, which still holds it, takes no other."""
    vehicle, name = instance.vehicle_ids[number], instance.request_ids[request]
    calls = past.calls.pop(vehicle, [])
    pickups = (
        at for at, call in enumerate(calls) if call.action == PICKUP and call.request == name
    )
    calls = calls[: next(pickups, len(calls))]
    if any(call.request for call in calls):
        past.calls[vehicle] = calls
    past.sightings[name, "carrier"] = Sighting(vehicle, present.now)
    posts.is_out[number], posts.owes_return[number] = vehicle in past.calls, False
    posts.fleet["shift_end"][number] = -1.0  # before any start, so `Usable` has it off duty


def _unload(posts: Posts, number: int, done: float, length: float, weight: float) -> None:
    vehicle = posts.fleet[number]
    vehicle["shift_start"], vehicle["max_requests"] = done, max(vehicle["max_requests"] - 1, 0)
    if np.isfinite(vehicle["range"]):
        drain = length * drain_rate(vehicle, weight)
        posts.flat += [number] * bool(exceeds(drain, vehicle["charge"]))
        vehicle["charge"] = max(vehicle["charge"] - drain, 0.0)
    mind_missed_break(posts, number, is_known=bool(posts.is_out[number]))
    posts.is_out[number] = posts.may_run_on[number] = True
    posts.owes_return[number] = vehicle["returns"]
