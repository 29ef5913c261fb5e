"""Printing that no id can style, and that a closed pipe doesn't upset."""

from __future__ import annotations

import errno
import io
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

import typer

from deadhead.errors import InputError
from deadhead.wording.text import printable

if TYPE_CHECKING:
    from deadhead.model.plan import PlanData

_COLOURS = {"Error": "red", "Fault": "red", "Warning": "yellow", "Interrupted": "yellow"}
_WIDEST = 100


@contextmanager
def _until_closed(stream: TextIO) -> Iterator[TextIO]:
    """Send the rest nowhere once the reader has left, as `head` does, and carry on."""
    try:
        yield stream
        stream.flush()
    except OSError as error:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if not _is_closed_pipe(error):
            raise InputError(f"Can't write the output: {error.strerror}.") from None


def _is_closed_pipe(error: OSError) -> bool:
    is_windows_kind = sys.platform == "win32" and error.errno == errno.EINVAL
    return is_windows_kind or isinstance(error, ConnectionError)  # a socket may be reset instead


@contextmanager
def standard_output(encoding: str) -> Iterator[TextIO]:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=encoding)
    with _until_closed(sys.stdout) as stream:
        yield stream


def say(text: str, *, lead: str = "", colour: str | None = None, to_stderr: bool = False) -> None:
    """Print a line whose `lead` stands out on a terminal."""
    with _until_closed(sys.stderr if to_stderr else sys.stdout) as stream:
        if lead and stream.isatty() and not os.environ.get("NO_COLOR"):
            lead = typer.style(lead, fg=colour, bold=True)
        typer.echo(lead + printable(text), stream)


def complain(kind: str, message: str, *, to_stderr: bool = True) -> None:
    say(message, lead=f"{kind}: ", colour=_COLOURS[kind], to_stderr=to_stderr)


def show_rows(rows: list[tuple[str, str]], *, to_stderr: bool = False) -> None:
    from deadhead.wording.summary import LABEL_WIDTH, format_row

    on_terminal = (sys.stderr if to_stderr else sys.stdout).isatty()
    width = max(40, min(shutil.get_terminal_size().columns, _WIDEST)) if on_terminal else None
    for row in rows:
        line = format_row(row, width)
        say(line[LABEL_WIDTH:], lead=line[:LABEL_WIDTH], to_stderr=to_stderr)


def show_summary(plan: PlanData, *, to_stderr: bool = False) -> None:
    from deadhead.wording.summary import summary_rows

    show_rows(summary_rows(plan), to_stderr=to_stderr)


def show_warnings(plan: PlanData) -> None:
    from deadhead.wording.summary import all_warnings

    for warning in all_warnings(plan):
        complain("Warning", warning)
