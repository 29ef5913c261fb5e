"""Clear one market. Arcs are added as prices call for them, so all pairs are never listed."""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.problem import Problem
from deadhead.planner.matching.market import Market
from deadhead.planner.matching.simplex import Network
from deadhead.planner.matching.transit import end_to_end, spread_prices
from deadhead.run import OutOfTime, Run
from deadhead.space.priced import Offers, PricedTargets
from deadhead.space.ways import Transit

_FIRST_ARCS, _NEW_ARCS = 5, 3  # for each node: fewer mean more rounds, and more slower ones
_MOST_ROUNDS = 80  # a guard: a level settles in far fewer
_PRECISION = 5e-5  # of a level's cost, as a share of all travel
_MOST_STEPS = 4000  # per request, in one level: a guard against a market that won't settle
SMALL = 20_000  # requests whose allowance of steps even the smallest problem gets


class Flows(NamedTuple):
    sources: Ints
    sinks: Ints
    amounts: Ints


def _is_feasible(flows: Flows, supply: Ints) -> bool:
    sent = np.bincount(flows.sources, flows.amounts, len(supply))
    received = np.bincount(flows.sinks, flows.amounts, len(supply))
    return bool(np.where(supply > 0, sent <= supply, received - sent == -supply).all())


class Trade:
    """Alternates between the best flow on the arcs so far and the search for cheaper arcs."""

    def __init__(self, market: Market, supply: Ints, run: Run, until: float) -> None:
        self._market, self._supply, self._run, self._until = market, supply, run, until
        self._leeway = _spacing(market, run)  # how far a round may move a price
        self._tolerance = 1e-3 * self._leeway
        self._network = Network(supply, self._tolerance / 2)
        self.prices = np.zeros(len(supply))

    @property
    def steps(self) -> int:
        return self._network.steps

    def open(self, guess: Floats | None) -> None:
        """Start from these prices, and give each node the arcs that are cheapest at them."""
        market = self._market
        if guess is not None:
            self.prices = guess
        else:
            self._leeway *= 100
        offers = self._offers_to_sources(_FIRST_ARCS, math.inf)
        slow = np.flatnonzero(market.stretch > 1)
        self.prices[slow] = np.maximum(-offers.values[slow, 0], 0.0)
        self._add_arcs_from_sources(offers)
        offers = market.priced_sources.cheapest(
            self.prices[market.at_top_speed],
            market.points[market.sinks],
            self._run,
            count=_FIRST_ARCS,
            tolerance=self._tolerance,
            inbound=True,
            until=self._until,
        )
        sinks, ranks = np.nonzero(offers.targets >= 0)
        self._add_arcs(market.at_top_speed[offers.targets[sinks, ranks]], sinks)

    def settle(self, problem: Problem) -> tuple[Flows, float]:
        """Return the best flow and its cost, or raise `OutOfTime` if that takes too much work."""
        loaded = float(problem.loaded.sum())
        for _ in range(_MOST_ROUNDS):
            flows = self._clear(_MOST_STEPS * (problem.request_count + SMALL))
            cost = float((self._market.costs(flows.sources, flows.sinks) * flows.amounts).sum())
            undercut = self._admit_cheaper_arcs()
            doubt = cost + float((self.prices * self._supply).sum()) + undercut
            is_close = doubt <= _PRECISION * (loaded + cost) or not undercut
            if is_close and _is_feasible(flows, self._supply):
                return flows, cost
        raise OutOfTime

    def _clear(self, most_steps: int) -> Flows:
        def pause() -> None:
            self._run.check(self._until)
            if self.steps > most_steps:
                raise OutOfTime

        sources = self._market.sources
        floor = self.prices - self._leeway
        floor[sources] = np.maximum(floor[sources], 0.0)  # a vehicle may always stop, for nothing
        self._network.solve(floor, self.prices + self._leeway, pause)
        self.prices = self._network.prices - self._network.prices[sources].min()
        self._leeway *= 2
        return Flows(*self._network.flows())

    def _admit_cheaper_arcs(self) -> float:
        """Add arcs that undercut the prices. Return the most that they could save."""
        sources = self._market.sources
        below = -self.prices[sources] - self._tolerance
        offers = self._offers_to_sources(_NEW_ARCS, below)
        self._add_arcs_from_sources(offers)
        return float(((below - offers.values[:, 0]) * self._supply[sources]).sum())

    def _offers_to_sources(self, count: int, below: Floats | float) -> Offers:
        market = self._market
        return market.priced_sinks.cheapest(
            -self.prices[market.sinks],
            market.points[market.sources],
            self._run,
            count=count,
            below=below,
            stretch=market.stretch,
            surcharges=market.shortest_load,
            tolerance=self._tolerance,
            until=self._until,
        )

    def _add_arcs_from_sources(self, offers: Offers) -> None:
        sources, ranks = np.nonzero(offers.targets >= 0)
        self._add_arcs(sources, offers.targets[sources, ranks])

    def _add_arcs(self, sources: Ints, sink_numbers: Ints) -> None:
        sinks = sink_numbers + self._market.sinks.start
        self._network.add_arcs(sources, sinks, self._market.costs(sources, sinks))


