"""What every space holds, and what each kind of space guarantees."""

import math
from typing import Literal, NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.space.ways import Networked, Transit, Ways

Places = Literal["x_y", "lat_lon", "names"]

# The column of `Space.points` that holds a point's place, in a space that is not straight.
PLACE = 3
MOST_PLACES = 10_000  # for a table, and for any method that measures between all of them
NO_WAY_FACTOR = 1000.0  # how many of the longest true ways make `Space.no_way`


class _Traits(NamedTuple):
    places: Places
    is_symmetric: bool
    has_shortcuts: bool


PLANE, SPHERE, TABLE, ROUTED, METRIC = range(5)
FIRST_BY_PLACE = TABLE  # straight kinds come first, so that one comparison tells them apart
_TRAITS = {
    PLANE: _Traits("x_y", is_symmetric=True, has_shortcuts=False),
    SPHERE: _Traits("lat_lon", is_symmetric=True, has_shortcuts=False),
    TABLE: _Traits("names", is_symmetric=False, has_shortcuts=True),
    METRIC: _Traits("names", is_symmetric=True, has_shortcuts=False),
    ROUTED: _Traits("lat_lon", is_symmetric=False, has_shortcuts=True),
}


class Space(NamedTuple):
    """Numbered points and the distances between them. Only `space/` reads the kind's fields.

    Those are `kind`, `table` and `ways`. With `ways`, `kind` only says what the points lie on.

    Each row of `points` is x, y, z and `PLACE`. Points with equal rows are at the same spot.

    A distance of `no_way` stands for "can't be travelled". In a table it is large but finite,
    which keeps differences of distances defined. Where every trip is possible it is infinite.
    """

    kind: int
    points: Floats
    table: Floats
    no_way: float
    ways: Ways | None = None

    @property
    def places(self) -> Places:
        """How people say where a point is."""
        return _TRAITS[self.kind].places

    @property
    def sketch(self) -> Floats:
        """Three coordinates for each point, in which near points are near. No proof may use it."""
        return self.points[:, :PLACE]

    @property
    def is_straight(self) -> bool:
        """Whether a distance follows from the straight line through x, y and z, and is no less.

        Searches by coordinates are then exact. In any other space they go place by place.
        """
        return self.ways is None and self.kind < FIRST_BY_PLACE

    @property
    def follows_lines(self) -> bool:
        """Whether the distance over the straight line is a floor, and close enough to prune by."""
        return self.is_straight if self.ways is None else self.ways.follows_lines

    @property
    def has_shortcuts(self) -> bool:
        """Whether the way through a third point might be shorter than the direct one."""
        return (_TRAITS[self.kind] if self.ways is None else self.ways).has_shortcuts

    @property
    def has_gaps(self) -> bool:
        """Whether some trips can't be made."""
        return self.no_way < math.inf

    @property
    def is_known_metric(self) -> bool:
        """Whether distances are a metric by their nature. `is_metric` can test other spaces."""
        traits = _TRAITS[self.kind] if self.ways is None else self.ways
        return traits.is_symmetric and not (self.has_shortcuts or self.has_gaps)

    @property
    def place_count(self) -> int:
        """How many numbered places there are. A straight space has none."""
        return len(self.table) if self.ways is None else self.ways.place_count

    @property
    def is_network(self) -> bool:
        """Whether it has a `transit`. One distance then costs as much as twenty straight lines."""
        return isinstance(self.ways, Networked)

    def transit(self, origins: Ints, targets: Ints) -> Transit:
        assert isinstance(self.ways, Networked)
        return self.ways.transit(self.place_numbers(origins), self.place_numbers(targets))

    @property
    def has_many_places(self) -> bool:
        """Whether there are too many to search place by place, as the paper's methods would."""
        return self.place_count > MOST_PLACES

    def place_numbers(self, points: Ints) -> Ints:
        """Return which of the named places these points are at."""
        return self.points[points, PLACE].astype(np.int64)

    def take(self, points: Ints) -> "Space":
        """Return the space of these points, numbered from 0."""
        return self._replace(points=self.points[points])
