"""Solve the transport problem on ever finer cells, each level starting from the last one's prices.

Within a level, arcs are generated as prices call for them, so no level ever lists all pairs.
"""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.problem import Problem
from deadhead.planner.matching.market import Ends, Market
from deadhead.planner.matching.simplex import Network
from deadhead.planner.matching.transit import end_to_end, spread_prices
from deadhead.run import OutOfTime, Run
from deadhead.space.cells import Groups
from deadhead.space.priced import Offers, PricedTargets
from deadhead.space.ways import Transit

_COARSEST, _FINEST, _REFINEMENT = 600, 300_000, 4  # cells: from milliseconds to most of a minute
_FIRST_ARCS, _NEW_ARCS = 5, 3  # for each node: fewer mean more rounds, and more slower ones
_MOST_ROUNDS = 80  # a guard: a level settles in far fewer
_PRECISION = 5e-5  # of a level's cost, as a share of all travel
# The share of all travel that a simplex step per request must promise. Refining to the end takes
# three times as long, for 0.004%.
_GAIN_PER_STEP = 4e-6
_MOST_STEPS = 4000  # per request, in one level: a guard against a market that won't settle
_SMALL = 20_000  # requests whose allowance of steps even the smallest problem gets
_CHEAP_STEPS = 3e6  # a level that took fewer is always refined, which gains 0.02% on city trips
_LARGE = 150_000  # beyond so many, the allowance stops growing: steps get slower with size
_TIME_GROWTH = 6.0  # from one level to the next
# Arcs are quicker than a network's graph only for few cells, with many of its nodes for each.
_SPARSE, _CROWDED = 5000, 4
_TRANSIT_STEPS = 2000  # per request: after so few, a finer level is as quick as polishing


class Flows(NamedTuple):
    sources: Ints
    sinks: Ints
    amounts: Ints


class Level(NamedTuple):
    """A solved market. Its prices say what an empty vehicle is worth at each node."""

    cell_count: int
    cells: Groups
    market: Market
    prices: Floats
    flows: Flows
    cost: float = 0.0
    change: float = 0.0  # in cost, since the coarser level
    promise: float = 0.0  # a guess at the next level's change
    steps: int = 0
    seconds: float = 0.0

    def highest_prices(self, points: Ints, run: Run, until: float | None = None) -> Floats:
        """Return the least that it costs to bring a vehicle at top speed to each point."""
        market = self.market
        if len(market.at_top_speed) == 0:
            return np.zeros(len(points))
        prices = self.prices[market.at_top_speed]
        offers = market.priced_sources.cheapest(prices, points, run, inbound=True, until=until)
        return offers.values[:, 0]

    def likely_prices(self, points: Ints, run: Run, until: float | None = None) -> Floats:
        """Return the middle between what a vehicle would cost and earn at each point."""
        market = self.market
        offers = market.priced_sinks.cheapest(-self.prices[market.sinks], points, run, until=until)
        earnings = np.maximum(-offers.values[:, 0], 0.0)
        return (self.highest_prices(points, run, until) + earnings) / 2


def refine(
    ends: Ends, level: Level | None, run: Run, until: float, most_cells: int = _FINEST
) -> Level | None:
    """Go on from a level while finer ones pay. Return the last that was finished in time."""
    for count in _cell_counts(ends, level.cell_count if level else 0, most_cells):
        if level and not _is_worth_refining(ends, level, run, until):
            break
        try:
            # The first level is quick and makes a first plan far better, so it is never too late.
            level = solve_level(ends, count, level, run, until if level else math.inf)
        except OutOfTime:
            break
    return level


def _is_worth_refining(ends: Ends, level: Level, run: Run, until: float) -> bool:
    """Where trips flow one way, fine levels cost the most and change the least."""
    next_seconds = _TIME_GROWTH * level.seconds
    if run.seconds + next_seconds > until * run.time_limit:
        return False
    if level.steps < _CHEAP_STEPS or next_seconds < 0.05 * run.time_limit < math.inf:
        return True
    effort = level.steps / (min(ends.problem.request_count, _LARGE) + _SMALL)
    if ends.problem.space.is_network and effort < _TRANSIT_STEPS:
        return True
    return level.promise > _GAIN_PER_STEP * effort * (ends.problem.loaded.sum() + level.cost)


def _cell_counts(ends: Ends, above: int, most: int) -> list[int]:
    counts = [min(ends.place_count, _FINEST)]
    while counts[-1] > _COARSEST:
        counts.append(counts[-1] // _REFINEMENT)
    return [count for count in reversed(counts) if above < count <= most]


def solve_level(ends: Ends, count: int, guide: Level | None, run: Run, until: float) -> Level:
    """Solve the market of this many cells, or raise `OutOfTime`."""
    began, cells = run.seconds, ends.cut(count)
    market = ends.market(cells)
    supply = ends.supply(cells, market)
    if not (supply < 0).any():
        nothing = np.zeros(0, np.int64)
        return Level(count, cells, market, np.zeros(len(supply)), Flows(nothing, nothing, nothing))
    trade = _Trade(market, supply, run, until)
    if guide and market.space.is_network and count > _COARSEST:
        transit = market.space.transit(market.points[market.sources], market.points[market.sinks])
        if count > _SPARSE or transit.node_count < _CROWDED * len(supply):
            trade = _TransitTrade(market, supply, run, until, transit)
    trade.open(guide)
    flows, cost = trade.settle(ends.problem)
    change = promise = cost
    if guide and guide.cell_count == count:
        change, promise = guide.change, guide.promise
    elif guide:
        change = abs(cost - guide.cost)
        promise = change * change / guide.change if change < guide.change else change
    effort = trade.steps, run.seconds - began
    return Level(
        count, cells, market, trade.prices[: len(supply)], flows, cost, change, promise, *effort
    )


def _is_feasible(flows: Flows, supply: Ints) -> bool:
    sent = np.bincount(flows.sources, flows.amounts, len(supply))
    received = np.bincount(flows.sinks, flows.amounts, len(supply))
    return bool(np.where(supply > 0, sent <= supply, received - sent == -supply).all())


class _Trade:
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

    def open(self, guide: Level | None) -> None:
        """Guess the prices, and give each node the arcs that are cheapest at them."""
        market = self._market
        if guide:
            self.prices = guide.likely_prices(market.points, self._run, self._until)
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
            flows = self._clear(_MOST_STEPS * (problem.request_count + _SMALL))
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


class _TransitTrade(_Trade):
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
        self._leeway *= 3  # prices within a street vary more than between the guide's cells

    def open(self, guide: Level | None) -> None:
        assert guide
        market = self._market
        guess = guide.likely_prices(market.points, self._run, self._until)
        self.prices = spread_prices(self._transit, guess[market.sources], guess[market.sinks])
        self._network.add_arcs(*self._transit[1:])
        offers = self._offers_to_sources(_FIRST_ARCS, np.where(market.stretch > 1, np.inf, -np.inf))
        self.prices[self._slow] = np.maximum(-offers.values[self._slow, 0], 0.0)
        self._add_arcs_from_sources(offers)

    def _clear(self, most_steps: int) -> Flows:
        # The graph has more nodes than the market, and no rounds of new arcs follow.
        while not self._is_cleared(flows := super()._clear(4 * most_steps)):
            self._leeway *= 2
        return Flows(*end_to_end(*flows, len(self._market.stretch)))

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
