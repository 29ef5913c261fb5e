"""Whether this process is compiling, for how long it has, and how Ctrl-C stops it."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event


class _Compiling(event.Listener):
    """Waiting for a kernel that another process is compiling counts as compiling."""

    def __init__(self) -> None:
        self._depth = 0  # Numba compiles under one lock, so nesting is the only overlap
        self._state: tuple[float, float | None] = (0.0, None)  # seconds so far, start of this one
        self._listeners: list[Callable[[], None]] = []
        self._pleas_to_stop: list[None] = []

    def on_start(self, _: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self._state = (self._state[0], time.perf_counter())
            for listener in list(self._listeners):
                listener()

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._state = (time.perf_counter() - self.clock(), None)

    @property
    def is_under_way(self) -> bool:
        return self._depth > 0

    def clock(self) -> float:
        """Read a clock that stands still while a kernel compiles."""
        spent, since = self._state
        return (time.perf_counter() if since is None else since) - spent

    @contextmanager
    def announced_to(self, listener: Callable[[], None]) -> Iterator[None]:
        """Meanwhile, call the listener whenever a kernel begins to compile, on that thread."""
        self._listeners.append(listener)
        try:
            yield
        finally:
            self._listeners.remove(listener)

    @contextmanager
    def one_kernel(self) -> Iterator[None]:
        """Enclose the work on a kernel, under Numba's lock."""
        with self._holding_ctrl_c():
            try:
                self.on_start(None)
                yield
            finally:
                self.on_end(None)

    def check(self) -> None:
        """Give up here if that was asked for. The compiler calls this between its steps."""
        if self._pleas_to_stop:
            raise KeyboardInterrupt

    @contextmanager
    def stopped(self) -> Iterator[None]:
        """Meanwhile, any thread that compiles gives up. Only the main one hears Ctrl-C itself."""
        self._pleas_to_stop.append(None)
        try:
            yield
        finally:
            self._pleas_to_stop.pop()

    @contextmanager
    def _holding_ctrl_c(self) -> Iterator[None]:
        """Keep Ctrl-C for the next `check`. In one of LLVM's callbacks, Python would drop it."""
        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        heard: list[None] = []

        def hear(*_: Any) -> None:
            heard.append(None)
            self._pleas_to_stop.append(None)

        signal.signal(signal.SIGINT, hear)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            for _ in heard:
                self._pleas_to_stop.pop()
        if heard:
            raise KeyboardInterrupt


COMPILING = _Compiling()
event.register("numba:compile", COMPILING)  # which also covers a kernel whose file is damaged
