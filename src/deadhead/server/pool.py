"""A queue of jobs, and a thread for each worker that takes them from it."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

from deadhead.server.job import CANCELLED, Job, Outcome, Task
from deadhead.server.limits import Limits, Refusal

_log = logging.getLogger("uvicorn.error")


class Worker(Protocol):
    @property
    def is_reachable(self) -> bool: ...
    def run(self, job: Job) -> Outcome: ...
    def close(self) -> None: ...


class Pool:
    def __init__(self, workers: Sequence[Worker], limits: Limits) -> None:
        self._workers, self._limits = workers, limits
        self._waiting: deque[Job] = deque()
        self._chores: list[deque[Task]] = [deque() for _ in workers]
        self._changed = threading.Condition()
        self._admitted = 0  # jobs that are arriving, waiting or running
        self._is_closed = False
        self.chores = self.chores_done = 0
        self.trouble = ""  # why a chore failed
        for worker, chores in zip(workers, self._chores, strict=True):
            threading.Thread(target=self._serve, args=(worker, chores), daemon=True).start()

    def assign(self, chores: Sequence[Task]) -> None:
        """Have each worker do all of these once, whenever no job is waiting.

        Each begins with another one, so that it may find on disk what the others have compiled.
        """
        with self._changed:
            for number, own in enumerate(self._chores):
                first = number * len(chores) // len(self._workers)
                own.extend([*chores[first:], *chores[:first]])
            self.chores += len(self._workers) * len(chores)
            self._changed.notify_all()

    @property
    def is_reachable(self) -> bool:
        return all(worker.is_reachable for worker in self._workers)

    @contextmanager
    def admission(self) -> Iterator[None]:
        """Hold a place while a job's upload arrives, or refuse before any of it is read."""
        with self._changed:
            if self._admitted >= len(self._workers) + self._limits.waiting:
                waiting = self._limits.waiting
                raise Refusal(429, f"The queue is full, with {waiting} waiting. Try again shortly.")
            self._admitted += 1
        try:
            yield
        finally:
            with self._changed:
                self._admitted -= 1

    def submit(self, task: Task) -> Job:
        job = Job(task, self._limits.plan_seconds, self._limits.stopping_seconds)
        with self._changed:
            self._admitted += 1
            self._waiting.append(job)
            self._changed.notify()
        return job

    def stop(self, job: Job, abandon: bool = False) -> None:
        with self._changed:
            if job in self._waiting:
                self._waiting.remove(job)
                self._end(job, CANCELLED)
            elif abandon:
                job.abandon()
            else:
                job.stop()

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for worker in self._workers:
            worker.close()

    def _end(self, job: Job, outcome: Outcome) -> None:
        with self._changed:
            self._admitted -= 1
            job.end(outcome)

    def _serve(self, worker: Worker, chores: deque[Task]) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._is_closed or self._waiting or chores)
                if self._is_closed:
                    return
                if job := self._waiting.popleft() if self._waiting else None:
                    job.began = time.monotonic()
            if job:
                self._end(job, _attempt(worker, job))
            else:
                self._do_chore(worker, chores.popleft())

    def _do_chore(self, worker: Worker, chore: Task) -> None:
        outcome = _attempt(worker, Job(chore, math.inf, math.inf))
        if outcome.status >= 500 and not self._is_closed:  # a worker's death may be chance
            outcome = _attempt(worker, Job(chore, math.inf, math.inf))
        with self._changed:
            self.chores_done += 1
            if outcome.error and not self._is_closed:
                self.trouble = outcome.error
                _log.error("Getting ready failed: %s", outcome.error)


def _attempt(worker: Worker, job: Job) -> Outcome:
    try:
        return worker.run(job)
    except Exception as error:  # such as no memory for a new process; the thread must live on
        _log.exception("A worker can't be started")
        return Outcome(None, 503, f"A worker can't be started: {error}")
