import math

import numpy as np
import pytest

from deadhead.run import Run
from deadhead.space.neighbours import nearest


@pytest.mark.parametrize(("size", "slack"), [(3, 0.0), (300, 0.0), (700, 0.2)])
def test_few_points_get_their_very_nearest_and_many_nearly(size, slack):
    targets, askers = np.random.default_rng(size).random((2, size, 3))
    lengths = np.linalg.norm(askers[:, None] - targets, axis=2)
    found = np.take_along_axis(lengths, nearest(targets, askers, 5, Run(), math.inf), axis=1)
    assert found.shape == (size, min(size, 5))
    assert (found <= (1 + slack) * np.sort(lengths)[:, :5]).all()
    assert (np.diff(found) > 0).all()
