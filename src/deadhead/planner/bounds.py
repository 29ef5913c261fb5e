"""Lower bounds from any prices on the pickups. docs/methods.md has the proof.

Give pickup j the price u(j), and drop-off i the price p(i) = max(0, max over j of u(j) - d(i, j)).
Then each empty leg is at least u(j) - p(i) long. Every pickup is entered once and every drop-off
is left once, so all travel is at least loads + sum(u) - sum(p), plus a term for the first and last
leg of each vehicle in use.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats
from deadhead.model.problem import Problem
from deadhead.model.rounding import TOLERANCE
from deadhead.run import Run
from deadhead.space.priced import PricedTargets

_ROUNDING = 1e-12  # of the sizes of all terms, which may nearly cancel
_SLACK = 2e-5  # of the mean load: near-ties that a search for the least value may skip


class Bounds(NamedTuple):
    """For the plans that serve exactly the requests of some problem."""

    total_time: float
    empty_time: float
    finish_time: float

    def joined(self, other: "Bounds") -> "Bounds":
        return Bounds(*map(max, self, other))


class Quotes(NamedTuple):
    pickups: PricedTargets
    prices: Floats  # of the pickups: any will do
    ceilings: Floats | None = None  # if known: for each drop-off i, at least any u(j) - d(i, j)


def plain_bounds(problem: Problem, best_pace: Floats) -> Bounds:
    """Bound by the loads alone, given the pace of the fastest vehicle that can serve each."""
    nothing = np.zeros(problem.vehicle_count)
    loaded = float(problem.loaded.sum()) * (1 - _ROUNDING)
    shared = _share_out(problem, loaded, nothing, _best_marginal_pace(problem, loaded, nothing))
    alone = float((problem.loaded * best_pace).sum()) * (1 - _ROUNDING)
    return Bounds(max(shared, alone), 0.0, earliest_finish(problem, loaded, nothing))


def stretches(problem: Problem, by_finish: bool = False) -> Floats:
    """Return how much slower each vehicle is than those that set the price of travel.

    Those are the slowest needed when the fastest are filled first. A vehicle that must return
    ends one empty leg for each that it starts, so it has no place in the matching: infinity.
    """
    travel, nothing = 1.02 * float(problem.loaded.sum()), np.zeros(problem.vehicle_count)
    pace = np.inf if by_finish else _best_marginal_pace(problem, travel, nothing)
    stretch = np.where(problem.fleet["returns"], np.inf, np.maximum(problem.pace / pace, 1.0))
    stretch[problem.pace.argmin()] = 1.0  # a chain needs somewhere to start
    return stretch


def priced_bounds(problem: Problem, quotes: Quotes, best_pace: Floats, run: Run) -> Bounds:
    """Return the bounds that these prices prove, or raise `OutOfTime`."""
    ledger = _Ledger(problem, quotes, run)
    loaded, top_pace = float(problem.loaded.sum()), float(problem.pace.min())
    travel = loaded * (1 - _ROUNDING) + ledger.between
    end_legs = ledger.end_legs(np.inf)

    totals = []
    for pace in {top_pace, _best_marginal_pace(problem, travel, end_legs)}:
        totals.append(_share_out(problem, travel, ledger.end_legs(pace, problem.loaded), pace))
        # Or charge each load for the slower vehicle that it needs, and not just the first loads.
        slowed = float((np.maximum(best_pace - pace, 0.0) * problem.loaded).sum())
        if slowed:
            totals.append(slowed + _share_out(problem, travel, ledger.end_legs(pace), pace))
    empty = ledger.between + np.minimum(ledger.end_legs(top_pace), 0.0).sum()
    finish = earliest_finish(problem, travel, end_legs)
    return Bounds(max(totals) * (1 - _ROUNDING), max(float(empty) * top_pace, 0.0), finish)


class _Ledger:
    """What the prices prove about empty legs. Each least value is taken over all points."""

    def __init__(self, problem: Problem, quotes: Quotes, run: Run) -> None:
        pickups, prices, ceilings = quotes
        self._problem, self._prices, self._pickups, self._run = problem, prices, pickups, run
        slack = _SLACK * float(problem.loaded.mean())
        if ceilings is None:
            offers = pickups.cheapest(-prices, problem.dropoffs, run, tolerance=slack, until=1.0)
            ceilings = -offers.values[:, 0]
        dropoff_prices = np.maximum(ceilings + slack, 0.0)
        self._last_legs = self._least_last_legs(dropoff_prices)
        sizes = np.abs(prices).sum() + dropoff_prices.sum()
        self.between = float(prices.sum() - dropoff_prices.sum() - _ROUNDING * sizes)
        if problem.space.has_shortcuts:
            self.between += (problem.request_count - 1) * self._best_shortcut()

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
        return offers.values[:, 0] + self._last_legs

    def _least_last_legs(self, dropoff_prices: Floats) -> Floats:
        problem, returns = self._problem, self._problem.fleet["returns"]
        legs = np.full(problem.vehicle_count, dropoff_prices.min())
        if returns.any():
            legs[returns] = (
                PricedTargets(problem.space, problem.dropoffs)
                .cheapest(dropoff_prices, problem.depots[returns], self._run, inbound=True)
                .values[:, 0]
            )
        return legs

    def _best_shortcut(self) -> float:
        """In a table, the way through a depot may undercut the direct leg that was priced."""
        returns = self._problem.fleet["returns"]
        return float(self.end_legs(np.inf)[returns].min(initial=0.0))


def _capacities(problem: Problem, horizon: float = np.inf) -> Floats:
    """Return the farthest that each vehicle can travel in its shift, and by the horizon."""
    fleet, requests = problem.fleet, problem.requests
    last_unloading = (requests["due"] + requests["service"]).max()
    end = np.minimum(fleet["shift_end"], np.where(fleet["returns"], np.inf, last_unloading))
    end = np.minimum(end + TOLERANCE * np.maximum(np.abs(end), 1.0), horizon)
    hours = np.maximum(end - fleet["shift_start"], 0.0)
    return np.minimum(hours / problem.pace, (hours + fleet["recharge"]) / _lasting_pace(problem))


def _lasting_pace(problem: Problem) -> Floats:
    """Return the time per unit of distance with recharging, which all but the last charge need."""
    fleet = problem.fleet
    reach = fleet["range"] + TOLERANCE * np.maximum(fleet["range"], 1.0)
    return problem.pace + fleet["recharge"] / reach


def _share_out(problem: Problem, travel: float, end_legs: Floats, pace: float) -> float:
    """Charge all travel at one pace, and refund what each faster vehicle could save at most."""
    faster = problem.pace < pace
    refunds = np.zeros(problem.vehicle_count)
    refunds[faster] = (pace - problem.pace[faster]) * _capacities(problem)[faster]
    credit = float(np.maximum(refunds - pace * end_legs, 0.0).sum())
    return pace * travel - credit - _ROUNDING * (pace * abs(travel) + credit)


def _best_marginal_pace(problem: Problem, travel: float, end_legs: Floats) -> float:
    """The bound is concave in the pace, so bisect on its slope."""
    paces = np.unique(problem.pace)
    low, high = 0, len(paces) - 1
    while low < high:
        middle = (low + high) // 2
        here, above = (_share_out(problem, travel, end_legs, paces[middle + up]) for up in (0, 1))
        low, high = (middle + 1, high) if above > here else (low, middle)
    return float(paces[low])


def earliest_finish(problem: Problem, travel: float, end_legs: Floats) -> float:
    """Return a time by which the whole fleet together can't have covered the travel."""
    slowest = float(_lasting_pace(problem).max())
    travel += 2 * float(problem.requests["service"].sum()) / slowest  # distance lost to standing

    def is_too_early(horizon: float) -> bool:
        return bool(np.maximum(_capacities(problem, horizon) - end_legs, 0.0).sum() < travel)

    low = 0.0
    high = problem.fleet["shift_start"].max() + (travel + end_legs.max()) * slowest
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (middle, high) if is_too_early(middle) else (low, middle)
    return max(float(low), 0.0) * (1 - _ROUNDING)
