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
_USED = -3  # as the `via` of a chain's first lot, which all chains that share a lot have in common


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
    for bidder in range(len(sales.holdings)):
        if sales.holdings[bidder] == NOBODY:
            work += _seat(sales, search, bidder, 1)
        if work > WORK_BETWEEN_PAUSES:
            return False, work
    if room_on_shelf(sales):
        work += _seat(sales, search, SHELF, room_on_shelf(sales))
    return room_on_shelf(sales) == 0, work


@helper
def _seat(sales: Sales, search: _Search, straggler: int, wanted: int) -> int:
    """Search until so many lots are found that the straggler can have. Return the work done.

    A bidder can have one off the shelf, which is seldom far. The shelf must lift every price to
    get at a lot that was left unsold, so it looks for all of those in one search. They must be
    within reach.
    """
    size, work = _begin(sales, search, straggler)
    rise, scanned = 0.0, 0
    while wanted:
        while search.rises[search.heap[0] & _LOT_MASK] == _DONE:
            size = pop(search.heap, size)
        lot = search.heap[0] & _LOT_MASK
        rise, search.rises[lot], owner = search.rises[lot], _DONE, sales.owners[lot]
        search.scanned[scanned], search.scanned_rises[scanned], scanned = lot, rise, scanned + 1
        if owner >= 0:
            size = _look_round(sales, search, owner, lot, rise, size)
            work += 3 * (sales.start[owner + 1] - sales.start[owner])
        wanted -= _is_to_be_had(sales, lot, straggler)
    for row in range(scanned):
        sales.prices[search.scanned[row]] += max(rise - search.scanned_rises[row], 0.0)
    for row in range(scanned):
        if _is_to_be_had(sales, search.scanned[row], straggler):
            _give_way(sales, search.via, search.scanned[row], straggler)
    return work


@inline
def _begin(sales: Sales, search: _Search, straggler: int) -> tuple[int, int]:
    """Enter the lots that the straggler could bid for. Return the heap's size and the work done."""
    count = len(search.rises)
    for lot in range(count):
        search.rises[lot] = np.inf
    if straggler != SHELF:
        return _look_round(sales, search, straggler, NOBODY, 0.0, 0), count // 8
    size, floor = 0, least_price(sales)
    for lot in range(count):
        size = _reach(search, lot, sales.prices[lot] - floor, NOBODY, size)
    return size, 3 * count


@inline
def _is_to_be_had(sales: Sales, lot: int, straggler: int) -> bool:
    return sales.owners[lot] < 0 and sales.owners[lot] != straggler


@inline
def _give_way(sales: Sales, via: Ints, last: int, straggler: int) -> None:
    """Move each owner on the chain to a lot one place along, unless the chain has been used."""
    first = last
    while via[first] >= 0:
        first = via[first]
    if via[first] == _USED:
        return
    while last != first:
        sell(sales, last, sales.owners[via[last]])
        last = via[last]
    sell(sales, first, straggler)
    via[first] = _USED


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
