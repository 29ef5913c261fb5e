import pytest

from benchmarks.scoring import Score, score
from deadhead.reading import read_instance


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
    plan = {"total_time": 0.1, "routes": [{"vehicle": "van", "requests": requests}]}
    assert score(instance, plan) == expected
