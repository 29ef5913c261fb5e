"""Each bound and each factor, against the true optimum of hundreds of small, awkward cases."""

import dataclasses
import itertools

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from deadhead.model.routes import Routes
from deadhead.model.timetable import total_time
from deadhead.paper import bounds
from deadhead.paper.combination import combine
from deadhead.paper.methods import euler_with_bounds, solve
from deadhead.paper.spanning import spanning_forest
from deadhead.run import Run
from tests.brute_force import best_plan, distance_matrix, optimum
from tests.families import small_cases
from tests.paper.combinations import gap_table, group_cost, watch


@pytest.fixture(scope="module")
def solved():
    return [
        (problem, spanning_forest(problem, watch()), *best_plan(problem))
        for problem in small_cases(600, most_vehicles=5)
    ]


def test_brute_force_agrees_with_trying_every_plan():
    for problem in small_cases(30, most_requests=3, most_vehicles=3):
        count, vehicles = problem.request_count, problem.vehicle_count
        least = min(
            total_time(problem, Routes.from_visits(vehicles, np.array(servers), np.array(order)))
            for order in itertools.permutations(range(count))
            for servers in itertools.combinations_with_replacement(range(vehicles), count)
        )
        time, routes = best_plan(problem)
        assert [time, total_time(problem, routes)] == pytest.approx([least] * 2, rel=1e-12, abs=0)


def test_loaded_bound(solved):
    for problem, _, best, _ in solved:
        assert bounds.loaded_bound(problem) <= best


def test_spanning_bound(solved):
    for problem, forest, best, _ in solved:
        assert bounds.spanning_bound(problem, forest) <= best


def test_dual_bound(solved):
    decisive = 0
    for problem, forest, best, _ in solved:
        large = combine(problem.space, forest.point_trees(), forest.weights, problem.pace, watch())
        bound = bounds.dual_bound(problem, forest, large.dual_value)
        assert bound <= best
        decisive += bound > bounds.best_bound(problem, forest, 0.0)
    assert decisive >= 10


def algorithm_3(forest, routes):
    """Group the trees: a vehicle's tree goes with the tree of every request on its best route."""
    meets = np.zeros((len(forest.weights),) * 2)
    meets[routes.vehicles, forest.tree[routes.requests]] = 1
    count, group = connected_components(meets, directed=False)
    return [np.flatnonzero(group == each) for each in range(count)]


def test_algorithm_3_combines_the_trees_within_3_times_the_optimum(solved):
    for problem, forest, best, routes in solved:
        table = gap_table(distance_matrix(problem), forest.point_trees())
        groups = algorithm_3(forest, routes)
        cost = sum(group_cost(group, forest.weights, problem.pace, table) for group in groups)
        assert cost <= 3 * best


def assert_factor(problem, solution, best, factor):
    time = total_time(problem, solution.routes)
    assert solution.factor == factor
    assert solution.lower_bound <= best <= time * (1 + 1e-12)
    assert time <= factor * best


def test_factor_12(solved):
    for problem, _, best, _ in solved:
        solution = euler_with_bounds(problem, Run(threads=1))
        assert_factor(problem, solution, best, 12)
        assert total_time(problem, solution.routes) <= 12 * solution.lower_bound


def test_factor_11_8():
    for problem in small_cases(150, most_vehicles=5, levels=2):
        assert_factor(problem, solve(problem, "two-speed", Run(threads=1)), optimum(problem), 11.8)


def test_factor_4():
    for scattered in small_cases(200):
        points = np.minimum(np.arange(len(scattered.space.points)), scattered.depots[0])
        problem = dataclasses.replace(scattered, space=scattered.space.take(points))
        solution = solve(problem, "single-depot", Run(threads=1))
        assert_factor(problem, solution, optimum(problem), 4)
        assert set(solution.routes.vehicles) == {problem.pace.argmin()}
