"""Seeded families of awkward problems without limits, of any size. All of them are metric."""

import numpy as np
from scipy.sparse.csgraph import shortest_path

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.space.distance import plane, sphere
from deadhead.space.table import tabulated


def _uniform(rng, requests, points):
    return plane(rng.uniform(0, 100, (points, 2)))


def _duplicates(rng, requests, points):
    return plane(rng.choice(rng.uniform(0, 100, (3 + requests // 20, 2)), points))


def _grid(rng, requests, points):
    return plane(rng.integers(0, 3 + int(requests**0.5), (points, 2)).astype(float))


def _collinear(rng, requests, points):
    return plane(np.outer(rng.uniform(0, 100, points), rng.choice([(1, 0), (0, 1), (0.6, 0.8)])))


def _ring(rng, requests, points):
    angles = rng.uniform(0, 2 * np.pi, points)
    return plane(50 * np.column_stack((np.cos(angles), np.sin(angles))))


def _one_point(rng, requests, points):
    return plane(np.full((points, 2), 7.0))


def _one_restaurant(rng, requests, points):
    xy = rng.uniform(0, 100, (points, 2))
    xy[:requests] = 50.0
    return plane(xy)


def _stops(rng, requests, points):
    """Every pickup is at its own drop-off."""
    xy = rng.uniform(0, 100, (points, 2))
    xy[requests : 2 * requests] = xy[:requests]
    return plane(xy)


def _short_trips(rng, requests, points):
    xy = rng.uniform(0, 100, (points, 2))
    xy[requests : 2 * requests] = xy[:requests] + rng.normal(0, 2, (requests, 2))
    return plane(xy)


def _distant_clusters(rng, requests, points):
    """No trip leaves its cluster, and a cluster may have no vehicle."""
    centres = rng.choice(rng.uniform(0, 10_000, (4, 2)), points)
    centres[requests : 2 * requests] = centres[:requests]
    return plane(centres + rng.normal(0, 5, (points, 2)))


def _millions(rng, requests, points):
    return plane(5e6 + rng.uniform(0, 1000, (points, 2)))


def _millionths(rng, requests, points):
    return plane(rng.uniform(0, 1e-6, (points, 2)))


def _globe(rng, requests, points):
    lat = np.degrees(np.arcsin(rng.uniform(-1, 1, points)))
    return sphere(np.column_stack((lat, rng.uniform(-180, 180, points))))


def _date_line(rng, requests, points):
    lon = (rng.normal(0, 0.2, points) + 360) % 360 - 180
    return sphere(np.column_stack((rng.normal(-17, 0.2, points), lon)))


def _roads(rng, requests, points):
    """A table of shortest paths over a ring road with random shortcuts."""
    count = min(points, 300)
    links, places = np.zeros((count, count)), np.arange(count)
    for ends in (np.roll(places, 1), rng.permutation(count)):
        links[places, ends] = rng.uniform(1, 20, count)
    return tabulated(shortest_path(links, directed=False), rng.integers(0, count, points))


_SPACES = {
    "uniform": _uniform,
    "duplicates": _duplicates,
    "grid": _grid,
    "collinear": _collinear,
    "ring": _ring,
    "one-point": _one_point,
    "one-restaurant": _one_restaurant,
    "stops": _stops,
    "short-trips": _short_trips,
    "distant-clusters": _distant_clusters,
    "millions": _millions,
    "millionths": _millionths,
    "globe": _globe,
    "date-line": _date_line,
    "roads": _roads,
}
FAMILIES = tuple(_SPACES)


def awkward(family, requests, vehicles, seed, *, levels=3, speed_ratio=None):
    """Return a problem with up to `levels` speeds. Their ratio is drawn up to 1,000 by default."""
    rng = np.random.default_rng([seed, FAMILIES.index(family)])
    space = _SPACES[family](rng, requests, 2 * requests + vehicles)
    paces = np.geomspace(1.0, speed_ratio or rng.choice([1.25, 3, 30, 1000]), levels)
    pace = rng.permutation(np.resize(paces, vehicles))
    return Problem(space, make_requests(requests), make_fleet(pace))


def small_cases(count, *, most_requests=6, most_vehicles=4, levels=3):
    """Yield problems that brute force can solve, from each family in turn."""
    for seed in range(count):
        requests, vehicles = np.random.default_rng(seed).integers(
            1, [most_requests + 1, most_vehicles + 1]
        )
        yield awkward(FAMILIES[seed % len(FAMILIES)], requests, vehicles, seed, levels=levels)
