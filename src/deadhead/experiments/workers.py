"""Where trials run: in this process, in local processes or on a Dask cluster."""

import errno
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from deadhead.errors import InputError
from deadhead.experiments.trial import Outcome, Trial, measure
from deadhead.version import __version__

Finished = Generator[tuple[Trial, Outcome], None, None]

CONNECT_SECONDS = 10
RESUME = "Finished runs are kept: run the same command again"
_MOST_ON_WINDOWS = 61  # its process pools wait on at most 63 handles, two of them their own


def run_locally(trials: Sequence[Trial], processes: int) -> Finished:
    """Yield the trials as they finish. Closing the generator drops those that haven't."""
    processes = min(processes, len(trials))
    if sys.platform == "win32":
        processes = min(processes, _MOST_ON_WINDOWS)
    if processes <= 1:
        yield from ((trial, measure(trial)) for trial in trials)
        return
    # Forking is unsafe once Polars or a planner has started threads.
    context = multiprocessing.get_context("spawn")
    lifeline, our_end = context.Pipe(duplex=False)
    with ProcessPoolExecutor(processes, context, _live_as_long_as, (lifeline,)) as pool:
        try:
            futures = {_submit(pool, trial): trial for trial in trials}
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BrokenProcessPool as error:
            raise InputError(
                f"A worker process died, perhaps for lack of memory. {RESUME}, "
                "with fewer --processes."
            ) from error
        finally:
            our_end.close()


def _submit(pool: ProcessPoolExecutor, trial: Trial) -> Future[Outcome]:
    """Queue a trial, which may start a worker and write to it through a pipe."""
    try:
        return pool.submit(measure, trial)
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is a closed pipe on Windows
            raise BrokenProcessPool from error
        raise InputError(
            f"Can't start a worker process: {error.strerror or error}. {RESUME}, "
            "with fewer --processes."
        ) from error


def _live_as_long_as(lifeline: Any) -> None:
    """End this worker at once, even inside a kernel, when its parent hangs up or is killed."""

    def watch() -> None:
        try:
            lifeline.recv()
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def run_on_cluster(trials: Sequence[Trial], address: str) -> Finished:
    """As `run_locally`. The scheduler gives the trials of a worker that dies to the others."""
    with _connect(address) as client:
        from distributed import KilledWorker
        from distributed import as_completed as as_completed_on_cluster
        from distributed.client import FutureCancelledError

        try:
            futures = {
                client.submit(pickle.loads, pickle.dumps(_Sealed(trial)), pure=False): trial
                for trial in trials
            }
            for future in as_completed_on_cluster(futures, loop=client.loop):
                yield futures[future], future.result()
        except KilledWorker as error:
            raise InputError(
                f"One run ended every worker that tried it. {RESUME}, with more memory per worker."
            ) from error
        except (FutureCancelledError, OSError) as error:
            raise InputError(f"The scheduler at {address} went away. {RESUME}.") from error
        except ImportError as error:
            raise InputError(
                f"A worker of the cluster can't load deadhead: {error}. "
                f"Install deadhead {__version__} on every worker."
            ) from error


class _Sealed:
    """A trial that runs when it is unpickled, so that Dask need only pass on bytes.

    Dask itself unpickles a task, on the scheduler and again on the worker. Without deadhead the
    one would refuse it and the other would die. Inside a task, a failed import is a plain error.
    """

    def __init__(self, trial: Trial) -> None:
        self._trial = trial

    def __reduce__(self) -> tuple[Any, ...]:
        return measure, (self._trial,)


def _connect(address: str) -> Any:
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
