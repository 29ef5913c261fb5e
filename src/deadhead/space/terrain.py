"""What roads or zones add to a space: points out of bounds, legs that bend, and things to draw."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, offsets
from deadhead.space.base import Space


class Lines(NamedTuple):
    """Line i is `coordinates[start[i]:start[i + 1]]`: x and y, or latitude and longitude."""

    start: Ints
    coordinates: Floats

    @staticmethod
    def of(lines: Sequence[Floats]) -> "Lines":
        sizes = np.array([len(line) for line in lines], np.int64)
        return Lines(offsets(sizes), np.concatenate([np.zeros((0, 2)), *lines]))

    @property
    def sizes(self) -> Ints:
        return np.diff(self.start)

    def split(self) -> list[Floats]:
        return np.split(self.coordinates, self.start[1:-1]) if len(self.start) > 1 else []


class Outline(NamedTuple):
    """One polygon of a zone: its closed outer ring, and then its holes."""

    name: str
    rings: list[Floats]


@dataclass(frozen=True, eq=False)
class Backdrop:
    """What a map shows under the routes."""

    streets: Lines = field(default_factory=lambda: Lines.of([]))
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
    # `shapes(space, origins, targets)` gives each leg's line, with or without its two ends.
    # A leg that is straight, or whose way is not known, may have no points at all.
    shapes: Callable[[Space, Ints, Ints], Lines]
    backdrop: Callable[[], Backdrop] = Backdrop
    note: str = ""  # a sentence for the summary, on what the distances follow
