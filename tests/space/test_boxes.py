import numpy as np
import pytest

from deadhead.space.boxes import nearest_origins
from tests.brute_force import distance_matrix
from tests.families import FAMILIES, awkward
from tests.paper.combinations import watch


@pytest.mark.parametrize("family", FAMILIES)
def test_nearest_agrees_with_a_full_scan(family):
    problem = awkward(family, 200, 1, seed=1)
    points, lengths = np.arange(401), distance_matrix(problem).T[200:, :200]
    found = nearest_origins(problem.space, points[:200], points[200:], watch())
    assert lengths[np.arange(201), found] == pytest.approx(lengths.min(axis=1), rel=1e-12, abs=0)
