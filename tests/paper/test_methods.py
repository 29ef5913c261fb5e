import dataclasses
import threading

import numpy as np
import pytest

from deadhead import InputError
from deadhead.experiments.generators import generate
from deadhead.model.fields import REQUEST_FIELDS, VEHICLE_FIELDS
from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.timetable import total_time
from deadhead.paper.methods import euler_with_bounds, solve, solve_in_time
from deadhead.run import OutOfTime, Run
from deadhead.space.table import tabulated
from deadhead.watch import Watch
from tests.families import FAMILIES, awkward

METHODS = ("pd-dfs", "pd-greedy", "pd-dgreedy", "greedy", "pd-euler", "two-speed")


def cost(problem, method, mst_factor=7.0):
    routes = solve(problem, method, Run(threads=1), mst_factor).routes
    assert np.array_equal(np.sort(routes.requests), problem.pickups)
    return total_time(problem, routes)


@pytest.fixture(scope="module")
def sy_u():
    return generate("uniform", requests=10_000, vehicles=90, levels=3, seed=11).problem()


def test_the_baseline_has_the_published_cost(sy_u):
    assert cost(sy_u, "greedy") == pytest.approx(11_907.5679, abs=1e-4)


@pytest.mark.parametrize(
    ("method", "mst_factor", "published"),
    [
        ("pd-dfs", 7, 15_653.78),
        ("pd-dfs", 0, 15_581.91),
        ("pd-dgreedy", 7, 12_373.11),
        ("pd-dgreedy", 0, 12_442.35),
        ("pd-greedy", 7, 11_994.70),
        ("pd-greedy", 0, 12_059.78),
    ],
)
def test_the_variants_are_near_the_published_costs(sy_u, method, mst_factor, published):
    assert cost(sy_u, method, mst_factor) == pytest.approx(published, rel=0.01)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mst_factor", [0, 7])
def test_only_the_baseline_falls_for_the_worst_case(method, mst_factor):
    problem = generate("worst-case", requests=1000).problem()
    assert cost(problem, method, mst_factor) == pytest.approx(
        1e6 if method == "greedy" else 1999.01
    )


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("requests", "vehicles", "levels"), [(0, 2, 2), (1, 1, 1), (4, 12, 2), (40, 5, 1), (300, 6, 2)]
)
def test_odd_input_is_planned_by_every_method(family, requests, vehicles, levels):
    problem = awkward(family, requests, vehicles, seed=13, levels=levels)
    bound = euler_with_bounds(problem, Run(threads=1)).lower_bound
    for method in METHODS:
        assert bound <= cost(problem, method) < np.inf
    assert bound <= cost(problem, "pd-dfs", mst_factor=0)


@pytest.mark.parametrize("method", METHODS)
def test_threads_do_not_change_the_plan(method):
    problem = awkward("grid", 3000, 40, seed=14, levels=2)
    alone, together = (solve(problem, method, Run(threads=count)).routes for count in (1, 3))
    assert all(map(np.array_equal, alone, together))


def test_thousands_of_speeds_keep_the_factor():
    problem = awkward("short-trips", 3000, 2000, seed=15, levels=2000, speed_ratio=3)
    solution = euler_with_bounds(problem, Run())
    assert solution.factor == 12
    assert total_time(problem, solution.routes) <= 12 * solution.lower_bound


def test_the_practical_variants_claim_nothing_and_time_their_phases():
    for method in ("pd-dfs", "pd-greedy", "pd-dgreedy"):
        run = Run()
        solution = solve(awkward("uniform", 50, 6, seed=1), method, run)
        assert (solution.factor, solution.lower_bound) == (None, None)
        assert solution.dual_value > 0
        assert list(run.phase_seconds) == ["trees", "primal-dual", "tours"]


@pytest.mark.parametrize("flaw", ["one-way", "shortcut", "no-way"])
@pytest.mark.parametrize("method", METHODS)
def test_a_table_that_is_no_metric_is_planned_with_no_claims(flaw, method):
    table = np.ones((6, 6))
    table[0, 1], table[1, 0] = {"one-way": (1, 1.5), "shortcut": (3, 3), "no-way": [np.inf] * 2}[
        flaw
    ]
    space = tabulated(table, np.random.default_rng(0).integers(0, 6, 44))
    problem = Problem(space, make_requests(20), make_fleet(np.array([1.0, 2, 2, 1])))
    solution = solve(problem, method, Run())
    assert (solution.factor, solution.lower_bound) == (None, None)
    assert sorted(solution.routes.requests) == list(range(20))


@pytest.mark.parametrize(
    "limit", [name for name, field in (REQUEST_FIELDS | VEHICLE_FIELDS).items() if field.is_limit]
)
def test_any_limit_is_refused_with_a_pointer_to_auto(limit):
    problem = awkward("uniform", 3, 1, seed=1)
    if limit in REQUEST_FIELDS:
        limited = dataclasses.replace(problem, requests=make_requests(3, **{limit: 1}))
    else:
        limited = dataclasses.replace(problem, fleet=make_fleet(problem.pace, **{limit: 1}))
    header = {"returns": "return", "break_length": "break"}.get(limit, limit)
    for method in (*METHODS, "single-depot"):
        with pytest.raises(InputError, match=rf"\({header}\).*--method auto"):
            solve(limited, method, Run())
    assert euler_with_bounds(limited, Run()).lower_bound > 0


@pytest.mark.parametrize(
    ("method", "message"),
    [("single-depot", "this fleet has 4"), ("two-speed", "this one has 3"), ("best", "no method")],
)
def test_a_method_refuses_a_fleet_that_it_is_not_for(method, message):
    with pytest.raises(InputError, match=message):
        solve(awkward("uniform", 3, 4, seed=1), method, Run())


def test_only_the_timed_entries_heed_the_time_limit():
    problem = awkward("uniform", 5, 2, seed=1)
    with pytest.raises(OutOfTime):
        solve_in_time(problem, "pd-dfs", Run(time_limit=0))
    with pytest.raises(OutOfTime):
        euler_with_bounds(problem, Run(time_limit=0))
    assert len(solve(problem, "pd-dfs", Run(time_limit=0)).routes.requests) == 5


@pytest.mark.parametrize(("timed", "error"), [(True, OutOfTime), (False, KeyboardInterrupt)])
def test_an_interrupt_does_not_wait_for_a_step_that_cannot_be_stopped(timed, error):
    run, release = Run(), threading.Event()
    watch = Watch(run, timed)

    def stuck():
        run.interrupt.set()
        release.wait(30)

    with pytest.raises(error):
        watch.phase("stuck", stuck)
    run.interrupt.clear()
    with pytest.raises(OutOfTime):
        watch.check()  # so the abandoned work ends at its next step
    release.set()
