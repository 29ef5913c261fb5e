"""Show what a long run is doing: a live line on a terminal, an occasional line elsewhere."""

import sys
import threading
import time
from collections.abc import Callable
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from deadhead.display.terminal import say
from deadhead.model.instance import Instance
from deadhead.model.units import units_of
from deadhead.run import Progress
from deadhead.wording.progress import standing_in_words
from deadhead.wording.text import printable

_LOG_EVERY_SECONDS = 5.0
_STOPPING = ". Saving the best plan; Ctrl-C again gives up"
_COMPILING = "Compiling for this machine. Each step needs that only on its first use."


class Display:
    """Progress on standard error. A quiet display shows nothing."""

    def __init__(self, quiet: bool = False, stop: threading.Event | None = None) -> None:
        self._quiet, self._stop = quiet, stop or threading.Event()
        self._began = self._logged = time.monotonic()
        self._activity = self._standing = ""
        self._compiling = threading.Lock()  # taken by whichever thread announces it
        self._spinner = Spinner("line")
        self._live: Live | None = None

    def __enter__(self) -> Self:
        if not self._quiet and sys.stderr.isatty():
            self._live = Live(
                console=Console(stderr=True),
                get_renderable=self._render,
                refresh_per_second=5,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._quiet = True  # an abandoned run may still report
        if self._live:
            self._live.stop()

    def step(self, activity: str, standing: str = "") -> None:
        self._activity, self._standing = activity, standing
        now = time.monotonic()
        if not self._live and now - self._logged >= _LOG_EVERY_SECONDS:
            self._logged = now
            self._print(self._line())

    def planning(self, instance: Instance) -> Callable[[Progress], None]:
        """Return the listener for a run's progress."""
        units = units_of(instance)
        self.step("Planning")

        def show(progress: Progress) -> None:
            if progress.compiling and self._compiling.acquire(blocking=False):
                self._print(_COMPILING)
            activity = f"Planning ({progress.phase})" if progress.phase else "Planning"
            figures = progress.total_time, progress.lower_bound, progress.unassigned
            self.step(activity, standing_in_words(*figures, "travel-time", units) or self._standing)

        return show

    def _line(self) -> str:
        standing = f": {self._standing}" if self._standing else ""
        stopping = _STOPPING if self._stop.is_set() else ""
        seconds = time.monotonic() - self._began
        return printable(f"{seconds:.0f} s  {self._activity}{standing}{stopping}")

    def _render(self) -> Spinner:
        self._spinner.update(text=Text(self._line()))
        return self._spinner

    def _print(self, line: str) -> None:
        if self._quiet:
            return
        if self._live:
            self._live.console.print(Text(line))
        else:
            say(line, to_stderr=True)
