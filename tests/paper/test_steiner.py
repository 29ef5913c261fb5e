import numpy as np
import pytest

from deadhead.paper.spanning import spanning_forest
from deadhead.paper.steiner import HeadStart, combine_two_speeds, steiner_tree
from tests.brute_force import distance_matrix
from tests.families import awkward, small_cases
from tests.paper.combinations import best_combination, gap_table, spanning_length, subsets, watch


def test_highs_alone_proves_the_ratio():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        xy = rng.normal(size=(7, 2)) + rng.choice([0, 10], (7, 1))
        costs = np.linalg.norm(xy[:, None] - xy, axis=2) * 10.0 ** rng.integers(-8, 8)
        penalties = np.append(0, rng.exponential(costs.mean() / 2, 6))
        best = penalties.sum() + min(
            0,
            *(
                spanning_length(costs[np.ix_(tree, tree)]) - penalties[tree].sum()
                for tree in ([0, *chosen] for chosen in subsets(range(1, 7)))
            ),
        )
        costs[:, 0] = np.inf
        tree = steiner_tree(
            costs, penalties, HeadStart(np.arange(7), 0.0, np.zeros((0, 7), bool)), watch()
        )
        assert tree.bound <= best * (1 + 1e-6)
        assert best * (1 - 1e-9) <= tree.cost <= 1.9672 * tree.bound
        assert tree.cost <= 1.002 * best


def test_the_reduction_finds_the_best_combination():
    for problem in small_cases(90, most_requests=12, most_vehicles=6, levels=2):
        forest = spanning_forest(problem, watch())
        table = gap_table(distance_matrix(problem), forest.point_trees())
        best = best_combination(forest.weights, problem.pace, table)
        assert combine_two_speeds(problem, forest, watch()).cost == pytest.approx(best, rel=2e-3)


def test_a_large_fleet_is_proven_by_the_dual():
    problem = awkward("stops", 4000, 1200, seed=1, levels=2)
    forest = spanning_forest(problem, watch())
    large = combine_two_speeds(problem, forest, watch())
    assert large.cost <= 1.9672 * (forest.weights.sum() * problem.pace.min() + large.dual_value)
