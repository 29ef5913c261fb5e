"""Adjustment 1: grow the trees like Prim, but join each pickup to a drop-off where one is near."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Ints, Records, offsets, record
from deadhead.kernels.jit import helper, kernel
from deadhead.model.problem import Problem
from deadhead.paper.forest import Forest, make_forest, root_depots
from deadhead.paper.mesh import (
    MOST_CANDIDATES,
    MOST_TRIANGLES,
    Mesh,
    add_neighbours,
    list_candidates,
    make_mesh,
    no_mesh,
)
from deadhead.paper.tournament import make_tournament, set_key
from deadhead.space.boxes import SLICE, nearest_origins
from deadhead.space.cells import group_equal
from deadhead.space.distance import Space, distance, distances
from deadhead.watch import Watch

_FEWEST_TO_TRIANGULATE = 4

# The requests still waiting at a site are `waiting[next:end]`. They share one place in the queue.
_SITE = record(point=np.int64, next=np.int64, end=np.int64, parent=np.int64, key=np.float64)


class _Growth(NamedTuple):
    sites: Records
    waiting: Ints
    queue: Records
    mst_factor: float
    opened: Flags  # sites from which a request has joined
    # Without a mesh a drop-off makes offers to every site, which is worth doing once for each spot.
    spot: Ints  # of each drop-off
    offered: Flags  # by spot
    found: Ints
    cavity: Ints


def grow_forest(problem: Problem, mst_factor: float, watch: Watch) -> Forest:
    """Grow the trees. An edge between pickups counts `mst_factor` times in the queue; 0 bars it."""
    space, count = problem.space, problem.request_count
    places = group_equal(space.points[:count])
    if space.is_straight and len(places.leaders) >= _FEWEST_TO_TRIANGULATE:
        mesh = make_mesh(problem, places.leaders, places.labels(), watch)
        spot = np.zeros(0, np.int64)
    else:
        mesh, spot = no_mesh(places.labels()), group_equal(space.points[problem.dropoffs]).labels()
    sites = _make_sites(problem, places.leaders, mesh.site, watch)
    growth = _Growth(
        sites,
        np.argsort(mesh.site, kind="stable"),
        make_tournament(sites["key"]),
        float(mst_factor),
        np.zeros(len(sites), np.bool_),
        spot,
        np.zeros(len(spot), np.bool_),
        np.arange(len(sites) + MOST_CANDIDATES),
        np.empty(MOST_TRIANGLES, np.int64),
    )
    edges = np.empty((count, 2), np.int64)
    for begin in range(0, count, SLICE):
        watch.check()
        _grow(space, mesh, growth, edges[begin : begin + SLICE])
    return make_forest(problem, edges)


def _make_sites(problem: Problem, points: Ints, site: Ints, watch: Watch) -> Records:
    """Step 1: hang every site from its nearest depot."""
    space, depots = problem.space, root_depots(problem)
    closest = nearest_origins(space, depots, points, watch)
    start = offsets(np.bincount(site, minlength=len(points)))
    sites = np.empty(len(points), _SITE)
    sites["point"], sites["next"], sites["end"] = points, start[:-1], start[1:]
    sites["parent"] = depots[closest]
    sites["key"] = np.where(np.diff(start), distances(space, depots[closest], points), np.inf)
    return sites


@kernel
def _grow(space: Space, mesh: Mesh, growth: _Growth, edges: Ints) -> None:
    """Step 4: join one request for each row of `edges`."""
    has_triangles = len(mesh.corners) > 0
    for step in range(len(edges)):
        index = growth.queue[1].winner
        site = growth.sites[index]
        request = growth.waiting[site.next]
        edges[step, 0], edges[step, 1] = site.parent, request
        site.next += 1
        if site.next == site.end:
            set_key(growth.queue, index, np.inf)

        dropoff, count = len(growth.waiting) + request, len(growth.sites)
        if has_triangles:
            count = list_candidates(mesh, request, growth.found, growth.cavity)
        else:
            spot = growth.spot[request]
            count, growth.offered[spot] = 0 if growth.offered[spot] else count, True
        _offer(space, growth, dropoff, 1.0, count)

        if growth.mst_factor > 0.0 and not growth.opened[index]:
            growth.opened[index], count = True, len(growth.sites)
            if has_triangles:
                growth.found[0] = index
                count = add_neighbours(mesh, index, growth.found, np.int64(1), count)  # type: ignore[arg-type]
            _offer(space, growth, request, growth.mst_factor, count)


@helper
def _offer(space: Space, growth: _Growth, point: int, factor: float, count: int) -> None:
    """Let the first `count` sites in `found` hang from this point, if that lowers their key."""
    for index in growth.found[:count]:
        site = growth.sites[index]
        if site.next < site.end:
            key = factor * distance(space, point, site.point)
            if key < site.key:
                site.key, site.parent = key, point
                set_key(growth.queue, index, key)
