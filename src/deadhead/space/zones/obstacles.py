"""From zones to the polygons that legs keep out of. Shapely does the geometry."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely.affinity import translate

from deadhead.kernels.arrays import Floats, Ints
from deadhead.space.zones.chart import Chart, Gnomonic, subdivide

Geometry: TypeAlias = Any  # of Shapely's, or an array of them

_CIRCLE_SIDES = 64  # drawn round the circle, which adds at most 0.12% to its radius
_ARC_STEPS = 8  # of a clearance, for each quarter turn
# Shapely's arcs are chords of up to one and a half steps, and those too must keep the clearance.
_ARC_EXCESS = 1 / math.cos(0.75 * math.pi / 2 / _ARC_STEPS)
_BOX_EXCESS = 1.1  # more than any curve's corners stick out
_LEAST_REACH = 200.0  # km


class Patch(NamedTuple):
    """A part of a zone: all that is within `radius` of a polygon, a line or a point."""

    shape: Geometry  # in the tables' coordinates
    radius: float = 0.0


def frame_around(chart: Chart, xy: Floats, patches: Sequence[Patch], clearance: float) -> Geometry:
    """Return the rectangle of the chart that ways stay in. On the plane it holds every zone."""
    if isinstance(chart, Gnomonic):
        reach = max(_LEAST_REACH, float(np.ptp(xy, axis=0).max()) / 4)
    else:
        xy = np.vstack((xy, shapely.get_coordinates([patch.shape for patch in patches])))
        widest = clearance + max((patch.radius for patch in patches), default=0.0)
        reach = 2 * widest + (float(np.ptp(xy, axis=0).max()) or 1.0)
    return shapely.box(*(xy.min(axis=0) - reach), *(xy.max(axis=0) + reach))


def enclose(
    chart: Chart, frame: Geometry, patches: Sequence[Patch], clearance: float
) -> tuple[Geometry, Ints]:
    """As `spread`, but only a box on the chart around each polygon, which is far quicker."""
    shapes, owners = _near(chart, frame, patches, clearance)
    low, high = np.hsplit(shapely.bounds(shapes).reshape(-1, 4), 2)
    radii = np.array([patch.radius for patch in patches])[owners, None]
    half = np.hypot(*(high - low).T)[:, None] / 2 * chart.longest_unit + radii + clearance
    middles = chart.project((low + high) / 2)
    if len(middles):
        half *= _BOX_EXCESS * chart.stretch(abs(middles) + 2 * half)
    return shapely.box(*(middles - half).T, *(middles + half).T), owners


def _near(
    chart: Chart, frame: Geometry, patches: Sequence[Patch], clearance: float
) -> tuple[Geometry, Ints]:
    shapes = np.array([patch.shape for patch in patches], object)
    if not isinstance(chart, Gnomonic):
        return shapes, np.arange(len(patches))
    widest = clearance + max((patch.radius for patch in patches), default=0.0)
    return _cut_to(_window(chart, frame, widest), shapes)


def spread(
    chart: Chart, frame: Geometry, patches: Sequence[Patch], clearance: float
) -> tuple[Geometry, Ints]:
    """Return the polygons near the frame that patches and their clearance cover, and whose."""
    shapes, owners = _near(chart, frame, patches, clearance)
    areas = [
        _widened(chart, shape, patches[owner].radius + clearance)
        for shape, owner in zip(shapes, owners.tolist(), strict=True)
    ]
    polygons, rows = shapely.get_parts(np.array(areas, object), return_index=True)
    has_area = shapely.area(polygons) > 0
    return polygons[has_area], owners[rows[has_area]]


def _window(chart: Gnomonic, frame: Geometry, margin: float) -> Geometry:
    """Return a box in degrees that holds the frame, with a margin."""
    wider = frame.buffer(1.1 * margin + 0.01 * frame.length, join_style="mitre")
    spots = chart.unproject(shapely.get_coordinates(wider.segmentize(wider.length / 256)))
    return shapely.box(*spots.min(axis=0), *spots.max(axis=0))


def _cut_to(window: Geometry, shapes: Geometry) -> tuple[Geometry, Ints]:
    """A chart shows less than half the globe, and a zone may be all the world but one city."""
    parts, owners = [], []
    for turn in (-360.0, 0.0, 360.0):
        there = translate(window, yoff=-turn)
        for owner in np.flatnonzero(shapely.intersects(shapes, there)):
            shape = shapes[owner] if there.covers(shapes[owner]) else shapes[owner] & there
            for part in shapely.get_parts(translate(shape, yoff=turn) if turn else shape):
                parts.append(part)
                owners.append(owner)
    return np.array(parts, object), np.array(owners, np.int64)


def _widened(chart: Chart, shape: Geometry, distance: float) -> Geometry:
    if not distance:
        return shape
    local = chart.centred(shapely.get_coordinates(shape))
    flat = on_chart(local, shape)
    reach = distance * local.stretch(abs(shapely.get_coordinates(flat)) + distance)
    if flat.geom_type == "Point":
        flat = flat.buffer(reach / math.cos(math.pi / _CIRCLE_SIDES), quad_segs=_CIRCLE_SIDES // 4)
    else:
        flat = flat.buffer(reach * _ARC_EXCESS, quad_segs=_ARC_STEPS)
    return _valid(_redrawn(flat, lambda xy: local.unproject(_refined_on_chart(local, xy))))


def _refined_on_chart(chart: Chart, xy: Floats) -> Floats:
    spots = chart.unproject(xy)
    return subdivide(xy, chart.pieces(spots[:-1], spots[1:]))


def on_chart(chart: Chart, shape: Geometry) -> Geometry:
    def project(spots: Floats) -> Floats:
        return chart.project(subdivide(spots, chart.pieces(spots[:-1], spots[1:])))

    return _valid(_redrawn(shape, project))


def _redrawn(shape: Geometry, redraw: Any) -> Geometry:
    """As `shapely.transform`, but line by line, and a line may gain points."""
    if shape.geom_type == "Polygon":
        shell, *holes = (redraw(shapely.get_coordinates(ring)) for ring in shapely.get_rings(shape))
        return shapely.Polygon(shell, holes)
    if shape.geom_type == "MultiPolygon":
        return shapely.MultiPolygon([_redrawn(part, redraw) for part in shape.geoms])
    return type(shape)(redraw(shapely.get_coordinates(shape)))


def _valid(shape: Geometry) -> Geometry:
    """Edges that all but touched may cross once they are redrawn."""
    if shape.is_valid:
        return shape
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)


def in_the_way(polygons: Geometry, xy: Floats) -> Ints:
    """Return the polygons that could matter: no shortest way leaves the hull of those and `xy`."""
    tree, found = shapely.STRtree(polygons), np.zeros(0, np.int64)
    hull = shapely.linestrings(np.vstack((xy, xy[:1]))).convex_hull
    while len(met := tree.query(hull, predicate="intersects")) > len(found):
        hull = shapely.GeometryCollection([hull, *polygons[np.setdiff1d(met, found)]]).convex_hull
        found = met
    return np.sort(found)


def sealed(obstacles: Geometry, hair: float) -> Geometry:
    """Close the cracks between zones that only touch: nothing flies through a gap of no width."""
    grown = obstacles.buffer(hair, join_style="mitre")
    before, after = rings_of(obstacles), rings_of(grown)
    corners = np.concatenate([np.zeros((0, 2)), *before])
    is_pinched = len(np.unique(corners, axis=0)) < len(corners)
    parts = shapely.get_num_geometries([obstacles, grown])
    return grown if is_pinched or len(before) != len(after) or parts[0] != parts[1] else obstacles


def rings_of(obstacles: Geometry) -> list[Floats]:
    """Return each ring's corners, once each, in the order that has the obstacle on the left."""
    oriented = shapely.orient_polygons(shapely.remove_repeated_points(obstacles))
    rings = shapely.get_rings(shapely.get_parts(oriented))
    return [shapely.get_coordinates(ring)[:-1] for ring in rings]
