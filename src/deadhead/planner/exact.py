"""The optimum of a tiny problem: share the sets of requests out among the vehicles."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats
from deadhead.kernels.jit import kernel
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.model.timetable import make_timetable
from deadhead.planner.best import SAME, value_margin
from deadhead.planner.bounds.travel import Bounds
from deadhead.planner.labels import Router
from deadhead.planner.menu import Menu, Offer
from deadhead.planner.objectives import Objective, figures_of, just_above
from deadhead.planner.stability import Stability
from deadhead.rules import stretch
from deadhead.rules.book import Book, make_book
from deadhead.run import Run

# Each limit is about a second's work.
_MOST_REQUESTS = 12
_MOST_SPLITS = 3e8  # vehicles times 3 to the power of requests
_MOST_HOPS = 3e7  # vehicles times 2 to the power of requests, times chargers squared

_TIE = 1e-14  # scores that differ by a smaller share are the same sum in another order


def is_tiny(problem: Problem) -> bool:
    count, vehicles = int((~problem.requests["is_anchor"]).sum()), problem.vehicle_count
    if count > _MOST_REQUESTS or vehicles * 3**count > _MOST_SPLITS:
        return False
    return vehicles * 2**count * len(problem.chargers) ** 2 <= _MOST_HOPS


def solve_exactly(
    problem: Problem, objective: Objective, run: Run, stability: Stability | None = None
) -> tuple[Routes, Bounds]:
    """Return the best routes and the true minima for their requests, or raise `OutOfTime`.

    With `stability`, the best routes are those whose changes are counted in.
    """
    rules = stretch.binding(problem.limits | objective.implied_limits)
    book = make_book(problem, rules, run)
    menu = Menu(problem, Router(problem, book, rules), objective, stability)
    quickest, best, chosen = _share_out(menu, run)
    if objective.peak:
        routes, served = _at_least_peak(menu, book, run, best.scores[best.best_set()])
    else:
        routes, served = menu.routes(chosen.shares, chosen.best_set()), chosen.best_set()
    return routes, Bounds(float(quickest.times[served]), 0.0, float(best.scores[served]))


class _Sharing:
    """For each set of requests: its least score and then time, and each vehicle's share of it."""

    def __init__(self, menu: Menu, is_peak: bool) -> None:
        self._menu, self._is_peak = menu, is_peak
        self.scores, self.times = np.full((2, 1 << len(menu.requests)), np.inf)
        self.scores[0] = self.times[0] = 0.0
        self.shares = np.zeros((menu.problem.vehicle_count, len(self.times)), np.int16)

    def add(self, vehicle: int, offer: Offer) -> None:
        _add_vehicle(self.scores, self.times, *offer, self._is_peak, self.shares[vehicle])

    def best_set(self) -> int:
        """Return the set that loses the least value, and then has the least score and time."""
        menu, sets = self._menu, np.flatnonzero(np.isfinite(self.times))
        values = menu.problem.requests["value"][menu.requests]
        lost = (1 - menu.members[sets]) @ values
        sets = sets[lost <= lost.min() + value_margin(lost.min(), values.min(initial=np.inf))]
        sets = sets[self.scores[sets] <= self.scores[sets].min() * (1 + SAME)]
        return int(sets[self.times[sets].argmin()])


class _Sharings(NamedTuple):
    quickest: _Sharing  # with the least time
    best: _Sharing  # with the least score
    steadiest: _Sharing  # likewise with the changes counted in; for a peak, with the least time


def _share_out(menu: Menu, run: Run) -> _Sharings:
    objective, quickest = menu.objective, _Sharing(menu, is_peak=False)
    has_score = objective.peak or np.any(objective.tariff(menu.problem))
    best = _Sharing(menu, bool(objective.peak)) if has_score else quickest
    plain = quickest if objective.peak else best
    steadiest = _Sharing(menu, is_peak=False) if menu.stability else plain
    for vehicle in range(menu.problem.vehicle_count):
        run.check(0.5)
        offer = menu.offer(vehicle)
        quickest.add(vehicle, offer._replace(scores=np.zeros(len(offer.times))))
        if best is not quickest:
            best.add(vehicle, offer)
        if steadiest is not plain:
            steadiest.add(vehicle, menu.steadiest(vehicle, offer)[0])
    return _Sharings(quickest, best, steadiest)


def _at_least_peak(menu: Menu, book: Book, run: Run, peak: float) -> tuple[Routes, int]:
    """Return the quickest routes under the least peak, or steadier ones if they pay better."""
    caps = book.vehicles[menu.objective.capped_field]
    limits, problem = caps.copy(), menu.problem

    def under(cap: float) -> tuple[Routes, int]:
        caps[:] = np.minimum(limits, just_above(cap))
        chosen = _share_out(menu, run).steadiest
        return menu.routes(chosen.shares, chosen.best_set()), chosen.best_set()

    lowest, stability = under(peak), menu.stability
    if stability is None or not stability.costs(lowest[0]).any():
        return lowest
    worth = menu.objective.worth_of_time(problem)

    def merit(choice: tuple[Routes, int]) -> float:
        figures = figures_of(problem, make_timetable(problem, choice[0]))
        return menu.objective.score(problem, figures) + worth * stability.costs(choice[0]).sum()

    return min(lowest, under(merit(lowest)), key=merit)


@kernel
def _add_vehicle(
    scores: Floats,
    times: Floats,
    own_scores: Floats,
    own_times: Floats,
    is_peak: bool,
    shares: NDArray[np.int16],
) -> None:
    for whole in range(len(scores) - 1, -1, -1):
        idle, share = own_scores[0], whole
        scores[whole] = max(scores[whole], idle) if is_peak else scores[whole] + idle
        times[whole] += own_times[0]
        while share:
            time = times[whole - share] + own_times[share]
            if time < np.inf:
                rest, own = scores[whole - share], own_scores[share]
                score = max(rest, own) if is_peak else rest + own
                is_as_good = score <= scores[whole] * (1 + _TIE)
                if score < scores[whole] * (1 - _TIE) or (is_as_good and time < times[whole]):
                    scores[whole], times[whole], shares[whole] = score, time, share
            share = (share - 1) & whole
