"""What any prices on the pickups prove about empty legs.

Give pickup j the price u(j), and drop-off i the price p(i) = max(0, max over j of u(j) - d(i, j)).
Then each empty leg is at least u(j) - p(i) long. Every pickup is entered once and every drop-off
is left once, so all empty travel is at least sum(u) - sum(p), plus a term for the first and last
leg of each vehicle in use.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.problem import Problem
from deadhead.planner.bounds.fleet import ROUNDING
from deadhead.run import Run
from deadhead.space.cells import group_equal
from deadhead.space.priced import PricedTargets

_SLACK = 2e-5  # of the mean load: near-ties that a search for the least value may skip
_NEAR_CEILING = 1e-4  # of the mean load: a price so near its ceiling is raised to it


class Quotes(NamedTuple):
    pickups: PricedTargets
    prices: Floats  # of the pickups: any will do
    ceilings: Floats | None = None  # if known: for each drop-off i, at least any u(j) - d(i, j)
    hurried: bool = False  # whether to make do with those


def _dropoff_prices(problem: Problem, quotes: Quotes, run: Run) -> Floats:
    """Where trips flow one way, thousands of pickups nearly tie, just under the ceiling."""
    pickups, prices, ceilings, hurried = quotes
    load = float(problem.loaded.mean())
    if ceilings is None:
        ceilings, hurried = np.full(problem.request_count, np.inf), False
    if not hurried:
        enough = _NEAR_CEILING * load - ceilings
        least = pickups.cheapest(
            -prices, problem.dropoffs, run, tolerance=_SLACK * load, enough=enough, until=1.0
        ).values[:, 0]
        ceilings = np.where(least <= enough, ceilings, -least)
    return np.maximum(ceilings + _SLACK * load, 0.0)


class Ledger:
    """Each least value is taken over all points."""

    def __init__(self, problem: Problem, quotes: Quotes, run: Run) -> None:
        pickups, prices = quotes.pickups, quotes.prices
        self._problem, self._prices, self._pickups, self._run = problem, prices, pickups, run
        dropoff_prices = _dropoff_prices(problem, quotes, run)
        sizes = np.abs(prices).sum() + dropoff_prices.sum()
        self.between = float(prices.sum() - dropoff_prices.sum() - ROUNDING * sizes)
        self.directly, self._dropoff_prices = self.between, dropoff_prices  # by no shortcut
        self._first_legs = np.full(problem.vehicle_count, np.inf)  # by way of a recharge
        self._last_legs = np.full(problem.vehicle_count, dropoff_prices.min())
        if (returns := problem.fleet["returns"]).any():
            dropoffs = PricedTargets(problem.space, problem.dropoffs)
            ends = problem.ends[returns]
            self._last_legs[returns] = self._least(dropoffs, dropoff_prices, ends, inbound=True)
            if problem.space.has_shortcuts and "range" in problem.limits:
                self._allow_for_shortcuts(dropoffs, dropoff_prices)

    def end_legs(self, pace: float, first_loads: Floats | None = None) -> Floats:
        """Return the least that each vehicle's first and last leg add, beyond their prices.

        A vehicle slower than `pace` is charged the excess on its first leg, and its first load.
        """
        problem = self._problem
        offers = self._pickups.cheapest(
            -self._prices,
            problem.depots,
            self._run,
            stretch=np.maximum(problem.pace / pace, 1.0),
            surcharges=first_loads,
            until=1.0,
        )
        return np.minimum(offers.values[:, 0], self._first_legs) + self._last_legs

    def stations(self, points: Ints) -> tuple[Floats, Floats, Floats]:
        """Give each a height, which falls no faster than the way to another is long.

        Also return the least that a leg from each drop-off to one, and from one to each pickup,
        adds beyond the prices and that height.
        """
        problem, places = self._problem, group_equal(self._problem.space.points[points])
        points = points[places.leaders]
        stations = PricedTargets(problem.space, points)
        heights = self._least(self._pickups, -self._prices, points, inbound=False)
        heights = self._through_others(stations, heights, points, inbound=False)
        inward = self._least(stations, heights, problem.dropoffs, inbound=False)
        outward = self._least(stations, -heights, problem.pickups, inbound=True)
        return heights[places.labels()], inward + self._dropoff_prices, outward - self._prices

    def _allow_for_shortcuts(self, dropoffs: PricedTargets, dropoff_prices: Floats) -> None:
        """A way through places to recharge may undercut the direct leg that was priced."""
        problem, has_range = self._problem, np.isfinite(self._problem.fleet["range"])
        points = np.append(problem.homes[has_range], problem.points_of(problem.chargers))
        points = points[group_equal(problem.space.points[points]).leaders]
        stations = PricedTargets(problem.space, points)
        onward = self._least(self._pickups, -self._prices, points, inbound=False)
        onward = self._through_others(stations, onward, points, inbound=False)
        inward = self._least(dropoffs, dropoff_prices, points, inbound=True)
        inward = self._through_others(stations, inward, points, inbound=True)
        self.between += (problem.request_count - 1) * min(float((inward + onward).min()), 0.0)
        starts, ends = problem.depots[has_range], problem.ends[has_range]
        self._first_legs[has_range] = self._least(stations, onward, starts, inbound=False)
        last_legs = self._least(stations, inward, ends, inbound=True)
        self._last_legs[has_range] = np.minimum(self._last_legs[has_range], last_legs)

    def _through_others(
        self, stations: PricedTargets, values: Floats, points: Ints, inbound: bool
    ) -> Floats:
        """Lower each station's value to the least over any chain of stations (Bellman and Ford)."""
        while ((lower := self._least(stations, values, points, inbound)) < values).any():
            values = np.minimum(values, lower)
        return values

    def _least(self, targets: PricedTargets, prices: Floats, askers: Ints, inbound: bool) -> Floats:
        return targets.cheapest(prices, askers, self._run, inbound=inbound, until=1.0).values[:, 0]
