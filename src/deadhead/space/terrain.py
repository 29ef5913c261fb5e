"""What roads or zones add to a space: points out of bounds, legs that bend, and things to draw."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.space.base import Space
from deadhead.space.distance import shapes
from deadhead.space.ways import Polylines


class Outline(NamedTuple):
    """One polygon of a zone: its closed outer ring, and then its holes."""

    name: str
    rings: list[Floats]


@dataclass(frozen=True, eq=False)
class Backdrop:
    """What a map shows under the routes."""

    streets: Polylines = field(default_factory=lambda: Polylines.empty(0))
    zones: Sequence[Outline] = ()
    attribution: str = ""  # that the data's licence asks for wherever it is shown


@dataclass(frozen=True, eq=False)
class Terrain:
    """The part of a space that no kernel needs. Its points are numbered as the whole space's.

    No plan visits a `barred` point. The space must still hold it and answer for it, with any
    finite distances, since `check` times the routes that do.
    """

    cause: Literal["in_zone", "off_road"]
    # Where each such point is, to follow "is": 'in the zone "Airport"', "640 m from a road".
    barred: Mapping[int, str]
    # The corners between each leg's ends. Only a space that has no `ways` needs another function.
    shapes: Callable[[Space, Ints, Ints], Polylines] = shapes
    backdrop: Callable[[], Backdrop] = Backdrop
    note: str = ""  # a sentence for the summary, on what the distances follow
    # Where the space's distances are minutes: each leg's km, asked for like its shape.
    lengths: Callable[[Space, Ints, Ints], Floats] | None = None

    def take(self, points: Ints) -> Self:
        """Return the terrain of these points, numbered from 0."""
        numbers = np.flatnonzero(np.isin(points, list(self.barred))).tolist()
        return replace(self, barred={number: self.barred[points[number]] for number in numbers})
