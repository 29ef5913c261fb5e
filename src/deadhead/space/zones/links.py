"""The shortest ways between all corners, by Dijkstra's method from each in turn.

A search that comes to a corner whose own search is done takes over its whole row, and goes no
further there. Most searches then end after their first few steps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, offsets
from deadhead.kernels.jit import inline, kernel

_SOURCES_AT_ONCE = 32  # so that Ctrl-C is heard


class _Search(NamedTuple):
    start: Ints  # of each corner's links
    heads: Ints
    lengths: Floats
    between: Floats
    towards: NDArray[np.int16]
    is_done: Flags
    waiting: Ints  # the corners that a link has reached
    keys: Floats  # how far each of those is by that link, and infinite for any other


def link_corners(
    corners: Records, sights: Records, hair: float
) -> tuple[Floats, NDArray[np.int16]]:
    """Return the length of the way from each corner to each other, and the next corner on it."""
    count = len(corners)
    one, other = np.repeat(np.arange(count), corners["end"] - corners["begin"]), sights["corner"]
    tails, heads = np.append(one, other), np.append(other, one)
    order = np.argsort(tails, kind="stable")
    search = _Search(
        offsets(np.bincount(tails, minlength=count)),
        heads[order],
        np.tile(sights["length"].clip(min=hair), 2)[order],  # a link of 0 could be walked for ever
        np.full((count, count), np.inf),
        np.zeros((count, count), np.int16),
        np.zeros(count, np.bool_),
        np.empty(count, np.int64),
        np.full(count, np.inf),
    )
    sources = np.argsort(-np.diff(search.start), kind="stable")  # busy corners save others most
    for begin in range(0, count, _SOURCES_AT_ONCE):
        _search_from(search, sources[begin : begin + _SOURCES_AT_ONCE])
    return search.between, search.towards


@kernel
def _search_from(search: _Search, sources: Ints) -> None:
    for source in sources:
        reach, towards = search.between[source], search.towards[source]
        reach[source], corner, size = 0.0, source, 0
        while corner >= 0:
            if search.is_done[corner]:
                _take_over(reach, towards, corner, search.between[corner])
            else:
                size = _follow_links(search, source, corner, size)
            corner, size = _take_nearest(search, reach, size)
        search.is_done[source] = True


@inline
def _take_over(reach: Floats, towards: Ints, corner: int, onward: Floats) -> None:
    so_far, step = reach[corner], towards[corner]
    for other in range(np.uint64(len(reach))):  # unsigned and without a branch, to vectorise
        is_shorter = so_far + onward[other] < reach[other]
        reach[other] = so_far + onward[other] if is_shorter else reach[other]
        towards[other] = step if is_shorter else towards[other]


@inline
def _follow_links(search: _Search, source: int, corner: int, size: int) -> int:
    reach, towards = search.between[source], search.towards[source]
    for link in range(search.start[corner], search.start[corner + 1]):
        head, length = search.heads[link], reach[corner] + search.lengths[link]
        if length < reach[head]:
            if search.keys[head] == np.inf:
                search.waiting[size], size = head, size + 1
            reach[head] = search.keys[head] = length
            towards[head] = head if corner == source else towards[corner]
    return size


@inline
def _take_nearest(search: _Search, reach: Floats, size: int) -> tuple[int, int]:
    """Return it, or -1, and how many still wait. Those that a whole row has beaten drop out."""
    kept, nearest, least = 0, -1, np.inf
    for slot in range(size):
        corner = search.waiting[slot]
        if search.keys[corner] > reach[corner]:
            search.keys[corner] = np.inf
            continue
        if reach[corner] < least:
            nearest, least = kept, reach[corner]
        search.waiting[kept], kept = corner, kept + 1
    if nearest < 0:
        return -1, 0
    corner = search.waiting[nearest]
    search.waiting[nearest], search.keys[corner] = search.waiting[kept - 1], np.inf
    return corner, kept - 1
