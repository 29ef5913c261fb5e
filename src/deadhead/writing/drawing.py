"""What the picture and the report's map share: positions, the first view and the colours."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.plan import PlanData
from deadhead.model.polylines import decode
from deadhead.space.ways import Polylines

# Grey, red and orange are kept for empty legs and unassigned requests.
_VEHICLE_COLOURS = (
    *("#2563c9", "#12946a", "#8b4bc4", "#c78a00", "#0aa0bd"),
    *("#cf4d9b", "#6b8e14", "#8a5634", "#1f2f78", "#0b5c56"),
    *("#7a1450", "#5aa9f0", "#3fc23a", "#b78cf0", "#3b3b3b"),
    *("#c2bb1a", "#2ccfb4", "#f08fb8", "#4d12d9", "#c9a27c"),
)
_GREY, _ORANGE = "#8a94a3", "#ee8a1c"
UNASSIGNED_COLOUR, ZONE_COLOUR, STREET_COLOUR = "#d42a2a", "#b3261e", "#cdd3dc"

_STRAY_SHARE = 0.002  # of the points, on each side, may be out of the first view
_FEWEST_TO_CROP = 2000


@dataclass(frozen=True)
class Palette:
    """A few vehicles get a colour each. A large fleet gets one for loaded legs, one for empty."""

    loaded: tuple[str, ...]
    empty: str

    @staticmethod
    def of(plan: PlanData) -> "Palette":
        if 1 < len(plan.routes) <= len(_VEHICLE_COLOURS):
            return Palette(_VEHICLE_COLOURS[: len(plan.routes)], _GREY)
        return Palette(_VEHICLE_COLOURS[:1], _ORANGE)


@dataclass(frozen=True)
class Layout:
    """Rows of east and north: for each stop, and for both ends of each unassigned request."""

    stops: Floats
    pickups: Floats
    dropoffs: Floats
    detours: Floats  # a small plan's corners between stops, which may lie far beyond them

    @staticmethod
    def of(plan: PlanData) -> "Layout":
        units = plan._units
        axes = units.axes[::-1] if units.geographic else units.axes
        sources = ((plan._stops, ""), (plan._unserved, "pickup_"), (plan._unserved, "dropoff_"))
        parts = [table[[end + axis for axis in axes]].to_numpy() for table, end in sources]
        points = np.concatenate(parts)
        if units.geographic and len(points):
            points[:, 0] = _side_by_side(points[:, 0])
        stops, pickups, dropoffs = np.split(points, np.cumsum([len(part) for part in parts[:-1]]))
        detours = np.zeros((0, 2))
        if "path" in plan._stops and len(stops) < _FEWEST_TO_CROP:
            detours = decoded(plan, plan._stops["path"], float(stops[0, 0])).corners
        return Layout(stops, pickups, dropoffs, detours)

    def view(self) -> Floats:
        """Return the lower and upper corner to show. A few far strays don't shrink the rest."""
        points = np.concatenate((self.stops, self.pickups))
        if not len(points):
            return np.array([[0.0, 0.0], [1.0, 1.0]])
        drawn = np.concatenate((points, self.detours))
        whole = np.array([drawn.min(axis=0), drawn.max(axis=0)])
        if len(points) < _FEWEST_TO_CROP:
            return whole
        core = np.quantile(points, [_STRAY_SHARE, 1.0 - _STRAY_SHARE], axis=0)
        return core if 0.0 < 1.5 * longer_side(core) < longer_side(whole) else whole


def decoded(plan: PlanData, texts: pl.Series, middle: float | None = None) -> Polylines:
    """Return a plan's encoded lines as east and north, with longitudes near any `middle`."""
    start, corners = decode(texts, plan._scenery.digits if plan._scenery else 0)
    if plan._units.geographic:
        corners = corners[:, ::-1]
        if middle is not None:
            corners[:, 0] += 360.0 * np.round((middle - corners[:, 0]) / 360.0)
    return Polylines(start, corners)


def leg_shapes(plan: PlanData, positions: Floats, rows: Ints, middle: float | None) -> Polylines:
    """Return the line along which a vehicle comes to each of these stops, as east and north.

    The picture and the GeoJSON both draw this. Its twin in the report is `RouteMap.legShape`.
    """
    bends = Polylines.empty(len(rows))
    if "path" in plan._stops:
        bends = decoded(plan, plan._stops["path"].gather(rows), middle)
    start = bends.start + 2 * np.arange(len(rows) + 1)
    corners, is_bend = np.empty((start[-1], 2)), np.ones(start[-1], np.bool_)
    is_bend[start[:-1]] = is_bend[start[1:] - 1] = False
    corners[is_bend] = bends.corners
    corners[start[:-1]], corners[start[1:] - 1] = positions[rows - 1], positions[rows]
    return Polylines(start, corners)


def split(lines: Polylines) -> list[Floats]:
    return [lines.corners[begin:end] for begin, end in pairwise(lines.start.tolist())]


def zone_rings(plan: PlanData, middle: float | None = None) -> Iterator[tuple[str, list[Floats]]]:
    """Yield each zone's name and rings. Its outline runs anticlockwise, and its holes clockwise."""
    for name, texts in plan._scenery.zones if plan._scenery else ():
        rings = split(decoded(plan, pl.Series(texts), middle))
        yield (
            name,
            [
                ring if _is_clockwise(ring) == (number > 0) else ring[::-1]
                for number, ring in enumerate(rings)
            ],
        )


def _is_clockwise(ring: Floats) -> bool:
    east, north = (ring - ring[0]).T
    return bool((east[:-1] * north[1:] - east[1:] * north[:-1]).sum() < 0)


def longer_side(corners: Floats) -> float:
    return float((corners[1] - corners[0]).max())


def _side_by_side(longitudes: Floats) -> Floats:
    """Cut the globe where it is emptiest, so that places across the date line stay together."""
    if np.ptp(longitudes) <= 180.0:
        return longitudes
    ring = np.unique((longitudes + 180.0) % 360.0 - 180.0)
    gaps = np.diff(ring, append=ring[0] + 360.0)
    cut = ring[gaps.argmax()] + gaps.max() / 2.0
    cut -= 360.0 * (cut > ring[-1])
    return cut + (longitudes - cut) % 360.0
