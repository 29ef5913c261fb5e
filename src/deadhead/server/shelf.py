"""The jobs that clients may come back for. They are in memory only."""

import time

from deadhead.server.job import Job
from deadhead.server.limits import Limits, Refusal


class Shelf:
    """For the event loop's thread alone."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._jobs: dict[str, Job] = {}

    def add(self, job: Job) -> None:
        self._jobs[job.id] = job
        self.clear_out()

    def find(self, job_id: str) -> Job:
        self.clear_out()
        if job_id not in self._jobs:
            hours = self._limits.kept_seconds / 3600
            raise Refusal(
                404,
                f"There is no such plan here. Plans are kept for {hours:g} hours at most, and a "
                "restart of the server forgets them. Plan again.",
            )
        return self._jobs[job_id]

    def remove(self, job: Job) -> None:
        del self._jobs[job.id]

    def clear_out(self) -> None:
        """Drop the jobs that ended too long ago, and the oldest of those that are too many."""
        limits, size = self._limits, 0
        ended = [
            (job.ended, job) for job in self._jobs.values() if job.ended and job.outcome.done()
        ]
        for newer, (when, job) in enumerate(sorted(ended, key=lambda pair: -pair[0])):
            size += len(result.file) if (result := job.outcome.result().result) else 0
            is_too_much = newer >= limits.kept_jobs or (newer > 0 and size > limits.kept_bytes)
            if is_too_much or time.monotonic() - when > limits.kept_seconds:
                self.remove(job)
