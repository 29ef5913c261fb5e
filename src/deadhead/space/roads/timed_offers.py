"""The cheapest priced target within reach on roads, exactly, and without measuring any pair.

Each hub lists its targets by the grace that is left at the hub, most first. Those that an asker
reaches through that hub are then the head of the list, and a running minimum names the cheapest.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, offsets, record
from deadhead.kernels.jit import inline, kernel
from deadhead.space.hubs import COSTS, HUBS, PADDING, WIDTH, Labels
from deadhead.space.price_tree import admit
from deadhead.space.ways import Offers, Reach

# `best` and `second` are the cheapest entries up to this one. The second stands in for one barred.
_ENTRY = record(grace=np.float64, target=np.int32, cost=np.uint32, best=np.int32, second=np.int32)
_NONE = -1


class _Shelves(NamedTuple):
    start: Ints  # of each hub's entries
    entries: Records
    inbound: bool


class TimedShelves:
    def __init__(
        self, labels: Labels, hub_count: int, targets: Ints, grace: Floats, inbound: bool
    ) -> None:
        names = 2 * targets + (not inbound)
        sizes = labels.start[names + 1] - labels.start[names]
        rows = np.repeat(labels.start[names] - offsets(sizes)[:-1], sizes) + np.arange(sizes.sum())
        hubs, costs = (labels.blocks[rows, part].ravel() for part in (HUBS, COSTS))
        is_real = hubs != PADDING
        hubs, entries = hubs[is_real], np.empty(int(is_real.sum()), _ENTRY)
        entries["target"] = np.repeat(np.arange(len(targets)), WIDTH * sizes)[is_real]
        entries["cost"] = costs[is_real]
        entries["grace"] = grace[entries["target"]] - labels.tick * entries["cost"]
        entries = entries[np.lexsort((-entries["grace"], hubs))]
        start = offsets(np.bincount(hubs, minlength=hub_count))
        self._labels, self._shelves = labels, _Shelves(start, entries, inbound)

    def find_offers(self, prices: Floats, askers: Ints, reach: Reach, offers: Offers) -> None:
        _rank(self._shelves, self._labels.tick, prices)
        _serve(self._labels, self._shelves, prices, askers, reach, offers)


@kernel
def _rank(shelves: _Shelves, tick: float, prices: Floats) -> None:
    for hub in range(len(shelves.start) - 1):
        best = second = _NONE
        least = next_least = np.inf
        for row in range(shelves.start[hub], shelves.start[hub + 1]):
            entry = shelves.entries[row]
            value = tick * entry.cost + prices[entry.target]
            if value < least:
                best, least, second, next_least = row, value, best, least
            elif value < next_least:
                second, next_least = row, value
            entry.best, entry.second = best, second


@inline
def _cheapest_within(shelves: _Shelves, hub: int, needed: float, barred: int) -> int:
    """Return the hub's cheapest entry that has the `needed` grace, or _NONE."""
    low, high = shelves.start[hub], shelves.start[hub + 1]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if shelves.entries[middle].grace >= needed else (low, middle)
    if low == shelves.start[hub]:
        return _NONE
    last = shelves.entries[low - 1]
    is_barred = last.best != _NONE and shelves.entries[last.best].target == barred
    return last.second if is_barred else last.best


@kernel
def _serve(
    labels: Labels, shelves: _Shelves, prices: Floats, askers: Ints, reach: Reach, offers: Offers
) -> None:
    for asker in range(len(askers)):
        label = 2 * askers[asker] + shelves.inbound
        for block in range(labels.start[label], labels.start[label + 1]):
            for lane in range(WIDTH):
                hub, cost = labels.blocks[block, HUBS, lane], labels.blocks[block, COSTS, lane]
                if hub == PADDING:
                    break
                needed = labels.tick * cost - reach.allowance[asker]
                row = _cheapest_within(shelves, hub, needed, reach.barred[asker])
                if row != _NONE:
                    entry = shelves.entries[row]
                    value = (np.int64(cost) + entry.cost) * labels.tick + prices[entry.target]
                    admit(offers.targets[asker], offers.values[asker], entry.target, value)
