"""`on_progress`, with the real planner."""

import numpy as np
import pytest

import deadhead

_ENDS = np.random.default_rng(3).uniform(0, 100, (4, 40))
REQUESTS = dict(zip(("pickup_x", "pickup_y", "dropoff_x", "dropoff_y"), _ENDS, strict=True))
FLEET = {"x": [0, 50, 100], "y": [0, 90, 0], "speed": [1, 2, 1], "fixed_cost": [30, 500, 20]}


@pytest.mark.parametrize(
    ("objective", "figure", "bound"),
    [
        ("travel-time", lambda plan: plan.total_time, "lower_bound"),
        ("finish-time", lambda plan: plan.finish_time, "finish_bound"),
        ("vehicles", lambda plan: len(plan.routes), "vehicles_bound"),
        ("cost", lambda plan: plan.cost, "cost_bound"),
    ],
)
def test_the_cost_and_the_bound_are_the_objectives(objective, figure, bound):
    seen = []
    plan = deadhead.solve(REQUESTS, FLEET, objective=objective, on_progress=seen.append)
    assert seen[-1].cost == pytest.approx(figure(plan))
    assert seen[-1].bound == pytest.approx(getattr(plan, bound))


@pytest.mark.parametrize("calls", [1, 30])
def test_a_run_stops_before_its_first_plan_or_when_it_gains_no_more(calls):
    seen = []
    plan = deadhead.solve(
        REQUESTS,
        FLEET,
        time_limit=600,
        on_progress=lambda at: seen.append(at) or len(seen) >= calls,
    )
    assert plan.interrupted
    assert len(seen) < calls + 10
    assert (plan.unassigned, deadhead.check(REQUESTS, FLEET, plan)) == ([], [])
