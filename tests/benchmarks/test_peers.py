"""A peer's model must be the problem itself, or the comparison is not fair."""

import importlib
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.contest import as_arrays
from benchmarks.peers import SOLVER_WORDS
from benchmarks.peers.network import Network
from benchmarks.scoring import score
from deadhead.model.routes import Routes
from deadhead.model.timetable import make_timetable
from deadhead.reading import read_instance

MODELS = pytest.mark.parametrize("model", ["one-node", "shipments"])


@MODELS
@pytest.mark.parametrize("name", ["uniform-8", "uniform-8-shifts", "city-8-windows"])
def test_matrices_price_and_time_a_route_as_deadhead_does(generated, name, model):
    instance = generated(name)
    problem, network = instance.problem, Network(as_arrays(instance), {model})
    slowest, route = problem.vehicle_count - 1, [3, 0, 7]
    stops = [node for request in route for node in network.stops(request)]
    legs = list(pairwise([slowest, *stops, network.ends[slowest]]))
    profile = network.profile_of[slowest]
    cost, duration = (
        sum(matrix[leg] for leg in legs) / network.scale
        for matrix in (network.costs(profile), network.durations(profile))
    )
    travel = make_timetable(problem, Routes.from_lists([[]] * slowest + [route])).total_time
    prepaid = problem.loaded[route].sum() * problem.pace.min()
    assert cost + prepaid == pytest.approx(travel, rel=1e-3)
    work = travel + 2 * problem.requests["service"][route].sum()
    assert work <= duration <= 1.001 * work


def on_a_line(request_limits, fleet_limits):
    """Loads from 1 to 5 and from 6 to 10, a van of speed 2 at 0 and a bike of speed 1 at 6."""
    requests = {"pickup_x": [1, 6], "pickup_y": [0, 0], "dropoff_x": [5, 10], "dropoff_y": [0, 0]}
    fleet = {"x": [0, 6], "y": [0, 0], "speed": [2, 1]}
    return read_instance(requests | request_limits, fleet | fleet_limits)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("peer", SOLVER_WORDS)
@MODELS
@pytest.mark.parametrize(
    ("request_limits", "fleet_limits", "best"),
    [
        pytest.param({}, {}, (5.0, 0), id="open"),
        pytest.param({}, {"return": ["yes", "yes"]}, (10.0, 0), id="return"),
        pytest.param({}, {"shift_end": [4, 99]}, (6.5, 0), id="shift"),
        pytest.param({"weight": [1, 3]}, {"payload": [2, 3]}, (6.5, 0), id="payload"),
        pytest.param({"due": [2.6, 4.5]}, {}, (6.5, 0), id="due"),
        pytest.param({"weight": [1, 9]}, {"payload": [2, 3]}, (2.5, 1), id="too-heavy"),
    ],
)
def test_peers_find_the_best_plan(peer, model, request_limits, fleet_limits, best):
    pytest.importorskip(peer)
    instance = on_a_line(request_limits, fleet_limits)
    network = Network(as_arrays(instance), {model})
    solve = importlib.import_module(f"benchmarks.peers.{peer}_model").solve
    total_time, unassigned, failure = score(instance, network.plan(solve(network, {model}, 0.2)))
    assert not failure
    assert (total_time, unassigned) == pytest.approx(best)


def test_fastest_keeps_the_vehicles_names():
    instance = on_a_line({}, {"speed": np.array([1, 2]), "id": ["bike", "van"]})
    plan = Network(as_arrays(instance), {"fastest"}).plan({0: [1, 0]})
    assert plan == {"routes": [{"vehicle": "van", "requests": ["2", "1"]}]}
