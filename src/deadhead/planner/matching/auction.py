"""Bertsekas's auction for the assignment problem, on arcs that arrive in rounds.

Bidders each want one lot. A bid raises a lot's price until the bidder would rather have its second
choice, and then by a `step`. So each bidder ends within a step of its best, and cooling the step
leads to the optimum. Where a rush hour lifts all prices at once, this is ten times as quick as the
network simplex.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import inline, kernel
from deadhead.planner.bounds.fleet import ROUNDING
from deadhead.planner.matching.sales import (
    NOBODY,
    SHELF,
    WORK_BETWEEN_PAUSES,
    Sales,
    least_price,
    room_on_shelf,
    sell,
)
from deadhead.planner.matching.stragglers import seat_stragglers

# Bidding ends once it has taken as long as seating all who still wait would. That costs about this
# much work for each of them and each arc.
_SEATING_WORK = 1.0
_ENDLESS = 1e30
_PATIENCE = 1000  # steps by which an outlay may rise, before its bidder is left to be seated
_SHORTLIST = 8  # arcs, which are all that most bids read
_ARC = record(lot=np.int64, cost=np.float64)


class _Bidders(NamedTuple):
    ceilings: Floats  # of each one's outlay, at which it gives up
    shortlists: Records
    bars: Floats  # no lot that is off the shortlist takes less outlay, since prices only rise
    queue: Ints
    ranking: Floats  # room to draw up a shortlist


class Auction:
    """The arcs must allow a lot for every bidder, at whatever cost."""

    def __init__(self, bidder_count: int, prices: Floats, pause: Callable[[int], None]) -> None:
        """`pause` hears of the work done, which is the same in every run. It may raise to stop."""
        self.prices, self.holdings = prices.copy(), np.full(bidder_count, NOBODY)
        self._owners, self._pause = np.full(len(prices), NOBODY), pause
        self._arcs, self._costs = np.zeros(0, np.int64), np.zeros(0)

    def add_arcs(self, lots: Ints, bidders: Ints, costs: Floats) -> None:
        """An arc keeps its first cost."""
        count = len(self.prices)
        arcs, firsts = np.unique(bidders * count + lots, return_index=True)
        slots = np.searchsorted(self._arcs, arcs)
        is_new = np.append(self._arcs, -1)[slots] != arcs
        self._arcs = np.insert(self._arcs, slots[is_new], arcs[is_new])
        self._costs = np.insert(self._costs, slots[is_new], costs[firsts[is_new]])
        start = np.searchsorted(self._arcs, count * np.arange(len(self.holdings) + 1))
        state = self.prices, self._owners, self.holdings
        self._sales = Sales(start, self._arcs % count, self._costs, *state)

    @property
    def outlays(self) -> Floats:
        """The least that each bidder could pay, in cost and price."""
        sales = self._sales
        return np.minimum.reduceat(sales.costs + self.prices[sales.lots], sales.start[:-1])

    @property
    def cost(self) -> float:
        """Of all holdings, once everybody has one."""
        held = np.arange(len(self.holdings)) * len(self.prices) + self.holdings
        return float(self._costs[np.searchsorted(self._arcs, held)].sum())

    def try_selling(self, step: float, leeway: float) -> Floats:
        """Bidders give up once their outlay has risen by the `leeway`. Return how far each rose."""
        before = self.outlays
        self._take_all_bids(step, leeway, _ENDLESS)
        rises = self.outlays - before
        self.prices -= self.prices.min()
        return rises

    def sell_all(self, step: float) -> None:
        """With a step of 0 the result is exact, but only good prices make that quick."""
        self._take_all_bids(step, _PATIENCE * step, _SEATING_WORK * len(self._arcs) if step else 0)
        seat_stragglers(self._sales, self._pause)
        self.prices -= self.prices.min()

    def _take_all_bids(self, step: float, leeway: float, seating_work: float) -> None:
        outlays, count, is_over = self.outlays, len(self.holdings), False
        _release(self._sales, outlays, 1.001 * step + ROUNDING * self.prices.max())
        shortlists, bars = np.zeros((count, _SHORTLIST + 1), _ARC), np.full(count, -np.inf)
        room = np.empty(count + 1, np.int64), np.empty(_SHORTLIST + 1)
        bidders = _Bidders(outlays + leeway, shortlists, bars, *room)
        spent = 0
        while not is_over:
            is_over, work = _take_bids(self._sales, bidders, step, float(seating_work), spent)
            spent += work
            self._pause(work)


@kernel
def _release(sales: Sales, outlays: Floats, most_regret: float) -> None:
    """Undo each sale that is too far from the best. The cheapest lot's price is 0."""
    for lot in range(len(sales.owners)):
        bidder, regret = sales.owners[lot], sales.prices[lot]
        if bidder >= 0:
            regret -= outlays[bidder]
            for arc in range(sales.start[bidder], sales.start[bidder + 1]):
                regret += sales.costs[arc] if sales.lots[arc] == lot else 0.0
        if regret > most_regret:
            sell(sales, lot, NOBODY)


