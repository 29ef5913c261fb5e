"""Make hub labels from a hierarchy: for the vertices that the places need, then for the places."""

from typing import Any, NamedTuple

import numpy as np

from deadhead.errors import InputError
from deadhead.kernels.arrays import Flags, Ints, Records, aligned_zeros
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.space.hubs import COSTS, HUBS, PADDING, WIDTH, Labels
from deadhead.space.roads.hierarchy import IN, OUT, Hierarchy
from deadhead.space.roads.ramps import Ramps
from deadhead.space.roads.streets import grown

# An entry of a label is a hub above a cost, so that sorting entries sorts by hub, cheapest first.
COST_BITS = 32
COST_MASK = (1 << COST_BITS) - 1
_UNREACHED = 1 << 40


class VertexLabels(NamedTuple):
    """Label 2v + OUT or IN is `entries[span[label, 0]:span[label, 1]]`."""

    span: Ints
    entries: Ints


class _Room(NamedTuple):
    label: Ints  # the one being made
    spare: Ints
    cost_of: Ints  # each hub in it


def label_vertices(hierarchy: Hierarchy, ramps: Ramps) -> VertexLabels:
    """A vertex's hubs are itself and those of its higher neighbours, so go from the top down."""
    count, place_count = len(hierarchy.start) // 2, len(ramps.start) // 2
    if hierarchy.links["cost"].max(initial=0) >= PADDING or ramps.ramps["cost"].max() >= PADDING:
        raise _too_long()
    is_needed = with_higher(hierarchy, ramps.ramps["vertex"], place_count, OUT, IN)
    waiting = (2 * np.flatnonzero(is_needed[:count])[::-1, None] + (0, 1)).ravel()
    span = np.zeros((2 * len(is_needed), 2), np.int64)
    span[2 * count :] = np.repeat(np.arange(place_count), 2)[:, None] + (0, 1)
    entries = (count + np.arange(place_count)) << COST_BITS  # a place's vertex has only itself
    room, used = _make_room(len(is_needed)), place_count
    while len(waiting):
        # Pages that are never written cost nothing, so ask for plenty.
        entries = grown(entries, used + len(is_needed) + 100 * len(waiting))
        done, used = _label_some(hierarchy, VertexLabels(span, entries), waiting, used, room)
        if done < 0:
            raise _too_long()
        waiting = waiting[done:]
    return VertexLabels(span, entries[:used])


