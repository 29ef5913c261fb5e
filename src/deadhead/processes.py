"""What all work in other processes shares, whether they are our own or a Dask cluster's."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from typing import Any

from deadhead.errors import InputError

CONNECT_SECONDS = 10

# Forking is unsafe once Polars or a planner has started threads.
SPAWN = multiprocessing.get_context("spawn")


def live_as_long_as(lifeline: Any) -> None:
    """End this worker at once, even inside a kernel, when its parent hangs up or is killed."""

    def watch() -> None:
        try:
            lifeline.recv()
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


class Sealed:
    """A call that is made when it is unpickled, so that Dask need only pass on bytes.

    Dask itself unpickles a task, on the scheduler and again on the worker. Without deadhead the
    one would refuse it and the other would die. Inside a task, a failed import is a plain error.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


def connect(address: str) -> Any:
    """Return a client of the Dask scheduler at this address."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask. Install it: pip install 'dask[distributed]'"
        ) from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}'. Give the address that `dask scheduler` "
            "prints, such as tcp://127.0.0.1:8786."
        ) from error
