"""Find the zones of an earlier plan that today's zones no longer cover."""

import numpy as np
import polars as pl
import shapely

from deadhead.kernels.arrays import Floats
from deadhead.model.instance import Instance
from deadhead.model.polylines import decode
from deadhead.model.scenery import Scenery
from deadhead.space.zones.obstacles import Geometry

# Of the places' span. Further out, a zone that is still avoided may be missing from the backdrop.
_SURROUNDINGS = 0.25
_ROUNDING = 20  # in a plan's last decimals, with room for a circle that is charted anew


def lost_zones(earlier: Scenery, instance: Instance) -> list[str]:
    """Return their names. Shapes are compared, so files may be renamed, joined or converted."""
    if instance.terrain is None or not earlier.zones:
        return []
    slack = _ROUNDING * 10.0**-earlier.digits
    today = np.array([_polygon(zone.rings) for zone in instance.terrain.backdrop().zones], object)
    tree, view = shapely.STRtree(today), _view(instance.coordinates, slack)
    lost = []
    for zone, polygon in zip(earlier.zones, _polygons(earlier), strict=True):
        if (seen := polygon & view).area:
            cover = shapely.union_all(today[tree.query(seen)]).buffer(slack)
            lost += [] if cover.covers(seen) else [zone.name]
    return list(dict.fromkeys(lost))


def _view(places: Floats, slack: float) -> Geometry:
    margin = _SURROUNDINGS * np.ptp(places, axis=0) + slack
    return shapely.box(*(places.min(axis=0) - margin), *(places.max(axis=0) + margin))


def _polygons(scenery: Scenery) -> list[Geometry]:
    texts = pl.Series([ring for zone in scenery.zones for ring in zone.rings], dtype=pl.String)
    lines = decode(texts, scenery.digits)
    rings = iter(np.split(lines.corners, lines.start[1:-1]))
    return [_polygon([next(rings) for _ in zone.rings]) for zone in scenery.zones]


def _polygon(rings: list[Floats]) -> Geometry:
    """Rounding, or an edit of the plan, may have broken it."""
    if any(len(ring) < 4 for ring in rings):
        return shapely.Polygon()
    polygon = shapely.Polygon(rings[0], rings[1:])
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)
