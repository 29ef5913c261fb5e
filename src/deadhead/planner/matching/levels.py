"""Solve the transport problem on ever finer cells, each level from the last one's prices."""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.planner.matching.market import MOST_CELLS, Ends, Market
from deadhead.planner.matching.trade import SMALL, Flows, Trade, TransitTrade
from deadhead.run import OutOfTime, Run
from deadhead.space.cells import Groups

_COARSEST, _REFINEMENT = 600, 4  # cells, which take milliseconds; and from one level to the next
# The share of all travel that a simplex step per request must promise. Refining to the end takes
# three times as long, for 0.004%.
_GAIN_PER_STEP = 4e-6
_CHEAP_STEPS = 3e6  # a level that took fewer is always refined, which gains 0.02% on city trips
_LARGE = 150_000  # beyond so many, the allowance stops growing: steps get slower with size
_TIME_GROWTH = 6.0  # from one level to the next
# Arcs are quicker than a network's graph only for few cells, with many of its nodes for each.
_SPARSE, _CROWDED = 5000, 4
_TRANSIT_STEPS = 2000  # per request: after so few, a finer level is as quick as polishing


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
    ends: Ends, level: Level | None, run: Run, until: float, most_cells: int = MOST_CELLS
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
    effort = level.steps / (min(ends.problem.request_count, _LARGE) + SMALL)
    if ends.problem.space.is_network and effort < _TRANSIT_STEPS:
        return True
    return level.promise > _GAIN_PER_STEP * effort * (ends.problem.loaded.sum() + level.cost)


def _cell_counts(ends: Ends, above: int, most: int) -> list[int]:
    counts = [min(ends.place_count, MOST_CELLS)]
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
    trade = Trade(market, supply, run, until)
    if guide and market.space.is_network and count > _COARSEST:
        transit = market.space.transit(market.points[market.sources], market.points[market.sinks])
        if count > _SPARSE or transit.node_count < _CROWDED * len(supply):
            trade = TransitTrade(market, supply, run, until, transit)
    trade.open(guide.likely_prices(market.points, run, until) if guide else None)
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
