"""Days that unfold at random, re-planned again and again."""

import random
from itertools import pairwise

import pytest
import shapely

import deadhead
from tests.replanning.days import (
    assert_can_be_driven,
    assert_keeps_the_past,
    known_by,
    random_day,
    upset,
)

OBJECTIVES = ("travel-time", "travel-time", "finish-time", "vehicles", "cost", "even-work")


def live_through(seed, count, vehicles, folder):
    (requests, fleet), draw = random_day(seed, count, vehicles), random.Random(seed)
    aim = {"objective": draw.choice(OBJECTIVES)}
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


@pytest.mark.parametrize("seed", range(8))
def test_a_day_of_replans_keeps_its_past_and_can_be_driven(seed, tmp_path):
    live_through(seed, 9, 3, tmp_path)


@pytest.mark.parametrize("seed", range(12, 14))
def test_so_does_a_day_that_is_too_large_for_the_exact_solver(seed, tmp_path, monkeypatch):
    monkeypatch.setattr("deadhead.planner.pipeline._MOST_WORK", 2e5)
    monkeypatch.setattr("deadhead.planner.touch_up._LEAST_WORK", 1e4)
    monkeypatch.setattr("deadhead.planner.touch_up._WORK_PER_REQUEST", 1e4)
    if seed % 2:  # as for a large one, only the routes near the new requests are searched
        monkeypatch.setattr("deadhead.planner.touch_up._LARGE", 0)
        monkeypatch.setattr("deadhead.planner.touch_up._NEAR_POINTS", 1)
    live_through(seed, 40, 9, tmp_path)


def muddle_through(seed, count, vehicles, folder, **flags):
    (requests, fleet), draw = random_day(seed, count, vehicles), random.Random(seed)
    aim = {"objective": draw.choice(OBJECTIVES)} | flags
    plan, now = deadhead.solve(known_by(requests, 0), fleet, **aim), 0
    while now < 110:
        now += draw.uniform(1, 45)
        upset(draw, requests, fleet, plan)
        known = known_by(requests, now)
        plan.write(file := folder / "plan.json")
        plan = deadhead.solve(known, fleet, start_from=file, now=now, **aim)
        plan.write(file)
        assert deadhead.load(file).to_dict() == plan.to_dict()
        assert deadhead.check(known, fleet, file, now=now, **flags) == []
        assert not [text for text in plan.warnings if "bug" in text]
        named = [name for route in plan.routes for name in route.requests]
        named += [each.request for each in plan.unassigned]
        assert len(named) == len(set(named))
        assert {row["id"] for row in known} <= set(named)
        for route in plan.routes:
            assert all(one.depart <= other.arrive + 1e-9 for one, other in pairwise(route.stops))
    return plan


@pytest.mark.parametrize("seed", [*range(4), 20, 43])
def test_tables_that_contradict_the_plan_still_give_one_that_checks(seed, tmp_path):
    chargers = {"chargers": [{"id": "hub", "x": 10, "y": 10}]} if seed % 2 else {}
    muddle_through(seed, 9, 3, tmp_path, **chargers)


def test_so_do_vehicles_that_are_seen_in_a_zone(tmp_path):
    hub = [{"id": "hub", "x": 10, "y": 10}]
    muddle_through(9, 9, 3, tmp_path, chargers=hub, avoid=shapely.box(4, 4, 8, 9))
