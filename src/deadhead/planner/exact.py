"""The optimum of a tiny problem: share the sets of requests out among the vehicles."""

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Records
from deadhead.kernels.jit import kernel
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes, make_recharges
from deadhead.planner.best import SAME
from deadhead.planner.bounds.travel import Bounds
from deadhead.planner.labels import Router
from deadhead.planner.objectives import Objective, just_above
from deadhead.rules import stretch
from deadhead.rules.book import make_book
from deadhead.run import Run

# Each limit is about a second's work.
_MOST_REQUESTS = 12
_MOST_SPLITS = 3e8  # vehicles times 3 to the power of requests
_MOST_HOPS = 3e7  # vehicles times 2 to the power of requests, times chargers squared

_LAST_BITS = 1e-14  # scores that differ by a smaller share are the same sum in another order


def is_tiny(problem: Problem) -> bool:
    count, vehicles = problem.request_count, problem.vehicle_count
    if count > _MOST_REQUESTS or vehicles * 3**count > _MOST_SPLITS:
        return False
    return vehicles * 2**count * len(problem.chargers) ** 2 <= _MOST_HOPS


def solve_exactly(problem: Problem, objective: Objective, run: Run) -> tuple[Routes, Bounds]:
    """Return the best routes and the true minima for their requests, or raise `OutOfTime`."""
    rules = stretch.binding(problem.limits | objective.implied_limits)
    book = make_book(problem, rules, run)
    router = Router(problem, book, rules)
    quickest, best = _share_out(problem, router, objective, run)
    if objective.peak:
        caps, peak = book.vehicles[objective.capped_field], best.scores[best.best_set()]
        caps[:] = np.minimum(caps, just_above(peak))
        chosen, _ = _share_out(problem, router, objective, run)
    else:
        chosen = best
    served = chosen.best_set()
    bounds = Bounds(float(quickest.times[served]), 0.0, float(best.scores[served]))
    return _routes(problem, router, chosen.shares, served), bounds


class _Sharing:
    """For each set of requests: its least score and then time, and each vehicle's share of it."""

    def __init__(self, problem: Problem) -> None:
        sets, self._values = 1 << problem.request_count, problem.requests["value"]
        self.scores, self.times = np.full((2, sets), np.inf)
        self.scores[0] = self.times[0] = 0.0
        self.shares = np.zeros((problem.vehicle_count, sets), np.int16)

    def add(self, vehicle: int, scores: Floats, times: Floats, is_peak: bool) -> None:
        _add_vehicle(self.scores, self.times, scores, times, is_peak, self.shares[vehicle])

    def best_set(self) -> int:
        sets = np.flatnonzero(np.isfinite(self.times))
        values = (sets[:, None] >> np.arange(len(self._values)) & 1) @ self._values
        sets = sets[values >= values.max() * (1 - SAME)]
        sets = sets[self.scores[sets] <= self.scores[sets].min() * (1 + SAME)]
        return int(sets[self.times[sets].argmin()])


def _share_out(
    problem: Problem, router: Router, objective: Objective, run: Run
) -> tuple[_Sharing, _Sharing]:
    """Return the sharing with the least time, and the one with the least score."""
    quickest, tariff = _Sharing(problem), objective.tariff(problem)
    best = _Sharing(problem) if objective.peak or np.any(tariff) else quickest
    for vehicle in range(problem.vehicle_count):
        run.check(0.5)
        results: Records = router.label(vehicle, problem.pickups)
        times = results["distance"] * problem.pace[vehicle]
        quickest.add(vehicle, np.zeros(len(times)), times, is_peak=False)
        if objective.peak:
            best.add(vehicle, results[objective.peak].copy(), times, is_peak=True)
        elif best is not quickest:
            distance = np.where(np.isfinite(times), results["distance"], 0.0)
            scores = tariff.fixed[vehicle] + tariff.per_distance[vehicle] * distance
            best.add(vehicle, scores, times, is_peak=False)
    return quickest, best


def _routes(problem: Problem, router: Router, shares: NDArray[np.int16], served: int) -> Routes:
    routes, recharges = [list[int]() for _ in shares], list[tuple[int, int, int]]()
    for vehicle in reversed(range(len(shares))):
        share = int(shares[vehicle, served])
        if share and (course := router.course(vehicle, problem.pickups, share)):
            routes[vehicle], served = course.requests, served - share
            recharges[:0] = course.recharges
    return Routes.from_lists(routes)._replace(recharges=make_recharges(recharges))


@kernel
def _add_vehicle(
    scores: Floats,
    times: Floats,
    own_scores: Floats,
    own_times: Floats,
    is_peak: bool,
    shares: NDArray[np.int16],
) -> None:
    for whole in range(len(scores) - 1, 0, -1):
        share = whole
        while share:
            time = times[whole - share] + own_times[share]
            if time < np.inf:
                rest, own = scores[whole - share], own_scores[share]
                score = max(rest, own) if is_peak else rest + own
                is_as_good = score <= scores[whole] * (1 + _LAST_BITS)
                if score < scores[whole] * (1 - _LAST_BITS) or (is_as_good and time < times[whole]):
                    scores[whole], times[whole], shares[whole] = score, time, share
            share = (share - 1) & whole
