"""The best plan and the best bounds so far, and whether they are close enough to stop."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.model.timetable import make_timetable
from deadhead.planner.bounds.travel import Bounds
from deadhead.planner.objectives import TRAVEL_TIME, Objective, figures_of
from deadhead.run import Run

SAME = 1e-9  # figures that differ by a smaller share count as equal


class Standing(NamedTuple):
    unassigned: int
    lost: float  # their value
    score: float
    total_time: float
    moves: float = 0.0  # what a re-plan pays beside travel: for its changes, and in a rush


class Best:
    """`bounds` are for plans that serve every request of the problem."""

    def __init__(self, problem: Problem, run: Run, objective: Objective, gap: float) -> None:
        self.problem, self.run, self.objective = problem, run, objective
        self.wanted_gap = max(gap, SAME)
        self.routes = Routes.empty(problem.vehicle_count)
        everything = float(problem.requests["value"].sum())
        self.standing = Standing(problem.request_count, everything, 0.0, 0.0)
        self.bounds = Bounds()
        self._worth_of_time = objective.worth_of_time(problem)
        self.least_value = float(problem.requests["value"].min(initial=math.inf))

    @property
    def gap(self) -> float:
        """How far the objective can be above its optimum, as a fraction."""
        if self.standing.unassigned:
            return math.inf
        if self.objective is TRAVEL_TIME:
            return self.travel_gap
        return _excess(self.standing.score, self.bounds.score)

    @property
    def travel_gap(self) -> float:
        return _excess(self.standing.total_time, self.bounds.total_time)

    @property
    def is_good_enough(self) -> bool:
        if self.wanted_gap == SAME:  # the best score leaves ties to break
            return max(self.gap, self.travel_gap) <= SAME
        return self.gap <= self.wanted_gap

    def prefers(self, one: Standing, other: Standing) -> bool:
        if abs(one.lost - other.lost) > value_margin(max(one.lost, other.lost), self.least_value):
            return one.lost < other.lost
        mine, theirs = (each.score + each.moves * self._worth_of_time for each in (one, other))
        if not math.isclose(mine, theirs, rel_tol=SAME):
            return mine < theirs
        return one.total_time + one.moves < other.total_time + other.moves

    def offer(self, standing: Standing, routes: Callable[[], Routes]) -> None:
        if self.prefers(standing, self.standing):
            self.standing, self.routes = standing, routes()
        self._report()  # also without a gain, or a listener could not stop a search that is stuck

    def offer_routes(self, routes: Routes) -> None:
        """Offer routes that are known to break no rule."""
        problem, times, score = self.problem, make_timetable(self.problem, routes), 0.0
        if self.objective is not TRAVEL_TIME:
            score = self.objective.score(problem, figures_of(problem, times))
        lost = np.delete(problem.requests["value"], routes.requests)
        self.offer(Standing(len(lost), float(lost.sum()), score, times.total_time), lambda: routes)

    def prove(self, bounds: Bounds) -> None:
        self.bounds = self.bounds.joined(bounds)
        self._report()

    def _report(self) -> None:
        if not len(self.routes.requests):
            return
        standing, bounds = self.standing, None if self.standing.unassigned else self.bounds
        scores = () if self.objective is TRAVEL_TIME else (standing.score, bounds and bounds.score)
        bound = bounds and bounds.total_time
        self.run.report(standing.total_time, bound, standing.unassigned, *scores)


def value_margin(total: float, least_value: float) -> float:
    """Return how far a sum of values may be from this one, and still count as equal.

    It never hides a whole request: people give one that must be served a value of billions.
    """
    return min(SAME * total, least_value / 2)


def _excess(value: float, bound: float) -> float:
    if value <= bound:
        return 0.0
    return value / bound - 1 if bound > 0 else math.inf
