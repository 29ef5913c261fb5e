import numpy as np
import pytest

from deadhead.experiments.generators import generate
from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.solution import Obstacle
from deadhead.model.timetable import make_timetable, total_time
from deadhead.paper import methods as paper
from deadhead.planner import auto, pipeline, tightening
from deadhead.planner.search.schedule import Annealer
from deadhead.run import Run
from tests.brute_force import optimum
from tests.families import FAMILIES, awkward, small_cases
from tests.planner.oracle import (
    OBJECTIVES,
    Driver,
    assert_bounds_hold,
    assert_sound,
    at_most,
    best_alone,
    least_costs,
    limited,
    random_steps,
    routes_of,
    steps_of,
)


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(pipeline, "_WORK_WITH_LIMITS", 1e4)
    monkeypatch.setattr(pipeline, "_WORK_WITHOUT", 3e3)
    monkeypatch.setattr(Annealer.__init__, "__defaults__", (12,))  # rounds, which cost more here


@pytest.fixture
def no_exact_search(monkeypatch):
    monkeypatch.setattr(auto, "is_tiny", lambda _: False)


@pytest.mark.usefixtures("no_exact_search")
def test_the_optimum_lies_between_bound_and_plan():
    for problem in small_cases(120):
        solution, least = auto.solve(problem, Run(threads=1)), optimum(problem)
        assert_sound(problem, solution)
        assert at_most(solution.lower_bound, least)
        assert at_most(least, total_time(problem, solution.routes))


@pytest.mark.usefixtures("no_exact_search")
@pytest.mark.parametrize("seed", range(85))
def test_bounds_hold_for_the_requests_served(seed, monkeypatch):
    monkeypatch.setattr(tightening, "_WORK_PER_PAIR", 1e7)  # as if it were worth the time
    problem = limited(seed, 4, 1 + seed % 3)
    solution = auto.solve(problem, Run(threads=1), objective=list(OBJECTIVES)[seed % 5])
    assert_sound(problem, solution)
    assert_bounds_hold(solution, least_costs(problem)[frozenset(solution.routes.requests)])


@pytest.mark.parametrize("seed", range(51))
def test_any_mix_of_rules_gives_a_plan_that_keeps_them_and_true_reasons(seed):
    problem = limited(seed, 40, 2 + seed % 7)
    solution = auto.solve(problem, Run(seed=seed, threads=1), objective=list(OBJECTIVES)[seed % 5])
    assert_sound(problem, solution)
    driver, fleet = Driver(problem), range(problem.vehicle_count)
    for request, refusal in solution.refusals.items():
        able = [name for name in fleet if best_alone(driver, name, [request])]
        if refusal.obstacle is not Obstacle.NO_ROOM:
            assert not able
            assert refusal.needs > refusal.has or refusal.needs == refusal.has == 0
            continue
        assert refusal.has == len(able) > 0
        for name in fleet:
            steps = steps_of(solution.routes, name)
            assert steps or name not in able
            for gap in range(len(steps) + 1):
                if all(isinstance(step, int) for step in steps[max(gap - 1, 0) : gap + 1]):
                    assert not driver.drive(name, [*steps[:gap], request, *steps[gap:]])


@pytest.mark.parametrize("family", FAMILIES)
def test_no_method_of_the_paper_does_better(family):
    problem = awkward(family, 1000, 12, seed=1)
    solution = auto.solve(problem, Run())
    assert_sound(problem, solution)
    for method in ("pd-euler", "pd-dfs", "pd-greedy", "pd-dgreedy", "greedy"):
        rival = total_time(problem, paper.solve(problem, method, Run()).routes)
        assert at_most(total_time(problem, solution.routes), rival)
    assert solution.factor == 12


@pytest.mark.parametrize(("family", "gap"), [("uniform", 0.004), ("gmm", 0.004), ("city", 0.01)])
def test_ordinary_plans_are_nearly_optimal(family, gap):
    problem = generate(family, requests=4000, vehicles=60, seed=3).problem()
    solution = auto.solve(problem, Run())
    assert 1 <= total_time(problem, solution.routes) / solution.lower_bound <= 1 + gap


def test_the_worst_case_for_the_baseline_is_solved():
    problem = generate("worst-case", requests=1000).problem()
    assert total_time(problem, auto.solve(problem, Run()).routes) <= 1999.01 + 1e-6


