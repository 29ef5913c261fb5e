"""Days that unfold at random, re-planned again and again."""

import random

import pytest

import deadhead
from tests.replanning.days import assert_can_be_driven, assert_keeps_the_past, known_by, random_day

OBJECTIVES = ("travel-time", "travel-time", "finish-time", "vehicles", "cost", "even-work")


def live_through(seed, count, vehicles, folder):
    (requests, fleet), draw = random_day(seed, count, vehicles), random.Random(seed)
    aim = {"objective": draw.choice(OBJECTIVES), "gap": 5 * (count > 12)}
    plan, now = deadhead.solve(known_by(requests, 0), fleet, **aim), 0
    while now < 110:
        now += draw.uniform(1, 45)
        known, source = known_by(requests, now), plan
        if draw.random() < 0.5:
            plan.write(source := folder / "plan.json")
        old, plan = plan, deadhead.solve(known, fleet, start_from=source, now=now, **aim)
        assert_keeps_the_past(old, plan, now)
        assert_can_be_driven(plan, known, fleet)
        assert deadhead.check(known, fleet, plan, **draw.choice([{}, {"now": now}])) == []
        assert not [text for text in plan.warnings if "stays in" in text or "bug" in text]
        served = [name for route in plan.routes for name in route.requests]
        listed = [each.request for each in plan.unassigned]
        assert sorted(served + listed) == sorted(row["id"] for row in known)
        assert plan.past.total_time <= plan.lower_bound <= plan.total_time


@pytest.mark.parametrize("seed", range(12))
def test_a_day_of_replans_keeps_its_past_and_can_be_driven(seed, tmp_path):
    live_through(seed, 9, 3, tmp_path)
