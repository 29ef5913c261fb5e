"""The range of a battery, which falls with the load. The one gauge is the range used up."""

import numpy as np

from deadhead.kernels.arrays import Floats, Records
from deadhead.kernels.jit import inline
from deadhead.model.problem import Problem
from deadhead.model.solution import Obstacle
from deadhead.rules.alone import Finding, Trip, passed
from deadhead.rules.span import Span, ceiling, reset, then

Summary = tuple[Span]

CLOCKS = 0
_OUT_OF_RANGE = int(Obstacle.OUT_OF_RANGE)


def binds(limits: frozenset[str]) -> bool:
    return "range" in limits


def terms(problem: Problem) -> dict[str, Floats]:
    """Return the range used at the start, by a unit of distance, and by that for each of weight."""
    has_range = np.isfinite(problem.fleet["range"])
    fleet, columns = problem.fleet[has_range], np.zeros((3, problem.vehicle_count))
    sags = fleet["loaded_range"] != fleet["range"]
    columns[0, has_range], columns[1] = fleet["range"] - fleet["charge"], has_range
    fleet, rows = fleet[sags], np.flatnonzero(has_range)[sags]
    columns[2, rows] = (fleet["range"] / fleet["loaded_range"] - 1) / fleet["payload"]
    return dict(zip(("first_drain", "empty_drain", "weight_drain"), columns, strict=True))


@inline
def opening(vehicle: Records) -> Summary:
    return (reset(vehicle.first_drain, np.inf),)


@inline
def closing(vehicle: Records) -> Summary:
    return (ceiling(vehicle.range),)


@inline
def _drain(vehicle: Records, amount: float) -> Summary:
    return (Span(amount, -np.inf, vehicle.range - amount),)


@inline
def travel(vehicle: Records, distance: float) -> Summary:
    return _drain(vehicle, distance * vehicle.empty_drain)


@inline
def recharge(vehicle: Records) -> Summary:
    return (reset(0.0, vehicle.range),)


best_way = recharge


@inline
def serve(vehicle: Records, job: Records) -> Summary:
    return _drain(vehicle, job.load * (vehicle.empty_drain + vehicle.weight_drain * job.weight))


@inline
def join(first: Summary, second: Summary) -> Summary:
    return (then(first[0], second[0]),)


@inline
def reaches(vehicle: Records, distance: float) -> bool:
    """Tell whether a full charge covers this distance empty."""
    return travel(vehicle, distance)[0].most >= 0


@inline
def alone(vehicle: Records, job: Records, trip: Trip) -> Finding:
    """Only the charge that carries the load is judged: any number of others may lead to it."""
    needs = min(vehicle.first_drain + trip.outward, trip.from_charger)
    needs += serve(vehicle, job)[0].adds + trip.to_charger
    return Finding(_OUT_OF_RANGE, needs, vehicle.range) if needs > vehicle.range else passed()
