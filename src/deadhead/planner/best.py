"""The best plan and the best bounds so far, and whether they are close enough to stop."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.model.timetable import make_timetable
from deadhead.planner.bounds import Bounds
from deadhead.run import Run

SAME = 1e-9  # times that differ by a smaller share count as equal


class Standing(NamedTuple):
    unassigned: int
    finish_time: float
    total_time: float
    moves: float = 0.0  # the cost of taking requests from the vehicles of an earlier plan


class Best:
    """`bounds` are for plans that serve every request of the problem."""

    def __init__(self, problem: Problem, run: Run, by_finish: bool, gap: float) -> None:
        self.problem, self.run, self.by_finish = problem, run, by_finish
        self.wanted_gap = max(gap, SAME)
        self.routes = Routes.from_visits(problem.vehicle_count, *np.zeros((2, 0), np.int64))
        self.standing = Standing(problem.request_count, 0.0, 0.0)
        self.bounds = Bounds(0.0, 0.0, 0.0)
        self.is_exact = False  # whether no plan for the same requests has less total time

    @property
    def gap(self) -> float:
        """How far the objective can be above its optimum, as a fraction."""
        if self.standing.unassigned:
            return math.inf
        if self.by_finish:
            return _excess(self.standing.finish_time, self.bounds.finish_time)
        return _excess(self.standing.total_time, self.bounds.total_time)

    @property
    def is_good_enough(self) -> bool:
        if self.by_finish and self.wanted_gap == SAME:  # the earliest finish leaves ties to break
            return max(self.gap, _excess(self.standing.total_time, self.bounds.total_time)) <= SAME
        return self.gap <= self.wanted_gap

    def prefers(self, one: Standing, other: Standing) -> bool:
        if one.unassigned != other.unassigned:
            return one.unassigned < other.unassigned
        sooner, later = (
            each.finish_time + each.moves / self.problem.vehicle_count for each in (one, other)
        )
        if self.by_finish and not math.isclose(sooner, later, rel_tol=SAME):
            return sooner < later
        return one.total_time + one.moves < other.total_time + other.moves

    def offer(self, standing: Standing, routes: Callable[[], Routes]) -> None:
        if self.prefers(standing, self.standing):
            self.standing, self.routes = standing, routes()
            self._report()

    def offer_routes(self, routes: Routes) -> None:
        """Offer routes that are known to break no rule."""
        times = make_timetable(self.problem, routes)
        unassigned = self.problem.request_count - len(routes.requests)
        self.offer(Standing(unassigned, times.finish_time, times.total_time), lambda: routes)

    def prove(self, bounds: Bounds) -> None:
        self.bounds = self.bounds.joined(bounds)
        if len(self.routes.requests):
            self._report()

    def _report(self) -> None:
        bound = None if self.standing.unassigned else self.bounds.total_time
        self.run.report(self.standing.total_time, bound, self.standing.unassigned)


def _excess(value: float, bound: float) -> float:
    if value <= bound:
        return 0.0
    return value / bound - 1 if bound > 0 else math.inf
