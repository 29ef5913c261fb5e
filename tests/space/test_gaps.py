import numpy as np
import pytest

from deadhead.paper.spanning import spanning_forest
from deadhead.space.gaps import closest_points, gap_floor, gaps_within_nearest, make_gaps
from tests.brute_force import distance_matrix
from tests.families import FAMILIES, awkward
from tests.paper.combinations import gap_table, watch


@pytest.fixture(params=FAMILIES)
def case(request):
    problem = awkward(request.param, 200, 15, seed=8)
    labels, lengths = spanning_forest(problem, watch()).point_trees(), distance_matrix(problem)
    return make_gaps(problem.space, labels, watch()), gap_table(lengths, labels), labels, lengths


def test_measured_gaps_agree_with_a_full_scan(case):
    gaps, table, labels, lengths = case
    pairs = np.argwhere(~np.eye(len(table), dtype=bool))
    found = [closest_points(gaps, one, other) for one, other in pairs.tolist()]
    measured, points = map(np.array, zip(*found, strict=True))
    assert measured == pytest.approx(table[*pairs.T], rel=1e-12, abs=0)
    assert lengths[*points.T] == pytest.approx(measured, rel=1e-12, abs=0)
    assert (np.sort(labels[points]) == np.sort(pairs)).all()


def test_listed_gaps_are_exact_and_the_rest_have_true_floors(case):
    gaps, table, _, _ = case
    trees = gaps.groups.view(np.recarray)
    for one, tree in enumerate(trees):
        near = gaps.near[tree.near_begin : tree.near_end]
        assert near["gap"] == pytest.approx(table[one, near["group"]], rel=1e-12, abs=0)
        for other in set(range(len(table))) - {one, *near["group"]}:
            assert gap_floor(trees, one, other) <= table[one, other] * (1 + 1e-12)


def test_no_gap_is_missed_within_the_nearest_target(case):
    gaps, table, _, _ = case
    targets = np.arange(len(table)) >= 12
    for tree in range(12):
        row, nearest = gaps_within_nearest(gaps, tree, targets), table[tree, targets].min()
        closer = (table[tree] < nearest) & (np.arange(len(table)) != tree)
        assert row[targets].min() == pytest.approx(nearest, rel=1e-12, abs=0)
        assert row[closer] == pytest.approx(table[tree, closer], rel=1e-12, abs=0)
