"""A problem as the rules read it: jobs and vehicles whose limits allow for rounding."""

from collections.abc import Mapping
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deadhead.kernels.arrays import Flags, Ints, Records, record
from deadhead.kernels.jit import inline
from deadhead.model.fields import NONE, REQUEST_FIELDS, VEHICLE_FIELDS, Field
from deadhead.model.problem import Problem
from deadhead.model.rounding import loosened
from deadhead.model.routes import HOME
from deadhead.rules import access, stretch, totals
from deadhead.rules.alone import Finding, Trip, first_of
from deadhead.rules.stretch import Stretch
from deadhead.rules.totals import Tally
from deadhead.run import Run
from deadhead.space.distance import Space, distance
from deadhead.space.priced import PricedTargets

NEAR_CHARGERS = 2  # for each point: on a road through it, one each way
_BLOCK = 8192  # rows, which stay in the cache while all their columns are filled


class Book(NamedTuple):
    """The functions below also take any other tuple that has these fields."""

    space: Space
    jobs: Records  # the requests, each with the length of its `load`
    vehicles: Records
    qualified: Flags
    chargers: Ints  # their points
    near_chargers: NDArray[np.int16]  # of each point, nearest first


def make_book(problem: Problem, rules: list[ModuleType], run: Run, **more: ArrayLike) -> Book:
    """Return the book in which these rules bind. `more` are further fields of the vehicles."""
    columns = {
        "name": np.arange(problem.vehicle_count, dtype=np.int32),
        "home_point": problem.homes.astype(np.int32),
        "end_point": np.where(problem.fleet["returns"], problem.ends, NONE).astype(np.int32),
        "pace": problem.pace,
        "most_work": np.inf,  # no table limits it, but an objective may
        **more,
    }
    for rule in rules:
        columns |= rule.terms(problem) | {stretch.flag(rule): True}
    vehicles = _loosened_table(problem.fleet, VEHICLE_FIELDS, columns)
    jobs = _loosened_table(problem.requests, REQUEST_FIELDS, {"load": problem.loaded})
    chargers = problem.points_of(problem.chargers)
    near = _near_chargers(problem, chargers, run)
    return Book(problem.space, jobs, vehicles, problem.qualified, chargers, near)


def _loosened_table(
    table: Records, fields: Mapping[str, Field], first: Mapping[str, ArrayLike]
) -> Records:
    columns = {name: np.broadcast_to(column, len(table)) for name, column in first.items()}
    columns |= {name: table[name] for name in fields}
    ceilings = {name for name, field in fields.items() if field.is_ceiling}
    rows = np.zeros(len(table), record(**{name: each.dtype for name, each in columns.items()}))
    for begin in range(0, len(table), _BLOCK):
        block = slice(begin, begin + _BLOCK)
        for name, column in columns.items():
            rows[name][block] = loosened(column[block]) if name in ceilings else column[block]
    return rows


def _near_chargers(problem: Problem, chargers: Ints, run: Run) -> NDArray[np.int16]:
    """Look from the points that an empty leg leaves, and towards those that it leads to."""
    points, count = np.arange(len(problem.space.points)), min(NEAR_CHARGERS, len(chargers))
    near = np.zeros((len(points), count), np.int16)
    if count:
        targets, free = PricedTargets(problem.space, chargers), np.zeros(len(chargers))
        is_left = (points >= problem.request_count) & (points <= problem.depots[-1])
        for askers, inbound in ((points[is_left], False), (points[~is_left], True)):
            near[askers] = targets.cheapest(free, askers, run, count=count, inbound=inbound).targets
    return near


@inline
def charger_point(book: Any, vehicle: Records, charger: int) -> int:
    return vehicle.home_point if charger == HOME else book.chargers[charger]


@inline
def direct_trip(book: Any, vehicle: Records, request: int) -> Trip:
    space, dropoff = book.space, len(book.jobs) + request
    outward = distance(space, 2 * len(book.jobs) + vehicle.name, request)
    homeward = 0.0 if vehicle.end_point == NONE else distance(space, dropoff, vehicle.end_point)
    if vehicle.range == np.inf:
        return Trip(outward, homeward, 0.0, 0.0)
    from_charger = distance(space, vehicle.home_point, request)
    to_charger = min(distance(space, dropoff, vehicle.home_point), homeward)
    if len(book.chargers):
        before, after = book.near_chargers[request, 0], book.near_chargers[dropoff, 0]
        from_charger = min(from_charger, distance(space, book.chargers[before], request))
        to_charger = min(to_charger, distance(space, dropoff, book.chargers[after]))
    return Trip(outward, homeward, from_charger, to_charger)


@inline
def judge_alone(book: Any, vehicle: Records, request: int, trip: Trip) -> Finding:
    """Return the first obstacle that stands even if the empty legs are as short as `trip` says."""
    job = book.jobs[request]
    finding = first_of(access.alone(book.qualified, vehicle, job), totals.alone(vehicle))
    return first_of(finding, stretch.alone(vehicle, job, trip))


@inline
def finish_time(vehicle: Records, route: Stretch, tally: Tally) -> float:
    """Return when a whole route is done, at the earliest."""
    clocks = stretch.clocks(vehicle)
    return route[max(clocks - 1, 0)].least if clocks else totals.finish(vehicle, tally)
