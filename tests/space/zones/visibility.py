"""Random scenes, and the plain visibility graph that the zones' distances must agree with."""

import numpy as np
import shapely
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from deadhead.space.distance import distances
from deadhead.space.zones.building import around
from deadhead.space.zones.chart import Chart, Gnomonic
from deadhead.space.zones.layout import Layout
from deadhead.space.zones.obstacles import Patch


def stars(rng):
    """Concave polygons that overlap, and a ring that encloses some ground."""
    polygons = []
    for centre in rng.uniform(0, 10, (5, 2)):
        angles = (np.arange(7) + rng.random(7)) * 2 * np.pi / 7
        rays = np.column_stack((np.cos(angles), np.sin(angles)))
        polygons.append(shapely.Polygon(centre + rays * rng.uniform(0.3, 2.2, (7, 1))))
    if rng.random() < 0.5:
        polygons.append(shapely.box(1, 1, 6, 6) - shapely.box(1.3, 1.3, 5.7, 5.7))
    return polygons, rng.uniform(-1, 11, (30, 2))


def blocks(rng):
    """On a grid, places lie on edges and corners, and lines run along and through them."""
    corners, sizes = rng.integers(0, 8, (5, 2)), rng.integers(1, 4, (5, 2))
    polygons = list(shapely.box(*corners.T, *(corners + sizes).T))
    # A plain graph would squeeze between two that meet in one point.
    polygons = [a for a in polygons if all((a & b).geom_type != "Point" for b in polygons)]
    return polygons, rng.integers(0, 11, (30, 2)).astype(float)


def space_among(polygons, spots, clearance=0.0, on_earth=False):
    """Return the space of those spots that are in no zone, and them."""
    chart = Gnomonic(spots) if on_earth else Chart()
    layout = Layout(chart, spots, [Patch(polygon) for polygon in polygons], clearance)
    outside = np.flatnonzero(~layout.is_inside)
    return around(layout, outside), spots[outside]


def matrix(space):
    points = np.arange(len(space.points))
    lengths = distances(space, points[:, None], points)
    return np.where(lengths < space.no_way, lengths, np.inf)


def plain_distances(polygons, spots, bare_space):
    """Join every two corners and spots whose line enters no zone."""
    zones = shapely.union_all(polygons)
    nodes = np.vstack((spots, shapely.get_coordinates(zones)))
    one, other = np.triu_indices(len(nodes), 1)
    lines = shapely.linestrings(np.stack((nodes[one], nodes[other]), axis=1))
    core = zones.buffer(-1e-9, join_style="mitre")
    shapely.prepare(core)
    is_clear = ~shapely.intersects(core, lines)
    graph = np.full((len(nodes), len(nodes)), np.inf)
    graph[one[is_clear], other[is_clear]] = distances(bare_space(nodes), one, other)[is_clear]
    graph = csgraph_from_dense(graph, null_value=np.inf)
    return shortest_path(graph, directed=False, indices=range(len(spots)))[:, : len(spots)]
