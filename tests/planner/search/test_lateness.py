import numpy as np
import pytest

from deadhead.model.faults import find_faults
from deadhead.planner import auto
from deadhead.planner.search import schedule
from deadhead.planner.search.lateness.squeezing import Attempt
from deadhead.run import Run
from tests.planner.oracle import assert_sound, limited
from tests.planner.search.test_moves import possible, started
from tests.planner.tight import around_a_walk

DAYS = {
    "a long job first, wide windows": {"count": 48, "slack": 60, "wide": 0.7, "long_first": 2000},
    "a long job first, deadlines": {
        "count": 48,
        "slack": 100,
        "open_early": 0.8,
        "long_first": 2e3,
    },
    "visits": {"count": 40, "slack": 100, "load": 0},
    "no slack": {"count": 48, "vehicles": 4, "slack": 0},
    "three minutes of slack": {"count": 48, "vehicles": 8, "slack": 3},
}


@pytest.mark.parametrize("kind", DAYS)
def test_a_day_laid_closely_around_a_plan_is_served_whole(kind):
    problem = around_a_walk(2, **DAYS[kind])
    solution = auto.solve(problem, Run(threads=1))
    assert_sound(problem, solution)
    assert not solution.refusals


def test_the_long_job_needs_lateness_and_gets_it_on_any_threads(monkeypatch):
    problem = around_a_walk(2, **DAYS["a long job first, deadlines"])
    one, many = (auto.solve(problem, Run(threads=threads)).routes for threads in (1, 3))
    assert all(map(np.array_equal, one, many))
    monkeypatch.setattr(schedule, "could_squeeze", lambda *_: False)
    assert len(auto.solve(problem, Run(threads=1)).routes.requests) < len(one.requests)


@pytest.mark.parametrize("seed", range(85))
def test_whatever_the_rules_an_attempt_ends_in_routes_that_keep_them(seed):
    problem = possible(limited(seed, 40, 1 + seed % 4))
    attempt = Attempt(started(problem, problem.pickups), Run())
    attempt.work_off(20_000)
    assert not find_faults(problem, attempt.on_time().routes())
