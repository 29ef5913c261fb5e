"""The command line: arguments, progress and messages. Heavy imports wait until a command runs."""

import gc
import io
import sys

from deadhead.cli.status import BAD_INPUT, INTERRUPTED
from deadhead.errors import InputError


def run() -> None:
    """The command's entry point: `main`, in a process that has nothing else to do."""
    # Imports make many objects and little garbage. Collecting would take a third of the start-up,
    # and as much again at the exit.
    gc.set_threshold(200_000)
    try:
        main()
    finally:
        gc.freeze()


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # no id may crash a narrow encoding
    try:
        from deadhead.cli.app import app

        app(prog_name="deadhead")
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("There is not enough memory for these tables. Plan fewer requests at a time.")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _fail(message: str) -> None:
    from deadhead.display.terminal import complain

    complain("Error", message)
    sys.exit(BAD_INPUT)
