"""How long the search runs.

With a time limit the clock decides. Without one, counted work does, so that the plan is the same
on every machine and for any number of threads.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from deadhead.planner.best import Best

_WORK_PER_SECOND = 3e7  # of one crew on an ordinary core; it only sets heat and round length
_ROUND_WORK = 1e6  # a few hundredths of a second, after which the clock and Ctrl-C are heard
_LEAST_ROUND_WORK = 4  # per request, or dealing out the fleet would cost more than the round
LEAST_ROUNDS = 60  # so that cooling is smooth, and any two vehicles often share a crew
_MOST_SECONDS = 0.25  # per request: a small problem has no use for a long limit


class Budget:
    """The work that is left to each crew, which stages of the search spend round by round."""

    def __init__(
        self, best: Best, work: float, bound_seconds: float, rounds: int = LEAST_ROUNDS
    ) -> None:
        """`work` is the total if there is no time limit.

        While requests are unassigned, `bound_seconds` are kept back to prove a bound for the rest.
        """
        self._best, self._run = best, best.run
        self._work_left, self._bound_seconds = work, bound_seconds
        self._rounds = rounds
        self.is_clocked = math.isfinite(best.run.time_limit)

    @property
    def left(self) -> float:
        if self._run.expired() or self._best.is_good_enough:
            return 0.0
        work = self._seconds_left() * _WORK_PER_SECOND if self.is_clocked else self._work_left
        return max(work, 0.0)

    @contextmanager
    def extra(self, times: float, most: float) -> Iterator[float]:
        """Give one stage so many times what is left on top, unless the clock decides."""
        before, work = self._work_left, 0.0 if self.is_clocked else min(times * self.left, most)
        self._work_left += work
        yield work
        self._work_left = min(self._work_left, before)

    def round_work(self, work: float, haste: int = 1) -> int:
        """Return the length of a round in a stage of so much work. `haste` divides it."""
        step = math.ceil(min(work / self._rounds, _ROUND_WORK) / haste)
        return max(step, _LEAST_ROUND_WORK * self._best.problem.request_count)

    def spend(self, work: float, step: int) -> Iterator[float]:
        """Yield the share of a stage that is behind, before each of its rounds."""
        run, began, seconds = self._run, self._run.seconds, work / _WORK_PER_SECOND
        progress, rounds = 0.0, 0
        while progress < 1 and work > 0 and not (run.expired() or self._best.is_good_enough):
            yield progress
            rounds, self._work_left = rounds + 1, self._work_left - step
            if self.is_clocked:  # count half of the next round, so as not to overrun with it
                progress = (run.seconds - began) * (1 + 0.5 / rounds) / seconds
            else:
                progress = rounds * step / work

    def _seconds_left(self) -> float:
        run, best = self._run, self._best
        kept = 0.01
        if best.standing.unassigned:
            kept = min(self._bound_seconds / run.time_limit + 0.03, 0.3)
        left = (1 - kept) * run.time_limit - run.seconds
        return min(left, _MOST_SECONDS * best.problem.request_count)
