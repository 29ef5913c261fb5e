"""One task on its way through the server, and what a worker needs to carry it out."""

import importlib
import secrets
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Literal, NamedTuple

from deadhead.errors import InputError
from deadhead.keywords import in_keywords
from deadhead.server.limits import Refusal

News = dict[str, Any]  # how a plan is coming along, under the keys of a job's status
State = Literal["waiting", "running", "done", "failed", "cancelled"]


class Task(NamedTuple):
    name: str  # of a function in `tasks`, which the server's own process never imports
    arguments: tuple[Any, ...] = ()


class Outcome(NamedTuple):
    result: Any = None
    status: int = 200
    error: str = ""


class Planned(NamedTuple):
    file: bytes
    summary: str


CANCELLED = Outcome(None, 409, "The job was stopped before it had a plan.")
DIED = Outcome(
    None,
    500,
    "The process that worked on this died, perhaps for lack of memory. Other plans are not "
    "affected. Try again, or plan fewer requests at a time.",
)


class Line(NamedTuple):
    """A task's connection to whoever waits for it."""

    tell: Callable[[News], None]
    stop: threading.Event


def perform(task: Task, line: Line) -> Outcome:
    """Carry out a task, in a worker. Whatever goes wrong becomes its outcome."""
    try:
        tasks = importlib.import_module("deadhead.server.tasks")
        return Outcome(getattr(tasks, task.name)(line, *task.arguments))
    except InputError as error:
        return Outcome(None, 422, in_keywords(str(error)))
    except Refusal as refusal:
        return Outcome(None, refusal.status, refusal.message)
    except KeyboardInterrupt:  # how the paper's methods end when they are stopped
        return CANCELLED
    except MemoryError:
        return Outcome(None, 507, "There is not enough memory. Plan fewer requests at a time.")
    except BaseException:  # a panic in Polars is no Exception
        traceback.print_exc()
        return Outcome(None, 500, "deadhead failed on this. The server's log has the details.")


class Job:
    def __init__(self, task: Task, seconds: float, stopping_seconds: float) -> None:
        self.id = secrets.token_hex(16)
        self.task: Task | None = task  # dropped at the end, with its uploads
        self.news: News = {}
        self.outcome: Future[Outcome] = Future()
        self.outcome.set_running_or_notify_cancel()  # so that a waiter who leaves can't cancel it
        self.began: float | None = None
        self.ended: float | None = None
        self._seconds, self._stopping_seconds = seconds, stopping_seconds
        self._stopped = float("inf")
        self._is_abandoned = False

    @property
    def state(self) -> State:
        if not self.outcome.done():
            return "waiting" if self.began is None else "running"
        outcome = self.outcome.result()
        return "cancelled" if outcome == CANCELLED else "failed" if outcome.error else "done"

    @property
    def seconds(self) -> float:
        return 0.0 if self.began is None else (self.ended or time.monotonic()) - self.began

    def stop(self) -> None:
        """Ask for the best plan so far."""
        self._stopped = min(self._stopped, self.seconds)

    def abandon(self) -> None:
        """Nobody wants the result any more."""
        self._is_abandoned = True

    @property
    def should_stop(self) -> bool:
        return self._is_abandoned or self.seconds >= min(self._stopped, self._seconds)

    @property
    def given_up(self) -> Outcome | None:
        """The outcome of a job that its worker should be taken off by force."""
        if self._is_abandoned or self.seconds > self._stopped + self._stopping_seconds:
            return CANCELLED
        if self.seconds > self._seconds + self._stopping_seconds:
            return Outcome(
                None,
                413,
                f"Even a first plan takes longer than the limit of {self._seconds:g} s. Plan fewer "
                "requests at a time.",
            )
        return None

    def end(self, outcome: Outcome) -> None:
        self.task, self.ended = None, time.monotonic()
        self.outcome.set_result(outcome)
