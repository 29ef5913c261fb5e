"""A quick re-plan of routes that were searched before, in which the work goes with what is new."""

import math
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.excerpt import Excerpt
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.planner.best import Best
from deadhead.planner.bounds.travel import Bounds
from deadhead.planner.first_plan import SCAN_WORK, insertion_order
from deadhead.planner.objectives import TRAVEL_TIME
from deadhead.planner.pipeline import fill_last_gaps
from deadhead.planner.proving import bounds_afresh
from deadhead.planner.rush import foresee
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.schedule import Annealer
from deadhead.planner.search.vicinity import find_vicinity, no_vicinity, points_around
from deadhead.planner.stability import Stability
from deadhead.run import Run

_LEAST_WORK, _WORK_PER_REQUEST = 1e6, 1.2e5  # for each crew, and each request that needs a place
_MOST_WAITING = 300  # with more, the usual steps take hardly longer
_ROUNDS = 12  # each costs milliseconds in Python
_LARGE = 3000  # requests, above which only the routes near the waiting ones are searched
_NEAR_POINTS = 32  # around either end of a waiting request, whose routes those are


class TouchUp(NamedTuple):
    best: Best
    start: Routes
    kept: Routes  # what of it can still be driven
    waiting: Ints

    @staticmethod
    def of(best: Best, start: Routes) -> "TouchUp | None":
        """Return None if there is too much to do, or if the user has asked for more."""
        if best.objective is not TRAVEL_TIME or best.run.time_limit < math.inf:
            return None
        draft = _plain_draft(best.problem, start, best.run)
        if len(draft.unassigned) > _MOST_WAITING:
            return None
        return TouchUp(best, start, draft.routes(), draft.unassigned)

    def plan(self, best_pace: Floats) -> tuple[bool, Bounds | None]:
        """Tell whether each request left out has been tried in every gap.

        A local search leaves a thread free, and then the bounds for all requests come with it.
        """
        best, problem, run, bounds = self.best, self.best.problem, self.best.run, None
        with run.phase("search"):
            if problem.request_count <= _LARGE:
                routes = _improved(problem, self.start, self.kept, run)
            else:
                routes, bounds = run.together(
                    self._improved_nearby, lambda: quick_bounds(problem, best_pace, run)
                )
            is_thorough = True
            if len(routes.requests) < problem.request_count:
                draft = _plain_draft(problem, routes, run)
                is_thorough, routes = fill_last_gaps(draft, run), draft.routes()
            best.offer_routes(routes)
        return is_thorough, bounds

    def _improved_nearby(self) -> Routes:
        problem, kept, run = self.best.problem, self.kept, self.best.run
        if not len(self.waiting):
            return kept
        vehicles = self._vehicles_nearby()
        is_inside = np.isin(kept.vehicles, vehicles)
        requests = np.union1d(kept.requests[is_inside], self.waiting)
        part = Excerpt(problem, requests, vehicles, np.arange(len(problem.chargers)))
        start = part.narrowed(self.start)
        new = part.widened(_improved(part.problem, start, part.narrowed(kept), run))
        others = kept.recharges[~np.isin(kept.recharges["vehicle"], vehicles)]
        return Routes.from_visits(
            problem.vehicle_count,
            np.append(kept.vehicles[~is_inside], new.vehicles),
            np.append(kept.requests[~is_inside], new.requests),
            np.append(others, new.recharges),
        )

    def _vehicles_nearby(self) -> Ints:
        problem, kept, start = self.best.problem, self.kept, self.start
        carriers = np.full(problem.request_count, NONE)
        carriers[start.requests], carriers[kept.requests] = start.vehicles, kept.vehicles
        owners = np.concatenate((carriers, carriers, np.arange(problem.vehicle_count)))
        points = points_around(problem, self.waiting, _NEAR_POINTS, self.best.run)
        found = owners[points], carriers[self.waiting], problem.requests["vehicle"][self.waiting]
        return np.setdiff1d(np.concatenate(found), [NONE])


def quick_bounds(problem: Problem, best_pace: Floats, run: Run) -> Bounds:
    """Return bounds that take about as long as the touch-up did."""
    rough = problem.request_count > _LARGE
    return bounds_afresh(problem, TRAVEL_TIME, best_pace, run, is_touch_up=True, rough=rough)


def _plain_draft(problem: Problem, routes: Routes, run: Run) -> Draft:
    """It knows no neighbours, which for a large problem would take longer than all else."""
    draft = Draft(problem, no_vicinity(problem), run)
    draft.load(routes)
    return draft


def _improved(problem: Problem, start: Routes, kept: Routes, run: Run) -> Routes:
    """Insert the requests that have no place, and search most where they went."""
    vicinity = find_vicinity(problem, run, 1.0)
    draft = Draft(problem, vicinity, run)
    draft.hold_to(
        Stability.of(problem, start, vicinity.spacing), foresight := foresee(problem, run)
    )
    draft.load(kept)
    waiting = insertion_order(draft, draft.unassigned)
    draft.insert(waiting, run, math.inf, SCAN_WORK)
    if not foresight:
        carriers = draft.requests["vehicle"][waiting]
        draft.pressed[carriers[carriers != NONE]] = True
    best = Best(problem, run.unwatched(), TRAVEL_TIME, 0.0)
    best.offer(draft.standing, draft.routes)
    work = _LEAST_WORK + _WORK_PER_REQUEST * len(waiting)
    if len(best.routes.requests):
        annealer = Annealer(best, vicinity.spacing, work, 0.0, _ROUNDS)
        annealer.anneal(draft, warmth=1.0 if foresight else 0.2)
    return best.routes
