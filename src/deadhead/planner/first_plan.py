"""First plans that keep every limit: a matched chain cut into shifts, or cheapest insertion."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from deadhead.kernels.arrays import Ints
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.model.timetable import make_timetable
from deadhead.planner.bounds import earliest_finish, stretches
from deadhead.planner.matching.matcher import Matching
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.vicinity import Vicinity, has_loose_windows
from deadhead.run import Run

_SCAN_WORK, _HURRIED_SCAN_WORK = 4000, 200
_CAREFUL_UNTIL = 0.7
_SMALL = 5000  # requests, up to which every kind of start is tried
_DELAYS = (1.1, 1.4, 3.0, math.inf)  # of a guessed finish time, for the requests that miss it
_THINNING = 1.5  # fewer requests lie further apart, so their empty legs are longer
_MOVE_COST = 0.25  # of the mean time per request: what moving one must save to "clearly pay"


@dataclass
class FirstPlans:
    problem: Problem
    matching: Matching
    vicinity: Vicinity
    run: Run
    by_finish: bool

    @cached_property
    def chain(self) -> Routes:
        """Routes that ignore the limits. If hours are too few for all, the short requests' only."""
        problem, run = self.problem, self.run
        with run.phase("patching"):
            routes, travel = self.matching.routes(until=0.5), problem.loaded.sum()
            if _reach(problem) >= travel or run.expired(0.5):
                return routes
            empty_leg = (_distance(problem, routes) - travel) / problem.request_count
            shortest = np.argsort(problem.loaded, kind="stable")
            needs = np.cumsum(problem.loaded[shortest] + _THINNING * empty_leg)
            chosen = shortest[: 1 + np.searchsorted(needs, _reach(problem))]
            part = problem.take(chosen)
            routes = Matching(part, stretches(part), run, until=0.5).routes(until=0.6)
            return routes._replace(requests=chosen[routes.requests])

    def fresh(self, horizon: float = math.inf) -> list[Draft]:
        """Return the starts worth trying, with all work done by the horizon."""
        problem, drafts = self.problem, []
        is_chained = has_loose_windows(problem)
        if is_chained:
            drafts.append(self._empty(horizon))
            if problem.limits or self.by_finish:
                drafts[0].cut(self.chain.requests)
            else:
                drafts[0].load(self.chain)
        misfits = problem.limits & {"ready", "due", "payload", "range"}
        is_worth_it = misfits or problem.request_count <= _SMALL or len(drafts[0].unassigned)
        if not is_chained or (is_worth_it and not self.run.expired(0.5)):
            drafts.append(self._empty(horizon))
        self.run.map(self._complete, drafts)
        return drafts

    def spread(self) -> list[Draft]:
        """Return starts that share the work out over the fleet, so that it is done early."""
        problem = self.problem
        travel = (
            _distance(problem, self.chain)
            if has_loose_windows(problem)
            else 1.2 * problem.loaded.sum()
        )
        # Each vehicle loses about a load's length at either end of its route.
        horizon = earliest_finish(
            problem, travel, np.full(problem.vehicle_count, 2 * problem.loaded.mean())
        )
        horizon = max(horizon, float(problem.requests["ready"].max()))
        drafts = self.fresh(horizon)
        for draft in drafts:
            for delay in _DELAYS:
                if len(draft.unassigned):
                    draft.set_shift_ends(horizon * delay if delay < math.inf else delay)
                    self._complete(draft)
            draft.set_shift_ends(math.inf)
        return drafts

    def repaired(self, start: Routes) -> Draft:
        """Keep what still fits of the user's plan, and insert the rest."""
        draft = self.loaded(start, start)
        self._complete(draft)
        return draft

    def loaded(self, routes: Routes, start: Routes | None = None) -> Draft:
        """Return a draft of these routes, in which leaving the vehicles of `start` has a cost."""
        draft = self._empty(math.inf)
        if start is not None:
            draft.requests["home"][start.requests] = start.vehicles
            draft.move_cost = _MOVE_COST * self._time_per_request
        draft.load(routes)
        return draft

    @cached_property
    def _time_per_request(self) -> float:
        distance = self.problem.loaded.mean() + self.vicinity.spacing
        return float(distance * np.median(self.problem.pace))

    def _empty(self, horizon: float) -> Draft:
        draft = Draft(self.problem, self.vicinity.near, self.run.seed, self.by_finish)
        if horizon < math.inf:
            draft.set_shift_ends(horizon)
        return draft

    def _complete(self, draft: Draft) -> None:
        """Try every unassigned request once, however late it is: a first plan must be whole.

        A fleet that has too few hours even for the loads is full already, and can't do better.
        """
        waiting = _insertion_order(draft, draft.unassigned)
        waiting = draft.insert(waiting, self.run, _CAREFUL_UNTIL, _SCAN_WORK)
        if _reach(self.problem) >= self.problem.loaded.sum() or not draft.standing.total_time:
            draft.insert(waiting, self.run, math.inf, _HURRIED_SCAN_WORK)


def _reach(problem: Problem) -> float:
    """Return the distance that the whole fleet could cover in its shifts."""
    fleet = problem.fleet
    return float(((fleet["shift_end"] - fleet["shift_start"]) / fleet["pace"]).sum())


def _distance(problem: Problem, routes: Routes) -> float:
    return float(make_timetable(problem, routes).stops["distance"].sum())


def _insertion_order(draft: Draft, requests: Ints) -> Ints:
    """By the clock if there are windows. Else heavy ones first, or short ones if hours are few."""
    problem, stops = draft.problem, draft.requests[requests]
    if draft.has_windows:
        return requests[np.lexsort((stops["due"], stops["ready"]))]
    if _reach(problem) < 1.1 * problem.loaded.sum():
        return requests[np.argsort(stops["load"], kind="stable")]
    able = np.searchsorted(np.unique(problem.fleet["payload"]), stops["weight"])
    return requests[np.lexsort((-stops["load"], -able))]
