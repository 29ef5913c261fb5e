"""VROOM: several constructions, each followed by local search, on all cores."""

import os
from datetime import timedelta

import numpy as np
import vroom

from benchmarks.peers import chosen
from benchmarks.peers.network import Network, Visits

LEVELS = {f"level-{level}": level for level in range(6)}


def solve(network: Network, words: set[str], seconds: float) -> Visits:
    model = vroom.Input()
    for profile in network.profiles:
        model.set_costs_matrix(str(profile), network.costs(profile, np.uint32))
        model.set_durations_matrix(str(profile), network.durations(profile, np.uint32))
    for vehicle in range(len(network.fleet)):
        model.add_vehicle(_vehicle(network, vehicle))
    for request in network.possible:
        model.add_job(_job(network, request))

    level = chosen(LEVELS, words, _default_level(network))
    threads = len(os.sched_getaffinity(0))
    steps = model.solve(level, threads, timeout=timedelta(seconds=seconds)).routes
    loads = steps[steps["type"].isin(["job", "pickup"])]
    return {
        int(vehicle): (route["location_index"] - network.first_stop).tolist()
        for vehicle, route in loads.groupby("vehicle_id")
    }


def _default_level(network: Network) -> int:
    """Higher levels split the time among more searches. Long routes leave them all unfinished."""
    return 5 if network.request_count <= (500 if network.timed else 100) else 0


def _vehicle(network: Network, vehicle: int) -> vroom.Vehicle:
    profile = network.profile_of[vehicle]
    return vroom.Vehicle(
        vehicle,
        start=vehicle,
        end=int(network.ends[vehicle]),
        profile=str(profile),
        capacity=[1] if network.shipments else [],
        skills=set(network.profiles) - {int(profile)},
        time_window=vroom.TimeWindow(*network.shift(vehicle)) if network.timed else None,
    )


def _job(network: Network, request: int) -> vroom.Job | vroom.Shipment:
    """Skill p reads "is not of profile p"."""
    skills = set(np.flatnonzero(~network.able[:, request]).tolist())
    nodes = network.stops(request)
    windows = [vroom.TimeWindow(*network.window(nodes[0]))] if network.timed else []
    if not network.shipments:
        return vroom.Job(nodes[0], nodes[0], skills=skills, time_windows=windows)
    pickup, dropoff = (vroom.ShipmentStep(node, node, time_windows=windows) for node in nodes)
    return vroom.Shipment(pickup, dropoff, amount=vroom.Amount([1]), skills=skills)
