import itertools

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from deadhead.run import OutOfTime, Run
from deadhead.space.distance import distances, plane
from deadhead.space.table import is_metric, tabulated
from deadhead.watch import Watch


def space_of(table):
    return tabulated(np.array(table, float), np.arange(len(table)))


def euclidean(count, seed=0):
    points = np.random.default_rng(seed).random((count, 2)) * [100, 30]
    return cdist(points, points)


def test_points_look_up_their_places():
    space = tabulated(np.array([[9.0, 1.0], [2.0, 0.0]]), np.array([1, 0, 1]))
    assert distances(space, np.array([0, 1, 0, 1]), np.array([1, 0, 2, 1])).tolist() == [2, 1, 0, 0]
    assert space.no_way == np.inf


def test_no_way_is_finite_and_longer_than_any_real_way():
    space = space_of([[0, np.inf], [5, 0]])
    assert 5 < space.table[0, 1] == space.no_way < np.inf


def test_the_sketch_of_a_flat_table_is_true_to_it():
    table = euclidean(200)
    sketch = space_of(table).points[:, :2]
    assert cdist(sketch, sketch) == pytest.approx(table, abs=1e-6)


@pytest.mark.parametrize("table", [[[0]], np.zeros((3, 3)), np.full((3, 3), np.inf)])
def test_a_degenerate_table_still_has_a_sketch(table):
    assert np.isfinite(space_of(table).points).all()


def test_a_metric_allows_every_trip_both_ways_alike():
    assert is_metric(plane(np.zeros((2, 2))))
    assert is_metric(space_of([[0, 1, 3], [1, 0, 2], [3, 2, 0]]))
    assert not is_metric(space_of([[0, 1], [2, 0]]))
    assert not is_metric(space_of([[0, np.inf], [np.inf, 0]]))


@pytest.mark.parametrize("seed", range(20))
def test_is_metric_agrees_with_trying_every_triangle(seed):
    rng = np.random.default_rng(seed)
    table = euclidean(35, seed) + 3 * (1 - np.eye(35))
    first, second = rng.choice(35, 2, replace=False)
    table[first, second] = table[second, first] = table[first, second] + rng.uniform(-6, 6)
    triangles = itertools.permutations(range(35), 3)
    holds = all(table[a, c] <= table[a, b] + table[b, c] for a, b, c in triangles)
    assert is_metric(space_of(table)) == holds


def test_is_metric_can_be_stopped():
    with pytest.raises(OutOfTime):
        is_metric(space_of(euclidean(40)), Watch(Run(time_limit=0), timed=True))
