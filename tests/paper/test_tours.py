from itertools import pairwise

import numpy as np
import pytest

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.timetable import total_time
from deadhead.paper import tours
from deadhead.paper.combination import combine
from deadhead.paper.forest import walk
from deadhead.paper.spanning import spanning_forest
from deadhead.space.distance import plane
from deadhead.space.table import tabulated
from tests.brute_force import distance_matrix
from tests.families import FAMILIES, awkward, small_cases
from tests.paper.combinations import watch


def insert_by_the_text(lengths, starts, paces, paths):
    """Insert each path of requests whole where it adds least. Return each route's requests."""
    routes = [[] for _ in starts]
    for path in paths:
        first, last, _ = path
        options = []
        for index, (start, route) in enumerate(zip(starts, routes, strict=True)):
            for slot, origin in enumerate([start] + [other[1] for other in route]):
                added = lengths[origin, first] + lengths[first, last]
                if slot < len(route):
                    added += lengths[last, route[slot][0]] - lengths[origin, route[slot][0]]
                options.append((added * paces[index], index, slot))
        _, index, slot = min(options)
        routes[index].insert(slot, path)
    return [[request for *_, inner in route for request in inner] for route in routes]


def alone(problem, requests):
    return [(request, problem.request_count + request, [request]) for request in requests]


def lists(routes):
    return [routes.requests[begin:end].tolist() for begin, end in pairwise(routes.start)]


def trees_of(problem):
    forest = spanning_forest(problem, watch())
    large = combine(problem.space, forest.point_trees(), forest.weights, problem.pace, watch())
    return forest, large


@pytest.fixture(params=["uniform", "millionths", "globe", "date-line", "one-way"])
def problem(request):
    if request.param != "one-way":
        return awkward(request.param, 200, 8, seed=11, speed_ratio=1.25)
    space = tabulated(np.random.default_rng(0).uniform(1, 9, (408, 408)), np.arange(408))
    return Problem(space, make_requests(200), make_fleet(np.linspace(1, 2, 8)))


def test_the_baseline_agrees_with_the_text(problem):
    paths = alone(problem, problem.pickups)
    expected = insert_by_the_text(distance_matrix(problem), problem.depots, problem.pace, paths)
    assert lists(tours.baseline(problem, watch())) == expected


def test_greedy_tours_agree_with_the_text(problem):
    (forest, large), lengths = trees_of(problem), distance_matrix(problem)
    for vehicle, route in enumerate(lists(tours.greedy_tours(problem, forest, large, watch()))):
        share = alone(problem, forest.order[large.root[forest.tree[forest.order]] == vehicle])
        assert [route] == insert_by_the_text(lengths, [problem.depots[vehicle]], [1], share)


def test_double_greedy_tours_agree_with_the_text(problem):
    (forest, large), lengths = trees_of(problem), distance_matrix(problem)
    paths = []
    for tree, depot in enumerate(problem.depots):
        share = alone(problem, forest.order[forest.tree[forest.order] == tree])
        path = insert_by_the_text(lengths, [depot], [1], share)[0]
        paths.append((path[0], 200 + path[-1], path) if path else (depot, depot, []))
    routes = lists(tours.double_greedy_tours(problem, forest, large, watch()))
    assert len(large.links) > 0
    for root in np.unique(large.root):
        joined = [tree for tree in np.flatnonzero(large.root == root) if tree != root]
        others = [paths[tree] for tree in joined if paths[tree][2]]
        _, end, own = paths[root]
        assert routes[root] == own + insert_by_the_text(lengths, [end], [1], others)[0]


@pytest.mark.parametrize("family", FAMILIES)
def test_depth_first_tours_agree_with_recursion(family):
    problem = awkward(family, 60, 6, seed=12)
    forest, large = trees_of(problem)
    loaded = [[request, 60 + request] for request in range(60)]
    edges = (large.links.tolist() + forest.edges.tolist() + loaded)[::-1]

    def visit(point, parent):
        if point < 60:
            yield point
        for child in (sum(edge) - point for edge in edges if point in edge and parent not in edge):
            yield from visit(child, point)

    routes = tours.depth_first_tours(problem, forest, large, watch())
    for root in np.unique(large.root):
        assert routes.of(root).tolist() == list(visit(problem.depots[root], None))


def test_an_euler_tour_costs_at_most_twice_its_tree():
    for problem in small_cases(300, most_requests=30, most_vehicles=8):
        forest, large = trees_of(problem)
        routes = tours.euler_tours(problem, forest, large, watch())
        assert total_time(problem, routes) <= 2 * large.cost * (1 + 1e-12)


def test_an_euler_tour_that_enters_by_a_dropoff_serves_it_on_the_way_back():
    problem = Problem(plane(np.zeros((5, 2))), make_requests(2), make_fleet(np.ones(1)))
    edges = np.array([[4, 2], [0, 1]])
    assert walk(problem, edges, np.array([0]), euler=False)[1].tolist() == [0, 1]
    assert walk(problem, edges, np.array([0]), euler=True)[1].tolist() == [1, 0]
