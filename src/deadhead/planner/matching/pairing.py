"""From flows between cells to a successor for each drop-off and depot.

A *tail* is where an empty leg can begin. Tail r is the drop-off of request r and tail n + v is the
depot of vehicle v, so tail t stands at point n + t. Its successor is a request; or at the
close of a route `NONE`, or the point where the vehicle ends.
"""

import numpy as np

from deadhead.kernels.arrays import Ints, offsets
from deadhead.model.fields import NONE
from deadhead.planner.matching.levels import Level
from deadhead.planner.matching.market import Ends


def pair(ends: Ends, level: Level | None) -> Ints:
    """Return the successors that follow a level's flows; with no level, just the k-d order."""
    count = ends.problem.request_count
    points = level.cells.members if level else ends.order
    points = points[ends.present[points]]
    tails, heads = points[points >= count] - count, points[points < count]
    successors = np.full(count + ends.problem.vehicle_count, NONE)
    if level is None:
        successors[tails[np.arange(len(heads)) * len(tails) // max(len(heads), 1)]] = heads
        return successors
    tail_counts, head_counts = ends.count(level.cells)
    sources, sinks = level.market.cell[level.flows.sources], level.market.cell[level.flows.sinks]
    amounts = level.flows.amounts
    if not ends.is_finest(level.cells):  # what didn't trade is paired within its cell
        every_cell = np.arange(len(tail_counts))
        sources, sinks = np.append(every_cell, sources), np.append(every_cell, sinks)
        amounts = np.append(np.minimum(tail_counts, head_counts), amounts)
    chosen_tails = tails[_draw(np.repeat(sources, amounts), tail_counts)]
    successors[chosen_tails] = heads[_draw(np.repeat(sinks, amounts), head_counts)]
    return successors


def predecessors(successors: Ints, request_count: int) -> Ints:
    tails = np.flatnonzero((successors != NONE) & (successors < request_count))
    found = np.full(request_count, NONE)
    found[successors[tails]] = tails
    return found


def _draw(cells: Ints, sizes: Ints) -> Ints:
    """Give each entry its own member of its cell, where members are numbered cell by cell."""
    order = np.argsort(cells, kind="stable")
    shift = offsets(sizes) - offsets(np.bincount(cells, minlength=len(sizes)))
    members = np.empty(len(cells), np.int64)
    members[order] = np.arange(len(cells)) + shift[cells[order]]
    return members
