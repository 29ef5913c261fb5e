"""Flat maps on which the shortest line between two points is straight."""

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.space.base import PLACE, Space
from deadhead.space.plane import plane
from deadhead.space.sphere import EARTH_RADIUS_KM, sphere

_MOST_SAG = 5e-5  # km


class Chart:
    """The plane is its own chart. Spots are the tables' coordinates, and `xy` the chart's."""

    longest_unit = 1.0  # the most distance that one unit of a spot's coordinates spans

    def space_of(self, spots: Floats) -> Space:
        return plane(spots)

    def project(self, spots: Floats) -> Floats:
        return spots

    def unproject(self, xy: Floats) -> Floats:
        return xy

    def wrapped(self, spots: Floats) -> Floats:
        """Return spots as the tables would write them."""
        return spots

    def centred(self, spots: Floats) -> "Chart":
        """Return a chart of the same kind that is true to scale among these spots."""
        return self

    def stretch(self, xy: Floats) -> float:
        """Return the most by which the chart enlarges a distance among these points."""
        return 1.0

    def pieces(self, origins: Floats, targets: Floats) -> Ints:
        """Return how many pieces make each line as good as straight in spots and in `xy` alike."""
        return np.ones(len(origins), np.int64)


class Gnomonic(Chart):
    """The sphere as seen from its centre, in km. It shows great circles as straight lines."""

    longest_unit = float(np.radians(EARTH_RADIUS_KM))

    def __init__(self, spots: Floats) -> None:
        x, y, z = sphere(spots).points[:, :PLACE].mean(axis=0)
        lat, lon = np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)
        up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        east = np.array([-np.sin(lon), np.cos(lon), 0.0])
        self._axes = np.array([east, np.cross(up, east), up])
        # Longitudes go on past 180, so that a shape stays whole across that meridian.
        self.longitude = float(np.degrees(lon))

    def space_of(self, spots: Floats) -> Space:
        return sphere(spots)

    def from_centre(self, spots: Floats) -> Floats:
        return EARTH_RADIUS_KM * np.arccos(np.clip(self._turned(spots)[:, 2], -1.0, 1.0))

    def project(self, spots: Floats) -> Floats:
        turned = self._turned(spots)
        return EARTH_RADIUS_KM * turned[:, :2] / turned[:, 2:]

    def unproject(self, xy: Floats) -> Floats:
        east, north, up = self._axes[:, :, None]
        x, y, z = east * xy[:, 0] + north * xy[:, 1] + up * EARTH_RADIUS_KM
        lat, lon = np.degrees((np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)))
        return np.column_stack((lat, lon - 360.0 * np.round((lon - self.longitude) / 360.0)))

    def wrapped(self, spots: Floats) -> Floats:
        return spots - np.round(spots / 360.0) * (0.0, 360.0)

    def centred(self, spots: Floats) -> "Gnomonic":
        chart = Gnomonic(spots)
        chart.longitude -= 360.0 * round((chart.longitude - spots[0, 1]) / 360.0)
        return chart

    def stretch(self, xy: Floats) -> float:
        return 1.0 + float((xy**2).sum(axis=1).max()) / EARTH_RADIUS_KM**2

    def pieces(self, origins: Floats, targets: Floats) -> Ints:
        """Files and maps draw straight in degrees, which sags from the great circle."""
        lat = np.radians(np.minimum(np.maximum(abs(origins[:, 0]), abs(targets[:, 0])), 89.0))
        north, turn = np.radians(targets - origins).T
        east = turn * np.cos(lat)
        # The line's curvature, times its length squared, over 8.
        sag = EARTH_RADIUS_KM * np.tan(lat) * abs(east) * np.hypot(east, 2 * north) / 8
        return np.maximum(np.ceil(np.sqrt(sag / _MOST_SAG)), 1).astype(np.int64)

    def _turned(self, spots: Floats) -> Floats:
        """Without a matrix product, whose last bits may depend on a row's position."""
        x, y, z = sphere(spots).points[:, :PLACE].T[:, :, None] / EARTH_RADIUS_KM
        return x * self._axes[:, 0] + y * self._axes[:, 1] + z * self._axes[:, 2]


def subdivide(line: Floats, pieces: Ints) -> Floats:
    """Cut each segment of a line into this many equal pieces."""
    segment = np.repeat(np.arange(len(pieces)), pieces)
    share = (np.arange(len(segment)) - (np.cumsum(pieces) - pieces)[segment]) / pieces[segment]
    between = line[segment] + share[:, None] * (line[segment + 1] - line[segment])
    return np.concatenate((between, line[-1:]))
