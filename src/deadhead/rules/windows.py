"""Time windows at both ends of a request, and the shift. The one gauge is the clock."""

import numpy as np

from deadhead.kernels.arrays import Floats, Records
from deadhead.kernels.jit import inline
from deadhead.model.problem import Problem
from deadhead.model.solution import Obstacle
from deadhead.rules.alone import Finding, Trip, passed
from deadhead.rules.span import Span, ceiling, reset, rise, then, window

Summary = tuple[Span]

CLOCKS = 1
_PICKUP_TOO_LATE, _TOO_LATE = int(Obstacle.PICKUP_TOO_LATE), int(Obstacle.TOO_LATE)
_SHIFT_TOO_SHORT = int(Obstacle.SHIFT_TOO_SHORT)


def binds(limits: frozenset[str]) -> bool:
    """Without waits or deadlines the order of the stops takes no time, and `totals` says all."""
    waits_matter = limits & {"ready", "dropoff_from"} and "shift_end" in limits
    return bool(waits_matter or limits & {"pickup_by", "due"})


def terms(problem: Problem) -> dict[str, Floats]:
    return {}


@inline
def opening(vehicle: Records) -> Summary:
    return (reset(vehicle.shift_start, np.inf),)


@inline
def closing(vehicle: Records) -> Summary:
    return (ceiling(vehicle.shift_end),)


@inline
def travel(vehicle: Records, distance: float) -> Summary:
    return (rise(distance * vehicle.pace),)


@inline
def best_way(vehicle: Records) -> Summary:
    return (rise(0.0),)


@inline
def recharge(vehicle: Records) -> Summary:
    return (rise(vehicle.recharge),)


@inline
def serve(vehicle: Records, job: Records) -> Summary:
    unloading = window(job.dropoff_from, job.due, job.dropoff_service)
    return (then(_carriage(vehicle, job), unloading),)


@inline
def _carriage(vehicle: Records, job: Records) -> Span:
    return window(job.ready, job.pickup_by, job.service + job.load * vehicle.pace)


@inline
def join(first: Summary, second: Summary) -> Summary:
    return (then(first[0], second[0]),)


@inline
def alone(vehicle: Records, job: Records, trip: Trip) -> Finding:
    (arrival,) = join(opening(vehicle), travel(vehicle, trip.outward))
    loading = max(arrival.least, job.ready)
    if loading > job.pickup_by:
        return Finding(_PICKUP_TOO_LATE, loading, job.pickup_by)
    unloading = max(then(arrival, _carriage(vehicle, job)).least, job.dropoff_from)
    if unloading > job.due:
        return Finding(_TOO_LATE, unloading, job.due)
    finish = finish_alone(vehicle, job, trip)
    if finish > vehicle.shift_end:
        return Finding(_SHIFT_TOO_SHORT, finish, vehicle.shift_end)
    return passed()


@inline
def finish_alone(vehicle: Records, job: Records, trip: Trip) -> float:
    served = join(join(opening(vehicle), travel(vehicle, trip.outward)), serve(vehicle, job))
    return join(served, travel(vehicle, trip.homeward))[0].least