@inline
def _draw_up_shortlist(sales: Sales, bidders: _Bidders, bidder: int) -> int:
    """Return the work done."""
    shortlist, ranking = bidders.shortlists[bidder], bidders.ranking
    for slot in range(_SHORTLIST + 1):
        shortlist[slot].cost = ranking[slot] = np.inf
    for arc in range(sales.start[bidder], sales.start[bidder + 1]):
        outlay, slot = sales.costs[arc] + sales.prices[sales.lots[arc]], _SHORTLIST
        if outlay < ranking[slot]:
            while slot and ranking[slot - 1] > outlay:
                ranking[slot], shortlist[slot] = ranking[slot - 1], shortlist[slot - 1]
                slot -= 1
            ranking[slot] = outlay
            shortlist[slot].lot, shortlist[slot].cost = sales.lots[arc], sales.costs[arc]
    bidders.bars[bidder] = ranking[_SHORTLIST]
    return sales.start[bidder + 1] - sales.start[bidder]


@inline
def _choices(sales: Sales, bidders: _Bidders, bidder: int) -> tuple[int, float, float]:
    """Return the shortlist's best lot or NOBODY, its outlay, and a floor under the next best's."""
    best, least, second = NOBODY, bidders.ceilings[bidder], bidders.ceilings[bidder]
    for slot in range(_SHORTLIST):
        arc = bidders.shortlists[bidder, slot]
        outlay = arc.cost + sales.prices[np.uint64(arc.lot)]
        best = arc.lot if outlay < least else best
        least, second = min(least, outlay), min(second, max(least, outlay))
    return best, least, min(second, bidders.bars[bidder])


@inline
def _bid(sales: Sales, bidders: _Bidders, bidder: int, step: float) -> tuple[int, int]:
    """Return who is outbid, and the work done."""
    (best, least, second), work = _choices(sales, bidders, bidder), _SHORTLIST
    if least > second:
        work += _draw_up_shortlist(sales, bidders, bidder)
        best, least, second = _choices(sales, bidders, bidder)
    if best == NOBODY:
        return NOBODY, work
    sales.prices[best] += second - least + step
    return sell(sales, best, bidder), work


@kernel
def _take_bids(
    sales: Sales, bidders: _Bidders, step: float, seating_work: float, spent: int
) -> tuple[bool, int]:
    """Go on for a while. Return whether it is over, and the work done."""
    queue, waiting, to_shelve, floor = bidders.queue, 0, room_on_shelf(sales), least_price(sales)
    for bidder in range(len(sales.holdings)):
        queue[waiting] = bidder
        waiting += sales.holdings[bidder] == NOBODY
    work = lot = 0
    while (waiting + to_shelve) * seating_work > spent + work and work < WORK_BETWEEN_PAUSES:
        turns, waiting = waiting, 0
        for turn in range(turns):  # who is outbid takes a place that has been passed
            loser, read = _bid(sales, bidders, queue[turn], step)
            queue[waiting], work = loser, work + read
            waiting, to_shelve = waiting + (loser >= 0), to_shelve + (loser == SHELF)
        # The shelf goes round the lots, and bids for those near a floor that no price is below.
        while to_shelve > waiting and work < WORK_BETWEEN_PAUSES:
            if sales.prices[lot] < floor + step / 2:
                sales.prices[lot] = floor + step
                queue[waiting] = loser = sell(sales, lot, SHELF)
                waiting, to_shelve = waiting + (loser >= 0), to_shelve - (loser != SHELF)
            lot, work = lot + 1, work + 1
            if lot == len(sales.prices):
                lot, floor = 0, least_price(sales)
    return (waiting + to_shelve) * seating_work <= spent + work, work
