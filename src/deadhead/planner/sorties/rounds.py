"""Break a long chain of requests into closed rounds that one charge covers.

A hop is a request with the empty leg after it, and leads from the cell of its pickup to the cell of
the next one. Each cell is left as often as it is reached, and stays so when a round is taken out.
So rounds cost hardly more than the chain did, while the cells are small. Those grow for the rest.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, offsets, record
from deadhead.kernels.jit import inline, kernel
from deadhead.run import Run
from deadhead.space.cells import Cells, Groups

_FIRST_CELL_SIZE, _COARSER = 4, 2  # pickups, and their growth; from 16 the plan is 0.4% dearer
_COARSER_WHEN_LATE = 8
_FEWEST_CELLS = 16
_MOST_TRIED = 500  # hops, in the search for one round
_SLICE = 20_000  # hops, after which the clock is read
_NO_HOP = -1

# What the search for a round knows of a cell. The first half counts only if it names the round's
# first hop, and the second only if it names the cell that the round begins in.
_SIGN = record(
    reached_for=np.int32, came_by=np.int32, length=np.float64, closes_for=np.int32, closer=np.int32
)
# `name` is its place in the chain, and `spare` the next longer hop between the same two cells.
_HOP = record(
    tail=np.int32, head=np.int32, length=np.float64, name=np.int32, spare=np.int32, is_free=np.bool_
)


class _Graph(NamedTuple):
    hops: Records  # cell by cell, longest first
    start: Ints  # of those from each cell
    inward: Groups  # those to each cell, longest first
    signs: Records
    queue: Ints


class _Found(NamedTuple):
    hops: Ints  # round after round, each in its order
    opens: Flags  # whether each of them begins a round


def find_rounds(pickups: Floats, lengths: Floats, reach: float, run: Run, until: float) -> Groups:
    """Return rounds of most of a chain's hops, given where each begins and how long it is.

    Most rounds close only in larger cells, so those are not given up when late, but reached sooner.
    """
    cells, free = Cells(pickups), np.argsort(-lengths, kind="stable")
    found, taken = _Found(np.empty(len(lengths), np.int64), np.zeros(len(lengths), np.bool_)), 0
    count = min(len(lengths) // _FIRST_CELL_SIZE, max(cells.place_count, _FEWEST_CELLS))
    while count >= _FEWEST_CELLS and not run.expired():
        is_late = run.expired(until)
        graph = _make_graph(cells.cut(count), lengths, free)
        for begin in range(0, len(free), _SLICE):
            if run.expired(1.0 if is_late else until):
                break
            taken = _take_rounds(graph, begin, min(begin + _SLICE, len(free)), reach, found, taken)
        free = free[~np.isin(free, found.hops[:taken], kind="table")]
        count //= _COARSER_WHEN_LATE if run.expired(until) else _COARSER
    return Groups(np.append(np.flatnonzero(found.opens), taken), found.hops[:taken])


def _make_graph(cells: Groups, lengths: Floats, free: Ints) -> _Graph:
    """`free` are the hops that are in no round yet, longest first."""
    labels, count = cells.labels(), len(cells.sizes)
    tails, heads = labels[free], np.roll(labels, -1)[free]
    order, numbers, hops = _sorting(tails, count), np.empty_like(free), np.empty(len(free), _HOP)
    numbers[order] = np.arange(len(free))
    hops["tail"], hops["head"], hops["name"] = tails[order], heads[order], free[order]
    hops["length"], hops["is_free"] = lengths[free[order]], True
    start, inward = (offsets(np.bincount(ends, minlength=count)) for ends in (tails, heads))
    signs, queue = np.full(count, _NO_HOP, _SIGN), np.empty(count, np.int64)
    return _Graph(hops, start, Groups(inward, numbers[_sorting(heads, count)]), signs, queue)


def _sorting(cells: Ints, count: int) -> Ints:
    """NumPy sorts numbers of 16 bits by radix, which is several times as quick."""
    return np.argsort(cells.astype(np.min_scalar_type(count)), kind="stable")


@kernel
def _take_rounds(
    graph: _Graph, begin: int, end: int, reach: float, found: _Found, taken: int
) -> int:
    """Close a round after each of these hops. Rounds from one cell join while a charge lasts."""
    base, room = -1, 0.0
    for first in range(begin, end):
        hop = graph.hops[first]
        if first == graph.start[hop.tail]:
            _sign_ways_back(graph, hop.tail)
        if not hop.is_free:
            continue
        last, length = _close(graph, first, reach)
        if last == _NO_HOP:
            continue
        if hop.tail != base or length > room:
            base, room, found.opens[taken] = hop.tail, reach, True
        room, taken = room - length, _take(graph, first, last, found.hops, taken)
    return taken


@inline
def _sign_ways_back(graph: _Graph, base: int) -> None:
    """Give each cell the list of its hops to the base, shortest first."""
    inward = graph.inward
    for number in inward.members[inward.start[base] : inward.start[base + 1]]:
        hop = graph.hops[number]
        sign = graph.signs[hop.tail]
        hop.spare = sign.closer if sign.closes_for == base else _NO_HOP
        sign.closes_for, sign.closer = base, number


@inline
def _take(graph: _Graph, first: int, last: int, names: Ints, taken: int) -> int:
    """Put down a round's hops by following the signs back, and return how many are taken then."""
    hops, number, end = graph.hops, last, taken + 1
    while number != first:
        number, end = graph.signs[hops[number].tail].came_by, end + 1
    number = last
    for at in range(end - 1, taken - 1, -1):
        names[at], hops[number].is_free = hops[number].name, False
        number = graph.signs[hops[number].tail].came_by
    return end


@inline
def _close(graph: _Graph, first: int, reach: float) -> tuple[int, float]:
    """Search breadth first for a way back. Return the round's last hop, and its length."""
    hops, signs, base = graph.hops, graph.signs, graph.hops[first].tail
    if hops[first].head == base:
        return (first if hops[first].length <= reach else _NO_HOP), hops[first].length
    signs[base].reached_for, signs[base].length, graph.queue[0] = first, 0.0, base
    done, queued, tried = 0, 1, 0
    while done < queued and tried < _MOST_TRIED:
        cell, done = graph.queue[done], done + 1
        begin, end = (graph.start[cell], graph.start[cell + 1]) if done > 1 else (first, first + 1)
        tried += end - begin
        for number in range(begin, end):
            hop, length = hops[number], signs[cell].length + hops[number].length
            if not hop.is_free or length > reach or signs[hop.head].reached_for == first:
                continue
            sign = signs[hop.head]
            sign.reached_for, sign.came_by, sign.length = first, number, length
            closer = _way_back(hops, sign, base)
            if closer != _NO_HOP and length + hops[closer].length <= reach:
                return closer, length + hops[closer].length
            graph.queue[queued], queued = hop.head, queued + 1
    return _NO_HOP, 0.0


@inline
def _way_back(hops: Records, sign: Records, base: int) -> int:
    """Return the shortest free hop from this sign's cell to the base."""
    if sign.closes_for != base:
        return _NO_HOP
    while sign.closer != _NO_HOP and not hops[sign.closer].is_free:
        sign.closer = hops[sign.closer].spare
    return sign.closer
