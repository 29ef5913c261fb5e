import numpy as np
import pytest

from deadhead.run import Run
from deadhead.space.cells import Cells, build_tree, group_equal
from deadhead.space.distance import distances
from deadhead.space.priced import PricedTargets, Reach, TimedTargets
from tests.brute_force import distance_matrix
from tests.planner.oracle import SPACES, unlimited


@pytest.mark.parametrize("kind", SPACES)
@pytest.mark.parametrize("inbound", [False, True])
def test_the_cheapest_targets_are_those_of_a_full_scan(kind, inbound):
    problem, rng = unlimited(kind, 400, 1, seed=1), np.random.default_rng(1)
    lengths = distance_matrix(problem)
    lengths = (lengths.T if inbound else lengths)[problem.dropoffs][:, problem.pickups]
    stretch = rng.choice([1.0, 1.5, 100.0], 400)
    targets = PricedTargets(problem.space, problem.pickups)
    # Prices that fall as fast as distance grows make the most near-ties.
    for prices in (-lengths[0], lengths[1] / 2, rng.permutation(lengths[2])):
        values = stretch[:, None] * (lengths + problem.loaded) - problem.loaded + prices
        options = {"stretch": stretch, "surcharges": problem.loaded, "inbound": inbound}
        offers = targets.cheapest(prices, problem.dropoffs, Run(), count=3, **options)
        rounding = 1e-9 * lengths.max()
        assert offers.values == pytest.approx(np.sort(values)[:, :3], abs=rounding)
        assert offers.values == pytest.approx(
            np.take_along_axis(values, offers.targets, 1), abs=rounding
        )


def test_a_search_ends_early_only_with_a_value_that_is_enough():
    problem, rng = unlimited("uniform", 400, 1, seed=1), np.random.default_rng(1)
    values = distance_matrix(problem)[problem.dropoffs][:, problem.pickups]
    least = values.min(axis=1)
    enough = least + rng.normal(size=400) * values.mean()
    targets = PricedTargets(problem.space, problem.pickups)
    found = targets.cheapest(np.zeros(400), problem.dropoffs, Run(), enough=enough).values[:, 0]
    assert (found <= np.maximum(enough, least + 1e-9)).all()
    assert (found > least + 1e-9).any()


def test_a_limit_on_the_cells_still_allows_so_many():
    cells = Cells(np.random.default_rng(0).random((1000, 4)), most_cells=70)
    assert len(cells.cut(70).sizes) == 70
    assert sorted(cells.order) == list(range(1000))


def test_cells_never_part_equal_points():
    points = np.random.default_rng(0).integers(0, 6, (500, 4)).astype(float) * [1, 1, 0, 0]
    places, cells = group_equal(points).labels(), Cells(points)
    assert cells.place_count == len(np.unique(points, axis=0))
    for count in (1, 7, cells.place_count):
        labels = cells.cut(count).labels()
        assert len(set(labels)) == count
        assert len(set(zip(places, labels, strict=True))) == cells.place_count


@pytest.mark.parametrize("kind", SPACES)
@pytest.mark.parametrize("inbound", [False, True])
def test_the_cheapest_target_within_reach_is_that_of_a_full_scan(kind, inbound):
    problem = unlimited(kind, 400, 1, seed=2)
    assert_timed_offers_are_exact(problem.space, problem.dropoffs, problem.pickups, inbound)


def assert_timed_offers_are_exact(space, askers, targets, inbound):
    rng, ends = np.random.default_rng(2), (askers[:, None], targets)
    lengths = distances(space, *(ends[::-1] if inbound else ends))
    usual = np.median(lengths[lengths < space.no_way]) or 1.0
    allowance, grace = (usual * rng.uniform(0, 3, len(each)) for each in (askers, targets))
    allowance, grace[::50], prices = -allowance, np.inf, usual * rng.normal(size=len(targets))
    is_open = (lengths <= allowance[:, None] + grace) & (lengths < space.no_way)
    values = np.where(is_open, lengths + prices, np.inf)
    barred = values.argmin(axis=1)
    values[np.arange(len(askers))[1::2], barred[1::2]], barred[::2] = np.inf, -1

    timed = TimedTargets(space, targets, grace, inbound)
    offers = timed.cheapest(prices, askers, Reach(allowance, barred), Run(), count=3)
    assert offers.values[:, 0] == pytest.approx(values.min(axis=1), abs=1e-9 * usual)
    assert np.isfinite(values[offers.pairs]).all()


@pytest.mark.parametrize("count", [5, 20, 1000])
def test_a_tree_built_bough_by_bough_is_the_same_tree(count, monkeypatch):
    points = np.random.default_rng(count).integers(0, 9, (count, 3)).astype(float)
    whole = build_tree(points, 2)
    monkeypatch.setattr("deadhead.space.cells._LARGE", 0)
    np.testing.assert_equal(tuple(build_tree(points, 2, Run(threads=2))), tuple(whole))
