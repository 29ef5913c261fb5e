"""The cheapest predecessor for each request, among the legs that some plan could have.

Unlike the matching of cells, this knows each request by itself, and so its times. Heads bid for
tails, and a leg enters the auction only when prices call for it, so all pairs are never listed.
"""

from contextlib import suppress

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.fields import NONE
from deadhead.planner.bounds.legs import Legs
from deadhead.planner.matching.auction import Auction
from deadhead.planner.matching.panels import Panels
from deadhead.planner.matching.sales import NOBODY
from deadhead.run import OutOfTime, Run

_FIRST_LEGS, _NEW_LEGS = 5, 3  # for each tail
# Steps, in spacings between tails. Above the fine one, prices are too rough to prove anything.
_FIRST_STEP, _FINE_STEP = 2.0, 0.15
_COOLING = 4
# The legs that a proof admits move prices far, and steps much finer than that only prolong the
# bidding. So all heads' steps together stay above these shares of the doubt, and of the precision.
_OF_DOUBT, _OF_PRECISION = 0.15, 0.5
_LEEWAY = 8  # steps by which a head gets dearer before it asks for other legs
_PROGRESS = 0.7  # if more than this share of the heads that gave up do so again, the step doubles
_LAST_RESORT = 100  # times the width of the map: the cost of leaving out a typical request
_EXACT, _EXACT_UP_TO = 1e-9, 1000  # requests, for which the last rounds take milliseconds
# Guards. A usual day takes a dozen rounds, and a fifth of this work for each request.
_MOST_ROUNDS, _MOST_WORK = 40, 100_000


