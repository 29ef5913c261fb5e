"""Bounds and first plans from the pairs of requests that can follow each other."""

from contextlib import suppress

import numpy as np

from deadhead.kernels.arrays import Floats
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.planner.bounds.fleet import ROUNDING, Demand
from deadhead.planner.bounds.legs import Fares, Legs, map_width
from deadhead.planner.bounds.times import extreme_times, hours
from deadhead.planner.bounds.tolls import Tolls
from deadhead.planner.bounds.travel import Bounds, least_score
from deadhead.planner.matching.matcher import Matching
from deadhead.planner.matching.patching import follow
from deadhead.planner.matching.succession import Succession
from deadhead.planner.objectives import COST, Objective
from deadhead.planner.search.vicinity import has_loose_windows
from deadhead.run import OutOfTime, Run

# Requests, up to which pairing takes a few tenths of a second, about ten seconds, and minutes.
_SMALL, _MEDIUM, _LARGE = 3000, 50_000, 250_000
_MOST_IN_A_TABLE = 15_000  # requests, where each round reads all pairs
_TIGHT = 0.25  # the leeway of a typical request, as a share of its duration
_PRECISION = 3e-4  # of all travel
_ROUGH, _ROUGH_FROM = 1.5e-3, 10_000  # requests with wide windows, whose gap is far larger anyway
_SAMPLE = 1000
_SELF_SERVING = 0.002  # of all travel: what requests must save by following themselves, to matter
_MANY_ENDS = 0.01  # vehicles that return, for each request
_MOST_FEE = 100  # times the width of the map. More would only prolong the bidding


def is_worth_pairing(
    problem: Problem, best_pace: Floats, matching: Matching, run: Run, is_replan: bool = False
) -> bool:
    """Tell whether the matching of cells is likely to be far off, for want of knowing requests."""
    space, count = problem.space, problem.request_count
    most = _LARGE if space.follows_lines or space.is_network else _MOST_IN_A_TABLE
    if count > (_SMALL if is_replan else most) or not Legs.are_direct(problem):
        return False
    if not has_loose_windows(problem):
        return count <= _MEDIUM or has_tight_times(problem, best_pace)
    has_many_ends = count <= _MEDIUM and problem.fleet["returns"].sum() >= _MANY_ENDS * count
    if "range" not in problem.limits and (count <= _SMALL or space.has_gaps or has_many_ends):
        return True
    return _follow_themselves(problem, matching, run)


def has_tight_times(problem: Problem, best_pace: Floats) -> bool:
    """Tell whether pairs that fit in time are likely to fit as whole routes, too."""
    first_start, last_start, first_finish = extreme_times(problem, best_pace, hours(problem))
    leeway, duration = np.median(last_start - first_start), np.median(first_finish - first_start)
    return bool(leeway <= _TIGHT * duration)


