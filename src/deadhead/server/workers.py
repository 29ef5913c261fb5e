"""Processes that each carry out one task at a time, and are replaced when they die."""

import os
import queue
import signal
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from deadhead.processes import SPAWN
from deadhead.server.job import DIED, Job, Line, News, Outcome, Task, perform

POLL_SECONDS = 0.05
_STOP = "stop"


class Process:
    """Only one thread may `run` it, but any may `close` it."""

    is_reachable = True

    def __init__(self) -> None:
        self._is_closed, self._turn = False, threading.Lock()
        self._start()

    def _start(self) -> None:
        self._pipe, theirs = SPAWN.Pipe()
        self._process = SPAWN.Process(target=_work, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    def run(self, job: Job) -> Outcome:
        if not self._process.is_alive():  # it died while idle, which is not this job's fault
            self._replace()
        try:
            self._pipe.send(job.task)
            return self._follow(job)
        except (EOFError, OSError):
            self._replace()
            return DIED

    def _follow(self, job: Job) -> Outcome:
        has_told = False
        while not (outcome := job.given_up):
            if job.should_stop and not has_told:
                self._pipe.send(_STOP)
                has_told = True
            if self._pipe.poll(POLL_SECONDS):
                if isinstance(message := self._pipe.recv(), Outcome):
                    return message
                job.news = job.news | message
        self._replace()
        return outcome

    def _replace(self) -> None:
        with self._turn:
            self._end()
            self._pipe.close()
            if not self._is_closed:
                self._start()

    def _end(self) -> None:
        self._process.kill()
        self._process.join()

    def close(self) -> None:
        with self._turn:
            self._is_closed = True
            self._end()


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(OSError):  # out of memory, Linux should end this process and not the server
        Path("/proc/self/oom_score_adj").write_text("1000")
    tasks: queue.SimpleQueue[tuple[Task, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, tasks), daemon=True).start()
    turn = threading.Lock()

    def send(message: News | Outcome) -> None:
        with turn:
            pipe.send(message)

    while True:
        task, stop = tasks.get()
        send(perform(task, Line(send, stop)))
        del task


def _listen(pipe: Any, tasks: "queue.SimpleQueue[tuple[Task, threading.Event]]") -> None:
    """Hear a stop even inside a kernel, and end the process when the server is gone."""
    stop = threading.Event()
    try:
        while True:
            if (message := pipe.recv()) == _STOP:
                stop.set()
            else:
                tasks.put((message, stop := threading.Event()))
            del message
    finally:
        os._exit(0)
