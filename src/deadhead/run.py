"""One planning run's clock, threads, seed and progress, shared by every method."""

import copy
import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from deadhead.kernels.compiling import COMPILING

Item = TypeVar("Item")
Result = TypeVar("Result")


class OutOfTime(Exception):
    """A step that is useless unless finished was given up."""


@dataclass(frozen=True)
class Progress:
    phase: str
    total_time: float | None = None
    lower_bound: float | None = None
    unassigned: int = 0
    compiling: bool = False
    score: float | None = None  # the objective's own figure, where that is not `total_time`
    score_bound: float | None = None


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass
class Run:
    """The clock starts when the run is made. Setting `interrupt` asks for the best plan so far."""

    seed: int = 0
    threads: int = field(default_factory=available_cores)
    time_limit: float = math.inf
    on_progress: Callable[[Progress], None] | None = None
    interrupt: threading.Event = field(default_factory=threading.Event)
    phase_seconds: dict[str, float] = field(default_factory=dict, init=False)
    _began: float = field(default_factory=COMPILING.clock, init=False)
    _phase: str = field(default="", init=False)

    def __post_init__(self) -> None:
        self.time_limit = max(self.time_limit, 1e-9)  # steps get shares of it, so it can't be 0

    @property
    def seconds(self) -> float:
        return COMPILING.clock() - self._began

    def unwatched(self) -> "Run":
        """Return the same run for a part of the problem, whose figures would mislead a listener."""
        twin = copy.copy(self)
        twin.on_progress = None
        return twin

    def expired(self, share: float = 1.0) -> bool:
        """Tell whether this share of the time limit is used up, or the run was interrupted."""
        return self.interrupt.is_set() or self.seconds >= share * self.time_limit

    def check(self, share: float = 1.0) -> None:
        if self.expired(share):
            raise OutOfTime

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Announce a step and add its time to `phase_seconds`."""
        outer, self._phase, began = self._phase, name, self.seconds
        self.report()
        try:
            with COMPILING.announced_to(self._report_compiling):
                yield
        finally:
            self.phase_seconds[name] = self.phase_seconds.get(name, 0.0) + self.seconds - began
            self._phase = outer

    def report(
        self,
        total_time: float | None = None,
        lower_bound: float | None = None,
        unassigned: int = 0,
        score: float | None = None,
        score_bound: float | None = None,
    ) -> None:
        if self.on_progress:
            figures = total_time, lower_bound, unassigned
            self.on_progress(Progress(self._phase, *figures, False, score, score_bound))

    def _report_compiling(self) -> None:
        if self.on_progress:
            self.on_progress(Progress(self._phase, compiling=True))

    def map(self, task: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """Do independent tasks on the run's threads. The results keep the items' order."""
        items = list(items)
        if self.threads == 1 or len(items) < 2:
            return [task(item) for item in items]
        with ThreadPoolExecutor(min(self.threads, len(items))) as pool:
            try:
                return list(pool.map(task, items))
            except KeyboardInterrupt:  # which the other threads don't hear
                self.interrupt.set()
                with COMPILING.stopped():
                    pool.shutdown(cancel_futures=True)
                raise

    def together(self, one: Callable[[], Item], other: Callable[[], Result]) -> tuple[Item, Result]:
        """Do two independent tasks at once."""
        tasks: list[Callable[[], Any]] = [one, other]
        first, second = self.map(lambda task: task(), tasks)
        return first, second

    def in_slices(self, task: Callable[[int, int], object], count: int, size: int) -> None:
        """Call `task(begin, end)` on the run's threads, for slices that cover `range(count)`."""
        self.map(lambda begin: task(begin, min(begin + size, count)), range(0, count, size))
