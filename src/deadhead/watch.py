"""Give up promptly on Ctrl-C or a deadline, even inside a library call that can't be stopped."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from deadhead.run import OutOfTime, Run

Item = TypeVar("Item")
Result = TypeVar("Result")

_POLL_SECONDS = 0.02


class Watch:
    """Runs each phase on a thread that the caller can walk away from.

    A phase calls `check` between its steps, so an abandoned one ends with the step it is in.
    """

    def __init__(self, run: Run, timed: bool = False) -> None:
        self._run = run
        self._timed = timed
        self._abandoned = False

    def check(self) -> None:
        if self._abandoned or (self._timed and self._run.expired()):
            raise OutOfTime
        if self._run.interrupt.is_set():
            raise KeyboardInterrupt

    def phase(self, name: str, work: Callable[..., Result], *arguments: Any) -> Result:
        outcome: Future[Result] = Future()

        def attempt() -> None:
            try:
                outcome.set_result(work(*arguments))
            except BaseException as error:
                outcome.set_exception(error)

        self.check()
        with self._run.phase(name):
            try:
                threading.Thread(target=attempt, daemon=True).start()
                while wait([outcome], _POLL_SECONDS).not_done:
                    self.check()
            finally:
                self._abandoned = not outcome.done()
        return outcome.result()

    def map(self, task: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """As `Run.map`, with a check before each task."""

        def checked(item: Item) -> Result:
            self.check()
            return task(item)

        return self._run.map(checked, items)
