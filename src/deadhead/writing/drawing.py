"""What the picture and the report's map share: positions, the first view and the colours."""

from dataclasses import dataclass

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.plan import PlanData

# Grey, red and orange are kept for empty legs and unassigned requests.
_VEHICLE_COLOURS = (
    *("#2563c9", "#12946a", "#8b4bc4", "#c78a00", "#0aa0bd"),
    *("#cf4d9b", "#6b8e14", "#8a5634", "#1f2f78", "#0b5c56"),
    *("#7a1450", "#5aa9f0", "#3fc23a", "#b78cf0", "#3b3b3b"),
    *("#c2bb1a", "#2ccfb4", "#f08fb8", "#4d12d9", "#c9a27c"),
)
_GREY, _ORANGE = "#8a94a3", "#ee8a1c"
UNASSIGNED_COLOUR = "#d42a2a"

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

    @staticmethod
    def of(plan: PlanData) -> "Layout":
        units = plan._units
        axes = units.axes[::-1] if units.geographic else units.axes
        sources = ((plan._stops, ""), (plan._left_out, "pickup_"), (plan._left_out, "dropoff_"))
        parts = [table[[end + axis for axis in axes]].to_numpy() for table, end in sources]
        points = np.concatenate(parts)
        if units.geographic and len(points):
            points[:, 0] = _side_by_side(points[:, 0])
        return Layout(*np.split(points, np.cumsum([len(part) for part in parts[:-1]])))

    def view(self) -> Floats:
        """Return the lower and upper corner to show. A few far strays don't shrink the rest."""
        points = np.concatenate((self.stops, self.pickups))
        if not len(points):
            return np.array([[0.0, 0.0], [1.0, 1.0]])
        whole = np.array([points.min(axis=0), points.max(axis=0)])
        if len(points) < _FEWEST_TO_CROP:
            return whole
        core = np.quantile(points, [_STRAY_SHARE, 1.0 - _STRAY_SHARE], axis=0)
        return core if 0.0 < 1.5 * longer_side(core) < longer_side(whole) else whole


def leg_shapes(positions: Floats, rows: Ints) -> Floats:
    """Return the line along which a vehicle comes to each of these stops: legs, corners, axes.

    The picture and the GeoJSON both draw this. Its twin in the report is `RouteMap.legShape`.
    """
    return np.stack((positions[rows - 1], positions[rows]), axis=1)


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
