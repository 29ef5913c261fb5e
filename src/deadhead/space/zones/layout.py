"""Where zones lie among a problem's places: what they cover, and their corners and walls."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.space.walls import Walls, make_walls
from deadhead.space.zones.chart import Chart
from deadhead.space.zones.obstacles import (
    Geometry,
    Patch,
    enclose,
    frame_around,
    in_the_way,
    on_chart,
    rings_of,
    sealed,
    spread,
)

# A hair is this share of the scene: far more than rounding, and far less than anyone could fly.
_HAIR, _LAST_BITS = 1e-10, 1e-14
_BUMP, _EDGE, _WALL_DEPTH = 10, 15, 200  # in hairs. A place so near to an edge is on it
_PLUG = 50  # wall depths
_SHARPEST = 0.05  # the sine of half an angle, below which its walls are set in less deep
_SURROUNDINGS = 0.5  # of the places' span: zones this near are drawn, even if in no leg's way
_NOBODY = np.iinfo(np.int64).max


class Layout:
    def __init__(
        self, chart: Chart, spots: Floats, patches: Sequence[Patch], clearance: float
    ) -> None:
        self.chart, self.spots, self.xy = chart, spots, chart.project(spots)
        self._frame = frame_around(chart, self.xy, patches, clearance)
        self._patches, self._clearance = patches, clearance
        # A country has thousands of zones. Boxes tell which are worth a closer look.
        boxes, boxed = enclose(chart, self._frame, patches, clearance)
        low, high = self.xy.min(axis=0), self.xy.max(axis=0)
        margin = _SURROUNDINGS * (high - low).max()
        self._in_view = boxed[shapely.intersects(boxes, shapely.box(*low - margin, *high + margin))]
        self.is_any_near = bool(len(boxes))
        areas, owners = self._spread(boxed[in_the_way(boxes, self.xy)], clearance)
        flat = np.array([on_chart(chart, area) for area in areas], object)
        near = in_the_way(flat, self.xy)
        self.owners, self._flat = owners[near], flat[near]
        # Joined before they are charted, zones that share an edge leave no crack.
        self.covered: Geometry = shapely.union_all(areas[near])
        extent = np.vstack((self.xy, shapely.get_coordinates(self._flat)))
        self.hair = float(_HAIR * np.ptp(extent, axis=0).max() + _LAST_BITS * abs(extent).max())

    @cached_property
    def _obstacles(self) -> Geometry:
        parts = [on_chart(self.chart, part) for part in shapely.get_parts(self.covered)]
        # A bump much smaller than the walls' depth would turn its wall inside out.
        obstacles = sealed(shapely.union_all(parts), self.hair).simplify(_BUMP * self.hair)
        obstacles = _plugged(obstacles, _WALL_DEPTH * self.hair)
        shapely.prepare(obstacles)
        return obstacles

    @cached_property
    def is_inside(self) -> Flags:
        """Whether each place is in a zone. One on its very edge is not."""
        is_inside = shapely.contains_xy(self._obstacles, *self.xy.T)
        edge, points = self._obstacles.boundary, shapely.points(self.xy[is_inside])
        shapely.prepare(edge)
        is_inside[is_inside] = ~shapely.dwithin(edge, points, _EDGE * self.hair)
        return is_inside

    @property
    def leeway(self) -> float:
        """A line that passes this near to an edge may count as running along it."""
        return 30 * _WALL_DEPTH * self.hair

    @cached_property
    def bare(self) -> tuple[Geometry, Ints]:
        """The polygons with no clearance, and the patch of each. A point or line has none."""
        return self._spread(np.append(self.owners, self._in_view), 0.0)

    def _spread(self, numbers: Ints, clearance: float) -> tuple[Geometry, Ints]:
        numbers = np.unique(numbers)
        patches = [self._patches[number] for number in numbers]
        polygons, rows = spread(self.chart, self._frame, patches, clearance)
        return polygons, numbers[rows]

    def patches_at(self, places: Ints) -> tuple[Ints, Flags]:
        """Return a patch that bars each of these places, and whether it needs no clearance to."""
        points = shapely.points(self.xy[places])
        patches = _first_cover(self._flat, self.owners, points)
        in_crack = patches == _NOBODY
        patches[in_crack] = self.owners[shapely.STRtree(self._flat).nearest(points[in_crack])]
        if not self._clearance:
            return patches, np.ones(len(places), np.bool_)
        polygons, owners = self.bare
        within = _first_cover([on_chart(self.chart, each) for each in polygons], owners, points)
        return np.where(within == _NOBODY, patches, within), within != _NOBODY

    @cached_property
    def regions(self) -> Geometry:
        """The connected parts of the open ground that hold a place."""
        parts = shapely.get_parts(self._frame - self._obstacles)
        if len(parts) > 1:
            points = shapely.points(self.xy[~self.is_inside])
            held = shapely.STRtree(points).query(parts, "dwithin", distance=_EDGE * self.hair)[0]
            parts = parts[np.unique(held)]
        return parts

    @cached_property
    def corners(self) -> Floats:
        """The convex corners that a way could reach, as `Scene.corners`."""
        vertices, inward, outward, _ = _outline(self._obstacles)
        is_convex = inward[:, 0] * outward[:, 1] > inward[:, 1] * outward[:, 0]
        reachable = shapely.MultiPolygon(list(self.regions))
        shapely.prepare(reachable)
        rows = np.flatnonzero(is_convex)
        rows = rows[shapely.dwithin(reachable, shapely.points(vertices[rows]), self.hair)]
        return np.ascontiguousarray(np.hstack((vertices, inward, outward))[rows].T)

    def walls(self) -> Walls:
        """They stand a little inside the zones, so that a leg may run along an edge."""
        outline = _outline(self._obstacles)
        ends = _set_in(outline, _WALL_DEPTH * self.hair)
        return make_walls(np.hstack((ends, ends[outline.following])), self.hair)


class _Outline(NamedTuple):
    vertices: Floats
    inward: Floats  # the direction of the edge that leads to each
    outward: Floats
    following: Ints


def _outline(obstacles: Geometry) -> _Outline:
    rings = rings_of(obstacles)
    vertices, sizes = np.concatenate(rings), np.array([len(ring) for ring in rings])
    following = np.arange(len(vertices)) + 1
    following[np.cumsum(sizes) - 1] -= sizes
    outward = _unit(vertices[following] - vertices)
    inward = np.empty_like(outward)
    inward[following] = outward
    return _Outline(vertices, inward, outward, following)


def _set_in(outline: _Outline, depth: float) -> Floats:
    """Return where the vertices come to lie if every edge moves into its obstacle."""
    along = outline.inward + outline.outward
    sine = np.hypot(*along.T)[:, None] / 2
    left = _unit(np.column_stack((-along[:, 1], along[:, 0])))
    return outline.vertices + depth * left / np.maximum(sine, _SHARPEST)


def _plugged(obstacles: Geometry, depth: float) -> Geometry:
    """Thicken each neck that is too thin to hold its walls, as where two zones meet in a point."""
    outline = _outline(obstacles)
    shapely.prepare(obstacles)
    is_neck = ~shapely.contains_xy(obstacles, *_set_in(outline, depth).T)
    points = shapely.points(outline.vertices)
    one, other = shapely.STRtree(points).query(points, "dwithin", distance=depth)
    is_neck[one[one != other]] = True
    necks = outline.vertices[is_neck]
    plugs = shapely.box(*(necks - _PLUG * depth).T, *(necks + _PLUG * depth).T)
    return shapely.union_all([obstacles, *plugs]) if len(plugs) else obstacles


def _first_cover(polygons: Geometry, owners: Ints, points: Geometry) -> Ints:
    covers, rows = shapely.STRtree(points).query(np.array(polygons, object), "intersects")
    first = np.full(len(points), _NOBODY)
    np.minimum.at(first, rows, owners[covers])
    return first


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.hypot(*vectors.T), 1e-300)[:, None]
