"""A peer's model must be the problem itself, or the comparison is not fair."""

import importlib
import json
from itertools import pairwise

import numpy as np
import polars as pl
import pytest

from benchmarks import osrm, roads
from benchmarks.cases import Case
from benchmarks.contest import as_arrays
from benchmarks.peers import SOLVER_WORDS, unmodelled
from benchmarks.peers.network import Network
from benchmarks.scoring import score
from deadhead.model.routes import Routes
from deadhead.model.timetable import make_timetable
from deadhead.reading import read_instance
from deadhead.reading.saved_routes import read_roster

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


def test_osrms_table_holds_every_leg_of_a_plan(tmp_path, monkeypatch):
    """Here a degree of longitude takes a minute eastwards, and two westwards."""

    def table(_, origins, targets):
        east = targets[:, 1] - origins[:, 1, None]
        return np.maximum(east, -2 * east)

    monkeypatch.setattr(osrm, "_table", table)
    case = Case("line", tmp_path / "requests.csv", tmp_path / "fleet.csv")
    ends = dict(zip(roads.ENDS, (1, [1, 6, 9], 1, [5, 4, 8]), strict=True))
    pl.DataFrame({"id": list("abc"), **ends}).write_csv(case.requests)
    pl.DataFrame({"id": list("uv"), "lat": 1, "lon": [0, 10], "speed": 60}).write_csv(case.fleet)
    instance, times = read_instance(case.requests, case.fleet), roads.ask_for_table("", case)
    network = Network(as_arrays(instance, roads.as_space(times, instance)), {"full-cost"})
    plan = json.dumps(network.plan({0: [0, 1], 1: [2]}))
    by_u, by_v = 1 + 4 + 1 + 4, 2 + 2
    assert roads.price(times, instance, read_roster("plan", plan)) == by_u + by_v
    nodes = [0, *network.stops(0), *network.stops(1), network.free_end]
    assert sum(network.costs(0)[leg] for leg in pairwise(nodes)) == by_u * network.scale


def on_a_line(request_limits, fleet_limits):
    """Loads from 1 to 5 and from 6 to 10, a van of speed 2 at 0 and a bike of speed 1 at 6."""
    requests = {"pickup_x": [1, 6], "pickup_y": [0, 0], "dropoff_x": [5, 10], "dropoff_y": [0, 0]}
    fleet = {"x": [0, 6], "y": [0, 0], "speed": [2, 1]}
    return read_instance(requests | request_limits, fleet | fleet_limits)


def solved(peer, model, instance):
    pytest.importorskip(peer)
    arrays = as_arrays(instance)
    assert not unmodelled(peer, arrays["rules"])
    network = Network(arrays, {model})
    solve = importlib.import_module(f"benchmarks.peers.{peer}_model").solve
    plan = json.dumps(network.plan(solve(network, {model}, 0.2)))
    total_time, unassigned, failure = score(instance, read_roster("plan", plan))
    assert not failure
    return pytest.approx((total_time, unassigned))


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
        pytest.param({"due": [2.6, 5.1]}, {}, (5.0, 0), id="due-at-each-speed"),
        pytest.param({"pickup_by": [1, 2]}, {}, (6.5, 0), id="pickup-by"),
        pytest.param({"dropoff_from": [9, 0], "due": [9, 4.5]}, {}, (6.5, 0), id="appointment"),
        pytest.param(
            {"pickup_by": [1, 6], "dropoff_from": [9, 0]}, {}, (6.5, 0), id="waiting-aboard"
        ),
        pytest.param(
            {"dropoff_service": [4, 0], "pickup_by": [1, 6]}, {}, (6.5, 0), id="slow-unloading"
        ),
        pytest.param({}, {"end_x": [12, 0], "end_y": [0, 0]}, (6.0, 0), id="end"),
        pytest.param(
            {},
            {"end_x": [12, 900], "end_y": [0, 0], "shift_end": [50, 50]},
            (6.0, 0),
            id="end-out-of-reach",
        ),
        pytest.param(
            {},
            {"current_x": [1, 6], "current_y": [0, 0], "return": ["yes", "yes"]},
            (9.5, 0),
            id="away-from-home",
        ),
    ],
)
def test_peers_find_the_best_plan(peer, model, request_limits, fleet_limits, best):
    assert solved(peer, model, on_a_line(request_limits, fleet_limits)) == best


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("peer", ["vroom", "ortools"])
@MODELS
@pytest.mark.parametrize("request_limits", [{"needs": ["", "ramp"]}, {"vehicle": ["", "bike"]}])
def test_skills_and_pins_give_the_bike_a_load(peer, model, request_limits):
    instance = on_a_line(request_limits, {"id": ["van", "bike"], "skills": ["", "ramp"]})
    assert solved(peer, model, instance) == (6.5, 0)


def van_rests(length, opens, closes, **others):
    limits = {"break": length, "break_from": opens, "break_by": closes} | others
    return {name: [value, None] for name, value in limits.items()}


@MODELS
@pytest.mark.parametrize(
    ("request_limits", "fleet_limits", "best"),
    [
        pytest.param({}, {"max_requests": [1, 1]}, (6.5, 0), id="max-requests"),
        pytest.param({"value": [1, 5]}, {"max_requests": [1, 0]}, (5.0, 1), id="value"),
        pytest.param({"pickup_by": [1, 4.5]}, van_rests(1, 2, 4), (5.0, 0), id="short-break"),
        pytest.param({"pickup_by": [1, 4.5]}, van_rests(2, 2, 4), (6.5, 0), id="long-break"),
        pytest.param({"due": [3, 6]}, van_rests(0.2, 1, 2), (4.0, 1), id="no-break-aboard"),
        pytest.param({}, van_rests(9, 4, 6, shift_end=6), (5.0, 0), id="break-not-owed"),
        pytest.param({}, van_rests(9, 2, 3, shift_end=6), (6.5, 0), id="break-too-long"),
    ],
)
def test_vroom_keeps_the_other_rules(model, request_limits, fleet_limits, best):
    assert solved("vroom", model, on_a_line(request_limits, fleet_limits)) == best


@pytest.mark.parametrize("setting", ["deep", "loose-breaks"])
def test_vrooms_settings_find_the_best_plan(setting):
    instance = on_a_line({"due": [3, 9]}, van_rests(1, 2, 4))
    assert solved("vroom", setting, instance) == (5.0, 0)


def test_fastest_keeps_the_vehicles_names():
    instance = on_a_line({}, {"speed": np.array([1, 2]), "id": ["bike", "van"]})
    plan = Network(as_arrays(instance), {"fastest"}).plan({0: [1, 0]})
    assert plan == {"routes": [{"vehicle": "van", "requests": ["2", "1"]}]}