def label_places(vertices: VertexLabels, ramps: Ramps, tick: float) -> Labels:
    sides = np.repeat(np.arange(len(ramps.start) - 1) & 1, np.diff(ramps.start))
    sizes = np.diff(vertices.span)[ramps.ramps["vertex"] * 2 + sides, 0]
    most = int((np.add.reduceat(sizes, ramps.start[:-1]) // WIDTH + 1).sum())
    blocks = aligned_zeros(most * 2 * WIDTH, np.dtype(np.uint32)).reshape(-1, 2, WIDTH)
    start, room = np.zeros(len(ramps.start), np.int64), _make_room(len(vertices.span) // 2)
    if not _label_places(vertices, ramps, start, blocks, room):
        raise _too_long()
    return Labels(start, blocks[: start[-1]], tick)


def with_higher(
    hierarchy: Hierarchy, vertices: Ints, place_count: int, first_side: int, last_side: int
) -> Flags:
    """Mark these vertices, and all that they climb to by the links of these sides."""
    is_marked = np.zeros(len(hierarchy.start) // 2 + place_count, np.bool_)
    is_marked[vertices] = True
    _mark_higher(hierarchy, is_marked, first_side, last_side)
    return is_marked


def _make_room(hub_count: int) -> _Room:
    label, spare = np.empty((2, hub_count), np.int64)
    return _Room(label, spare, np.full(hub_count, _UNREACHED))


def _too_long() -> InputError:
    return InputError(
        "The map has ways that are many times as long as it is wide, which is more than can be "
        "measured. Cut out the area that you need."
    )


@kernel
def _mark_higher(hierarchy: Hierarchy, is_marked: Flags, first_side: int, last_side: int) -> None:
    start = hierarchy.start
    for vertex in range(len(start) // 2):
        if is_marked[vertex]:
            for index in range(start[2 * vertex + first_side], start[2 * vertex + last_side + 1]):
                is_marked[hierarchy.links[index].vertex] = True


@kernel
def _label_some(
    hierarchy: Hierarchy, labels: VertexLabels, waiting: Ints, used: int, room: _Room
) -> tuple[int, int]:
    """Return how many labels were made until room ran out, or -1, and how many entries exist."""
    for done in range(len(waiting)):
        label = waiting[done]
        room.label[0] = label >> 1 << COST_BITS
        links = hierarchy.links[hierarchy.start[label] : hierarchy.start[label + 1]]
        size = _gather(labels, links, label & 1, room, np.int64(1))
        if size < 0 or used + size > len(labels.entries):
            return -1 if size < 0 else done, used
        for index in range(size):
            labels.entries[used + index] = room.label[index]
        labels.span[label, 0], labels.span[label, 1], used = used, used + size, used + size
    return len(waiting), used


@kernel
def _label_places(
    vertices: VertexLabels, ramps: Ramps, start: Ints, blocks: Records, room: _Room
) -> bool:
    """Tell whether all costs fitted."""
    for label in range(len(start) - 1):
        own = ramps.ramps[ramps.start[label] : ramps.start[label + 1]]
        size = _gather(vertices, own, label & 1, room, np.int64(0))
        if size < 0:
            return False
        used, count = start[label], (size + WIDTH - 1) // WIDTH
        for index in range(count * WIDTH):
            entry = room.label[index] if index < size else PADDING << COST_BITS | PADDING
            blocks[used + index // WIDTH, HUBS, index % WIDTH] = entry >> COST_BITS
            blocks[used + index // WIDTH, COSTS, index % WIDTH] = entry & COST_MASK
        start[label + 1] = used + count
    return True


@inline
def span_of(labels: VertexLabels, label: int) -> slice:
    return slice(labels.span[label, 0], labels.span[label, 1])


@inline
def _gather(labels: VertexLabels, links: Records, side: int, room: _Room, size: Any) -> int:
    """Add the hubs beyond these links to the room's label. Return its size, or -1 if too far."""
    for link in links:
        size = _merge(
            room, size, labels.entries[span_of(labels, 2 * link.vertex + side)], link.cost
        )
    return _prune(labels, side, room, size)


@helper
def _merge(room: _Room, size: int, entries: Ints, cost: int) -> int:
    one, other, count, step = np.uint64(0), np.uint64(0), np.uint64(0), np.uint64(1)
    while one < np.uint64(size) and other < np.uint64(len(entries)):
        mine, theirs = room.label[one], entries[other] + cost
        room.spare[count], count = min(mine, theirs), count + step
        one += np.uint64(mine >> COST_BITS <= theirs >> COST_BITS)
        other += np.uint64(theirs >> COST_BITS <= mine >> COST_BITS)
    for index in range(one, np.uint64(size)):
        room.spare[count], count = room.label[index], count + step
    for index in range(other, np.uint64(len(entries))):
        room.spare[count], count = entries[index] + cost, count + step
    for index in range(count):
        room.label[index] = room.spare[index]
    return np.int64(count)  # type: ignore[return-value]


@helper
def _prune(labels: VertexLabels, side: int, room: _Room, size: int) -> int:
    """Drop each hub that is reached as cheaply through a higher one."""
    for entry in room.label[:size]:
        room.cost_of[entry >> COST_BITS] = entry & COST_MASK
    kept, dearest = 0, 0
    for index in range(size):
        entry = room.label[index]
        hub, cost = entry >> COST_BITS, entry & COST_MASK
        is_needed = True
        for higher in labels.entries[span_of(labels, 2 * hub + 1 - side)][1:]:
            if room.cost_of[np.uint64(higher >> COST_BITS)] + (higher & COST_MASK) <= cost:
                is_needed = False
                break
        room.cost_of[hub] = _UNREACHED  # those that follow are higher, and don't look down
        if is_needed:
            room.label[kept], kept, dearest = entry, kept + 1, max(dearest, cost)
    return kept if dearest < PADDING else -1
