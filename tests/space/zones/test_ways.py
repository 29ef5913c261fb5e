import math

import numpy as np
import pytest
import shapely

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.run import Run
from deadhead.space.distance import distances, from_place, plane, shapes, sphere
from deadhead.space.priced import PricedTargets
from deadhead.space.table import is_metric, measured
from tests.brute_force import optimum
from tests.planner.oracle import at_most
from tests.planner.test_bounds import every_bound
from tests.planner.test_pairs import assert_bounds_know_windows
from tests.planner.test_small_bounds import assert_bounds_know_batteries
from tests.space.test_priced import assert_timed_offers_are_exact
from tests.space.zones.visibility import blocks, matrix, plain_distances, space_among, stars


def scene(seed):
    return (stars, blocks)[seed % 2](np.random.default_rng(seed))


def legs(space, spots):
    """Yield the line and the length of each leg that can be travelled."""
    origins, targets = np.nonzero(np.isfinite(matrix(space)))
    start, corners = shapes(space, origins, targets)
    for leg, length in enumerate(distances(space, origins, targets)):
        bends = corners[start[leg] : start[leg + 1]]
        yield np.vstack((spots[origins[leg]], bends, spots[targets[leg]])), length


@pytest.mark.parametrize("seed", range(30))
def test_distances_equal_a_plain_visibility_graph(seed):
    polygons, spots = scene(seed)
    space, outside = space_among(polygons, spots)
    assert len(outside) == (~shapely.contains_xy(shapely.union_all(polygons), *spots.T)).sum()
    lengths = matrix(space)
    np.testing.assert_allclose(lengths, plain_distances(polygons, outside, plane), atol=1e-7)
    assert (lengths == lengths.T).all()
    assert space.has_gaps == np.isinf(lengths).any()
    places = space.place_numbers(np.arange(len(outside)))
    assert (from_place(space, places[0])[places].clip(max=1e3) == lengths[0].clip(max=1e3)).all()


@pytest.mark.parametrize("corner", [(40.7, -74.0), (-33.9, 151.2), (64.0, 179.97), (0.0, 0.0)])
def test_on_the_sphere_too(corner):
    polygons, spots = stars(np.random.default_rng(4))
    polygons = shapely.transform(polygons, lambda xy: corner + xy / 200)
    space, outside = space_among(polygons, corner + spots / 200, on_earth=True)
    np.testing.assert_allclose(matrix(space), plain_distances(polygons, outside, sphere), atol=2e-4)


@pytest.mark.parametrize(("seed", "clearance"), [(0, 0.0), (1, 0.0), (2, 0.3), (3, 0.3)])
def test_shapes_are_as_long_as_their_legs_and_keep_their_distance(seed, clearance):
    polygons, spots = scene(seed)
    zones = shapely.union_all(polygons)
    barred = zones.buffer(clearance - 1e-6, quad_segs=64)
    for line, length in legs(*space_among(polygons, spots, clearance)):
        assert shapely.LineString(line).length == pytest.approx(length)
        assert not barred.intersects(shapely.LineString(line))


def test_long_legs_stay_outside_when_drawn_straight_in_degrees():
    zone = shapely.box(60.0, 10.0, 60.5, 12.0)
    spots = np.array([[60.499, 9.0], [60.499, 13.0], [59.99, 9.5], [59.99, 12.5], [61.0, 11.0]])
    for line, _ in legs(*space_among([zone], spots, on_earth=True)):
        assert not zone.buffer(-2e-6).intersects(shapely.LineString(line))


def test_a_clearance_adds_little_more_than_it_must():
    space, _ = space_among([shapely.Point(0, 0)], np.array([[-2.0, 0.0], [2.0, 0.0]]), 1.0)
    exact = 2 * math.sqrt(3) + math.pi / 3
    assert exact <= matrix(space)[0, 1] <= exact * 1.001


