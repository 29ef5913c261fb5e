"""Legs of many kinds into a head, from random panels of the tails.

Where vehicles are fetched from afar, all heads find the same few tails cheapest, and thousands of
rounds would be needed to learn of the rest. So each head also asks a small panel, a new one each
time.
"""

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.fields import NONE
from deadhead.planner.bounds.legs import Legs
from deadhead.run import Run
from deadhead.space.priced import Reach, TimedTargets

_LARGEST, _SMALLEST, _FEWEST = 500, 16, 4  # tails on a panel, and panels
_LEGS = 3  # that a panel names


class Panels:
    def __init__(self, legs: Legs, run: Run, until: float) -> None:
        self._legs, self._run, self._until = legs, run, until
        self._random = np.random.default_rng(run.seed)
        size = max(min(_LARGEST, len(legs.tails) // _FEWEST), _SMALLEST)
        self._panels: list[tuple[Ints, TimedTargets]] = []
        for stretch in np.unique(legs.stretch):  # one search knows just one
            alike = self._random.permutation(np.flatnonzero(legs.stretch == stretch))
            for tails in np.array_split(alike, -(-len(alike) // size)):
                run.check(until)
                points, grace = legs.tails[tails], -legs.free[tails]
                targets = TimedTargets(legs.problem.space, points, grace, inbound=True)
                self._panels.append((tails, targets))

    def legs_into(self, heads: Ints, prices: Floats) -> tuple[Ints, Ints]:
        """Return the tails and the heads of some legs that are cheap at the tails' prices.

        The fewer heads ask, the more panels each gets.
        """
        panels = len(self._panels)
        repeats = min(len(self._legs.heads) // max(len(heads), 1), panels)
        shares = np.array_split(np.tile(self._random.permutation(heads), repeats), panels)
        turns = list(zip(self._random.permutation(panels), shares, strict=True))
        if len(heads) * repeats > _LARGEST * _FEWEST:
            found = self._run.map(lambda turn: self._ask(*turn, prices), turns)
        else:  # starting threads would take longer
            found = [self._ask(*turn, prices) for turn in turns]
        tails, heads = (np.concatenate(each) for each in zip(*found, strict=True))
        is_leg = self._legs.are_legs(tails, heads)
        return tails[is_leg], heads[is_leg]

    def _ask(self, panel: int, heads: Ints, prices: Floats) -> tuple[Ints, Ints]:
        legs, (tails, targets) = self._legs, self._panels[panel]
        offers = targets.cheapest(
            (prices[tails] + legs.fees[tails]) / legs.stretch[tails],
            legs.heads[heads],
            Reach(legs.closes[heads], np.full(len(heads), NONE)),
            self._run,
            count=_LEGS,
            until=self._until,
        )
        askers, members = offers.pairs
        return tails[members], heads[askers]
