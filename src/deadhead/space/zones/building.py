"""Make the space in which legs go round zones."""

import math
from typing import ClassVar

import numpy as np
import shapely
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Ints, offsets
from deadhead.space import bends
from deadhead.space.base import NO_WAY_FACTOR, PLACE, Space
from deadhead.space.bends import STRAIGHT, Bends
from deadhead.space.cells import strip_order
from deadhead.space.ways import Polylines
from deadhead.space.zones.chart import Gnomonic, subdivide
from deadhead.space.zones.layout import Layout
from deadhead.space.zones.links import link_corners
from deadhead.space.zones.offers import offer_bent_ways
from deadhead.space.zones.sights import Scene, find_sights


class ZoneWays(Bends):
    is_symmetric: ClassVar = True
    follows_lines: ClassVar = True
    has_shortcuts: ClassVar = False
    offer_bent_ways = offer_bent_ways

    layout: Layout
    towards: NDArray[np.int16]  # [a, b] is the corner after a on the way to b

    @property
    def place_count(self) -> int:
        return len(self.places)

    def from_place(self, origin: int) -> Floats:
        return self._measure(np.full(self.place_count, origin), np.arange(self.place_count))[0]

    def shapes(self, origins: Ints, targets: Ints) -> Polylines:
        route, start = self._places_passed(origins, targets)
        chart, xy = self.layout.chart, np.column_stack((self.places["x"], self.places["y"]))[route]
        spots = chart.unproject(xy)
        pieces = chart.pieces(spots[:-1], spots[1:])
        pieces[start[1:-1] - 1] = 1  # from one leg's end to the next one's start
        # Drawn straight in degrees, a long line might seem to cut a zone that it passes.
        long = np.flatnonzero(pieces > 1)
        drawn = shapely.linestrings(np.stack((spots[long], spots[long + 1]), axis=1))
        shapely.prepare(self.layout.covered)
        pieces[long[~shapely.intersects(self.layout.covered, drawn)]] = 1
        start = np.append(offsets(pieces), pieces.sum() + 1)[start] if len(route) else start
        inner = np.delete(subdivide(xy, pieces), np.append(start[:-1], start[1:] - 1), axis=0)
        return Polylines(offsets(np.diff(start) - 2), chart.wrapped(chart.unproject(inner)))

    def _places_passed(self, origins: Ints, targets: Ints) -> tuple[Ints, Ints]:
        """Return each leg's origin, corners and target, back to back, and where each leg starts."""
        every = np.arange(len(origins))
        corners, last = self._measure(origins, targets)[1].T
        legs, steps = every[corners != STRAIGHT], [(every, origins)]
        corners = corners[legs]
        while len(legs):
            steps.append((legs, corners))
            goes_on = corners != last[legs]
            legs = legs[goes_on]
            corners = self.towards[corners[goes_on], last[legs]]
        legs, places = map(np.concatenate, zip(*steps, (every, targets), strict=True))
        return places[np.argsort(legs, kind="stable")], offsets(np.bincount(legs))

    def _measure(self, origins: Ints, targets: Ints) -> tuple[Floats, Ints]:
        lengths, corners = np.empty(len(origins)), np.empty((len(origins), 2), np.int64)
        bends.measure(self, origins, targets, lengths, corners)
        return lengths, corners


def around(layout: Layout, spot_numbers: Ints) -> Space:
    """Return the space whose points are at these of the layout's spots.

    A spot inside a zone has straight lines to everywhere.
    """
    chart, corner_count = layout.chart, layout.corners.shape[1]
    xy = np.vstack((layout.corners[:2].T, layout.xy))
    bare = chart.space_of(np.vstack((chart.unproject(xy[:corner_count]), layout.spots)))
    places = np.zeros(len(xy), bends.PLACE)
    places["point"], places["x"], places["y"], places["room"] = bare.sketch, *xy.T, np.inf
    scene = Scene(
        places, layout.corners, layout.walls(), isinstance(chart, Gnomonic), layout.leeway
    )

    links = find_sights(scene, np.arange(corner_count))
    between, towards = link_corners(places[:corner_count], links, layout.hair)
    outside = corner_count + np.flatnonzero(~layout.is_inside)
    sights = find_sights(scene, outside[strip_order(bare.sketch[outside])])
    no_way = math.inf
    if len(layout.regions) > 1:
        longest = between.max(where=np.isfinite(between), initial=0.0)
        no_way = float(NO_WAY_FACTOR * (longest + 2 * np.ptp(xy, axis=0).sum()))
    ways = ZoneWays(places, sights, between, scene.walls, scene.is_round, no_way)
    ways.layout, ways.towards = layout, towards
    points = bare.points[corner_count + spot_numbers]
    points[:, PLACE] = corner_count + spot_numbers
    return bare._replace(points=points, no_way=no_way, ways=ways)