class Succession:
    """`least_cost` holds for the legs of every plan, and `prices` prove it, wherever this stops."""

    def __init__(self, legs: Legs, guess: Floats, precision: float, run: Run, until: float) -> None:
        """Start from a `guess` at the pickups' prices. End within this share of all travel."""
        self._precision = precision
        self.legs, self._run, self._until = legs, run, until
        self._count, self._heads = legs.problem.request_count, np.arange(len(legs.heads))
        self.prices, self.least_cost = np.pad(guess, (0, len(legs.heads) - self._count)), 0.0
        self._tails, self._cost = np.full(len(legs.heads), NOBODY), np.inf  # the best so far
        self._floor = 0.0  # under that cost, which unlike `least_cost` allows for last resorts
        self._work_left = _MOST_WORK * max(self._count, 20_000)
        spacing = legs.width / np.sqrt(len(legs.tails))
        with suppress(OutOfTime):
            self._open()
            self._cool(self._seat_everybody(_FIRST_STEP * spacing), _FINE_STEP * spacing)

    @property
    def serves_all(self) -> bool:
        tails, requests = self._tails[: self._count], self._heads[: self._count]
        return bool((self._tails != NOBODY).all() and (tails != requests).all())

    def successors(self) -> Ints:
        """Return them as `patching` takes them. Routes may end at another vehicle's end."""
        successors, has_tail = np.full(len(self.legs.tails), NONE), self._tails != NOBODY
        successors[self._tails[has_tail]] = self.legs.heads[has_tail]
        return successors

    def _open(self) -> None:
        """Give each tail the legs that are cheapest at the guess, and each head some into it."""
        legs = self.legs
        offers = legs.onward(self.prices, _FIRST_LEGS, np.inf, self._until)
        self.least_cost = max(legs.proven(self.prices, offers), 0.0)
        prices = np.maximum(-offers.values[:, 0], 0.0)
        self._auction = Auction(len(legs.heads), prices - prices.min(), self._pause)
        self._panels = Panels(legs, self._run, self._until)
        self._auction.add_arcs(*legs.stays, np.zeros(len(legs.stays[0])))
        self._resorts, self._penalties = self._last_resorts()
        self._auction.add_arcs(self._resorts, self._heads, self._penalties)
        self._add(*offers.pairs)
        self._ask_panels(self._heads)
        self._ask_panels(np.flatnonzero(self._auction.outlays >= self._penalties))

    def _last_resorts(self) -> tuple[Ints, Floats]:
        """Return each head's tail and cost: a request follows itself, and an end its depot."""
        legs, problem = self.legs, self.legs.problem
        values, depots = problem.requests["value"], np.flatnonzero(problem.fleet["returns"])
        worth = np.clip(values / np.median(values), 0.05, 20)  # so that none is cheaper than a leg
        worth = np.append(worth, np.full(len(depots), worth.max()))
        penalties = (_LAST_RESORT * legs.width * legs.stretch.max() + 3 * legs.fees.max()) * worth
        # Of two requests that are worth the same, leaving out the longer saves more travel.
        penalties += problem.loaded.max() - np.pad(problem.loaded, (0, len(depots)))
        return np.append(problem.pickups, self._count + depots), penalties

    def _add(self, tails: Ints, heads: Ints) -> None:
        self._auction.add_arcs(tails, heads, self.legs.costs(tails, heads))

    def _ask_panels(self, heads: Ints) -> None:
        self._run.report()  # each round asks, and a listener may want to stop
        if len(heads):
            self._add(*self._panels.legs_into(heads, self._auction.prices))

    def _pause(self, work: int) -> None:
        self._work_left -= work
        self._run.check(self._until)
        if self._work_left < 0:
            raise OutOfTime

    def _seat_everybody(self, step: float) -> float:
        """Find more legs for the heads that get dear, until all have a tail. Return the step."""
        auction, before = self._auction, len(self._heads)
        while True:
            rises = auction.try_selling(step, _LEEWAY * step)
            self._tails = auction.holdings.copy()
            gave_up = np.flatnonzero(self._tails == NOBODY)
            if not len(gave_up):
                return step
            dearer = np.flatnonzero(rises > _LEEWAY * step / 2)
            self._ask_panels(dearer)
            if len(gave_up) < len(dearer) / 10:
                self._ask_panels(gave_up)
            if len(gave_up) > _PROGRESS * before:
                step *= 2
            before = len(gave_up)

    def _cool(self, step: float, fine_step: float) -> None:
        auction = self._auction
        for _ in range(_MOST_ROUNDS):
            if (cost := auction.cost) < self._cost:
                self._tails, self._cost = auction.holdings.copy(), cost
            if step <= fine_step:
                self._prove()
            doubt, travel = self._cost - self._floor, self._travel()
            is_close = doubt <= self._precision * travel
            is_exact = doubt <= _EXACT * (travel + self._cost)  # last resorts are rounded coarsely
            if is_exact or (is_close and self._count > _EXACT_UP_TO):
                return
            self._ask_panels(self._heads)
            step = 0.0 if is_close else self._cooler(step, doubt, travel)
            auction.sell_all(step)

    def _cooler(self, step: float, doubt: float, travel: float) -> float:
        if not self._floor:  # nothing is proven yet
            return step / _COOLING
        least = max(_OF_DOUBT * doubt, _OF_PRECISION * self._precision * travel) / len(self._heads)
        return max(step / _COOLING, min(step, least))

    def _travel(self) -> float:
        heads = np.flatnonzero(self.legs.are_legs(self._tails, self._heads))
        empty = self.legs.lengths(self._tails[heads], heads).sum()
        return float(self.legs.problem.loaded.sum() + empty) or self.legs.width

    def _prove(self) -> None:
        """Hold the prices against all legs, and admit those that they make look best."""
        prices = self._auction.outlays
        offers = self.legs.onward(prices, _NEW_LEGS, 0.0, self._until)
        proven = self.legs.proven(prices, offers)
        if proven > self.least_cost:
            self.prices, self.least_cost = prices, proven
        self._add(*offers.pairs)
        # Where not all can be served, `least_cost` grows without end and says nothing of a pairing.
        least = offers.values[:, 0]
        least[self._resorts] = np.minimum(least[self._resorts], self._penalties - prices)
        self._floor = max(self._floor, self.legs.proven(prices, offers))
