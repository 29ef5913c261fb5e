"""The geometry of a road network.

A *segment* is a road between two junctions. An *arc* is one direction of it: arc 2s follows
segment s, and arc 2s + 1 runs against it. So `arc ^ 1` is the way back.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, offsets
from deadhead.space.cells import build_tree
from deadhead.space.sphere import EARTH_RADIUS_KM, sphere

Arcs: TypeAlias = tuple[int, ...]
NONE = -1


class Streets(NamedTuple):
    """Segment s runs through `corners[start[s]:start[s + 1]]`."""

    corners: Floats  # latitude and longitude
    along: Floats  # km from the segment's first corner
    start: Ints
    tail: Ints  # the junction that each arc leaves

    @property
    def head(self) -> Ints:
        return self.tail.reshape(-1, 2)[:, ::-1].ravel()

    def head_of(self, arc: int) -> int:
        return int(self.tail[arc ^ 1])

    @property
    def junction_count(self) -> int:
        return int(self.tail.max()) + 1

    @property
    def lengths(self) -> Floats:
        """Of each segment, in km."""
        return self.along[self.start[1:] - 1]


def make_streets(corners: Floats, start: Ints, ends: Ints) -> Streets:
    """`ends` names each segment's two junctions, by any numbers."""
    points = xyz(corners)
    chords = np.linalg.norm(np.diff(points, axis=0, prepend=points[:1]), axis=1)
    chords[start[:-1]] = 0.0
    driven = np.cumsum(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / EARTH_RADIUS_KM / 2, 1)))
    along = driven - np.repeat(driven[start[:-1]], np.diff(start))
    _, first, tail = np.unique(ends.ravel(), return_index=True, return_inverse=True)
    # Junctions that are near on the map get near numbers, which keeps searches in the cache.
    order = build_tree(points[end_corners(start)[first]], leaf_size=16).order
    return Streets(np.ascontiguousarray(corners), along, start, np.argsort(order)[tail])


def xyz(lat_lon: Floats) -> Floats:
    return np.ascontiguousarray(sphere(lat_lon).sketch)


def end_corners(start: Ints) -> Ints:
    """Return the corner at which each arc begins."""
    return np.column_stack((start[:-1], start[1:] - 1)).ravel()


class Lists(NamedTuple):
    """The list of key k is `items[start[k]:start[k + 1]]`."""

    start: Ints
    items: Ints

    @classmethod
    def by_key(cls, keys: Ints, items: Ints, key_count: int) -> "Lists":
        start = offsets(np.bincount(keys, minlength=key_count))
        return cls(start, items[np.argsort(keys, kind="stable")])

    def of(self, key: int) -> list[int]:
        return self.items[self.start[key] : self.start[key + 1]].tolist()

    def pairs(self, keys: Ints) -> tuple[Ints, Ints]:
        """Return the items of all these keys, each after the index of the key that asked."""
        counts = self.start[keys + 1] - self.start[keys]
        askers = np.repeat(np.arange(len(keys)), counts)
        shift = self.start[keys] - offsets(counts)[:-1]
        return askers, self.items[np.arange(len(askers)) + shift[askers]]


def arcs_by_tail(streets: Streets, is_open: Flags) -> Lists:
    arcs = np.flatnonzero(is_open)
    return Lists.by_key(streets.tail[arcs], arcs, streets.junction_count)


def grown(pool: Records, size: int) -> Records:
    """Return a pool with room for this many. Kernels can't allocate, so they stop and ask."""
    if size <= len(pool):
        return pool
    larger = np.empty(max(size, 2 * len(pool)), pool.dtype)
    larger[: len(pool)] = pool
    return larger
