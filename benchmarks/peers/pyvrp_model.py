"""PyVRP: iterated local search, on one thread."""

import numpy as np
import pyvrp
from pyvrp.search import NeighbourhoodParams
from pyvrp.stop import MaxRuntime

from benchmarks.peers import chosen
from benchmarks.peers.network import Array, Network, Visits

NEIGHBOURS = {"stock": 50, "neighbours-150": 150, "neighbours-400": 400, "neighbours-all": 10**6}


def solve(network: Network, words: set[str], seconds: float) -> Visits:
    # If all requests are required and some can't be served, PyVRP's best plan is infeasible.
    required = "required" in words or not (network.has_deadlines or "optional" in words)
    data, twins = _problem_data(network, required), network.twins()
    neighbourhood = NeighbourhoodParams(num_neighbours=_neighbours(network, words))
    params = pyvrp.SolveParams(neighbourhood=neighbourhood)
    result = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False, params=params)
    return {
        twins[route.vehicle_type()].pop(): [
            network.possible[stop.idx] for stop in route if stop.is_client() or stop.is_pickup()
        ]
        for route in result.best.routes()
    }


def _neighbours(network: Network, words: set[str]) -> int:
    """The stock 50 are too few when a stop is left far from where it is entered.

    More give better plans, but a slower first descent, which the time limit doesn't cut short.
    """
    count = network.request_count
    default = count if count <= 1_000 else 400 if count <= 5_000 else 150
    return min(chosen(NEIGHBOURS, words, default), network.size)


def _problem_data(network: Network, required: bool) -> pyvrp.ProblemData:
    terms: dict = {"required": required, "prize": 0 if required else network.prize}
    clients, shipments = [], []
    for request in network.possible:
        first, *others = network.stops(request)
        opens, closes = network.window(first)
        if others:
            windows = (opens, closes, 0, *network.window(others[0]), 0)
            shipments.append(pyvrp.Shipment(first, others[0], *windows, amount=[1], **terms))
        else:
            window: dict = {"tw_early": opens, "tw_late": closes} if network.timed else {}
            clients.append(pyvrp.Client(first, **window, **terms))
    no_durations = np.zeros((network.size, network.size), np.int64)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0.0, 0.0) for _ in range(network.size)],
        clients=clients,
        depots=[pyvrp.Depot(node) for node in range(network.first_stop)],
        vehicle_types=[_vehicle(network, group[0], len(group)) for group in network.twins()],
        distance_matrices=[_costs(network, profile) for profile in network.profiles],
        duration_matrices=[
            network.durations(profile) if network.timed else no_durations
            for profile in network.profiles
        ],
        shipments=shipments,
    )


def _vehicle(network: Network, vehicle: int, count: int) -> pyvrp.VehicleType:
    starts, ends = network.shift(vehicle)
    shift: dict = {"tw_early": starts, "tw_late": ends} if network.timed else {}
    return pyvrp.VehicleType(
        num_available=count,
        capacity=[1] if network.shipments else [],
        start_depot=vehicle,
        end_depot=int(network.ends[vehicle]),
        profile=int(network.profile_of[vehicle]),
        **shift,
    )


def _costs(network: Network, profile: int) -> Array:
    """PyVRP keeps a vehicle away from a stop by the cost of going there."""
    costs = network.costs(profile)
    able = network.able[network.profile_of == profile].all(axis=0)
    costs[:, network.first_stop + np.flatnonzero(~able)] = 100 * network.prize
    np.fill_diagonal(costs, 0)
    return costs
