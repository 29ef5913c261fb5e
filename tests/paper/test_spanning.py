import numpy as np
import pytest

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.paper.spanning import spanning_forest
from deadhead.space.distance import plane
from tests.brute_force import distance_matrix
from tests.families import FAMILIES, awkward
from tests.paper.combinations import spanning_length, watch


def assert_minimal(problem):
    forest = spanning_forest(problem, watch())
    points = np.concatenate((problem.depots, problem.pickups))
    least = spanning_length(distance_matrix(problem)[np.ix_(points, points)], problem.vehicle_count)
    assert forest.spanning_length == pytest.approx(least, rel=1e-12, abs=0)
    assert forest.weights.sum() == pytest.approx(least + problem.loaded.sum(), rel=1e-12, abs=0)
    trees = forest.point_trees()
    assert (trees[forest.edges[:, 0]] == trees[forest.edges[:, 1]]).all()
    assert sorted(forest.order) == list(problem.pickups)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("requests", "vehicles"), [(1, 1), (3, 20), (250, 7)])
def test_algorithm_2_finds_a_minimum_spanning_tree(family, requests, vehicles):
    assert_minimal(awkward(family, requests, vehicles, seed=2))


def test_the_tree_is_minimal_on_scales_that_no_triangulation_resolves():
    rng = np.random.default_rng(0)
    xy = rng.normal(size=(403, 2)) * 10.0 ** rng.integers(-12, 9, (403, 1))
    assert_minimal(Problem(plane(xy), make_requests(200), make_fleet(np.ones(3))))


def test_the_fastest_vehicle_of_a_shared_depot_owns_the_tree():
    xy = np.array([[1.0, 0], [3, 0], [0, 0], [0, 0], [0, 0]])
    problem = Problem(plane(xy), make_requests(1), make_fleet(np.array([2.0, 1.0, 3.0])))
    assert spanning_forest(problem, watch()).weights.tolist() == [0, 3, 0]