class TransitTrade(Trade):
    """Vehicles at top speed pass through the space's own graph. Only slower ones need arcs."""

    def __init__(
        self, market: Market, supply: Ints, run: Run, until: float, transit: Transit
    ) -> None:
        super().__init__(market, np.pad(supply, (0, transit.node_count - len(supply))), run, until)
        self._slow = np.flatnonzero(market.stretch > 1)
        # The simplex takes the best of each block of arcs, which must not all be in one street.
        arcs = np.random.default_rng(0).permutation(len(transit.tails))
        arcs = arcs[~np.isin(transit.tails[arcs], self._slow)]
        count, tails, heads, costs = transit
        self._transit = Transit(count, tails[arcs], heads[arcs], costs[arcs])
        self._leeway *= 3  # prices within a street vary more than between coarser cells

    def open(self, guess: Floats | None) -> None:
        assert guess is not None
        market = self._market
        self.prices = spread_prices(self._transit, guess[market.sources], guess[market.sinks])
        self._network.add_arcs(*self._transit[1:])
        offers = self._offers_to_sources(_FIRST_ARCS, np.where(market.stretch > 1, np.inf, -np.inf))
        self.prices[self._slow] = np.maximum(-offers.values[self._slow, 0], 0.0)
        self._add_arcs_from_sources(offers)

    def _clear(self, most_steps: int) -> Flows:
        # The graph has more nodes than the market, and no rounds of new arcs follow.
        for _ in range(_MOST_ROUNDS):
            if self._is_cleared(flows := super()._clear(4 * most_steps)):
                return Flows(*end_to_end(*flows, len(self._market.stretch)))
            self._leeway *= 2
        raise OutOfTime

    def _is_cleared(self, flows: Flows) -> bool:
        """A vehicle that stops where one is worth something was held back by the leeway."""
        stopped = self._supply > np.bincount(flows.sources, flows.amounts, len(self._supply))
        worth = self.prices[stopped].max(initial=0.0)
        return worth <= self._tolerance and _is_feasible(flows, self._supply)


def _spacing(market: Market, run: Run) -> float:
    """Return the usual distance between neighbouring nodes, and never 0."""
    nodes = np.unique(market.points)
    sample = nodes[:: 1 + len(nodes) // 2000]
    nearest = PricedTargets(market.space, nodes).cheapest(
        np.zeros(len(nodes)), sample, run, count=6
    )
    apart = np.where(nearest.values < market.space.no_way, nearest.values, 0.0).max(axis=1)
    # A few far outliers must not set the scale, and with it the tolerance, for everyone.
    usual = np.minimum(apart, 20 * np.median(apart)).mean()
    return float(usual or apart.mean() or np.ptp(market.space.sketch[nodes], axis=0).max() or 1)
