"""Adjustment 1, steps 2 and 3: triangulate the pickups, and find each drop-off's candidates.

A site is a place with pickups, however many. Kernels write the sites that they find into `out`.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import helper, inline
from deadhead.model.problem import Problem
from deadhead.space.boxes import nearest_origins
from deadhead.space.distance import flatten
from deadhead.watch import Watch

# Beside a line of pickups, or inside a ring, a drop-off would have all of them as candidates.
MOST_TRIANGLES = 64
MOST_CANDIDATES = 4 * MOST_TRIANGLES + 1

_INFINITY = -1  # the third corner of the triangle outside each edge of the hull
_JITTER = 1e-8  # of the pickups' extent: Qhull refuses a line, and takes quadratic time on a ring


class Mesh(NamedTuple):
    xy: Floats  # of each site
    corners: Ints  # of each triangle, anticlockwise
    across: Ints  # the triangle opposite each corner
    fan: Ints  # a triangle of each site
    site: Ints  # of each request's pickup
    dropoff_xy: Floats
    dropoff_site: Ints  # the one nearest to each drop-off


def no_mesh(site: Ints) -> Mesh:
    """Return a mesh without triangles, in which every site is a neighbour and a candidate."""
    flat, triangles = np.zeros((0, 2)), np.zeros((0, 3), np.int64)
    return Mesh(flat, triangles, triangles, site[:0], site, flat, site[:0])


def make_mesh(problem: Problem, leaders: Ints, site: Ints, watch: Watch) -> Mesh:
    """Triangulate four or more sites, given one request of each and the site of each request."""
    space, count = problem.space, problem.request_count
    flat = _fit_to_unit(flatten(space, 2 * count, leaders), leaders)
    xy = flat[leaders] + np.random.default_rng(0).uniform(-_JITTER, _JITTER, (len(leaders), 2))
    triangulation = Delaunay(xy)
    watch.check()
    corners, across = _close_hull(
        triangulation.simplices.astype(np.int64), triangulation.neighbors.astype(np.int64), len(xy)
    )
    fan = np.full(len(xy), -1)
    fan[triangulation.simplices.ravel()] = np.arange(triangulation.simplices.size) // 3
    # Qhull drops a site that it can't tell from another. Its pickups join the nearest one kept.
    kept, moved = np.flatnonzero(fan >= 0), np.flatnonzero(fan[site] < 0)
    asking = np.concatenate((problem.dropoffs, moved))
    closest = kept[nearest_origins(space, leaders[kept], asking, watch)]
    site = site.copy()
    site[moved] = closest[count:]
    return Mesh(xy, corners, across, fan, site, flat[count:], closest[:count])


def _fit_to_unit(flat: Floats, sites: Ints) -> Floats:
    """Move and scale the points so that the sites span one unit."""
    low, high = flat[sites].min(axis=0), flat[sites].max(axis=0)
    return (flat - (low + high) / 2) / ((high - low).max() or 1.0)


def _close_hull(corners: Ints, across: Ints, site_count: int) -> tuple[Ints, Ints]:
    """Put a triangle outside each edge of the hull, so that each site has a full ring of them."""
    inner, side = np.nonzero(across < 0)
    start, end = corners[inner, (side + 1) % 3], corners[inner, (side + 2) % 3]
    outer = across[inner, side] = len(corners) + np.arange(len(inner))
    starting, ending = np.zeros((2, site_count), np.int64)
    starting[start] = ending[end] = outer
    return (
        np.vstack((corners, np.column_stack((end, start, np.full(len(inner), _INFINITY))))),
        np.vstack((across, np.column_stack((ending[start], starting[end], inner)))),
    )


@helper
def add_neighbours(mesh: Mesh, site: int, out: Ints, count: int, most: int) -> int:
    """Append up to `most` of a site's neighbours to `out[:count]`. Return the new count."""
    triangle = mesh.fan[site]
    for _ in range(most):
        corner = _corner_after(mesh, triangle, site)
        if mesh.corners[triangle, corner] != _INFINITY:
            out[count], count = mesh.corners[triangle, corner], count + 1
        triangle = mesh.across[triangle, corner]
        if triangle == mesh.fan[site]:
            break
    return count


@helper
def list_candidates(mesh: Mesh, request: int, out: Ints, cavity: Ints) -> int:
    """Write a drop-off's candidate sites, some more than once, and return how many."""
    size = _find_cavity(mesh, request, cavity)
    in_a_circle = False
    for triangle in cavity[:size]:
        in_a_circle |= mesh.corners[triangle, 2] != _INFINITY
    out[0], count = mesh.dropoff_site[request], 1
    has_own = out[0] == mesh.site[request]
    for triangle in cavity[:size]:
        if in_a_circle == (mesh.corners[triangle, 2] != _INFINITY):  # step 3.1, or else 3.2
            for corner in range(2 + in_a_circle):
                out[count], count = mesh.corners[triangle, corner], count + 1
                has_own |= mesh.corners[triangle, corner] == mesh.site[request]
    if has_own:  # step 3.3
        return add_neighbours(mesh, mesh.site[request], out, count, len(cavity))
    return count


@inline
def _find_cavity(mesh: Mesh, request: int, cavity: Ints) -> int:
    """List the triangles that enclose the drop-off. They adjoin, and touch its nearest site."""
    site = mesh.dropoff_site[request]
    triangle, size = mesh.fan[site], 0
    for _ in range(len(cavity)):
        if _encloses(mesh, triangle, request):
            cavity[0], size = triangle, 1
            break
        triangle = mesh.across[triangle, _corner_after(mesh, triangle, site)]
        if triangle == mesh.fan[site]:
            break
    done = 0
    while done < size:
        for corner in range(3):
            triangle = mesh.across[cavity[done], corner]
            is_new = size < len(cavity)
            for earlier in range(size):
                is_new &= cavity[earlier] != triangle
            if is_new and _encloses(mesh, triangle, request):
                cavity[size], size = triangle, size + 1
        done += 1
    return size


@inline
def _corner_after(mesh: Mesh, triangle: int, site: int) -> int:
    return (mesh.corners[triangle, 0] == site) + 2 * (mesh.corners[triangle, 1] == site)


@helper
def _encloses(mesh: Mesh, triangle: int, request: int) -> bool:
    """Tell whether the drop-off is in the circumcircle or, outside the hull, sees the edge."""
    x, y = mesh.dropoff_xy[request, 0], mesh.dropoff_xy[request, 1]
    a, b, c = mesh.corners[triangle, 0], mesh.corners[triangle, 1], mesh.corners[triangle, 2]
    ax, ay, bx, by = mesh.xy[a, 0] - x, mesh.xy[a, 1] - y, mesh.xy[b, 0] - x, mesh.xy[b, 1] - y
    if c == _INFINITY:
        return ax * by - ay * bx > 0.0
    cx, cy = mesh.xy[c, 0] - x, mesh.xy[c, 1] - y
    return (
        (ax * ax + ay * ay) * (bx * cy - by * cx)
        + (bx * bx + by * by) * (cx * ay - cy * ax)
        + (cx * cx + cy * cy) * (ax * by - ay * bx)
    ) > 0.0
