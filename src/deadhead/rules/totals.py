"""Limits on a route's sums, whatever their order: its hours, its work and its requests.

Sums can also be taken apart again, so a change to a route of any length is judged in one step.
"""

from typing import NamedTuple

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import inline
from deadhead.model.solution import Obstacle
from deadhead.rules.alone import Finding, passed

_TAKES_NONE = int(Obstacle.TAKES_NONE)


class Tally(NamedTuple):
    distance: float
    service: float
    recharges: float
    requests: float


@inline
def of_way(distance: float, recharges: int) -> Tally:
    return Tally(distance, 0.0, float(recharges), 0.0)


@inline
def of_job(job: Records) -> Tally:
    return Tally(job.load, job.service + job.dropoff_service, 0.0, 1.0)


@inline
def plus(one: Tally, other: Tally) -> Tally:
    return Tally(one[0] + other[0], one[1] + other[1], one[2] + other[2], one[3] + other[3])


@inline
def minus(one: Tally, other: Tally) -> Tally:
    return Tally(one[0] - other[0], one[1] - other[1], one[2] - other[2], one[3] - other[3])


@inline
def work(vehicle: Records, tally: Tally) -> float:
    return tally.distance * vehicle.pace + tally.service


@inline
def finish(vehicle: Records, tally: Tally) -> float:
    """Return when the route is done if it never waits."""
    return vehicle.shift_start + work(vehicle, tally) + tally.recharges * vehicle.recharge


@inline
def spare_time(vehicle: Records, tally: Tally) -> float:
    """Return the most work that could still be added."""
    return min(vehicle.shift_end - finish(vehicle, tally), vehicle.most_work - work(vehicle, tally))


@inline
def allows(vehicle: Records, tally: Tally) -> bool:
    is_idle = tally.requests == 0  # whatever rounding has left in its sums
    return is_idle or (tally.requests <= vehicle.max_requests and spare_time(vehicle, tally) >= 0)


@inline
def alone(vehicle: Records) -> Finding:
    """The hours that one request takes are left to `windows`, which knows its waits too."""
    return Finding(_TAKES_NONE, 1.0, 0.0) if vehicle.max_requests < 1 else passed()
