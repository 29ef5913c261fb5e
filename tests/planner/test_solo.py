import numpy as np
import pytest

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.solution import Obstacle, Refusal
from deadhead.planner.solo import Solo
from deadhead.run import Run
from deadhead.space.distance import plane
from deadhead.space.table import tabulated


def verdict(request, fleet):
    """One load from x = 3 to 7, for a fast vehicle at 0 and one half as fast at 1."""
    space = plane(np.array([[3.0, 0], [7, 0], [0, 0], [1, 0]]))
    problem = Problem(space, make_requests(1, **request), make_fleet(np.array([1.0, 2]), **fleet))
    return Solo(problem, Run()).refusals(np.array([0]), Obstacle.NO_ROOM)[0]


@pytest.mark.parametrize(
    ("limits", "fleet", "expected"),
    [
        ({"weight": 6}, {"payload": [4, 5]}, Refusal(Obstacle.TOO_HEAVY, 6, 5)),
        ({}, {"range": [10, 11]}, Refusal(Obstacle.OUT_OF_RANGE, 12, 11)),
        ({"due": 7, "service": 1}, {}, Refusal(Obstacle.TOO_LATE, 8, 7)),
        ({"due": 9, "weight": 6}, {"payload": [4, 6]}, Refusal(Obstacle.TOO_LATE, 12, 9)),
        ({"ready": 5}, {"shift_end": 8}, Refusal(Obstacle.SHIFT_TOO_SHORT, 9, 8)),
        ({"due": 7}, {}, Refusal(Obstacle.NO_ROOM, 7, 1)),
    ],
)
def test_the_reason_has_the_numbers_of_the_closest_vehicle(limits, fleet, expected):
    found = verdict(limits, fleet)
    assert found.obstacle is expected.obstacle
    assert (found.needs, found.has) == pytest.approx((expected.needs, expected.has))


def test_a_heavy_load_finds_the_fastest_vehicle_that_bears_it():
    payloads, weights = np.array([2.0, 1, 2, 4, 3, 4, 6, 5]), np.arange(1.0, 8)
    space = plane(np.zeros((2 * len(weights) + len(payloads), 2)))
    fleet = make_fleet(np.arange(1.0, 9), payload=payloads)
    solo = Solo(Problem(space, make_requests(len(weights), weight=weights), fleet), Run())
    assert solo.best_pace[solo.possible].tolist() == [1, 1, 4, 4, 7, 7]
    refusals = solo.refusals(np.arange(7), Obstacle.NO_ROOM)
    assert [refusals[request].has for request in range(7)] == pytest.approx([8, 7, 5, 4, 2, 1, 6])


def test_a_load_without_a_way_is_told_from_one_that_no_depot_reaches():
    table = np.array([[0, 1, np.inf], [1, 0, np.inf], [np.inf, 1, 0]])
    space = tabulated(table, np.array([1, 2, 2, 1, 0]))
    solo = Solo(Problem(space, make_requests(2), make_fleet(np.ones(1))), Run())
    assert solo.refusals(np.arange(2), Obstacle.NO_ROOM) == {
        0: Refusal(Obstacle.UNREACHABLE, np.inf),
        1: Refusal(Obstacle.UNREACHABLE),
    }
