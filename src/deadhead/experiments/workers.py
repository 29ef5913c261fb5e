"""Where trials run: in this process, in local processes or on a Dask cluster."""

import errno
import pickle
import sys
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool

from deadhead.errors import InputError
from deadhead.experiments.trial import Outcome, Trial, measure
from deadhead.processes import SPAWN, Sealed, connect, live_as_long_as
from deadhead.version import __version__

Finished = Generator[tuple[Trial, Outcome], None, None]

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
    lifeline, our_end = SPAWN.Pipe(duplex=False)
    with ProcessPoolExecutor(processes, SPAWN, live_as_long_as, (lifeline,)) as pool:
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


def run_on_cluster(trials: Sequence[Trial], address: str) -> Finished:
    """As `run_locally`. The scheduler gives the trials of a worker that dies to the others."""
    with connect(address) as client:
        from distributed import KilledWorker
        from distributed import as_completed as as_completed_on_cluster
        from distributed.client import FutureCancelledError

        try:
            futures = {
                client.submit(pickle.loads, pickle.dumps(Sealed(measure, trial)), pure=False): trial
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
