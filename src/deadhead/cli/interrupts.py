"""Ctrl-C: the first keeps the best plan so far, and the second gives up.

A run that has done little but compile ends at the first, since any plan would be long in coming.
"""

import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, ParamSpec, Self, TypeVar

from deadhead.cli.status import INTERRUPTED
from deadhead.display.terminal import complain
from deadhead.kernels.compiling import COMPILING
from deadhead.run import Progress

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_POLL_SECONDS = 0.1  # on Windows, a wait without an end hears no Ctrl-C
_LITTLE_SECONDS = 5.0  # of reading and planning: less is not worth a wait for the compiler


class Interrupts:
    """While this is open, Ctrl-C sets `stop` if there is a plan to save, and otherwise exits."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.can_save = False
        self._began, self._gives_up = COMPILING.clock(), False

    def __enter__(self) -> Self:
        self._former_handler = signal.signal(signal.SIGINT, self._on_ctrl_c)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is KeyboardInterrupt:
            complain("Interrupted", "stopped without saving a plan.")
            os._exit(INTERRUPTED)  # a normal exit would wait for the threads that still plan
        signal.signal(signal.SIGINT, self._former_handler)

    def _on_ctrl_c(self, *_: Any) -> None:
        if self.stop.is_set() or not self.can_save or self._is_only_compiling():
            raise KeyboardInterrupt
        self.stop.set()

    def _is_only_compiling(self) -> bool:
        return COMPILING.is_under_way and COMPILING.clock() - self._began < _LITTLE_SECONDS

    def overhearing(self, show: Callable[[Progress], None]) -> Callable[[Progress], None]:
        """Pass progress on, and notice if the planner begins to compile after Ctrl-C."""

        def overhear(progress: Progress) -> None:
            self._gives_up |= self.stop.is_set() and self._is_only_compiling()
            show(progress)

        return overhear

    def wait_for(
        self, task: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """Do a task on another thread: only the main one hears Ctrl-C, and not inside a kernel."""
        outcome: Future[Result] = Future()

        def work() -> None:
            try:
                outcome.set_result(task(*args, **kwargs))
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=work, daemon=True).start()
        while not outcome.done():
            if self._gives_up:
                raise KeyboardInterrupt
            wait([outcome], _POLL_SECONDS)
        return outcome.result()
