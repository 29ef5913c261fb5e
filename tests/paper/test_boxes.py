import numpy as np
import pytest

from deadhead.paper.boxes import nearest
from deadhead.paper.tournament import make_tournament, set_key
from tests.brute_force import distance_matrix
from tests.families import FAMILIES, awkward
from tests.paper.combinations import watch


@pytest.mark.parametrize("family", [family for family in FAMILIES if family != "roads"])
def test_nearest_agrees_with_a_full_scan(family):
    problem = awkward(family, 200, 1, seed=1)
    points, lengths = problem.space.points, distance_matrix(problem)[200:, :200]
    found = nearest(points[:200], points[200:], watch())
    assert lengths[np.arange(201), found] == pytest.approx(lengths.min(axis=1), rel=1e-12, abs=0)


@pytest.mark.parametrize("count", [1, 2, 13, 16])
def test_the_tournament_is_won_by_the_first_least_key(count):
    rng = np.random.default_rng(count)
    keys = rng.integers(0, 5, count).astype(float)
    queue = make_tournament(keys).view(np.recarray)
    for item, key in rng.integers(0, [count, 5], (100, 2)):
        assert queue[1].winner == keys.argmin()
        keys[item] = key
        set_key(queue, item, float(key))
