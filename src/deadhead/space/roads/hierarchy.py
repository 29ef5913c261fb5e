"""A contraction hierarchy, after Geisberger, Sanders, Schultes and Delling.

Vertices are taken out one by one, the least important first, and shortcuts keep the distances
among the rest. Between any two vertices, some shortest path then only climbs and then only falls.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from deadhead.kernels.arrays import Ints, Records, offsets, record
from deadhead.kernels.heap import pop, push
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.space.roads.streets import NONE, grown

OUT, IN = 0, 1
VERTEX_BITS = 24  # a heap's entry is a key above a vertex
_VERTEX_MASK = (1 << VERTEX_BITS) - 1
_MOST_SETTLED = 200  # by one search for witnesses. Giving up only costs a needless shortcut
_BATCH = 20_000  # vertices tried between two reports
_FAR = 1 << 62

# A shortcut stands for its `first` and `second` edge. A plain edge has no second, and its first is
# its number in the graph that was given.
EDGE = record(first=np.int32, second=np.int32, hops=np.int32)
LINK = record(vertex=np.int32, edge=np.int32, cost=np.int64)
_LIST = record(begin=np.int64, size=np.int32, room=np.int32)
_SHORTCUT = record(inward=LINK, onward=LINK)
_COUNTS = record(links=np.int64, edges=np.int64, queued=np.int64, ranked=np.int64, need=np.int64)


class Hierarchy(NamedTuple):
    """Vertices are numbered by rank. List 2v + OUT or IN has the links of v to higher ones."""

    start: Ints
    links: Records
    edges: Records


class _Work(NamedTuple):
    lists: Records
    links: Records
    edges: Records
    counts: Records
    queue: Ints
    rank: Ints
    level: Ints
    reach: Ints  # of the search for witnesses, like the next three
    wanted: Ints
    touched: Ints
    heap: Ints
    shortcuts: Records


def contract(
    sources: Ints, targets: Ints, costs: Ints, count: int, report: Callable[[float], None]
) -> tuple[Hierarchy, Ints]:
    """Return the hierarchy of a graph with costs above 0, and each vertex's rank in it."""
    work = _Work(
        np.zeros(2 * count, _LIST),
        np.empty(8 * len(costs) + 8 * count, LINK),
        np.empty(2 * len(costs), EDGE),
        np.zeros(1, _COUNTS)[0],
        np.arange(count),
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
        np.full(count, _FAR),
        np.full(count, NONE),
        np.empty(count, np.int64),
        np.empty(1 << 16, np.int64),
        np.empty(0, _SHORTCUT),
    )
    _enter(work, sources, targets, costs)
    counts = work.counts
    while counts["queued"]:
        report(counts["ranked"] / count)
        _contract_some(work)
        work = work._replace(
            links=grown(work.links, counts["links"] + counts["need"]),
            edges=grown(work.edges, counts["edges"] + counts["need"]),
            shortcuts=grown(work.shortcuts, counts["need"]),
        )
    lists = work.lists.reshape(-1, 2)[np.argsort(work.rank)].ravel()
    start = offsets(lists["size"])
    links = work.links[np.arange(start[-1]) + np.repeat(lists["begin"] - start[:-1], lists["size"])]
    links["vertex"] = work.rank[links["vertex"]]
    return Hierarchy(start, links, work.edges[: counts["edges"]].copy()), work.rank


@kernel
def _enter(work: _Work, sources: Ints, targets: Ints, costs: Ints) -> None:
    for edge in range(len(costs)):
        if sources[edge] != targets[edge]:
            _connect(work, sources[edge], targets[edge], costs[edge], edge, NONE)
    work.counts.queued = len(work.queue)  # all with priority 0, so each is soon given its own


@kernel
def _contract_some(work: _Work) -> None:
    """Priorities are renewed only at the head of the queue. Stop early if room is short."""
    counts = work.counts
    for _ in range(_BATCH):
        if counts.queued == 0:
            return
        vertex = work.queue[0] & _VERTEX_MASK
        counts.need = _room_needed(work, vertex)
        spare = min(len(work.links) - counts.links, len(work.edges) - counts.edges)
        if counts.need > min(spare, len(work.shortcuts)):
            return
        counts.queued = pop(work.queue, counts.queued)
        found = _find_shortcuts(work, vertex)
        entry = _priority(work, vertex, found) << VERTEX_BITS | vertex
        if counts.queued and entry >> VERTEX_BITS > work.queue[0] >> VERTEX_BITS:
            counts.queued = push(work.queue, counts.queued, entry)
        else:
            _take_out(work, vertex, found)


@inline
def _list(work: _Work, vertex: int, side: int) -> slice:
    own = work.lists[2 * vertex + side]
    return slice(own.begin, own.begin + own.size)


