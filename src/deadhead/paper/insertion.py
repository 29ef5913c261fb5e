"""Cheapest insertion: take the jobs in turn, and put each where it adds the least time.

A job is a request, or a whole path of them: all that counts is where it starts and ends.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import kernel
from deadhead.model.fields import NONE
from deadhead.space.detours import Job, Legs, cheapest_leg, divert, make_legs
from deadhead.space.distance import Space
from deadhead.watch import Watch

_LEGS_PER_CHECK = 20_000_000


class Jobs(NamedTuple):
    first: Ints  # points
    last: Ints
    length: Floats


def insert_jobs(
    space: Space, starts: Ints, paces: Floats, jobs: Jobs, watch: Watch
) -> tuple[Ints, Ints]:
    """Build one route from each start. Return the route of each job, and the jobs, in order."""
    count = len(jobs.first)
    # An empty leg follows each start, and each job.
    legs = make_legs(space, np.concatenate((starts, jobs.last)), paces)
    following = np.full(len(starts) + count, NONE)
    step = 1 + _LEGS_PER_CHECK // len(following)
    for begin in range(0, count, step):
        watch.check()
        _insert(space, jobs, legs, following, begin, min(begin + step, count))
    routes, order = np.empty((2, count), np.int64)
    _read_routes(following, routes, order)
    return routes, order


@kernel
def _insert(space: Space, jobs: Jobs, legs: Legs, following: Ints, begin: int, end: int) -> None:
    for index in range(begin, end):
        own = len(following) - len(jobs.first) + index
        job = Job(jobs.first[index], jobs.last[index], jobs.length[index])
        leg = cheapest_leg(space, legs, own, job)
        following[own], following[leg] = following[leg], own
        divert(space, legs, leg, job, own)


@kernel
def _read_routes(following: Ints, routes: Ints, order: Ints) -> None:
    route_count, done = len(following) - len(order), 0
    for route in range(route_count):
        leg = following[route]
        while leg != NONE:
            routes[done], order[done] = route, leg - route_count
            leg, done = following[leg], done + 1