def _follow_themselves(problem: Problem, matching: Matching, run: Run) -> bool:
    sample = problem.pickups[:: 1 + problem.request_count // _SAMPLE]
    offers = matching.pickups.cheapest(-matching.prices, problem.dropoffs[sample], run, count=2)
    saved = np.diff(offers.values, axis=1)[offers.targets[:, 0] == sample].sum()
    return bool(saved > _SELF_SERVING * problem.loaded[sample].sum())


class Pairs:
    """`bounds` hold wherever this stops. The routes keep the limits only where times are fixed."""

    def __init__(
        self,
        problem: Problem,
        objective: Objective,
        best_pace: Floats,
        matching: Matching,
        run: Run,
        until: float,
    ) -> None:
        self._problem, self._objective, self._best_pace = problem, objective, best_pace
        self._matching, self._run, self._until = matching, run, until
        self._successions: list[Succession] = []
        self.bounds = Bounds()
        aims = [self._save_travel]
        if objective.tariff(problem).fixed.any():
            aims.append(self._save_fees)
        if not run.expired(until):
            for succession, bounds in run.map(lambda aim: aim(), aims):
                self._successions.append(succession)
                self.bounds = self.bounds.joined(bounds)

    def routes(self, until: float) -> list[Routes]:
        """Requests on cycles are left out, unless time allows them to be patched in anywhere."""
        problem, found = self._problem, []
        for succession in self._successions:
            successors, prices = succession.successors(), succession.prices[: problem.request_count]
            if succession.serves_all and has_loose_windows(problem):
                found.append(self._matching.patched(successors, prices, until))
            else:
                found.append(follow(successors, problem.vehicle_count))
        # If time ran out before the pairing with fees had any, its empty routes are kept to be
        # filled by insertion. That needs far fewer vehicles than the pairing for travel.
        is_one_whole = any(succession.serves_all for succession in self._successions)
        return [routes for routes in found if is_one_whole or len(routes.requests)]

    def _succession(self, fares: Fares) -> Succession:
        legs = Legs(self._problem, self._best_pace, fares, self._run)
        is_rough = (
            self._problem.request_count > _ROUGH_FROM
            and not has_loose_windows(self._problem)
            and not has_tight_times(self._problem, self._best_pace)
        )
        precision = _ROUGH if is_rough else _PRECISION
        return Succession(legs, self._matching.prices, precision, self._run, self._until)

    def _save_travel(self) -> tuple[Succession, Bounds]:
        problem, tolls = self._problem, fitted_tolls(self._problem, self._best_pace)
        fares = travel_fares(problem, tolls)
        succession = self._succession(fares)
        bounds = travel_bounds(problem, self._objective, tolls, fares, succession.least_cost)
        return succession, bounds

    def _save_fees(self) -> tuple[Succession, Bounds]:
        problem, objective, fewest = self._problem, self._objective, 0
        fares = fee_fares(problem, objective)
        succession = self._succession(fares)
        with suppress(OutOfTime):
            prices = succession.prices[: problem.request_count]
            starts_a_route = prices > prices.min() + np.median(fares.fees) / 2
            fewest = succession.legs.fewest_vehicles(starts_a_route, until=1.0)
        return succession, fee_bounds(problem, objective, succession.least_cost, fewest)


def fitted_tolls(problem: Problem, best_pace: Floats) -> Tolls:
    tolls = Tolls(problem, best_pace)
    if not has_loose_windows(problem):
        tolls.fit()
    return tolls


def tolled_bounds(problem: Problem, best_pace: Floats, known: Bounds) -> Bounds:
    """Toll just the loads, which takes no pairing, and add what is `known` of the empty legs."""
    if has_loose_windows(problem):
        return Bounds()
    return Bounds(fitted_tolls(problem, best_pace).loaded_time() + known.empty_time)


def travel_fares(problem: Problem, tolls: Tolls) -> Fares:
    """Return what legs cost at least, as distances at top speed."""
    top_pace, (paces, spared) = problem.pace.min(), tolls.on_empty_legs()
    stretch = np.maximum(paces / top_pace, 1.0)
    return Fares(stretch, spared, problem.pace / top_pace, np.zeros(problem.vehicle_count))


def travel_bounds(
    problem: Problem, objective: Objective, tolls: Tolls, fares: Fares, legs_cost: float
) -> Bounds:
    """Return what follows if no plan's legs cost less than this at the `travel_fares`."""
    legs_cost *= 1 - ROUNDING
    tolled, most_toll = legs_cost * float(problem.pace.min()), float(fares.after_requests.max())
    distance = problem.loaded.sum() + legs_cost / max(most_toll, fares.from_depots.max())
    demand = Demand(float(distance) * (1 - ROUNDING), np.zeros(problem.vehicle_count))
    score = least_score(problem, objective, demand)
    return Bounds(tolls.loaded_time() + tolled, tolled / most_toll, score)


def fee_fares(problem: Problem, objective: Objective) -> Fares:
    """Return plain distances, and fees as distances. For `cost`, no fee is above the true one."""
    width = map_width(problem)
    rates, fees = objective.charges(problem, width * problem.pace.max())
    return Fares.plain(problem)._replace(fees=np.minimum(fees / rates.min(), _MOST_FEE * width))


def fee_bounds(problem: Problem, objective: Objective, legs_cost: float, fewest: int) -> Bounds:
    """Return what follows if no plan's legs cost less at the `fee_fares`, or use fewer vehicles."""
    loaded = float(problem.loaded.sum()) * (1 - ROUNDING)
    score = least_score(problem, objective, Demand(loaded, np.zeros(problem.vehicle_count), fewest))
    if objective is COST:
        rate = float(objective.tariff(problem).per_distance.min())
        score = max(score, rate * (loaded + legs_cost) * (1 - ROUNDING))
    return Bounds(score=score)
