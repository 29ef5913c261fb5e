"""First plans that keep every limit: a matched chain cut into shifts, or cheapest insertion."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.model.timetable import make_timetable
from deadhead.planner.bounds.fleet import Demand, capacities
from deadhead.planner.bounds.travel import least_score, stretches
from deadhead.planner.matching.matcher import Matching
from deadhead.planner.objectives import FINISH_TIME, TRAVEL_TIME, Objective
from deadhead.planner.rush import foresee
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.tactics import has_misfits
from deadhead.planner.search.vicinity import Vicinity, has_loose_windows, likely_windows
from deadhead.planner.sorties.tiers import plan_sorties, suit_sorties
from deadhead.planner.stability import Stability
from deadhead.run import Run

# For a request with no gap nearby. A first plan must be whole, so late in a run it is hurried.
SCAN_WORK, _HURRIED_SCAN_WORK = 4000, 200
_CAREFUL_UNTIL = 0.7
_DELAYS = (1.1, 1.4, 3.0, math.inf)  # of a guessed peak, for the requests that miss it
_THINNING = 1.5  # fewer requests lie further apart, so their empty legs are longer
_FEWEST_IN_SORTIES = 0.25  # of the requests: with fewer, the plan would be cheapest insertion's
_FEW_LEFT = 0.1  # of the requests, for insertion to complete sorties with


@dataclass
class FirstPlans:
    problem: Problem
    matching: Matching
    vicinity: Vicinity
    run: Run
    objective: Objective
    sorties: Routes | None = None

    @cached_property
    def chain(self) -> Routes:
        """Routes that ignore the limits. If hours are too few for all, the best bargains' only."""
        problem, run = self.problem, self.run
        with run.phase("patching"):
            routes, travel = self.matching.routes(until=0.5), problem.loaded.sum()
            if not _has_too_few_hours(problem) or run.expired(0.5):
                return routes
            empty_leg = (_distance(problem, routes) - travel) / problem.request_count
            needs = problem.loaded + _THINNING * empty_leg
            order = np.argsort(needs / problem.requests["value"], kind="stable")
            chosen = order[: 1 + np.searchsorted(np.cumsum(needs[order]), _reach(problem))]
            part = problem.take(chosen)
            routes = Matching(part, stretches(part), run, until=0.5).routes(until=0.6)
            return routes.renumbered(chosen)

    def fresh(self, cap: float = math.inf, paired: Sequence[Routes] = ()) -> list[Draft]:
        """Return the starts worth trying, with no vehicle's figure of the objective above a cap."""
        problem = self.problem
        is_chained = has_loose_windows(problem)
        drafts = [self._from_chain(cap)] if is_chained else []
        if not (is_chained and "range" in problem.limits):  # cutting does better
            drafts += [self.loaded(routes) for routes in paired]
        if is_chained:
            may_lose = _may_lose(drafts[0], self.sorties is not None) and not self.run.expired(0.5)
        else:
            may_lose = all(len(draft.unassigned) for draft in drafts)
        if may_lose:
            drafts.append(self._empty(cap))
        self.run.map(self._complete, drafts)
        if np.ptp(problem.requests["value"]) and all(len(draft.unassigned) for draft in drafts):
            drafts.append(self._empty(cap))
            self._complete(drafts[-1], by_value=True)
        return drafts

    def _from_chain(self, cap: float) -> Draft:
        if self.sorties is not None:
            return self.loaded(self.sorties)
        problem, draft = self.problem, self._empty(cap)
        if problem.limits or self.objective is not TRAVEL_TIME:
            draft.cut(self.chain.requests, np.minimum(capacities(problem), problem.loaded.sum()))
        else:
            draft.load(self.chain)
        return draft

    def spread(self, paired: Sequence[Routes] = ()) -> list[Draft]:
        """Return starts that share the work out over the fleet, for a low peak."""
        problem = self.problem
        is_chained = has_loose_windows(problem)
        travel = _distance(problem, self.chain) if is_chained else 1.2 * problem.loaded.sum()
        # Each vehicle loses about a load's length at either end of its route.
        end_legs = np.full(problem.vehicle_count, 2 * problem.loaded.mean())
        cap = least_score(problem, self.objective, Demand(travel, end_legs))
        if self.objective is FINISH_TIME:
            cap = max(cap, float(likely_windows(problem)[0].max()))
        drafts = self.fresh(cap, () if is_chained else paired)
        for draft in drafts:
            for delay in _DELAYS:
                if len(draft.unassigned):
                    draft.cap(cap * delay if delay < math.inf else delay)
                    self._complete(draft)
            draft.cap(math.inf)
        return drafts

    def repaired(self, start: Routes) -> Draft:
        """Keep what still fits of the user's plan, and insert the rest."""
        draft = self.loaded(start, start)
        self._complete(draft)
        return draft

    def loaded(self, routes: Routes, start: Routes | None = None) -> Draft:
        """Return a draft of these routes, in which each change to `start` has a cost."""
        draft = self._empty(math.inf)
        if start is not None:
            foresight = foresee(self.problem, self.run) if self.objective is TRAVEL_TIME else None
            draft.hold_to(Stability.of(self.problem, start, self.vicinity.spacing), foresight)
        draft.load(routes)
        return draft

    def _empty(self, cap: float) -> Draft:
        draft = Draft(self.problem, self.vicinity, self.run, self.objective)
        if cap < math.inf:
            draft.cap(cap)
        return draft

    def _complete(self, draft: Draft, by_value: bool = False) -> None:
        """Try every unassigned request once, however late it is: a first plan must be whole.

        A fleet that has too few hours even for the loads is full already, and can't do better.
        """
        waiting = insertion_order(draft, draft.unassigned, by_value)
        waiting = draft.insert(waiting, self.run, _CAREFUL_UNTIL, SCAN_WORK)
        if not _has_too_few_hours(self.problem) or not draft.standing.total_time:
            draft.insert(waiting, self.run, math.inf, _HURRIED_SCAN_WORK)


