"""The cheapest priced targets on roads, exactly, and without measuring any pair.

Each hub keeps the few targets that are cheapest from it, and an asker looks only at its own hubs.
A target that is missing at the hub of its shortest way is beaten there by all that were kept.
"""

from typing import Any, NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, record
from deadhead.kernels.jit import inline, kernel
from deadhead.space.hubs import COSTS, HUBS, PADDING, WIDTH, Labels
from deadhead.space.price_tree import admit
from deadhead.space.ways import Enquiry, Offers

_FEW_STRETCHES = 3  # up to so many get a pass each
_SPARE_DEPTH = 24  # further targets at each hub, for askers whose stretch is not that of the pass
_KEPT = record(value=np.float64, target=np.int32, cost=np.uint32)


class _Shelves(NamedTuple):
    """The hubs that some asker has, each with its cheapest targets at one stretch."""

    shelf: Ints  # of each hub. Shelf 0 is for all the others, and takes nothing
    bar: Floats  # the value that a target must beat to get on a shelf
    size: Ints
    kept: Records
    stretch: float


def find_offers(labels: Labels, hub_count: int, enquiry: Enquiry, offers: Offers) -> None:
    """A fleet may have thousands of stretches. One pass serves all that it can be sure about."""
    waiting = [np.argsort(enquiry.askers, kind="stable")]  # in the order of the labels
    while waiting:
        turns = waiting.pop()
        stretch = enquiry.stretch[turns]
        distinct = np.unique(stretch)
        if len(distinct) > _FEW_STRETCHES and (stretch == distinct[0]).mean() < 0.5:
            turns = _ask(labels, hub_count, enquiry, offers, turns, _SPARE_DEPTH)
            is_low = enquiry.stretch[turns] < distinct[len(distinct) // 2]
            waiting += [part for part in (turns[is_low], turns[~is_low]) if len(part)]
        elif len(turns):
            _ask(labels, hub_count, enquiry, offers, turns[stretch == distinct[0]], 0)
            waiting.append(turns[stretch > distinct[0]])


def _ask(
    labels: Labels, hub_count: int, enquiry: Enquiry, offers: Offers, turns: Ints, spare: int
) -> Ints:
    """Serve these askers from shelves for the least of their stretches. Return those in doubt."""
    shelf: Any = np.zeros(hub_count, np.int32)
    count = _number_shelves(labels, enquiry, turns, shelf)
    kept = np.empty((count, offers.values.shape[1] + spare), _KEPT)
    stretch = float(enquiry.stretch[turns].min())
    shelves = _Shelves(shelf, np.full(count, np.inf), np.zeros(count, np.int64), kept, stretch)
    shelves.bar[0] = -np.inf
    _stock(labels, enquiry, shelves)
    is_doubtful = np.zeros(len(turns), np.bool_)
    _serve(labels, enquiry, shelves, turns, offers, is_doubtful)
    return turns[is_doubtful]


@inline
def _label(labels: Labels, place: int, inward: bool) -> slice:
    label = 2 * place + inward
    return slice(labels.start[label], labels.start[label + 1])


@kernel
def _number_shelves(labels: Labels, enquiry: Enquiry, turns: Ints, shelf: Ints) -> int:
    count = 1
    for asker in turns:
        blocks = labels.blocks[_label(labels, enquiry.askers[asker], enquiry.inbound)]
        for block in range(len(blocks)):
            for lane in range(WIDTH):
                hub = blocks[block, HUBS, lane]
                if hub != PADDING and not shelf[hub]:
                    shelf[hub], count = count, count + 1
    return count


@inline
def _fee(enquiry: Enquiry, target: int, stretch: float) -> float:
    return enquiry.prices[target] + (stretch - 1.0) * enquiry.surcharges[target]


@kernel
def _stock(labels: Labels, enquiry: Enquiry, shelves: _Shelves) -> None:
    rate = shelves.stretch * labels.tick
    for target in range(len(enquiry.targets)):
        fee = _fee(enquiry, target, shelves.stretch)
        blocks = labels.blocks[_label(labels, enquiry.targets[target], not enquiry.inbound)]
        for block in range(len(blocks)):
            for lane in range(WIDTH):
                hub, cost = blocks[block, HUBS, lane], blocks[block, COSTS, lane]
                if hub != PADDING and rate * cost + fee < shelves.bar[shelves.shelf[hub]]:
                    _shelve(shelves, shelves.shelf[hub], target, cost, rate * cost + fee)


@inline
def _shelve(shelves: _Shelves, shelf: int, target: int, cost: int, value: float) -> None:
    kept = shelves.kept[shelf]
    slot = min(shelves.size[shelf], len(kept) - 1)
    shelves.size[shelf] = slot + 1
    while slot > 0 and kept[slot - 1].value > value:
        kept[slot] = kept[slot - 1]
        slot -= 1
    kept[slot].value, kept[slot].target, kept[slot].cost = value, target, cost
    if shelves.size[shelf] == len(kept):
        shelves.bar[shelf] = kept[len(kept) - 1].value


@kernel
def _serve(
    labels: Labels, enquiry: Enquiry, shelves: _Shelves, turns: Ints, offers: Offers, doubt: Flags
) -> None:
    for turn in range(len(turns)):
        asker = turns[turn]
        stretch, values, unseen = enquiry.stretch[asker], offers.values[asker], np.inf
        blocks = labels.blocks[_label(labels, enquiry.askers[asker], enquiry.inbound)]
        for block in range(len(blocks)):
            for lane in range(WIDTH):
                hub, cost = blocks[block, HUBS, lane], np.int64(blocks[block, COSTS, lane])
                if hub == PADDING:
                    break
                shelf, fare = shelves.shelf[hub], stretch * labels.tick * cost
                unseen = min(unseen, fare + shelves.bar[shelf])
                for slot in range(shelves.size[shelf]):
                    kept = shelves.kept[shelf, slot]
                    if fare + kept.value >= values[len(values) - 1]:  # more stretch only adds
                        break
                    value = stretch * ((cost + kept.cost) * labels.tick)
                    value += _fee(enquiry, kept.target, stretch)
                    admit(offers.targets[asker], values, kept.target, value)
        doubt[turn] = stretch > shelves.stretch and unseen < values[len(values) - 1]
