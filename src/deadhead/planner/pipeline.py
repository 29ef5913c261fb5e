"""The steps of `auto`, in order, for requests that could each be served alone."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import reduce

from deadhead.kernels.arrays import Floats
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.planner.best import Best
from deadhead.planner.bounds.travel import plain_bounds, priced_bounds, stretches
from deadhead.planner.first_plan import FirstPlans, first_sorties, wants_sorties
from deadhead.planner.matching.matcher import Matching
from deadhead.planner.objectives import TRAVEL_TIME
from deadhead.planner.pairs import Pairs, has_tight_times, is_worth_pairing, tolled_bounds
from deadhead.planner.paper_starts import FACTOR, tree_bound, try_the_paper
from deadhead.planner.peaks import lower_peak
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.effort import effort_factor
from deadhead.planner.search.schedule import Annealer
from deadhead.planner.search.vicinity import find_vicinity
from deadhead.planner.shedding import shed_vehicles
from deadhead.planner.tightening import LARGEST_SHARE, seconds_to_tighten, tighten
from deadhead.run import OutOfTime, Run

# Without a time limit, each crew of the search does this much work times the root of the requests.
_WORK_WITH_LIMITS, _WORK_WITHOUT = 1e6, 1e5
_MOST_WORK, _MOST_WORK_PER_REQUEST = 1.1e8, 600  # whichever is more: seconds, for most problems
# Each of these ties requests to vehicles, so that more moves fail, and adds that much work again.
_TIES = {"needs", "vehicle", "break_length", "max_requests", "end"}
# More requests, this close to the bound, get no search unasked: it would gain under 0.02%.
_SMALL, _CLOSE = 500, 0.003
_CLOSE_ON_NETWORK = 0.01  # where the search is far slower, and the gap mostly the bound's
_LARGE, _ROUGH_GAP = 5000, 0.01  # more requests, if this gap will do, first get a rough matching
# With less time left for each request, the quicker bound is the safer bet. With limits that holds
# for twice the time, since the first plan is still to be made.
_BOUND_SECONDS = 5e-5
_FULL_SCAN = 1 << 60  # more work than any scan takes
_MOST_GAPS = 500_000_000  # tried in the last look for room: some ten seconds
_PAIR_UNTIL, _PAIR_TIGHT_UNTIL = 0.4, 0.65  # of a time limit; with tight times, pairs are the plan
_WEAK_BOUND = 0.5  # a gap at which, despite limits, the paper's bounds are worth a try


class Pipeline:
    def __init__(self, best: Best, best_pace: Floats) -> None:
        self._best, self._best_pace = best, best_pace
        self._problem, self._run = best.problem, best.run
        self._pricing_seconds = 0.0
        self.factor: float | None = None
        self.is_tightened = False
        self.is_thorough = True  # whether each request left out has been tried in every gap

    def plan(self, start: Routes | None) -> None:
        problem, best = self._problem, self._best
        best.prove(plain_bounds(problem, best.objective, self._best_pace))
        if best.objective is TRAVEL_TIME and problem.is_free and start is None:
            self._plan_freely()
        else:
            self._plan_within_limits(start)

    def _plan_freely(self) -> None:
        """Any routes can be driven, so the matching's are a plan as they are."""
        best, run = self._best, self._run
        if best.wanted_gap >= _ROUGH_GAP and self._problem.request_count > _LARGE:
            self._offer_matching(self._match(until=0.8, rough=True))
            if best.is_good_enough and best.gap < FACTOR - 1:
                return
        matching = self._match(until=0.8)
        self._offer_matching(matching)
        for routes in self._paired_routes(matching, _PAIR_UNTIL):
            if len(routes.requests) == self._problem.request_count:
                best.offer_routes(routes)
        self.factor = try_the_paper(best)
        close = _CLOSE_ON_NETWORK if self._problem.space.is_network else _CLOSE
        is_settled = self._problem.request_count > _SMALL and best.gap < close
        if best.is_good_enough or run.expired(0.85) or (is_settled and run.time_limit == math.inf):
            return
        self._tighten_in_time()
        with run.phase("search"):
            first_plans = self._first_plans(matching, 0.9)
            if not run.expired(0.9):
                annealer = self._annealer(first_plans, _WORK_WITHOUT * min(1 + 100 * best.gap, 3))
                warmth = min(0.1 + 10 * best.gap, 1.0)
                annealer.anneal(first_plans.loaded(best.routes), warmth=warmth)

    def _offer_matching(self, matching: Matching) -> None:
        with self._run.phase("patching"):
            routes, _ = self._run.together(
                lambda: matching.routes(0.95), lambda: self._prove(matching)
            )
            self._best.offer_routes(routes)

    def _plan_within_limits(self, start: Routes | None) -> None:
        best, run = self._best, self._run
        matching = self._match(until=0.3)
        with run.phase("first plan"):
            first_plans = self._prove_and_prepare(matching, is_fresh=start is None)
        self._pricing_seconds = run.seconds
        is_tight = has_tight_times(self._problem, self._best_pace)
        until = _PAIR_TIGHT_UNTIL if is_tight else _PAIR_UNTIL
        paired = self._paired_routes(matching, until, is_replan=start is not None)
        self._pricing_seconds += min(run.seconds - self._pricing_seconds, 0.1 * run.time_limit)
        with run.phase("first plan"):
            if start is not None:
                drafts = [first_plans.repaired(start)]
            elif best.objective.peak:
                drafts = first_plans.spread(paired)
            else:
                drafts = first_plans.fresh(paired=paired)
            draft = reduce(self._better, drafts)
            best.offer(draft.standing, draft.routes)
            del drafts
        is_weak = best.objective is TRAVEL_TIME and _WEAK_BOUND < best.gap < math.inf
        if is_weak and not draft.has_windows and not run.expired(0.5):
            self._try_tree_bound()
        self._tighten_in_time()
        with run.phase("search"):
            ties = 1 + len(self._problem.limits & _TIES)
            factor = effort_factor(best, draft, ties)
            annealer = self._annealer(first_plans, _WORK_WITH_LIMITS * ties, factor)
            if best.objective.peak:
                lower_peak(best, first_plans, annealer, start)
            elif draft.vehicles["fee"].any():
                shed_vehicles(best, first_plans, annealer, start)
            else:
                annealer.anneal(draft, warmth=1.0 if start is None else 0.2)
            if best.standing.unassigned:
                draft = first_plans.loaded(best.routes, start)
                self.is_thorough = fill_last_gaps(draft, run)
                best.offer(draft.standing, draft.routes)

    def _prove_and_prepare(self, matching: Matching, is_fresh: bool) -> FirstPlans:
        """Sorties need no neighbours and are most of the plan, so they don't wait for them."""
        problem, run = self._problem, self._run
        if not (is_fresh and wants_sorties(problem, self._best.objective)):
            return run.together(
                lambda: self._prove(matching), lambda: self._first_plans(matching, 0.6)
            )[1]

        def prepare() -> FirstPlans:
            self._prove(matching)
            return self._first_plans(matching, 0.9)

        sorties, first_plans = run.together(
            lambda: first_sorties(problem, self._best_pace, run), prepare
        )
        return replace(first_plans, sorties=sorties)

    def _tighten_in_time(self) -> None:
        """The search uses up a time limit, so the bound goes first if it knows what is served."""
        if self._run.time_limit == math.inf:
            return
        if self._best.standing.unassigned:
            self._pricing_seconds += seconds_to_tighten(self._best)
        else:
            tighten(self._best, until=LARGEST_SHARE)
            self.is_tightened = True

    def _paired_routes(
        self, matching: Matching, until: float, is_replan: bool = False
    ) -> list[Routes]:
        """Match request by request, where that pays, and prove what that shows."""
        problem, best, run = self._problem, self._best, self._run
        if best.is_good_enough or run.expired(until):
            return []
        if not is_worth_pairing(problem, self._best_pace, matching, run, is_replan):
            best.prove(tolled_bounds(problem, self._best_pace, best.bounds))
            return []
        with run.phase("matching"):
            pairs = Pairs(problem, best.objective, self._best_pace, matching, run, until)
            best.prove(pairs.bounds)
            return pairs.routes(until + 0.1)

    def _try_tree_bound(self) -> None:
        """Trees can only beat the matching where loads are short next to the legs between them."""
        if self._problem.has_short_loads(self._best.standing.total_time):
            tree_bound(self._best)

    def _better(self, one: Draft, other: Draft) -> Draft:
        return other if self._best.prefers(other.standing, one.standing) else one

    def _match(self, until: float, rough: bool = False) -> Matching:
        with self._run.phase("matching"):
            stretch = stretches(self._problem, uses_all=bool(self._best.objective.peak))
            return Matching(self._problem, stretch, self._run, until, rough)

    def _prove(self, matching: Matching) -> None:
        problem, run = self._problem, self._run
        with suppress(OutOfTime):
            run.check()
            needed = _BOUND_SECONDS * problem.request_count * (2 if problem.limits else 1)
            hurried = run.time_limit - run.seconds < needed
            objective, quotes = self._best.objective, matching.quotes(hurried)
            self._best.prove(priced_bounds(problem, objective, quotes, self._best_pace, run))

    def _first_plans(self, matching: Matching, until: float) -> FirstPlans:
        vicinity = find_vicinity(self._problem, self._run, until)
        return FirstPlans(self._problem, matching, vicinity, self._run, self._best.objective)

    def _annealer(self, first_plans: FirstPlans, effort: float, factor: float = 1.0) -> Annealer:
        count = self._problem.request_count
        work = min(effort * math.sqrt(count), max(_MOST_WORK, _MOST_WORK_PER_REQUEST * count))
        spacing = first_plans.vicinity.spacing
        return Annealer(self._best, spacing, factor * work, self._pricing_seconds)


def repair(problem: Problem, routes: Routes, run: Run) -> tuple[Routes, bool]:
    """Return routes that can be driven, and whether every gap was tried for those left out."""
    draft = Draft(problem, find_vicinity(problem, run, 1.0), run)
    draft.load(routes)
    draft.insert(draft.unassigned, run, math.inf, problem.request_count + problem.vehicle_count)
    is_thorough = fill_last_gaps(draft, run)
    return draft.routes(), is_thorough


def fill_last_gaps(draft: Draft, run: Run) -> bool:
    """Try each unassigned request in every gap, until none fits. Tell whether that was reached."""
    while len(waiting := draft.sift(draft.unassigned)):
        left_out, most = len(draft.unassigned), _MOST_GAPS // len(draft.stops) + 1
        if len(draft.insert(waiting[:most], run, 1.0, _FULL_SCAN)) or len(waiting) > most:
            return False
        if len(draft.unassigned) == left_out:
            break
    return True