@pytest.mark.parametrize(
    "wall",
    [
        [shapely.box(0, -5, 1, 0), shapely.box(0, 0, 1, 5)],
        [shapely.box(-1, -5, 0, 0), shapely.box(0, 0, 1, 5)],
        [
            shapely.Polygon([(0, -5), (1, -5), (1, 0.3), (0, 0)]),
            shapely.Polygon([(0.1, 0.03), (0.7, 0.21), (1, 5), (0, 5)]),
        ],
    ],
    ids=["edge", "corner", "part of an edge"],
)
def test_nothing_passes_between_zones_that_touch(wall):
    space, _ = space_among(wall, np.array([[-2.0, 0.0], [2.0, 0.0], [-1.0, 1.0], [1.0, -1.0]]))
    assert matrix(space)[[0, 2], [1, 3]].min() > 8


@pytest.mark.parametrize("seed", range(12))
def test_the_cheapest_targets_are_exact(seed):
    rng = np.random.default_rng(seed)
    space, spots = space_among(stars(rng)[0], rng.uniform(0, 10, (500, 2)))
    targets, askers = np.arange(60, len(spots)), np.arange(60)
    prices, extra = rng.uniform(0, 3, (2, len(targets)))
    prices -= spots[targets, 0] * (seed % 2)  # as where trips flow one way
    stretch, count = rng.choice([1.0, 1.0, 1.5], 60), 1 + seed % 4
    offers = PricedTargets(space, targets).cheapest(
        prices, askers, Run(threads=1), count=count, stretch=stretch, surcharges=extra
    )
    values = stretch[:, None] * (distances(space, askers[:, None], targets) + extra)
    values += prices - extra
    np.testing.assert_allclose(offers.values, np.sort(values)[:, :count], atol=1e-9)
    np.testing.assert_allclose(offers.values, np.take_along_axis(values, offers.targets, 1))


@pytest.mark.parametrize("seed", range(6))
def test_the_cheapest_target_within_reach_is_exact(seed):
    space, outside = space_among(*scene(seed))
    points = np.arange(len(outside))
    assert_timed_offers_are_exact(space, points, points[::2].copy(), inbound=seed > 2)


@pytest.mark.parametrize("seed", range(20))
def test_no_bound_exceeds_the_optimum(seed):
    space, _ = space_among(*scene(seed))
    reachable = np.flatnonzero(
        np.isfinite(matrix(space)[np.isfinite(matrix(space)).sum(0).argmax()])
    )
    points = np.random.default_rng(seed).choice(reachable, 14)
    problem = Problem(space.take(points), make_requests(6), make_fleet(np.array([1.0, 1.3])))
    least = optimum(problem)
    assert all(at_most(bounds.total_time, least) for bounds in every_bound(problem, seed))
    if seed % 4 < 2:
        assert_bounds_know_batteries(space.take(points[:11]), seed)
    else:
        assert_bounds_know_windows(space.take(points[:11]), seed)


@pytest.mark.parametrize("seed", range(40))
def test_zones_that_touch_in_every_way_leave_a_metric(seed):
    """Bounds rest on that. Tips meet edges and corners here, and places lie on all of them."""
    rng = np.random.default_rng(seed)
    corners, sizes = rng.integers(0, 8, (12, 2)), rng.integers(1, 3, (12, 2))
    polygons = list(shapely.box(*corners.T, *(corners + sizes).T))
    for x, y in rng.integers(0, 8, (3, 2)):
        polygons.append(shapely.Polygon([(x, y), (x + 2, y + 1), (x + 1, y + 2)]))
    space, spots = space_among(polygons, rng.integers(-1, 11, (40, 2)).astype(float))
    lengths = distances(space, np.arange(len(spots))[:, None], np.arange(len(spots)))
    assert np.isfinite(lengths).all()
    assert (lengths[:, :, None] + lengths >= lengths[:, None] * (1 - 1e-7)).all()


@pytest.mark.parametrize("seed", range(4))
def test_the_papers_methods_get_the_same_distances_as_a_table(seed):
    space, spots = space_among(*scene(seed))
    space = space.take(np.random.default_rng(seed).choice(len(spots), 50))
    table = measured(space, lambda: None)
    assert (matrix(table) == matrix(space)).all()
    assert table.is_known_metric == is_metric(table) == space.is_known_metric
