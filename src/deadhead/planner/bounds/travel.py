"""Bounds on travel time, and with them on the objective's score."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats
from deadhead.model.problem import Problem
from deadhead.planner.bounds import fleet
from deadhead.planner.bounds.fleet import ROUNDING, Demand, capacities
from deadhead.planner.bounds.ledger import Ledger, Quotes
from deadhead.planner.bounds.visits import bound_by_visits
from deadhead.planner.objectives import COST, EVEN_WORK, FINISH_TIME, VEHICLES, Objective
from deadhead.run import OutOfTime, Run

_LEAST_SCORES = {
    FINISH_TIME: fleet.earliest_finish,
    EVEN_WORK: fleet.least_peak_work,
    VEHICLES: fleet.fewest_vehicles,
    COST: fleet.least_cost,
}
_USUAL_TRAVEL = 1.02  # times the loads: a guess that only picks the vehicles for the matching


class Bounds(NamedTuple):
    """For the plans that serve exactly the requests of some problem."""

    total_time: float = 0.0
    empty_time: float = 0.0
    score: float = 0.0

    def joined(self, other: "Bounds") -> "Bounds":
        return Bounds(*map(max, self, other))


def least_score(problem: Problem, objective: Objective, demand: Demand) -> float:
    return _LEAST_SCORES[objective](problem, demand) if objective in _LEAST_SCORES else 0.0


def plain_bounds(problem: Problem, objective: Objective, best_pace: Floats) -> Bounds:
    """Bound by the loads alone, given the pace of the fastest vehicle that can serve each."""
    demand = Demand(float(problem.loaded.sum()) * (1 - ROUNDING), np.zeros(problem.vehicle_count))
    shared = _share_out(problem, demand, _best_marginal_pace(problem, demand))
    alone = float((problem.loaded * best_pace).sum()) * (1 - ROUNDING)
    return Bounds(max(shared, alone), 0.0, least_score(problem, objective, demand))


def priced_bounds(
    problem: Problem, objective: Objective, quotes: Quotes, best_pace: Floats, run: Run
) -> Bounds:
    """Return the bounds that these prices prove, or raise `OutOfTime`."""
    ledger, top_pace = Ledger(problem, quotes, run), float(problem.pace.min())
    travel = float(problem.loaded.sum()) * (1 - ROUNDING) + ledger.between
    demand, totals = Demand(travel, ledger.end_legs(np.inf)), []
    for pace in {top_pace, _best_marginal_pace(problem, demand)}:
        totals.append(
            _share_out(problem, Demand(travel, ledger.end_legs(pace, problem.loaded)), pace)
        )
        # Or charge each load for the slower vehicle that it needs, and not just the first loads.
        slowed = float((np.maximum(best_pace - pace, 0.0) * problem.loaded).sum())
        if slowed:
            totals.append(slowed + _share_out(problem, Demand(travel, ledger.end_legs(pace)), pace))
    if "range" in problem.limits and problem.fleet["returns"].all():
        with suppress(OutOfTime):
            totals.append(bound_by_visits(problem, ledger, best_pace))
    empty = ledger.between + np.minimum(ledger.end_legs(top_pace), 0.0).sum()
    score = least_score(problem, objective, demand)
    return Bounds(max(totals) * (1 - ROUNDING), max(float(empty) * top_pace, 0.0), score)


def stretches(problem: Problem, uses_all: bool = False) -> Floats:
    """Return how much slower each vehicle is than those that set the price of travel.

    Those are the slowest needed when the fastest are filled first. A vehicle that must return
    ends one empty leg for each that it starts, so it has no place in the matching: infinity.
    """
    demand = Demand(_USUAL_TRAVEL * float(problem.loaded.sum()), np.zeros(problem.vehicle_count))
    pace = np.inf if uses_all else _best_marginal_pace(problem, demand)
    stretch = np.where(problem.fleet["returns"], np.inf, np.maximum(problem.pace / pace, 1.0))
    stretch[problem.pace.argmin()] = 1.0  # a chain needs somewhere to start
    return stretch


def _share_out(problem: Problem, demand: Demand, pace: float) -> float:
    """Charge all travel at one pace, and refund what each faster vehicle could save at most."""
    faster = problem.pace < pace
    refunds = np.zeros(problem.vehicle_count)
    refunds[faster] = (pace - problem.pace[faster]) * capacities(problem)[faster]
    credit = float(np.maximum(refunds - pace * demand.end_legs, 0.0).sum())
    return pace * demand.travel - credit - ROUNDING * (pace * abs(demand.travel) + credit)


def _best_marginal_pace(problem: Problem, demand: Demand) -> float:
    """The bound is concave in the pace, so bisect on its slope."""
    paces = np.unique(problem.pace)
    low, high = 0, len(paces) - 1
    while low < high:
        middle = (low + high) // 2
        here, above = (_share_out(problem, demand, paces[middle + up]) for up in (0, 1))
        low, high = (middle + 1, high) if above > here else (low, middle)
    return float(paces[low])
