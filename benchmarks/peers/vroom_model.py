"""VROOM: several constructions, each followed by local search, on all cores."""

import os
from datetime import timedelta
from typing import Any

import numpy as np
import vroom
from vroom.solution.solution import Solution

from benchmarks.peers import chosen
from benchmarks.peers.network import Array, Network, Visits

LEVELS: dict[str, int | None] = {f"level-{level}": level for level in range(6)} | {"deep": None}
TOP_DEPTH, TOP_PRIORITY = 5, 100
# Times an even share of the requests. Where nothing ends a route, VROOM builds one for all of them,
# which is slow to build and to improve.
SHORT_ROUTE = 1.1


def solve(network: Network, words: set[str], seconds: float) -> Visits:
    level = chosen(LEVELS, words, _default_level(network))
    most_requests = network.fleet["max_requests"]
    if "short-routes" in words:
        share = network.request_count / len(network.fleet)
        most_requests = np.minimum(most_requests, np.ceil(SHORT_ROUTE * share))
    model = _model(network, most_requests)
    steps = _search(model, level, timedelta(seconds=seconds)).routes
    loads = steps[steps["type"].isin(["job", "pickup"])]
    return {
        int(vehicle): (route["location_index"] - network.first_stop).tolist()
        for vehicle, route in loads.groupby("vehicle_id")
    }


def _search(model: vroom.Input, level: int | None, timeout: timedelta) -> Solution:
    threads = len(os.sched_getaffinity(0))
    if level is not None:
        return model.solve(level, threads, timeout=timeout)
    # Even level 0 splits the time among four searches. Only the binding itself takes fewer.
    return Solution(
        model._solve(nb_searches=threads, depth=TOP_DEPTH, nb_threads=threads, timeout=timeout)
    )


def _default_level(network: Network) -> int | None:
    """Higher levels split the time among more searches. Long routes leave them all unfinished."""
    if network.request_count <= (500 if network.timed else 100):
        return 5
    return LEVELS["deep" if network.has_deadlines else "level-0"]


def _model(network: Network, most_requests: Array) -> vroom.Input:
    model = vroom.Input()
    for profile in network.profiles:
        model.set_costs_matrix(str(profile), network.costs(profile, np.uint32))
        model.set_durations_matrix(str(profile), network.travel_times(profile, np.uint32))
    # Requests that the same vehicles may serve need the same skill, which just those have.
    has_skill, skill_of = np.unique(network.able, axis=1, return_inverse=True)
    skill_of = skill_of.ravel()  # NumPy 2.0.0 gives it a second axis
    for vehicle, has in enumerate(has_skill):
        skills = set(np.flatnonzero(has).tolist())
        model.add_vehicle(_vehicle(network, vehicle, skills, most_requests[vehicle]))
    priorities = _priorities(network.requests["value"])
    for request in network.possible:
        terms = {"skills": {int(skill_of[request])}, "priority": int(priorities[request])}
        model.add_job(_job(network, request, terms))
    return model


def _priorities(values: Array) -> Array:
    """Equal values need none, which spares VROOM the moves that trade one request for another."""
    if np.ptp(values) == 0:
        return np.zeros(len(values))
    return np.maximum(1, np.rint(TOP_PRIORITY * values / values.max()))


def _vehicle(network: Network, vehicle: int, skills: set[int], most: float) -> vroom.Vehicle:
    profile = str(network.profile_of[vehicle])
    tasks = most * (2 if network.shipments else 1)
    return vroom.Vehicle(
        vehicle,
        start=vehicle,
        end=int(network.ends[vehicle]),
        profile=profile,
        type=profile,
        capacity=[1] if network.shipments else [],
        skills=skills,
        max_tasks=int(min(tasks, network.size)),
        **(_hours(network, vehicle) if network.timed else {}),
    )


def _hours(network: Network, vehicle: int) -> dict[str, Any]:
    """VROOM takes every break that it is given, so it gets only one that could be owed."""
    row, (starts, ends) = network.fleet[vehicle], network.shift(vehicle)
    length, opens = (int(network.ticks_up(row[name])) for name in ("break_length", "break_from"))
    closes = max(opens, int(network.ticks_down(row["break_by"])))
    if length == 0 or starts >= opens or ends <= closes:
        return {"time_window": vroom.TimeWindow(starts, ends)}
    if opens + length > ends:  # it doesn't fit, so finish before it is owed
        return {"time_window": vroom.TimeWindow(starts, closes)}
    max_load = [0] if network.shipments else None
    rest = vroom.Break(vehicle, [vroom.TimeWindow(opens, closes)], length, max_load=max_load)
    return {"time_window": vroom.TimeWindow(starts, ends), "breaks": [rest]}


def _job(network: Network, request: int, terms: dict[str, Any]) -> vroom.Job | vroom.Shipment:
    steps = [_step(network, node) for node in network.stops(request)]
    if not network.shipments:
        return vroom.Job(**steps[0], **terms)
    pickup, dropoff = (vroom.ShipmentStep(**step) for step in steps)
    return vroom.Shipment(pickup, dropoff, amount=vroom.Amount([1]), **terms)


def _step(network: Network, node: int) -> dict[str, Any]:
    """A break may split a leg but not a service. So all work, a ride included, is service."""
    return {
        "id": node,
        "location": node,
        "time_windows": [vroom.TimeWindow(*network.window(node))] if network.timed else [],
        "service_per_type": {str(profile): work for profile, work in enumerate(network.work(node))},
    }
