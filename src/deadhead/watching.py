"""Tell a program how its plan is coming along, and let it stop the run."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deadhead.run import Progress


class Standing(NamedTuple):
    """What `on_progress` gets. `cost` and `bound` are the objective's, and None until known."""

    phase: str
    cost: float | None = None
    bound: float | None = None
    unassigned: int = 0


def advanced(standing: Standing, progress: Progress) -> Standing:
    """Bring a standing up to date. A report without figures only begins another phase."""
    if progress.total_time is None:
        return standing._replace(phase=progress.phase)
    cost, bound = progress.total_time, progress.lower_bound
    if progress.score is not None:
        cost, bound = progress.score, progress.score_bound
    bound = standing.bound if bound is None else float(bound)
    return Standing(progress.phase, float(cost), bound, int(progress.unassigned))


class Onlooker:
    """Passes a run's reports to the user's function, one at a time, from whichever thread."""

    def __init__(self, listener: Callable[[Standing], object], can_stop: bool) -> None:
        self.stop = threading.Event()
        self._listener, self._can_stop = listener, can_stop
        self._standing = Standing("")
        self._turn = threading.Lock()
        self._failure: BaseException | None = None

    def __call__(self, progress: Progress) -> None:
        if progress.compiling or self._failure:
            return
        with self._turn:
            self._standing = advanced(self._standing, progress)
            try:
                answer = self._listener(self._standing)
            except Exception as error:  # it must not unwind through the planner's threads
                self._failure, answer = error, True
        # What `list.append` or `file.write` returns is no request to stop.
        if self._can_stop and isinstance(answer, bool | np.bool_) and answer:
            self.stop.set()

    def raise_failure(self) -> None:
        if self._failure:
            raise self._failure