def wants_sorties(problem: Problem, objective: Objective) -> bool:
    """A chain strays far from any one home, so batteries do better with rounds of it."""
    is_chained = objective is TRAVEL_TIME and has_loose_windows(problem)
    return is_chained and suit_sorties(problem) and not _has_too_few_hours(problem)


def first_sorties(problem: Problem, best_pace: Floats, run: Run) -> Routes | None:
    routes = plan_sorties(problem, best_pace, run, until=0.6)
    return routes if len(routes.requests) >= _FEWEST_IN_SORTIES * problem.request_count else None


def _reach(problem: Problem) -> float:
    """Return the distance that the whole fleet could cover in its shifts."""
    fleet = problem.fleet
    return float(((fleet["shift_end"] - fleet["shift_start"]) / fleet["pace"]).sum())


def _may_lose(chained: Draft, is_in_sorties: bool) -> bool:
    """Tell whether cheapest insertion might beat a chain, which knows nothing of the limits."""
    problem = chained.problem
    has_times = problem.limits & {"ready", "pickup_by", "dropoff_from", "due"}
    if is_in_sorties and not has_times:  # they know of batteries and payloads
        return len(chained.unassigned) > _FEW_LEFT * problem.request_count
    return bool(has_times or has_misfits(problem) or len(chained.unassigned))


def _has_too_few_hours(problem: Problem, for_loads_times: float = 1.0) -> bool:
    return bool(_reach(problem) < for_loads_times * problem.loaded.sum())


def _distance(problem: Problem, routes: Routes) -> float:
    return float(make_timetable(problem, routes).stops["distance"].sum())


def insertion_order(draft: Draft, requests: Ints, by_value: bool = False) -> Ints:
    """Pinned ones first, since they have the least choice, unless the order is `by_value`."""
    problem = draft.problem
    own, loads = problem.requests[requests], problem.loaded[requests]
    if by_value:
        times = (loads + draft.vicinity.spacing) * np.median(problem.pace)
        keys = [(times + problem.handling[requests]) / own["value"]]
    elif draft.has_windows:
        keys = [draft.requests["closes"][requests], draft.requests["opens"][requests]]
    elif _has_too_few_hours(problem, 1.1):
        keys = [loads]
    else:  # those that need skills, then the heaviest, then the longest
        able = np.searchsorted(np.unique(problem.fleet["payload"]), own["weight"])
        keys = [-loads, -able, own["needs"] == 0]
    return requests[np.lexsort(keys if by_value else [*keys, own["vehicle"] == NONE])]
