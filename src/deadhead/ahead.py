"""Put the other cores to work on large columns, files and tables, ahead of the caller."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import Any, TypeVar

from deadhead.run import available_cores

Batch = TypeVar("Batch")
Result = TypeVar("Result")

_MOST_THREADS = 8  # the caller can't keep up with more


def in_background(task: Callable[..., Result], *arguments: Any) -> Future[Result]:
    pool = ThreadPoolExecutor(1)
    future = pool.submit(task, *arguments)
    pool.shutdown(wait=False)  # its thread ends with the task
    return future


def map_ahead(task: Callable[[Batch], Result], batches: Iterable[Batch]) -> Iterator[Result]:
    """As `map`, for a task that releases the GIL. Only a few batches are held at a time."""
    rest = iter(batches)
    if len(first := list(islice(rest, 2))) < 2:
        yield from map(task, first)
        return
    threads, pending = min(available_cores(), _MOST_THREADS), deque[Future[Result]]()
    pool = ThreadPoolExecutor(threads)
    try:
        for batch in chain(first, rest):
            pending.append(pool.submit(task, batch))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
