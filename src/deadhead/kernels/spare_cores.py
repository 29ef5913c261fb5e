"""Compile on spare cores the kernels that a run will need later.

Numba compiles under one lock, so that takes processes. Each is this module, run as a program:
`multiprocessing` would run the user's script again. They get the kernels' names and signatures, and
give nothing back but the files in the cache, so the run does as well if one fails.
"""

import importlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.registry import cpu_target

from deadhead.kernels.compiling import COMPILING

Call = tuple[Any, ...]  # a kernel, and arguments of the types that it will get
Forecast = Callable[[], Iterable[Call]]
_Order = tuple[str, str, tuple[Any, ...]]  # a kernel's module, name and signature

_MOST_PROCESSES = 5  # more kernels than that are seldom slow
_NICENESS = 10


@contextmanager
def compiling_ahead(forecast: Forecast, cores: int, gives_way: bool = False) -> Iterator[None]:
    """Once anything has to compile, let so many other cores take the forecast's calls in order.

    With `gives_way`, they get only the time that this process leaves. All end with the block.
    """
    if cores < 1 or not _may_start_processes():
        yield
        return

    def start() -> None:
        orders = _missing(forecast())
        with suppress(OSError):
            for _ in range(min(cores, len(orders), _MOST_PROCESSES)):
                processes.enter_context(_process(orders, gives_way))

    def start_once() -> None:
        if starter.ident is None:
            starter.start()

    # The thread that compiles holds Numba's lock, under which a forecast could wait for ever.
    starter = threading.Thread(target=start, daemon=True)
    with ExitStack() as processes:
        try:
            with COMPILING.announced_to(start_once):
                yield
        finally:
            if starter.ident is not None:
                starter.join()


def _may_start_processes() -> bool:
    """A pool's worker has no spare cores, and a program that embeds Python may have no Python."""
    pools = sys.modules.get("multiprocessing")
    is_worker = pools is not None and pools.parent_process() is not None
    return not is_worker and Path(sys.executable or "").name.lower().startswith("python")


def _missing(calls: Iterable[Call]) -> list[_Order]:
    orders = []
    for kernel, *arguments in calls:
        signature = tuple(map(numba.typeof, arguments))
        if (file := kernel.file(signature)) and not file.exists():
            orders.append((kernel.__module__, kernel.__name__, signature))
    return orders


@contextmanager
def _process(orders: list[_Order], gives_way: bool) -> Iterator[None]:
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, sys.path)),
        "NUMBA_CACHE_DIR": vars(numba.config)["CACHE_DIR"],
        "OPENBLAS_NUM_THREADS": "1",  # more would only spin as they start
    }
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=environment,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        try:
            assert process.stdin
            process.stdin.write(pickle.dumps((orders, gives_way)))
            yield
        finally:
            process.kill()


def _end_with_parent() -> None:
    """However the parent ends, its end of the pipe is closed."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _work() -> None:
    orders, gives_way = pickle.load(sys.stdin.buffer)
    if gives_way and hasattr(os, "nice"):
        os.nice(_NICENESS)
    kernels = [getattr(importlib.import_module(module), name) for module, name, _ in orders]
    # Numba would import it only to see that it is there, which takes as long as a small kernel.
    sys.modules.setdefault("scipy.linalg", None)  # type: ignore[arg-type]
    cpu_target.target_context.refresh()
    # Only now, since on Windows a library can't be loaded while a thread waits on standard input.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    for kernel, (*_, signature) in zip(kernels, orders, strict=True):
        kernel.compile_unless_claimed(signature)
    os._exit(0)  # there is nothing to tidy up


if __name__ == "__main__":
    _work()
