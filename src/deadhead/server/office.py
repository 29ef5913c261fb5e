"""All that a running server keeps: its workers, its jobs and its roads."""

import asyncio
from collections.abc import Sequence
from typing import Any

from starlette.requests import Request

from deadhead.rehearsal import Kind
from deadhead.run import available_cores
from deadhead.server.cluster import seats_on
from deadhead.server.forms import read_keywords
from deadhead.server.job import Job, Task
from deadhead.server.limits import Limits, Refusal
from deadhead.server.order import Order
from deadhead.server.pool import Pool
from deadhead.server.readiness import Readiness
from deadhead.server.shelf import Shelf
from deadhead.server.workers import Process

# Two, so that one long plan holds up no other. Each has all cores, so more than a few only wait.
_LEAST_PLANNERS, _MOST_PLANNERS = 2, 8


class Office:
    def __init__(
        self,
        limits: Limits,
        kinds: Sequence[Kind],
        roads: str | None = None,
        scheduler: str | None = None,
    ) -> None:
        """It is ready once the `kinds` of problem are compiled, and the `roads` are loaded."""
        self.roads, self.limits, self.shelf = roads, limits, Shelf(limits)
        self.planners = Pool(seats_on(scheduler) if scheduler else _local_planners(), limits)
        self.readiness = Readiness(self.planners, kinds, roads, is_local=not scheduler)
        # Previews and downloads have a process of their own, and so never wait for a long plan.
        self.clerk = Pool([Process()], limits)
        self.clerk.assign([Task("get_ready")])

    async def take(self, pool: Pool, task: str, request: Request, is_for_page: bool = False) -> Job:
        with pool.admission():
            given = await read_keywords(request)
            order = Order(given, self.roads, self.limits.plan_seconds, is_for_page)
            order.options()  # refuses bad ones now, and not after the queue
            return pool.submit(Task(task, (order,)))

    async def ask_clerk(self, task: Task, request: Request) -> Any:
        with self.clerk.admission():
            job = self.clerk.submit(task)
        return await wait_for(self.clerk, job, request)

    def close(self) -> None:
        self.readiness.close()
        self.planners.close()
        self.clerk.close()


def _local_planners() -> list[Process]:
    return [Process() for _ in range(min(max(available_cores(), _LEAST_PLANNERS), _MOST_PLANNERS))]


async def wait_for(pool: Pool, job: Job, request: Request) -> Any:
    """Return a job's result. If the client hangs up first, the job is stopped."""
    ended = asyncio.wrap_future(job.outcome)
    hung_up: asyncio.Future[Any] = asyncio.ensure_future(_hang_up(request))
    try:
        await asyncio.wait([ended, hung_up], return_when=asyncio.FIRST_COMPLETED)
    finally:
        hung_up.cancel()
        if not job.outcome.done():
            pool.stop(job)
    return result_of(job)


async def _hang_up(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def result_of(job: Job) -> Any:
    if not job.outcome.done():
        raise Refusal(409, "The job has no plan yet. Wait until its state is done, or stop it.")
    if (outcome := job.outcome.result()).error:
        raise Refusal(outcome.status, outcome.error)
    return outcome.result
