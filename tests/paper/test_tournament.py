import numpy as np
import pytest

from deadhead.paper.tournament import make_tournament, set_key


@pytest.mark.parametrize("count", [1, 2, 13, 16])
def test_the_tournament_is_won_by_the_first_least_key(count):
    rng = np.random.default_rng(count)
    keys = rng.integers(0, 5, count).astype(float)
    queue = make_tournament(keys).view(np.recarray)
    for item, key in rng.integers(0, [count, 5], (100, 2)):
        assert queue[1].winner == keys.argmin()
        keys[item] = key
        set_key(queue, item, float(key))
