"""What workers do. Each function takes the `Line` to the server, then its `Task`'s arguments."""

import io
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from deadhead import rehearsal
from deadhead.api import plan_instance
from deadhead.errors import InputError
from deadhead.model.plan import gap_between
from deadhead.model.units import Units, units_of
from deadhead.reading.roads.driving import load_networks
from deadhead.reading.saved_plan import read_plan
from deadhead.run import Progress, available_cores
from deadhead.server import sheets
from deadhead.server.job import Line, Planned
from deadhead.server.order import Order
from deadhead.server.plain import in_plain_words
from deadhead.server.roles import roles_of
from deadhead.server.unpacking import kept_map, read_order, with_its_settings
from deadhead.upload import Upload
from deadhead.watching import Standing, advanced
from deadhead.wording.progress import standing_in_words
from deadhead.wording.summary import headline
from deadhead.writing import write_plan
from deadhead.writing.plan_file import stream_json

_NEWS_SECONDS = 0.1  # between reports that differ only in their figures


def plan(line: Line, order: Order) -> Planned:
    with _wording_of(order) as word:
        order = with_its_settings(order)
        options = order.options()
        options = replace(options, threads=min(options.threads or 1024, available_cores()))

        def announce(step: str) -> None:
            line.tell({"phase": step})

        announce("Reading the tables")
        instance, earlier = read_order(order, announce)
        reporter = _Reporter(line, options.objective, units_of(instance))
        made = plan_instance(instance, options, earlier, reporter, line.stop)
    reporter.close()
    made.warnings[:], made.notes[:] = map(word, made.warnings), map(word, made.notes)
    stream_json(made, text := io.StringIO())
    return Planned(text.getvalue().encode(), headline(made))


@contextmanager
def _wording_of(order: Order) -> Iterator[Callable[[str], str]]:
    word = in_plain_words if order.is_for_page else str
    try:
        yield word
    except InputError as error:
        raise InputError(word(str(error))) from None


class _Reporter:
    def __init__(self, line: Line, objective: str, units: Units) -> None:
        self._line, self._objective, self._units = line, objective, units
        self._standing, self._told, self._when = Standing(""), ("", False, False), 0.0

    def __call__(self, progress: Progress) -> None:
        self._standing = standing = advanced(self._standing, progress)
        gist = standing.phase, progress.compiling, standing.cost is None
        if gist != self._told or time.monotonic() > self._when + _NEWS_SECONDS:
            self._told, self._when = gist, time.monotonic()
            self._tell(progress.compiling)

    def close(self) -> None:
        self._tell(False)

    def _tell(self, compiling: bool) -> None:
        standing = self._standing
        gap = None if standing.cost is None else gap_between(standing.cost, standing.bound)
        words = standing_in_words(*standing[1:], self._objective, self._units)
        self._line.tell(standing._asdict() | {"gap": gap, "compiling": compiling, "summary": words})


def export(_: Line, plan_file: bytes, extension: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"plan.{extension}")
        write_plan(read_plan(Upload("the plan", plan_file)), path)  # type: ignore[arg-type]
        return path.read_bytes()


def preview(_: Line, order: Order) -> dict[str, Any]:
    with _wording_of(order):
        return sheets.preview(with_its_settings(order))


def identify(_: Line, file: Upload) -> dict[str, Any]:
    return {"roles": roles_of(file)}


def rehearse(_: Line, kind: rehearsal.Kind) -> None:
    rehearsal.rehearse(kind)


def load_roads(_: Line, path: str) -> None:
    try:
        load_networks(kept_map(path))
    except InputError as error:
        if "--profile" not in str(error):  # a map may be for bikes alone
            raise


def get_ready(_: Line) -> None:
    """Do nothing. To get here, the worker has imported all that the other tasks need."""
