"""Work on the batches of a large file on every core, while the caller takes them in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

Batch = TypeVar("Batch")
Result = TypeVar("Result")

_MOST_THREADS = 8  # the caller can't keep up with more


def map_ahead(task: Callable[[Batch], Result], batches: Iterable[Batch]) -> Iterator[Result]:
    """As `map`, for a task that releases the GIL. Only a few batches are held at a time."""
    rest = iter(batches)
    if len(first := list(islice(rest, 2))) < 2:
        yield from map(task, first)
        return
    threads, pending = min(os.cpu_count() or 1, _MOST_THREADS), deque[Future[Result]]()
    with ThreadPoolExecutor(threads) as pool:
        for batch in chain(first, rest):
            pending.append(pool.submit(task, batch))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