@pytest.mark.parametrize("limits", [False, True])
def test_threads_do_not_change_the_plan(limits):
    problem = generate("city", requests=1500, vehicles=40, seed=2, limits=limits).problem()
    one, many = (auto.solve(problem, Run(threads=threads)) for threads in (1, 3))
    assert all(map(np.array_equal, one.routes, many.routes))
    assert one.lower_bound == many.lower_bound


@pytest.mark.parametrize(
    ("phase", "limits"),
    [(phase, False) for phase in ("matching", "patching", "search")]
    + [(phase, True) for phase in ("matching", "first plan", "search")],
)
def test_a_run_stopped_at_any_step_gives_a_whole_plan_and_a_true_bound(phase, limits):
    problem = generate("city", requests=3500, vehicles=40, seed=4, limits=limits).problem()
    whole = auto.solve(problem, Run())
    run = Run(on_progress=lambda progress: progress.phase == phase and run.interrupt.set())
    stopped = auto.solve(problem, run)
    assert run.interrupt.is_set()
    assert_sound(problem, stopped)
    assert stopped.refusals.keys() == whole.refusals.keys()
    assert 0 < stopped.lower_bound <= total_time(problem, whole.routes)


@pytest.mark.parametrize("requests", [1000, 8000])
def test_a_wanted_gap_skips_the_search(requests):
    problem, run = generate("uniform", requests=requests, vehicles=9, seed=1).problem(), Run()
    solution = auto.solve(problem, run, gap=0.05)
    assert total_time(problem, solution.routes) <= 1.05 * solution.lower_bound
    assert "search" not in run.phase_seconds


def test_finish_time_spreads_the_work():
    problem = generate("uniform", requests=600, vehicles=9, seed=1).problem()
    solution = auto.solve(problem, Run(), objective="finish-time")
    times = make_timetable(problem, solution.routes)
    assert len(times.used) == 9
    assert solution.finish_bound <= times.finish_time <= 1.06 * solution.finish_bound


@pytest.mark.parametrize("objective", ["travel-time", "finish-time"])
def test_no_time_at_all_still_gives_a_sensible_plan(objective):
    problem = generate("uniform", requests=3000, vehicles=30, seed=1).problem()
    solution = auto.solve(problem, Run(time_limit=0), objective=objective)
    assert_sound(problem, solution)
    assert not solution.refusals
    times = make_timetable(problem, solution.routes)
    if objective == "finish-time":
        assert times.finish_time < 1.3 * solution.finish_bound
    assert times.total_time < 1.3 * solution.lower_bound


def test_when_hours_are_few_the_short_requests_are_served():
    full = generate("uniform", requests=400, vehicles=4, levels=1, seed=1).problem()
    hours = 0.1 * full.loaded.sum() * full.pace[0] / 4
    problem = Problem(full.space, full.requests, make_fleet(full.pace, shift_end=hours))
    served = auto.solve(problem, Run()).routes.requests
    assert len(served) > 55
    assert problem.loaded[served].mean() < 0.6 * problem.loaded.mean()


@pytest.mark.parametrize("objective", ["travel-time", "finish-time"])
def test_replanning_leaves_most_requests_with_their_vehicles(objective):
    problem = generate("city", requests=600, vehicles=20, seed=5, limits=True).problem()
    earlier = auto.solve(problem.take(np.arange(570)), Run(), objective=objective).routes
    solution = auto.solve(problem, Run(seed=1), objective=objective, start=earlier)
    assert_sound(problem, solution)
    assert Obstacle.NO_ROOM not in {refusal.obstacle for refusal in solution.refusals.values()}
    vehicle_of = np.full(600, -1)
    vehicle_of[solution.routes.requests] = solution.routes.vehicles
    assert (vehicle_of[earlier.requests] == earlier.vehicles).mean() > (
        0.95 if objective == "travel-time" else 0.7  # new work must be spread over the whole fleet
    )


@pytest.mark.parametrize("seed", range(34))
def test_any_start_is_repaired(seed):
    problem, rng = limited(seed, 30, 4), np.random.default_rng(seed)
    shares = np.array_split(rng.permutation(30)[:25], 4)
    start = routes_of([random_steps(problem, rng, *each) for each in enumerate(shares)])
    assert_sound(problem, auto.solve(problem, Run(threads=1), start=start))
    assert_sound(problem, auto.mend(problem, start, Run(threads=1)))


def test_no_requests_make_an_empty_plan():
    space = awkward("uniform", 0, 2, seed=0).space
    solution = auto.solve(Problem(space, make_requests(0), make_fleet(np.ones(2))), Run())
    assert len(solution.routes.requests) == solution.lower_bound == 0
