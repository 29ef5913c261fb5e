import numpy as np
import pytest
from scipy.spatial import Delaunay

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.paper.growth import grow_forest
from deadhead.paper.spanning import spanning_forest
from deadhead.space.distance import plane
from deadhead.space.table import tabulated
from tests.brute_force import distance_matrix
from tests.families import FAMILIES, awkward
from tests.paper.combinations import watch


def cross(one, other):
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def candidates_by_the_text(pickups, dropoffs):
    """Steps 2 and 3, trying every triangle and every edge of the hull. We add the nearest."""
    mesh = Delaunay(pickups)
    neighbours = [
        set(mesh.simplices[(mesh.simplices == pickup).any(axis=1)].ravel()) - {pickup}
        for pickup in range(len(pickups))
    ]
    corners = pickups[mesh.simplices]
    sides, squares = corners[:, 1:] - corners[:, :1], (corners**2).sum(axis=2)
    centres = np.linalg.solve(2 * sides, (squares[:, 1:] - squares[:, :1])[..., None])[..., 0]
    radii = np.linalg.norm(centres - corners[:, 0], axis=1)
    start, end = pickups[mesh.convex_hull.T]
    inner_side = cross(end - start, pickups.mean(axis=0) - start)
    candidates = []
    for request, dropoff in enumerate(dropoffs):
        found = set(mesh.simplices[np.linalg.norm(centres - dropoff, axis=1) < radii].ravel())
        visible = cross(end - start, dropoff - start) * inner_side < 0
        found = found or set(mesh.convex_hull[visible].ravel())
        found.add(np.linalg.norm(pickups - dropoff, axis=1).argmin())
        candidates.append(found | neighbours[request] if request in found else found)
    return candidates, neighbours


def grow_by_the_text(problem, candidates, neighbours, mst_factor):
    lengths, count = distance_matrix(problem), problem.request_count
    offers = {
        request: min((lengths[depot, request], depot) for depot in problem.depots)
        for request in range(count)
    }
    edges = []
    while offers:
        request = min(offers, key=offers.get)
        edges.append([offers.pop(request)[1], request])
        for other in candidates[request] & offers.keys():
            offers[other] = min(offers[other], (lengths[count + request, other], count + request))
        for other in neighbours[request] & offers.keys() if mst_factor else ():
            offers[other] = min(offers[other], (mst_factor * lengths[request, other], request))
    return edges


@pytest.mark.parametrize("mst_factor", [0, 2, 7])
@pytest.mark.parametrize("spread", [0.05, 0.5, 5])
def test_trees_grow_as_adjustment_1_says(mst_factor, spread):
    rng = np.random.default_rng(4)
    pickups = rng.random((150, 2))
    dropoffs = pickups + rng.normal(0, spread, (150, 2))
    space = plane(np.vstack((pickups, dropoffs, rng.random((4, 2)))))
    problem = Problem(space, make_requests(150), make_fleet(np.ones(4)))
    expected = grow_by_the_text(problem, *candidates_by_the_text(pickups, dropoffs), mst_factor)
    assert grow_forest(problem, mst_factor, watch()).edges.tolist() == expected


@pytest.mark.parametrize("mst_factor", [0, 2])
def test_in_a_table_every_pickup_is_a_candidate(mst_factor):
    flat = awkward("uniform", 60, 3, seed=5)
    problem = Problem(tabulated(distance_matrix(flat), np.arange(123)), flat.requests, flat.fleet)
    everyone = [set(range(60))] * 60
    expected = grow_by_the_text(problem, everyone, everyone, mst_factor)
    assert grow_forest(problem, mst_factor, watch()).edges.tolist() == expected


@pytest.mark.parametrize("family", FAMILIES)
def test_mst_k_stays_within_k_times_the_minimum(family):
    problem = awkward(family, 400, 3, seed=6)
    least = spanning_forest(problem, watch()).spanning_length
    assert grow_forest(problem, 1.0, watch()).spanning_length <= least * (1 + 1e-6)
    assert grow_forest(problem, 7.0, watch()).spanning_length <= 7 * least


def test_pickups_too_close_to_triangulate_all_join_a_tree():
    xy = np.random.default_rng(7).random((601, 2))
    xy[0] = 1e12
    problem = Problem(plane(xy), make_requests(300), make_fleet(np.ones(1)))
    assert sorted(grow_forest(problem, 7.0, watch()).order) == list(range(300))
