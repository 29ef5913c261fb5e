"""One distance function for all three kinds of space."""

import math
from typing import Literal, NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import inline, kernel

PLANE, SPHERE, TABLE = 0, 1, 2
EARTH_RADIUS_KM = 6371.0088

Places = Literal["x_y", "lat_lon", "names"]
_PLACES: dict[int, Places] = {PLANE: "x_y", SPHERE: "lat_lon", TABLE: "names"}

# The column of `Space.points` that holds a point's row in the distance table.
PLACE = 3


class Space(NamedTuple):
    """Numbered points and the distances between them.

    Each row of `points` is x, y, z and `PLACE`. On the plane z is 0. On the sphere x, y and z are
    km from the Earth's centre, so the straight line between two points never exceeds their
    distance. With a table they are only a sketch of it: good for guesses, never for proofs.

    A distance of `no_way` stands for "can't be travelled". In a table it is large but finite,
    which keeps differences of distances defined. Where every trip is possible it is infinite.
    """

    kind: int
    points: Floats
    table: Floats
    no_way: float

    @property
    def places(self) -> Places:
        """How people say where a point is."""
        return _PLACES[self.kind]

    @property
    def sketch(self) -> Floats:
        """Three coordinates for each point, in which near points are near. No proof may use it."""
        return self.points[:, :PLACE]

    @property
    def has_shortcuts(self) -> bool:
        """Whether the way through a third point might be shorter than the direct one."""
        return self.kind == TABLE

    @property
    def has_gaps(self) -> bool:
        """Whether some trips can't be made."""
        return self.no_way < math.inf

    def place_numbers(self, points: Ints) -> Ints:
        """Return which of the named places these points are at."""
        return self.points[points, PLACE].astype(np.int64)

    def take(self, points: Ints) -> "Space":
        """Return the space of these points, numbered from 0."""
        return self._replace(points=self.points[points])


def plane(xy: Floats) -> Space:
    points = np.zeros((len(xy), 4))
    points[:, :2] = xy
    return Space(PLANE, points, np.zeros((0, 0)), math.inf)


def sphere(lat_lon: Floats) -> Space:
    lat, lon = np.radians(lat_lon).T
    points = np.zeros((len(lat_lon), 4))
    points[:, 0] = EARTH_RADIUS_KM * np.cos(lat) * np.cos(lon)
    points[:, 1] = EARTH_RADIUS_KM * np.cos(lat) * np.sin(lon)
    points[:, 2] = EARTH_RADIUS_KM * np.sin(lat)
    return Space(SPHERE, points, np.zeros((0, 0)), math.inf)


@inline
def arc(chord: float) -> float:
    """Return the great-circle distance over a straight line through the Earth."""
    sine = chord * (0.5 / EARTH_RADIUS_KM)
    if sine < 0.01:  # up to 127 km the series is exact to the last bit, and far cheaper than asin
        square = sine * sine
        return chord * (1.0 + square * (1 / 6 + square * (3 / 40 + square * (5 / 112))))
    return 2.0 * EARTH_RADIUS_KM * math.asin(min(sine, 1.0))


@inline
def distance(space: Space, origin: int, target: int) -> float:
    points = space.points
    if space.kind == TABLE:
        return space.table[int(points[origin, PLACE]), int(points[target, PLACE])]
    dx = points[origin, 0] - points[target, 0]
    dy = points[origin, 1] - points[target, 1]
    dz = points[origin, 2] - points[target, 2]
    straight = math.sqrt(dx * dx + dy * dy + dz * dz)
    return arc(straight) if space.kind == SPHERE else straight


def distances(space: Space, origins: Ints, targets: Ints) -> Floats:
    """Return the distance from each origin to its target. The two are broadcast together."""
    origins, targets = np.broadcast_arrays(origins, targets)
    lengths = np.empty(origins.size)
    _measure(space, origins.astype(np.int64).ravel(), targets.astype(np.int64).ravel(), lengths)
    return lengths.reshape(origins.shape)


@kernel
def _measure(space: Space, origins: Ints, targets: Ints, lengths: Floats) -> None:
    for pair in range(len(lengths)):
        lengths[pair] = distance(space, origins[pair], targets[pair])
