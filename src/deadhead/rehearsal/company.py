"""Rehearse on all cores. Numba compiles under one lock, so that takes a process for each."""

import os
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from deadhead.errors import InputError
from deadhead.processes import SPAWN, live_as_long_as
from deadhead.rehearsal import Kind, rehearse
from deadhead.run import available_cores

_MOST_PROCESSES = 8  # each takes some 0.7 GB, and all begin with the same shared kernels


class Company:
    """Any thread may `close` it, which ends its processes at once."""

    def __init__(self, kinds: Sequence[Kind], niceness: int = 0) -> None:
        self.kinds, self._niceness = kinds, niceness
        self._lifeline, self._our_end = SPAWN.Pipe(duplex=False)

    def rehearsed(self) -> Generator[Kind, None, None]:
        """Yield each kind once its kernels are on disk."""
        processes = min(available_cores(), len(self.kinds), _MOST_PROCESSES) or 1
        with ProcessPoolExecutor(
            processes, SPAWN, _enter, (self._lifeline, self._niceness)
        ) as pool:
            try:
                futures = {pool.submit(_rehearse_for_others, kind): kind for kind in self.kinds}
                for future in as_completed(futures):
                    future.result()
                    yield futures[future]
            except BrokenProcessPool:
                raise InputError(
                    "A process died while compiling, perhaps for lack of memory. What was compiled "
                    "is kept: run the same command again."
                ) from None
            finally:
                self.close()

    def close(self) -> None:
        self._our_end.close()


def _rehearse_for_others(kind: Kind) -> None:
    from deadhead.kernels.cache import KernelCache

    try:
        KernelCache(rehearse)
    except (RuntimeError, OSError):
        raise InputError(
            "There is no folder in which compiled kernels can be kept. Set NUMBA_CACHE_DIR to one "
            "that can be written."
        ) from None
    rehearse(kind)


def _enter(lifeline: Any, niceness: int) -> None:
    live_as_long_as(lifeline)
    if hasattr(os, "nice"):
        os.nice(niceness)
