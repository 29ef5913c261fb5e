"""Carry out tasks on a Dask cluster. Its scheduler gives those of a worker that dies to another."""

import pickle
import secrets
import threading
from contextlib import suppress
from functools import partial
from typing import Any

from deadhead.processes import Sealed, connect
from deadhead.server.job import DIED, Job, Line, News, Outcome, Task, perform
from deadhead.version import __version__

_POLL_SECONDS = 0.25  # each poll of a job that should stop is a call to every worker
_LEAST_SEATS = 2

_stops: dict[str, threading.Event] = {}  # on a worker, for each job that it is running


def seats_on(address: str) -> "list[Seat]":
    """Return a seat for each worker that the cluster has now."""
    client = connect(address)
    workers = list(client.nthreads())
    spare = [None] * (_LEAST_SEATS - len(workers))
    return [Seat(client, worker) for worker in (*workers, *spare)]


class Seat:
    """Room for one task at a time. Only rehearsals keep to its own worker."""

    def __init__(self, client: Any, worker: str | None) -> None:
        self._client, self._worker = client, worker
        self._topic = f"deadhead-{secrets.token_hex(8)}"
        self._job: Job | None = None
        client.subscribe_topic(self._topic, self._hear)

    @property
    def is_reachable(self) -> bool:
        return bool(self._client.status == "running")

    def run(self, job: Job) -> Outcome:
        from distributed import KilledWorker

        self._job = job
        try:
            return self._follow(job, self._submit(job))
        except KilledWorker:
            return DIED
        except ImportError as error:
            cure = f"Install deadhead {__version__} on every worker."
            return Outcome(None, 503, f"A worker of the cluster can't plan: {error}. {cure}")
        except Exception as error:  # a lost scheduler shows as many kinds of error
            return Outcome(None, 503, f"The cluster does not answer: {error or repr(error)}")
        finally:
            self._job = None

    def _submit(self, job: Job) -> Any:
        sealed = pickle.dumps(Sealed(_perform, job.task, job.id, self._topic))
        is_own = self._worker and job.task and job.task.name == "rehearse"
        where = {"workers": [self._worker], "allow_other_workers": True} if is_own else {}
        return self._client.submit(pickle.loads, sealed, key=f"deadhead-{job.id}", **where)

    def _follow(self, job: Job, future: Any) -> Outcome:
        done = threading.Event()
        future.add_done_callback(lambda _: done.set())
        while not done.wait(_POLL_SECONDS):
            # Again and again, since the task may yet begin, or begin anew on another worker.
            if job.should_stop:
                self._client.run(_stop, job.id, on_error="ignore")
            if outcome := job.given_up:
                future.cancel()
                return outcome
        return Outcome(*future.result())

    def _hear(self, event: tuple[float, dict[str, Any]]) -> None:
        if (job := self._job) and job.id == event[1]["job"]:
            job.news = job.news | event[1]["news"]

    def close(self) -> None:
        with suppress(Exception):
            if job := self._job:
                self._client.run(_stop, job.id, on_error="ignore")
            self._client.close()


def _perform(task: Task, job: str, topic: str) -> tuple[Any, ...]:
    from distributed import get_worker

    _stops[job] = threading.Event()
    try:
        return tuple(perform(task, Line(partial(_tell, get_worker(), topic, job), _stops[job])))
    finally:
        del _stops[job]


def _tell(worker: Any, topic: str, job: str, news: News) -> None:
    worker.log_event(topic, {"job": job, "news": news})


def _stop(job: str) -> None:
    if stop := _stops.get(job):
        stop.set()
