import numpy as np
import pytest

from deadhead.experiments.generators import generate
from deadhead.model.faults import find_faults
from deadhead.model.problem import Problem
from deadhead.model.timetable import total_time
from deadhead.planner import auto, first_plan, pipeline
from deadhead.planner.solo import Solo
from deadhead.planner.sorties import rounds, tiers
from deadhead.run import Run
from tests.planner.oracle import assert_sound, limited


def city(**limits):
    problem = generate("city", requests=3000, vehicles=90, seed=1, limits=True).problem()
    fleet = problem.fleet.copy()
    for name, value in limits.items():
        fleet[name] = value
    problem = Problem(problem.space, problem.requests, fleet)
    solo = Solo(problem, Run())
    return problem.take(solo.possible), solo.best_pace[solo.possible]


def test_rounds_are_closed_and_within_reach():
    rng = np.random.default_rng(0)
    places, lengths = rng.integers(0, 16, 2000), rng.uniform(1, 4, 2000)
    points = np.column_stack((places, np.zeros((2000, 3))))
    found = rounds.find_rounds(points, lengths, 10.0, Run(), 1.0)
    assert len(set(found.members)) == len(found.members) > 1800
    for hops in np.split(found.members, found.start[1:-1]):
        assert lengths[hops].sum() <= 10
        assert np.array_equal(np.roll(places, -1)[hops], np.roll(places[hops], -1))


@pytest.mark.parametrize(
    "limits",
    [{}, {"shift_end": 400, "max_requests": 60}, {"loaded_range": 16, "charge": 5}],
    ids=["free", "shifts", "sagging"],
)
def test_sorties_serve_most_requests_and_keep_the_usual_limits(limits):
    problem, best_pace = city(**limits)
    routes = tiers.plan_sorties(problem, best_pace, Run(), 1.0)
    assert len(routes.requests) > problem.request_count / 2
    assert not find_faults(problem, routes)


def test_sorties_that_are_late_still_serve_most_requests():
    problem, best_pace = city()
    routes = tiers.plan_sorties(problem, best_pace, Run(time_limit=1e6), until=0.0)
    assert len(routes.requests) > 0.5 * problem.request_count


def test_a_city_of_drones_needs_no_search_to_come_close(monkeypatch):
    monkeypatch.setattr(pipeline, "_WORK_WITH_LIMITS", 1.0)
    problem, _ = city()
    solution = auto.solve(problem, Run())
    assert not solution.refusals
    assert total_time(problem, solution.routes) < 1.07 * solution.lower_bound


def test_sorties_lead_to_a_sound_plan_under_any_rules(monkeypatch):
    monkeypatch.setattr(pipeline, "_WORK_WITH_LIMITS", 1e3)
    monkeypatch.setattr(tiers, "_FEWEST_REQUESTS", 1)
    monkeypatch.setattr(tiers, "_SMALLEST_TIER", 1)
    monkeypatch.setattr(rounds, "_FEWEST_CELLS", 1)
    monkeypatch.setattr(first_plan, "_FEWEST_IN_SORTIES", 0)
    monkeypatch.setattr(auto, "tighten", lambda *_, **__: None)
    problems = [limited(seed, 40, 2 + seed % 7) for seed in range(0, 85, 5)]
    for problem in filter(tiers.suit_sorties, problems):
        assert_sound(problem, auto.solve(problem, Run(threads=1)))