@helper
def _room_needed(work: _Work, vertex: int) -> int:
    """Allow for every neighbour's list to double until it holds all that it might get."""
    need = 0
    for side in range(2):
        for link in work.links[_list(work, vertex, side)]:
            size = work.lists[2 * link.vertex + 1 - side].size
            need += 4 * (size + work.lists[2 * vertex + 1 - side].size + 1)
    return need


@helper
def _find_shortcuts(work: _Work, vertex: int) -> int:
    found = 0
    for inward in work.links[_list(work, vertex, IN)]:
        touched = _search_witnesses(work, inward, vertex)
        for onward in work.links[_list(work, vertex, OUT)]:
            if work.reach[onward.vertex] > inward.cost + onward.cost:
                work.shortcuts[found].inward, work.shortcuts[found].onward = inward, onward
                found += 1
            work.wanted[onward.vertex] = NONE
        for index in range(touched):
            work.reach[work.touched[index]] = _FAR
    return found


@inline
def _search_witnesses(work: _Work, inward: Records, vertex: int) -> int:
    """Look for ways round a vertex that are no longer. Return how many vertices were touched."""
    reach, wanted, missing, limit = work.reach, work.wanted, 0, 0
    for onward in work.links[_list(work, vertex, OUT)]:
        if onward.vertex != inward.vertex:
            wanted[onward.vertex], missing = inward.cost + onward.cost, missing + 1
            limit = max(limit, inward.cost + onward.cost)
    reach[inward.vertex], work.touched[0], work.heap[0] = 0, inward.vertex, inward.vertex
    touched, size, settled = 1, 1, 0
    while size and missing and settled < _MOST_SETTLED:
        here, cost = work.heap[0] & _VERTEX_MASK, work.heap[0] >> VERTEX_BITS
        size = pop(work.heap, size)
        if cost > reach[here]:
            continue
        settled += 1
        for link in work.links[_list(work, here, OUT)]:
            there, total = link.vertex, cost + link.cost
            if total <= limit and total < reach[there] and there != vertex:
                if reach[there] == _FAR:
                    work.touched[touched], touched = there, touched + 1
                missing -= total <= wanted[there] < reach[there]
                reach[there] = total
                if size < len(work.heap):
                    size = push(work.heap, size, total << VERTEX_BITS | there)
    return touched


@inline
def _priority(work: _Work, vertex: int, found: int) -> int:
    """Prefer a vertex that is low, and that adds few edges and hops for those that it removes."""
    removed = removed_hops = added_hops = 1
    for side in range(2):
        for link in work.links[_list(work, vertex, side)]:
            removed, removed_hops = removed + 1, removed_hops + work.edges[link.edge].hops
    for shortcut in work.shortcuts[:found]:
        added_hops += work.edges[shortcut.inward.edge].hops + work.edges[shortcut.onward.edge].hops
    return int(1000 * (work.level[vertex] + 2 * found / removed + added_hops / removed_hops))


@inline
def _take_out(work: _Work, vertex: int, found: int) -> None:
    """The vertex keeps its own lists, which now lead only to higher ones."""
    work.rank[vertex] = work.counts.ranked
    work.counts.ranked += 1
    for side in range(2):
        for link in work.links[_list(work, vertex, side)]:
            work.level[link.vertex] = max(work.level[link.vertex], work.level[vertex] + 1)
            theirs = work.links[_list(work, link.vertex, 1 - side)]
            theirs[_position(theirs, vertex)] = theirs[len(theirs) - 1]
            work.lists[2 * link.vertex + 1 - side].size -= 1
    for shortcut in work.shortcuts[:found]:
        inward, onward = shortcut.inward, shortcut.onward
        source, target = np.int64(inward.vertex), np.int64(onward.vertex)
        cost = inward.cost + onward.cost
        _connect(work, source, target, cost, np.int64(inward.edge), np.int64(onward.edge))


@inline
def _position(links: Records, vertex: int) -> int:
    index = 0
    while index < len(links) and links[index].vertex != vertex:
        index += 1
    return index


@helper
def _connect(work: _Work, source: Any, target: Any, cost: int, first: Any, second: Any) -> None:
    """Add an edge, unless one that is no dearer is there."""
    known = work.links[_list(work, source, OUT)]
    index = _position(known, target)
    if index < len(known) and known[index].cost <= cost:
        return
    edge = work.edges[work.counts.edges]
    edge.first, edge.second = first, second
    edge.hops = 1 if second == NONE else work.edges[first].hops + work.edges[second].hops
    for side in range(2):
        here, there = (source, target) if side == OUT else (target, source)
        own, index = (
            work.lists[2 * here + side],
            _position(work.links[_list(work, here, side)], there),
        )
        if index == own.room:
            for each in range(own.size):
                work.links[work.counts.links + each] = work.links[own.begin + each]
            own.begin, own.room = work.counts.links, max(2 * own.room, 2)
            work.counts.links += own.room
        own.size = max(own.size, index + 1)
        link = work.links[own.begin + index]
        link.vertex, link.edge, link.cost = there, work.counts.edges, cost
    work.counts.edges += 1
