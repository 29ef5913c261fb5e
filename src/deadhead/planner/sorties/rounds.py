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

# What the search for a round knows of a cell. Each half counts only if it names the first hop.
_SIGN = record(
    reached_for=np.int64, came_by=np.int64, length=np.float64, closes_for=np.int64, closer=np.int64
)


class _Graph(NamedTuple):
    tails: Ints
    heads: Ints
    lengths: Floats
    is_free: Flags
    outward: Groups  # the hops from each cell, longest first,
    inward: Groups  # and those to it
    signs: Records
    queue: Ints


class _Found(NamedTuple):
    hops: Ints  # round after round, each in its order
    opens: Flags  # whether each of them begins a round


def find_rounds(pickups: Floats, lengths: Floats, reach: float, run: Run, until: float) -> Groups:
    """Return rounds of most of a chain's hops, given where each begins and how long it is.

    Most rounds close only in larger cells, so those are not given up when late, but reached sooner.
    """
    cells, is_free = Cells(pickups), np.ones(len(lengths), np.bool_)
    found, taken = _Found(np.empty(len(lengths), np.int64), np.zeros_like(is_free)), 0
    count = min(len(lengths) // _FIRST_CELL_SIZE, max(cells.place_count, _FEWEST_CELLS))
    while count >= _FEWEST_CELLS and not run.expired():
        is_late = run.expired(until)
        graph = _make_graph(cells.cut(count), lengths, is_free)
        for begin in range(0, len(graph.outward.members), _SLICE):
            if run.expired(1.0 if is_late else until):
                break
            firsts = graph.outward.members[begin : begin + _SLICE]
            taken = _take_rounds(graph, firsts, reach, found, taken)
        count //= _COARSER_WHEN_LATE if run.expired(until) else _COARSER
    return Groups(np.append(np.flatnonzero(found.opens), taken), found.hops[:taken])


def _make_graph(cells: Groups, lengths: Floats, is_free: Flags) -> _Graph:
    tails, count = cells.labels(), len(cells.sizes)
    heads, free = np.roll(tails, -1), np.flatnonzero(is_free)
    free = free[np.argsort(-lengths[free], kind="stable")]
    outward, inward = (
        Groups(offsets(np.bincount(ends, minlength=count)), free[np.argsort(ends, kind="stable")])
        for ends in (tails[free], heads[free])
    )
    signs, queue = np.full(count, _NO_HOP, _SIGN), np.empty(count, np.int64)
    return _Graph(tails, heads, lengths, is_free, outward, inward, signs, queue)


@kernel
def _take_rounds(graph: _Graph, firsts: Ints, reach: float, found: _Found, taken: int) -> int:
    """Close a round after each of these hops. Rounds from one cell join while a charge lasts."""
    base, room = -1, 0.0
    for first in firsts:
        if not graph.is_free[first]:
            continue
        hop, length = _close(graph, first, reach)
        if hop == _NO_HOP:
            continue
        if graph.tails[first] != base or length > room:
            base, room, found.opens[taken] = graph.tails[first], reach, True
        room, taken = room - length, _take(graph, first, hop, found.hops, taken)
    return taken


@inline
def _take(graph: _Graph, first: int, last: int, hops: Ints, taken: int) -> int:
    """Put down a round's hops by following the signs back, and return how many are taken then."""
    hop, end = last, taken + 1
    while hop != first:
        hop, end = graph.signs[graph.tails[hop]].came_by, end + 1
    hop = last
    for at in range(end - 1, taken - 1, -1):
        hops[at], graph.is_free[hop] = hop, False
        hop = graph.signs[graph.tails[hop]].came_by
    return end


@inline
def _close(graph: _Graph, first: int, reach: float) -> tuple[int, float]:
    """Search breadth first for a way back. Return the round's last hop, and its length."""
    base, signs, lengths = graph.tails[first], graph.signs, graph.lengths
    inward, outward = graph.inward, graph.outward
    if graph.heads[first] == base:
        return (first if lengths[first] <= reach else _NO_HOP), lengths[first]
    for hop in inward.members[inward.start[base] : inward.start[base + 1]]:
        if graph.is_free[hop]:
            signs[graph.tails[hop]].closes_for, signs[graph.tails[hop]].closer = first, hop
    signs[base].reached_for, signs[base].length, graph.queue[0] = first, 0.0, base
    done, queued, tried = 0, 1, 0
    while done < queued and tried < _MOST_TRIED:
        cell, done = graph.queue[done], done + 1
        for hop in outward.members[outward.start[cell] : outward.start[cell + 1]]:
            sign, length = signs[graph.heads[hop]], signs[cell].length + lengths[hop]
            tried += 1
            if cell == base and hop != first:
                continue
            if not graph.is_free[hop] or sign.reached_for == first or length > reach:
                continue
            sign.reached_for, sign.came_by, sign.length = first, hop, length
            if sign.closes_for == first and length + lengths[sign.closer] <= reach:
                return sign.closer, length + lengths[sign.closer]
            graph.queue[queued], queued = graph.heads[hop], queued + 1
    return _NO_HOP, 0.0
