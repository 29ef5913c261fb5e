"""The cheapest priced targets by ways that bend, found through the corners and not pair by pair.

Behind a zone lie thousands of targets that look cheap by the straight line. Once the ways round
are in the offers, a search can drop each hidden target without measuring it.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.kernels.jit import inline, kernel
from deadhead.space.bends import Bends
from deadhead.space.price_tree import admit
from deadhead.space.ways import Offers


class _Relays(NamedTuple):
    """A target that is among an asker's cheapest is so at each corner on its way, too."""

    last: Offers  # for each corner, of the targets that have it in sight
    first: Offers  # for each corner, by way of any last one
    is_known: Flags  # whether a corner's `first` has been worked out


def offer_bent_ways(
    ways: Bends, targets: Ints, prices: Floats, askers: Ints, rows: Ints, offers: Offers
) -> None:
    """Enter the offers for these rows of the askers. A target in plain sight may be overpriced."""
    shape = len(ways.between), offers.values.shape[1]
    last, first = (Offers(np.full(shape, -1), np.full(shape, np.inf)) for _ in range(2))
    # Where there is no way at all, the price alone decides.
    cut_off = np.argsort(prices)[: shape[1]] if ways.no_way < np.inf else np.zeros(0, np.int64)
    relays = _Relays(last, first, np.zeros(shape[0], np.bool_))
    _gather(ways, targets, prices, last)
    _hand_on(ways, relays, askers, rows, offers, cut_off, ways.no_way + prices[cut_off])


@kernel
def _gather(ways: Bends, targets: Ints, prices: Floats, last: Offers) -> None:
    for target in range(len(targets)):
        place = ways.places[targets[target]]
        for row in range(place.begin, place.end):
            corner, value = ways.sights[row].corner, ways.sights[row].length + prices[target]
            if value < last.values[corner, -1]:
                admit(last.targets[corner], last.values[corner], target, value)


@kernel
def _hand_on(
    ways: Bends,
    relays: _Relays,
    askers: Ints,
    rows: Ints,
    offers: Offers,
    cut_off: Ints,
    cut_off_values: Floats,
) -> None:
    for asker in rows:
        place = ways.places[askers[asker]]
        _pass(cut_off, cut_off_values, 0.0, offers, asker)
        for row in range(place.begin, place.end):
            corner, first, last = ways.sights[row].corner, relays.first, relays.last
            if not relays.is_known[corner]:
                relays.is_known[corner] = True
                for other in range(len(ways.between)):
                    length = ways.between[corner, other]
                    _pass(last.targets[other], last.values[other], length, first, corner)
            length = ways.sights[row].length
            _pass(first.targets[corner], first.values[corner], length, offers, asker)


@inline
def _pass(targets: Ints, values: Floats, length: float, offers: Offers, row: int) -> None:
    """Enter some offers, cheapest first, for one who is this much further away."""
    for rank in range(len(targets)):
        if values[rank] + length >= offers.values[row, -1]:
            break
        admit(offers.targets[row], offers.values[row], targets[rank], values[rank] + length)
