"""The routing library of OR-Tools: a first solution, then a metaheuristic, on one thread."""

from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp
from ortools.constraint_solver import routing_enums_pb2 as enums

from benchmarks.peers import chosen
from benchmarks.peers.network import NEVER, Network, Visits

FIRST_SOLUTIONS = {
    "path": "PATH_CHEAPEST_ARC",
    "insertion": "PARALLEL_CHEAPEST_INSERTION",
    "local-insertion": "LOCAL_CHEAPEST_INSERTION",
    "savings": "SAVINGS",
}
METAHEURISTICS = {"tabu": "TABU_SEARCH", "annealing": "SIMULATED_ANNEALING"}


def solve(network: Network, words: set[str], seconds: float) -> Visits:
    vehicles = list(range(len(network.fleet)))
    manager = pywrapcp.RoutingIndexManager(
        network.size, len(vehicles), vehicles, network.ends.tolist()
    )
    model = pywrapcp.RoutingModel(manager)
    # Matrices are read in C++. A Python callback would slow the search many times over.
    costs = [model.RegisterTransitMatrix(network.costs(p).tolist()) for p in network.profiles]
    for vehicle in vehicles:
        model.SetArcCostEvaluatorOfVehicle(costs[network.profile_of[vehicle]], vehicle)
    _add_requests(network, manager, model)
    if network.timed:
        _add_times(network, manager, model)
    if network.shipments:
        _add_shipments(network, manager, model)

    solution = model.SolveWithParameters(_parameters(network, words, seconds))
    if solution is None:
        return {}
    return {vehicle: _route(network, manager, model, solution, vehicle) for vehicle in vehicles}


def _add_requests(network: Network, manager: Any, model: Any) -> None:
    if network.fleet["returns"].all():  # then the free end is a stop like any other
        model.AddDisjunction([manager.NodeToIndex(network.free_end)], 0)
        model.ActiveVar(manager.NodeToIndex(network.free_end)).SetValue(0)
    for request in range(network.request_count):
        unable = np.flatnonzero(~network.able[:, request]).tolist()
        for index in map(manager.NodeToIndex, network.stops(request)):
            model.VehicleVar(index).RemoveValues(unable)
            if network.timed or unable:
                model.AddDisjunction([index], network.prize)


def _add_times(network: Network, manager: Any, model: Any) -> None:
    times = [model.RegisterTransitMatrix(network.durations(p).tolist()) for p in network.profiles]
    transits = [times[profile] for profile in network.profile_of]
    waiting = NEVER if network.opens.any() else 0
    model.AddDimensionWithVehicleTransits(transits, waiting, NEVER, False, "time")
    clock = model.GetDimensionOrDie("time")
    for node in range(network.first_stop, network.size):
        clock.CumulVar(manager.NodeToIndex(node)).SetRange(*network.window(node))
    for vehicle in range(len(network.fleet)):
        for index in (model.Start(vehicle), model.End(vehicle)):
            clock.CumulVar(index).SetRange(*network.shift(vehicle))


def _add_shipments(network: Network, manager: Any, model: Any) -> None:
    count = network.request_count
    loads = [0] * network.first_stop + [1] * count + [-1] * count
    model.AddDimension(model.RegisterUnaryTransitVector(loads), 0, 1, True, "load")
    for request in range(count):
        pickup, dropoff = map(manager.NodeToIndex, network.stops(request))
        model.AddPickupAndDelivery(pickup, dropoff)
        model.solver().Add(model.VehicleVar(pickup) == model.VehicleVar(dropoff))


def _parameters(network: Network, words: set[str], seconds: float) -> Any:
    only_shifts = network.timed and not network.has_deadlines  # where paths pack better
    first = chosen(FIRST_SOLUTIONS, words, FIRST_SOLUTIONS["path" if only_shifts else "insertion"])
    search = chosen(METAHEURISTICS, words, "GUIDED_LOCAL_SEARCH")
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = getattr(enums.FirstSolutionStrategy, first)
    parameters.local_search_metaheuristic = getattr(enums.LocalSearchMetaheuristic, search)
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    return parameters


def _route(network: Network, manager: Any, model: Any, solution: Any, vehicle: int) -> list[int]:
    stops, index = [], model.Start(vehicle)
    while not model.IsEnd(index := solution.Value(model.NextVar(index))):
        stops.append(manager.IndexToNode(index) - network.first_stop)
    return [stop for stop in stops if stop < network.request_count]
