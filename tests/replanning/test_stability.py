"""Changes must pay in the search as they do in the exact solver, and a rush is seen coming."""

import json
import random
from itertools import permutations

import numpy as np
import pytest

import deadhead
from deadhead.model.present import INFLOW
from deadhead.model.routes import Routes
from deadhead.model.timetable import total_time
from deadhead.planner.auto import solve
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.vicinity import find_vicinity
from deadhead.planner.stability import Stability
from deadhead.run import Run
from tests.brute_force import optimum
from tests.planner.oracle import assert_sound, limited
from tests.replanning.line import load, orders, van


@pytest.mark.parametrize("fleet", [[van("v", 0)], [van("v", 0), van("far", 1e5)]])
@pytest.mark.parametrize(("lead", "is_reordered"), [(0.1, False), (40, True)])
def test_the_search_reorders_only_where_that_clearly_pays(fleet, lead, is_reordered, tmp_path):
    """The calls come in pairs along a line, and the old plan takes the far one of each first."""
    loads = [
        load(f"{pair}{name}", 100 * pair + x, 100 * pair + x)
        for pair in range(1, 9)
        for name, x in (("far", lead), ("near", 0))
    ]
    names = [row["id"] for row in loads]
    (old := tmp_path / "old.json").write_text(
        json.dumps({"routes": [{"vehicle": "v", "requests": names}]})
    )
    plan = deadhead.solve(loads, fleet, start_from=old)
    assert (orders(plan)["v"] != names) == bool(plan.reordered) == is_reordered


@pytest.mark.parametrize("seed", range(5))
def test_the_search_counts_changes_as_their_definition_does(seed):
    problem, random = limited(seed, 30, 4).without_limits(), np.random.default_rng(seed)
    start, routes = (
        Routes.from_visits(4, random.integers(0, 4, count), random.permutation(30)[:count])
        for count in (22, 30)
    )
    draft = Draft(problem, vicinity := find_vicinity(problem, Run(), 1.0), Run())
    draft.hold_to(stability := Stability.of(problem, start, vicinity.spacing))
    draft.load(routes)
    assert draft.standing.moves == pytest.approx(stability.costs(draft.routes()).sum())


@pytest.mark.parametrize("seed", range(8))
def test_an_exact_replan_is_no_dearer_than_any_rival_with_its_changes(seed):
    problem, random = limited(seed, 5, 2), np.random.default_rng(seed)
    start = Routes.from_visits(2, random.integers(0, 2, 4), random.permutation(5)[:4])
    assert_sound(problem, solve(problem, Run(), start=start))
    problem = problem.without_limits()
    solution = solve(problem, Run(), start=start)
    stability = Stability.of(problem, start, find_vicinity(problem, Run(), 1.0).spacing)

    def cost(routes):
        changes = stability.is_moved(routes.requests, routes.vehicles).sum()
        for vehicle in range(2):
            own = [r for r in routes.of(vehicle) if r in start.of(vehicle)]
            changes += own != [r for r in start.of(vehicle) if r in own]
        return total_time(problem, routes) + stability.cost * changes

    rivals = (
        Routes.from_lists([order[:cut], order[cut:]])
        for order in permutations(range(5))
        for cut in range(6)
    )
    assert cost(solution.routes) == pytest.approx(min(map(cost, rivals)))
    assert solution.lower_bound == pytest.approx(optimum(problem))


def live(notice, times):
    """Orders come in for two thirds of the fleet's hours."""
    draw, fleet, plan = random.Random(0), [van(f"v{n}", 5 * n) for n in range(6)], None
    loads = [
        load(f"r{n}", x := draw.uniform(0, 20), x + 10, ready=2.5 * n, due=2.5 * n + notice)
        for n in range(60)
    ]
    for now in times:
        known = [row for row in loads if row["ready"] <= now + 20]
        plan = deadhead.solve(known, fleet, start_from=plan, now=now)
    assert deadhead.check(known, fleet, plan) == []
    return plan


@pytest.mark.parametrize(
    ("notice", "times", "is_rush"),
    [(60, range(0, 100, 20), True), (500, range(0, 100, 20), False), (60, [0, 1], False)],
)
def test_only_a_steady_inflow_at_short_notice_is_a_rush(notice, times, is_rush):
    plan = live(notice, times)
    assert any("coming in fast" in note for note in plan.notes) == is_rush
    assert 0 <= plan._sightings[INFLOW].value <= 1
