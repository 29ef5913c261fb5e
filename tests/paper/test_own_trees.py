import numpy as np
import pytest

from deadhead import InputError
from deadhead.paper.own_trees import TreeCombination, combine_trees
from tests.paper.combinations import best_combination, random_trees


def test_a_heavy_slow_tree_joins_the_fast_one_and_a_light_one_does_not():
    result = combine_trees([4, 10, 1], [2, 1, 1], [[0, 3, 9], [3, 0, 9], [9, 9, 0]])
    assert result == TreeCombination([[0, 1], [2]], [(0, 1)], cost=9.5, dual_value=2.0)


def test_trees_of_one_speed_stay_apart():
    result = combine_trees([4, 2], [2, 2], np.zeros((2, 2)))
    assert result == TreeCombination([[0], [1]], [], cost=3.0, dual_value=0.0)


def test_factor_2():
    for seed in range(200):
        weights, pace, table = random_trees(seed, most=6)
        result = combine_trees(weights, 1 / pace, table)
        best = best_combination(weights, pace, table)
        pace_of = {tree: pace[group[0]] for group in result.groups for tree in group}
        cost = sum(weights[tree] * pace_of[tree] for tree in range(len(pace)))
        cost += sum(table[edge] * pace_of[edge[0]] for edge in result.edges)
        assert len(result.edges) + len(result.groups) == len(pace)
        assert result.cost == pytest.approx(cost)
        assert weights.sum() * pace.min() + result.dual_value <= best * (1 + 1e-10)
        assert best * (1 - 1e-10) <= result.cost <= 2 * best


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weights": [1]}, r"weights must have shape \(2,\)"),
        ({"weights": [1, -1]}, r"weights\[1\] must be 0 or more, not -1"),
        ({"weights": ["heavy", 1]}, "numbers only"),
        ({"weights": None}, "weights must be a finite number"),
        ({"speeds": [1, 0]}, r"speeds\[1\] must be above 0"),
        ({"speeds": []}, "at least one speed"),
        ({"speeds": [1, np.nan]}, r"speeds\[1\] must be a finite number"),
        ({"distances": [[0, 1], [1]]}, "rows of equal length"),
        ({"distances": [0, 1]}, "square"),
        (
            {"distances": [[0, 1], [2, 0]]},
            r"distances\[0\]\[1\] must be the same as the distance back",
        ),
        ({"distances": [[0, -1], [-1, 0]]}, "0 or more"),
        ({"distances": [[5, 1], [1, 0]]}, "diagonal"),
    ],
)
def test_bad_arguments_are_named(change, message):
    good = {"weights": [1, 1], "speeds": [2, 1], "distances": [[0, 1], [1, 0]]}
    with pytest.raises(InputError, match=message):
        combine_trees(**good | change)
