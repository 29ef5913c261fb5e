import numpy as np
import pytest

from deadhead.model.faults import find_faults
from deadhead.model.rounding import exceeds
from deadhead.model.timetable import make_timetable
from tests.planner.oracle import Driver, limited, random_steps, routes_of


def test_check_agrees_with_a_drive_on_random_routes():
    allowed = 0
    for seed in range(250):
        problem, rng = limited(seed, 7, 1), np.random.default_rng(seed)
        driver = Driver(problem)
        for _ in range(8):
            requests = rng.permutation(7)[: rng.integers(1, 4)]
            steps = random_steps(problem, rng, 0, requests)
            cost, routes = driver.drive(0, steps), routes_of([steps])
            assert bool(cost) != bool(find_faults(problem, routes)), (seed, steps)
            if cost:
                times, allowed = make_timetable(problem, routes), allowed + 1
                figures = times.total_time, times.finish_time, times.cost(problem)
                assert figures == pytest.approx((cost.total, cost.finish, cost.cost), rel=1e-9)
    assert 300 < allowed < 1700


@pytest.mark.parametrize(
    ("value", "limit", "is_over"),
    [
        (700 * 1e-3, 0.7, False),
        (500.0004, 500, False),
        (500.0006, 500, True),
        (2e-7, 1e-7, True),  # however small the unit
        (1_800_000_001, 1_800_000_000, True),  # a second late in Unix time
        (1e300, np.inf, False),
    ],
)
def test_only_rounding_is_forgiven(value, limit, is_over):
    assert exceeds(value, limit) == is_over
