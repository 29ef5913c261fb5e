"""How long the search runs and how it cools.

With a time limit the clock decides. Without one, counted work does, so that the plan is the same
on every machine and for any number of threads.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

from deadhead.planner.best import Best
from deadhead.planner.search import tactics
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.rounds import Round, deal, work_through

_WORK_PER_SECOND = 3e7  # of one crew on an ordinary core; it only sets heat and round length
_ROUND_WORK = 1e6  # a few hundredths of a second, after which the clock and Ctrl-C are heard
_LEAST_ROUND_WORK = 4  # per request, or dealing out the fleet would cost more than the round
_LEAST_ROUNDS = 60  # so that cooling is smooth, and any two vehicles often share a crew
_WORK_PER_COOLING = 2e6  # per request; more is better spent on reheating
_MOST_SECONDS = 0.25  # per request: a small problem has no use for a long limit
_VEHICLES_PER_CREW = 8  # in use; a crew with fewer would lack partners to swap with
_REQUESTS_PER_CREW = 150  # with fewer, two whole searches do better than two halves of one
_REQUESTS_PER_EXTRA_CREW = 10_000  # each further crew splits the partners of all


class Annealer:
    """Improves a draft in stages, and offers the result of each round to `best`."""

    def __init__(self, best: Best, spacing: float, work: float, bound_seconds: float) -> None:
        """`work` is each crew's total if there is no time limit.

        While requests are unassigned, `bound_seconds` are kept back to prove a bound for the rest.
        """
        self._best, self._run, self._spacing = best, best.run, spacing
        self._work_left, self._bound_seconds = work, bound_seconds
        self._is_clocked = math.isfinite(best.run.time_limit)

    def anneal(
        self,
        draft: Draft,
        share: float = 1.0,
        warmth: float = 1.0,
        steer: Callable[[Draft], bool] | None = None,
    ) -> None:
        """Spend a share of what is left. Before each round, `steer` may set rates or end it all."""
        count, crews = draft.problem.request_count, self._crew_count(draft)
        drafts = [draft] if crews > 1 else [draft, draft.copy()]
        left = self._seconds_left() * _WORK_PER_SECOND if self._is_clocked else self._work_left
        work = share * left
        effort = crews * max(work, 1.0) / count
        hot = warmth * tactics.starting_heat(draft, effort)
        coolings = math.ceil(effort / _WORK_PER_COOLING)
        step = math.ceil(min(work / _LEAST_ROUNDS, _ROUND_WORK) / (4 if steer else 1))
        step = max(step, _LEAST_ROUND_WORK * count)
        premiums = tactics.scarcity_premiums(draft)
        for progress in self._progress(work, step):
            phase = progress * coolings % 1
            for each in drafts:
                if steer is None:
                    each.vehicles["rate"] = tactics.rates(each, premiums, phase)
                elif not steer(each):
                    return
            self._round(drafts, crews, tactics.plan_round(draft, self._spacing, hot, phase, step))

    def _progress(self, work: float, step: int) -> Iterator[float]:
        """Yield the share of a stage that is behind, before each of its rounds."""
        run, began, seconds = self._run, self._run.seconds, work / _WORK_PER_SECOND
        progress, rounds = 0.0, 0
        while progress < 1 and work > 0 and not (run.expired() or self._best.is_good_enough):
            yield progress
            rounds, self._work_left = rounds + 1, self._work_left - step
            if self._is_clocked:  # count half of the next round, so as not to overrun with it
                progress = (run.seconds - began) * (1 + 0.5 / rounds) / seconds
            else:
                progress = rounds * step / work

    def _round(self, drafts: list[Draft], crews: int, terms: Round) -> None:
        assignments = [assignment for draft in drafts for assignment in deal(draft, crews)]
        self._run.map(partial(work_through, terms=terms), assignments)
        for draft in drafts:
            self._best.offer(draft.standing, draft.routes)

    def _seconds_left(self) -> float:
        run, best = self._run, self._best
        kept = 0.01
        if best.standing.unassigned:
            kept = min(self._bound_seconds / run.time_limit + 0.03, 0.3)
        left = (1 - kept) * run.time_limit - run.seconds
        return min(left, _MOST_SECONDS * best.problem.request_count)

    def _crew_count(self, draft: Draft) -> int:
        """One crew means two separate searches. Only a run on the clock may count its threads."""
        count, in_use = draft.problem.request_count, int(draft.figures["is_used"].sum())
        wanted = 2
        if self._is_clocked:
            wanted = max(min(self._run.threads, count // _REQUESTS_PER_EXTRA_CREW, 16), 2)
        return max(min(wanted, in_use // _VEHICLES_PER_CREW, count // _REQUESTS_PER_CREW), 1)
