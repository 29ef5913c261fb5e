"""The stages of the search, and how it cools."""

import math
from collections.abc import Callable
from functools import partial

from deadhead.planner.best import Best
from deadhead.planner.search import tactics
from deadhead.planner.search.budget import LEAST_ROUNDS, Budget
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.lateness.squeezing import could_squeeze, squeeze
from deadhead.planner.search.rounds import Round, deal, work_through
from deadhead.planner.search.tours.stages import asymmetry, long_routes, reorder_as_tours

_WORK_PER_COOLING = 2e6  # per request; more is better spent on reheating
_VEHICLES_PER_CREW = 8  # in use; a crew with fewer would lack partners to swap with
_REQUESTS_PER_CREW = 150  # with fewer, two whole searches do better than two halves of one
_REQUESTS_PER_EXTRA_CREW = 10_000  # each further crew splits the partners of all
_TOUR_SHARE = 0.2  # of the work, both before a fleet's cooling and after it
_SHORT_LOADS = 1.0  # the `asymmetry` up to which a fleet gains from tours
# Of the work, while requests are left out: first for the usual moves, and then for lateness.
_PLACING_SHARE, _SQUEEZING_SHARE = 0.06, 0.35
_EXTRA_SQUEEZING = 4, 4e7  # times the work, up to about a second: a small problem has too little
# With more left out than 3 and such a share, before or after placing, the fleet is just too small.
_FEW_WAITING, _BEFORE_PLACING, _AFTER_PLACING = 3, 0.2, 0.05

Steer = Callable[[Draft], bool]


class Annealer:
    """Improves a draft in stages, and offers the result of each round to `best`."""

    def __init__(
        self,
        best: Best,
        spacing: float,
        work: float,
        bound_seconds: float,
        rounds: int = LEAST_ROUNDS,
    ) -> None:
        """`work`, `bound_seconds` and `rounds` are as for a `Budget`."""
        self._best, self._run, self._spacing = best, best.run, spacing
        self._budget = Budget(best, work, bound_seconds, rounds)
        self._has_made_room = False

    def anneal(
        self, draft: Draft, share: float = 1.0, warmth: float = 1.0, steer: Steer | None = None
    ) -> None:
        """Spend a share of what is left. Before each round, `steer` may set rates or end it all.

        Without `steer`, the draft must hold the best plan.
        """
        best, budget = self._best, self._budget
        if not (steer or self._has_made_room):
            self._make_room(draft, share, warmth)
        if steer or not self._has_tours(draft):
            self._cool(draft, share, warmth, steer)
        elif len(draft.vehicles) == 1 and not best.standing.unassigned:
            reorder_as_tours(best, budget, share)
        else:
            reorder_as_tours(best, budget, share * _TOUR_SHARE)
            draft.reload(best.routes)
            self._cool(draft, share * (1 - _TOUR_SHARE), warmth)
            reorder_as_tours(best, budget, share)

    def _make_room(self, draft: Draft, share: float, warmth: float) -> None:
        """Try to serve the last few requests. The draft holds the best plan, before and after."""
        best, budget, count = self._best, self._budget, len(draft.requests)
        # In a rush it would take five times as long, and by the end of the day serve no more.
        if draft.is_rush or not could_squeeze(draft, _FEW_WAITING + _BEFORE_PLACING * count):
            return
        self._has_made_room = True
        self._place(draft, share * _PLACING_SHARE * budget.left, warmth)
        draft.reload(best.routes)
        if budget.left and could_squeeze(draft, _FEW_WAITING + _AFTER_PLACING * count):
            work = share * _SQUEEZING_SHARE * budget.left
            with budget.extra(*_EXTRA_SQUEEZING) as extra:
                squeeze(best, budget, draft, work + extra)
            draft.reload(best.routes)

    def _place(self, draft: Draft, work: float, warmth: float) -> None:
        """Search at the heat at which cooling will start, until all requests are served."""
        budget, crews = self._budget, self._crew_count(draft)
        hot = warmth * tactics.starting_heat(draft, crews * budget.left / len(draft.requests))
        step = budget.round_work(budget.left, haste=2)
        for _ in budget.spend(work, step):
            self._round([draft], crews, tactics.plan_round(draft, self._spacing, hot, 0.0, step))
            if not self._best.standing.unassigned:
                return

    def _has_tours(self, draft: Draft) -> bool:
        """The order of a user's own plan is not thrown over."""
        routes = self._best.routes
        if not draft.is_order_free or draft.move_cost or not len(long_routes(routes)):
            return False
        return len(draft.vehicles) == 1 or asymmetry(draft.problem, routes) < _SHORT_LOADS

    def _cool(self, draft: Draft, share: float, warmth: float, steer: Steer | None = None) -> None:
        count, crews = draft.problem.request_count, self._crew_count(draft)
        drafts = [draft] if crews > 1 else [draft, draft.copy()]
        work = share * self._budget.left
        effort = crews * max(work, 1.0) / count
        hot = warmth * tactics.starting_heat(draft, effort)
        coolings = math.ceil(effort / _WORK_PER_COOLING)
        step = self._budget.round_work(work, haste=4 if steer else 1)
        premiums = tactics.scarcity_premiums(draft)
        for progress in self._budget.spend(work, step):
            phase = progress * coolings % 1
            for each in drafts:
                if steer is None:
                    each.vehicles["rate"] = tactics.rates(each, premiums, phase)
                elif not steer(each):
                    return
            self._round(drafts, crews, tactics.plan_round(draft, self._spacing, hot, phase, step))

    def _round(self, drafts: list[Draft], crews: int, terms: Round) -> None:
        assignments = [assignment for draft in drafts for assignment in deal(draft, crews)]
        self._run.map(partial(work_through, terms=terms), assignments)
        for draft in drafts:
            self._best.offer(draft.standing, draft.routes)

    def _crew_count(self, draft: Draft) -> int:
        """One crew means two separate searches. Only a run on the clock may count its threads."""
        count, in_use = draft.problem.request_count, int(draft.figures["is_used"].sum())
        wanted = 2
        if self._budget.is_clocked:
            wanted = max(min(self._run.threads, count // _REQUESTS_PER_EXTRA_CREW, 16), 2)
        return max(min(wanted, in_use // _VEHICLES_PER_CREW, count // _REQUESTS_PER_CREW), 1)
