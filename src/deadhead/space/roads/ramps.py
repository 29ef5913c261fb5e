"""How places join the graph: each has a few *ramps* out to vertices, and a few in from them.

Ways that never reach a junction need vertices too, so place p is also vertex `vertex_count + p`,
which no edge touches.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Ints, Records, offsets, record
from deadhead.space.roads.hierarchy import IN, OUT
from deadhead.space.roads.network import Network
from deadhead.space.roads.streets import NONE, Lists, arcs_by_tail

RAMP = record(vertex=np.int32, arc=np.int32, cost=np.int64)  # the arc is NONE if none is driven

_Batch = tuple[int, Ints, Ints, Ints | int, Ints | int]  # side, places, vertices, arcs, costs


class Ramps(NamedTuple):
    """List 2p + OUT or IN has the ramps of place p."""

    start: Ints
    ramps: Records


def make_ramps(network: Network, places: Records) -> Ramps:
    builder = _Builder(network, places)
    # Short labels first, so that merging them costs little.
    batches = [*builder.within_segments(), *builder.at_junctions(), *builder.along_segments()]
    lists = np.concatenate([2 * batch[1] + batch[0] for batch in batches])
    ramps, order = np.empty(len(lists), RAMP), np.argsort(lists, kind="stable")
    for column, field in enumerate(("vertex", "arc", "cost"), 2):
        parts = [np.broadcast_to(batch[column], len(batch[1])) for batch in batches]
        ramps[field] = np.concatenate(parts)[order]
    return Ramps(offsets(np.bincount(lists, minlength=2 * len(places))), ramps)


class _Builder:
    def __init__(self, network: Network, places: Records) -> None:
        self._network, self._places = network, places
        self._own_vertex = len(network.hierarchy.start) // 2 + np.arange(len(places))
        self._is_usable, self._lengths = network.exits != NONE, network.streets.lengths
        self._inner = np.flatnonzero(places["junction"] == NONE)

    def _progress(self, places: Ints, arcs: Ints) -> Ints:
        """Return the cost of these arcs from their tails up to these places on them."""
        share = self._places["along"][places] / self._lengths[arcs >> 1]
        whole = self._network.costs[arcs]
        forward = np.rint(share * whole).astype(np.int64)
        return np.where(arcs & 1, whole - forward, forward)

    def within_segments(self) -> Iterator[_Batch]:
        """Bisect each segment's places. Any two then share one, which lies between them."""
        everyone = np.arange(len(self._places))
        for side in (OUT, IN):
            yield side, everyone, self._own_vertex, NONE, 0
        segments, places = self._places["segment"], self._inner
        starts = np.flatnonzero(np.diff(segments, prepend=NONE - 1, append=NONE - 1))
        run = np.searchsorted(starts, places, "right")
        low, high = starts[run - 1], starts[run]
        while len(places):
            middle = (low + high) // 2
            places, low, high, middle = np.stack((places, low, high, middle))[:, places != middle]
            is_beyond = places > middle
            for side, origins, targets in ((OUT, places, middle), (IN, middle, places)):
                arcs = 2 * segments[places] + (origins > targets)
                costs = self._progress(targets, arcs) - self._progress(origins, arcs)
                kept = self._is_usable[arcs]
                yield side, places[kept], self._own_vertex[middle[kept]], arcs[kept], costs[kept]
            low, high = np.where(is_beyond, middle + 1, low), np.where(is_beyond, high, middle)

    def at_junctions(self) -> Iterator[_Batch]:
        """A place at a junction is left by any arc and reached by any, with no turn."""
        network, streets = self._network, self._network.streets
        places = np.flatnonzero(self._places["junction"] != NONE)
        junctions = self._places["junction"][places]
        askers, arcs = arcs_by_tail(streets, self._is_usable).pairs(junctions)
        yield OUT, places[askers], network.exits[arcs], arcs, network.costs[arcs]

        usable, moves = np.flatnonzero(self._is_usable), network.moves
        reached = np.append(moves["target"], network.exits[usable])
        vertices, rows = np.unique(reached, return_index=True)
        heads = streets.head[np.append(moves["arc"], usable)[rows]]
        askers, vertices = Lists.by_key(heads, vertices, streets.junction_count).pairs(junctions)
        yield IN, places[askers], vertices, NONE, 0

        vertex_at = np.full(streets.junction_count, NONE)
        vertex_at[junctions] = self._own_vertex[places]
        places, arcs = self._berths()
        vertices = vertex_at[streets.tail[arcs]]
        places, arcs, vertices = np.stack((places, arcs, vertices))[:, vertices != NONE]
        yield IN, places, vertices, arcs, self._progress(places, arcs)

    def along_segments(self) -> Iterator[_Batch]:
        network, moves = self._network, self._network.moves
        places, arcs = self._berths()
        progress = self._progress(places, arcs)
        yield OUT, places, network.exits[arcs], arcs, network.costs[arcs] - progress
        by_arc = Lists.by_key(moves["arc"], np.arange(len(moves)), len(network.costs))
        askers, inward = by_arc.pairs(arcs)
        costs = moves["delay"][inward] + progress[askers]
        yield IN, places[askers], moves["source"][inward], arcs[askers], costs

    def _berths(self) -> tuple[Ints, Ints]:
        """Pair each place within a segment with each usable arc that passes it."""
        arcs = (2 * self._places["segment"][self._inner, None] + (0, 1)).ravel()
        kept = self._is_usable[arcs]
        return np.repeat(self._inner, 2)[kept], arcs[kept]
