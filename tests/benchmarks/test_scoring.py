import json

import pytest

from benchmarks.scoring import Score, score
from deadhead.reading import read_instance
from deadhead.reading.saved_routes import read_roster


def score_route(instance, **route):
    plan = {"total_time": 0.1, "routes": [{"vehicle": "van", **route}]}
    return score(instance, read_roster("plan", json.dumps(plan)))


@pytest.fixture
def instance():
    trips = {"pickup_x": [1, 6], "pickup_y": [0, 0], "dropoff_x": [5, 10], "dropoff_y": [0, 0]}
    requests = {"id": ["a", "b"], "due": [3, 99]} | trips
    return read_instance(requests, {"id": ["van"], "x": [0], "y": [0], "speed": [2]})


@pytest.mark.parametrize(
    ("requests", "expected"),
    [
        (["a", "b"], Score(5.0, 0)),
        (["a"], Score(2.5, 1)),
        (["b", "a"], Score(failure="infeasible (faults: 1)")),
        (["b", "b"], Score(failure="infeasible (faults: 1)")),
        ([], Score(failure="no plan")),
    ],
)
def test_only_the_routes_count(instance, requests, expected):
    assert score_route(instance, requests=requests) == expected


def test_a_plan_that_only_misses_a_break_is_shown_but_not_ranked():
    trip = {"id": ["a"], "pickup_x": [4], "pickup_y": [0], "dropoff_x": [5], "dropoff_y": [0]}
    van = {"id": ["van"], "x": [0], "y": [0], "speed": [1]}
    rest = {"break": [1], "break_from": [2], "break_by": [3]}  # while on the way to the pickup
    instance = read_instance(trip | {"pickup_by": [5]}, van | rest)
    expected = Score(failure="5.00 with 0 unassigned, but breaks missed: 1")
    assert score_route(instance, requests=["a"]) == expected


@pytest.mark.parametrize(
    ("x", "expected"), [(7, Score(14.0, 0)), (6, Score(failure="infeasible (faults: 2)"))]
)
def test_a_recharge_is_where_the_stops_say(x, expected):
    trip = {"id": ["a"], "pickup_x": [1], "pickup_y": [0], "dropoff_x": [5], "dropoff_y": [0]}
    van = {"id": ["van"], "x": [0], "y": [0], "speed": [1], "range": [8]}
    instance = read_instance(trip, van, chargers={"x": [7], "y": [0]})
    stops = [{"action": "dropoff", "request": "a"}, {"action": "recharge", "x": x, "y": 0}]
    assert score_route(instance, requests=["a"], stops=stops) == expected
