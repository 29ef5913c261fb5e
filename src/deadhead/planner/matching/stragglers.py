"""Find a lot for each of an auction's last bidders, by the cheapest chain of others that give way.

Bids would lift the prices of a whole city by one step after another. Dijkstra's method lifts them
at once, and leaves no bidder further from its best than it was.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.heap import pop, push
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.planner.matching.sales import (
    NOBODY,
    SHELF,
    WORK_BETWEEN_PAUSES,
    Sales,
    least_price,
    room_on_shelf,
    sell,
)

_LOT_MASK = (1 << 24) - 1  # a heap's entry is a lot in the last bits of its rise
_DONE = -1.0


class _Search(NamedTuple):
    rises: Floats  # by how much the straggler's outlay must rise before each lot is bid for
    rise_bits: Ints  # the same memory; for numbers from 0 up, the bits have the same order
    via: Ints  # the lot whose owner would move here
    heap: Ints
    scanned: Ints
    scanned_rises: Floats


def seat_stragglers(sales: Sales, pause: Callable[[int], None]) -> None:
    """`pause` hears of the work done, and may raise to stop it."""
    count, is_over = len(sales.prices), False
    rises, heap = np.empty(count), np.empty(len(sales.lots) + count + 1, np.int64)
    via, scanned = np.empty((2, count), np.int64)
    search = _Search(rises, rises.view(np.int64), via, heap, scanned, np.empty(count))
    while not is_over:
        is_over, work = _seat_some(sales, search)
        pause(work)


@kernel
def _seat_some(sales: Sales, search: _Search) -> tuple[bool, int]:
    work = 0
    for turn in range(len(sales.holdings) + room_on_shelf(sales)):
        bidder = turn if turn < len(sales.holdings) else SHELF
        if bidder == SHELF or sales.holdings[bidder] == NOBODY:
            work += _seat(sales, search, bidder)
        if work > WORK_BETWEEN_PAUSES:
            return False, work
    return True, work


@helper
def _seat(sales: Sales, search: _Search, straggler: int) -> int:
    """Return the work done. Some chain must exist."""
    for lot in range(len(search.rises)):
        search.rises[lot] = np.inf
    bidder, lot, rise, size, scanned, work = straggler, NOBODY, 0.0, 0, 0, len(search.rises) // 8
    has_seen_shelf = False  # what one idle bidder could take, all could
    while bidder != NOBODY:
        if bidder >= 0:
            size = _look_round(sales, search, bidder, lot, rise, size)
            work += 3 * (sales.start[bidder + 1] - sales.start[bidder])
        elif not has_seen_shelf:
            has_seen_shelf, floor = True, least_price(sales)
            for other in range(len(sales.prices)):
                size = _reach(search, other, rise + (sales.prices[other] - floor), lot, size)
            work += 3 * len(sales.prices)
        while search.rises[search.heap[0] & _LOT_MASK] == _DONE:
            size = pop(search.heap, size)
        lot = search.heap[0] & _LOT_MASK
        rise, search.rises[lot], bidder = search.rises[lot], _DONE, sales.owners[lot]
        search.scanned[scanned], search.scanned_rises[scanned], scanned = lot, rise, scanned + 1
    for row in range(scanned):
        sales.prices[search.scanned[row]] += max(rise - search.scanned_rises[row], 0.0)
    while lot != NOBODY:
        sell(sales, lot, straggler if search.via[lot] == NOBODY else sales.owners[search.via[lot]])
        lot = search.via[lot]
    return work


@inline
def _look_round(
    sales: Sales, search: _Search, bidder: int, own_lot: int, rise: float, size: int
) -> int:
    arcs, least = range(sales.start[bidder], sales.start[bidder + 1]), np.inf
    for arc in arcs:
        least = min(least, sales.costs[arc] + sales.prices[sales.lots[arc]])
    for arc in arcs:
        regret = max(sales.costs[arc] + sales.prices[sales.lots[arc]] - least, 0.0)
        size = _reach(search, sales.lots[arc], rise + regret, own_lot, size)
    return size


@inline
def _reach(search: _Search, lot: int, rise: float, via: int, size: int) -> int:
    if rise >= search.rises[lot]:
        return size
    search.rises[lot], search.via[lot] = rise, via
    return push(search.heap, size, search.rise_bits[lot] & ~_LOT_MASK | lot)
