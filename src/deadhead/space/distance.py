"""Distances in any space. This is where a question is passed to the kind that can answer it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import chosen_by_type, inline, kernel
from deadhead.space import bends, hubs
from deadhead.space.base import FIRST_BY_PLACE, MOST_PLACES, PLACE, SPHERE, Places, Space
from deadhead.space.plane import plane
from deadhead.space.sphere import BEND, EARTH_RADIUS_KM, arc, chord_rate, sphere, stereographic
from deadhead.space.ways import Polylines

__all__ = [
    "EARTH_RADIUS_KM",
    "MOST_PLACES",
    "Places",
    "Space",
    "distance",
    "distances",
    "plane",
    "sphere",
]

_LOCAL = 50.0  # km, within which a chord is as good as its arc for pruning

# For each class of `Space.ways`, its `between_places`. They are imported here, and not looked up on
# the class, because a cached kernel is renewed only when a module that it imports has changed.
_BETWEEN: dict[type, Callable[..., float]] = {
    bends.Bends: bends.between_places,
    hubs.Labels: hubs.between,
}


@inline
def distance(space: Space, origin: int, target: int) -> float:
    points = space.points
    if not is_straight(space):
        return between_places(space, int(points[origin, PLACE]), int(points[target, PLACE]))
    dx = points[origin, 0] - points[target, 0]
    dy = points[origin, 1] - points[target, 1]
    dz = points[origin, 2] - points[target, 2]
    return over_line(space, math.sqrt(dx * dx + dy * dy + dz * dz))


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


def shapes(space: Space, origins: Ints, targets: Ints) -> Polylines:
    """Return the corners that each leg passes between its two ends. A straight leg has none."""
    if space.ways is None:
        return Polylines.empty(len(origins))
    return space.ways.shapes(space.place_numbers(origins), space.place_numbers(targets))


def _class_of_ways(space: Any) -> Any:
    """Read it from Numba's type of a space. It is None for a space without ways."""
    return getattr(space.types[Space._fields.index("ways")], "instance_class", None)


@chosen_by_type
def is_straight(space: Any) -> Callable[..., bool]:
    """`Space.is_straight`, for kernels."""
    if _class_of_ways(space):
        return lambda space: False
    return lambda space: space.kind < FIRST_BY_PLACE


@chosen_by_type
def follows_lines(space: Any) -> Callable[..., bool]:
    """`Space.follows_lines`, for kernels."""
    if ways := _class_of_ways(space):
        answer = ways.follows_lines
        return lambda space: answer
    return lambda space: space.kind < FIRST_BY_PLACE


# What a space that is not straight must answer.


@chosen_by_type
def between_places(space: Any, origin: Any, target: Any) -> Callable[..., float]:
    """Give the distance from one place to another."""
    if ways := _class_of_ways(space):
        between = next(_BETWEEN[base] for base in ways.__mro__ if base in _BETWEEN)
        return lambda space, origin, target: between(space, np.int64(origin), np.int64(target))
    return lambda space, origin, target: space.table[origin, target]


@chosen_by_type
def is_hidden(space: Any, origin: Any, target: Any, hint: Any) -> Callable[..., tuple[bool, int]]:
    """Tell whether an obstacle lies between two places, and give a hint for a like question."""
    if issubclass(_class_of_ways(space) or object, bends.Bends):
        return bends.is_hidden
    return lambda space, origin, target, hint: (False, hint)


def from_place(space: Space, origin: int) -> Floats:
    """Return the distance from one place to every place. The caller must not change it."""
    return space.table[origin] if space.ways is None else space.ways.from_place(origin)


# What a space that follows lines must answer.


@inline
def over_line(space: Space, line: float) -> float:
    """Return the distance between two points, given the straight line between them."""
    return arc(line) if space.kind == SPHERE else line


@inline
def is_bent(space: Space, line: float) -> bool:
    """Tell whether a line this long is too poor a floor under its distance to prune by."""
    return space.kind == SPHERE and line > _LOCAL


@inline
def line_rate(space: Space, line: float) -> float:
    """Return how fast a line grows with its distance, or 0 if no tangent there is safe."""
    return chord_rate(line) if space.kind == SPHERE else 1.0


@inline
def bend(space: Space) -> float:
    """Return b such that no distance is less than `line * (1 + b * line**2)`."""
    return BEND if space.kind == SPHERE else 0.0


def flatten(space: Space, count: int, sites: Ints) -> Floats:
    """Map the first `count` points to a plane, so that circles through the `sites` stay circles."""
    points = space.points[:count, :3]
    return stereographic(points, sites) if space.kind == SPHERE else points[:, :2]
