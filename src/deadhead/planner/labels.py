"""One vehicle's best route for every set of a few requests, by dynamic programming.

A label is one way to serve a set and stand at some node, which no other way beats in all of
distance, recharges and every gauge. The nodes are the m requests, then the vehicle's start (which
as a target is its end), then its home, and then the chargers.
"""

from types import ModuleType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, record
from deadhead.kernels.intrinsics import by_reference
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.routes import AT_END, HOME
from deadhead.rules import access, stretch, totals
from deadhead.rules.book import Book, finish_time
from deadhead.rules.stretch import Stretch, closing, holds, join, opening, recharge, serve, travel
from deadhead.rules.totals import Tally
from deadhead.run import OutOfTime
from deadhead.space.distance import distances

_MOST_LABELS = 400_000  # about a tenth of a second's work
_LEAST_SAVING = 1e-13  # no recharge is made to save a smaller share of the distance

# By set: the label of the shortest route and its figures, and the earliest finish of any route.
_RESULT = record(label=np.int64, distance=np.float64, work=np.float64, finish=np.float64)


class _Labels(NamedTuple):
    jobs: Records
    vehicle: Records
    qualified: Flags
    successors: Ints  # for each request, the set of those that may only come after it
    ways: Floats  # from node to node
    pool: Records
    first: NDArray[np.int32]  # of the labels of each set and node
    results: Records


class Course(NamedTuple):
    """One vehicle's route, with its recharges as `Routes` has them."""

    requests: list[int]
    recharges: list[tuple[int, int, int]]


class Router:
    def __init__(self, problem: Problem, book: Book, rules: list[ModuleType]) -> None:
        self._problem, self._book = problem, book
        label = record(
            **dict.fromkeys(Tally._fields, np.float64),
            readings=(np.float64, (stretch.gauge_count(rules),)),
            node=np.int32,
            parent=np.int32,
            rival=np.int32,  # the next label of the same set and node
            is_beaten=np.bool_,
        )
        self._pool = np.empty(_MOST_LABELS, label)

    def label(self, vehicle: int, requests: Ints, successors: Ints | None = None) -> Records:
        """Return the results for each set of these requests, or raise `OutOfTime`."""
        successors = np.zeros(len(requests), np.int64) if successors is None else successors
        ways = self._ways(vehicle, requests)
        first = np.full((1 << len(requests), len(ways)), NONE, np.int32)
        results = np.array([(NONE, np.inf, np.inf, np.inf)], _RESULT).repeat(len(first))
        given = self._book.jobs[requests], self._book.vehicles[vehicle], self._book.qualified
        if not _label_routes(_Labels(*given, successors, ways, self._pool, first, results)):
            raise OutOfTime
        return results

    def course(
        self, vehicle: int, requests: Ints, served: int, successors: Ints | None = None
    ) -> Course | None:
        """Return the shortest route for one set of these requests, if there is one."""
        name, course = self.label(vehicle, requests, successors)["label"][served], Course([], [])
        if name == NONE:
            return None
        while (label := self._pool[name])["parent"] != NONE:
            name, node = label["parent"], int(label["node"])
            if node < len(requests):
                course.requests.insert(0, int(requests[node]))
            else:
                before = course.requests[0] if course.requests else AT_END
                course.recharges.insert(0, (vehicle, before, HOME + node - len(requests) - 1))
        return course

    def _ways(self, name: int, requests: Ints) -> Floats:
        problem, vehicle = self._problem, self._book.vehicles[name]
        stations = np.append(vehicle["home_point"], self._book.chargers)
        stations = stations[: len(stations) * np.isfinite(vehicle["range"])]
        start, end = problem.points_of(np.array([name, problem.fleet["end"][name]]))
        tails = np.concatenate((problem.request_count + requests, [start], stations))
        ways = distances(problem.space, tails[:, None], np.concatenate((requests, [end], stations)))
        ways[ways >= problem.space.no_way] = np.inf
        if not vehicle["returns"]:
            ways[:, len(requests)] = 0.0
        return ways


@kernel
def _label_routes(room: _Labels) -> bool:
    """Extend routes request by request, smaller sets first. Tell whether the pool was enough."""
    labels = by_reference(room)
    count, vehicle = len(labels.jobs), labels.vehicle
    used = _add(labels, 0, 0, NONE, count, opening(vehicle), totals.of_way(0.0, 0))
    for served in range(len(labels.first)):
        used = _visit_chargers(labels, served, used)
        for node in range(len(labels.ways)):
            name = labels.first[served, node]
            while name != NONE and used < len(labels.pool):
                _close(labels, served, name)
                for request in range(count):
                    if served & (1 << request | labels.successors[request]) == 0:
                        used = _extend(labels, used, served | 1 << request, name, request)
                name = labels.pool[name].rival
    return used < len(labels.pool)


@helper
def _visit_chargers(labels: _Labels, served: int, used: int) -> int:
    """Send each route of a set on to each charger, and from there to any other, and so on."""
    newest, chargers = used, range(len(labels.jobs) + 1, len(labels.ways))
    for node in range(len(labels.jobs) + 1):
        name = labels.first[served, node]
        while name != NONE:
            for charger in chargers:
                used = _extend(labels, used, served, name, charger)
            name = labels.pool[name].rival
    while newest < used:
        for charger in chargers:
            if not labels.pool[newest].is_beaten:
                used = _extend(labels, used, served, newest, charger)
        newest += 1
    return used


@inline
def _go_on(labels: _Labels, label: Records, node: int) -> tuple[Stretch, Tally]:
    vehicle, way = labels.vehicle, labels.ways[label.node, node]
    route = join(vehicle, stretch.from_readings(vehicle, label.readings), travel(vehicle, way))
    return route, Tally(label.distance + way, label.service, label.recharges, label.requests)


@helper
def _close(labels: _Labels, served: int, name: int) -> None:
    vehicle, result = labels.vehicle, labels.results[served]
    route, tally = _go_on(labels, labels.pool[name], len(labels.jobs))
    route = join(vehicle, route, closing(vehicle))
    if served and tally.distance < np.inf and holds(route) and totals.allows(vehicle, tally):
        result.finish = min(result.finish, finish_time(vehicle, route, tally))
        fewer = (
            0.0 if result.label == NONE else labels.pool[result.label].recharges - tally.recharges
        )
        if tally.distance < result.distance * (1 + _LEAST_SAVING * fewer):
            result.label, result.distance = name, tally.distance
            result.work = totals.work(vehicle, tally)


@helper
def _extend(labels: _Labels, used: int, served: int, parent: int, node: int) -> int:
    """Add a request or a recharge to a label, if the rules allow. Return how many there are."""
    vehicle, (route, tally) = labels.vehicle, _go_on(labels, labels.pool[parent], node)
    if node > len(labels.jobs):
        route, more = join(vehicle, route, recharge(vehicle)), totals.of_way(0.0, 1)
    elif access.may_carry(labels.qualified, vehicle, labels.jobs[node]):
        job = labels.jobs[node]
        route, more = join(vehicle, route, serve(vehicle, job)), totals.of_job(job)
    else:
        return used
    tally = totals.plus(tally, more)
    is_allowed = tally.distance < np.inf and holds(route) and totals.allows(vehicle, tally)
    if is_allowed and used < len(labels.pool):
        return _add(labels, used, served, parent, node, route, tally)
    return used


@inline
def _add(
    labels: _Labels, used: int, served: int, parent: int, node: int, route: Stretch, tally: Tally
) -> int:
    new = labels.pool[used]
    new.distance, new.service, new.recharges, new.requests = tally
    new.node, new.parent, new.is_beaten = node, parent, False
    stretch.keep_readings(route, new.readings)
    return used + _admit(labels, served, used)


@inline
def _beats(one: Records, other: Records) -> bool:
    is_as_good = one.distance <= other.distance and one.recharges <= other.recharges
    for gauge in range(len(one.readings)):
        is_as_good &= one.readings[gauge] <= other.readings[gauge]
    return is_as_good


@helper
def _admit(labels: _Labels, served: int, name: int) -> int:
    """List a label unless it is beaten, and drop those that it beats. Return 1 if it is listed."""
    new, pool = labels.pool[name], labels.pool
    new.rival = rival = labels.first[served, new.node]
    while rival != NONE:
        if _beats(pool[rival], new):
            return 0
        rival = pool[rival].rival
    labels.first[served, new.node] = kept = name
    while pool[kept].rival != NONE:
        rival = pool[kept].rival
        if _beats(new, pool[rival]):
            pool[kept].rival, pool[rival].is_beaten = pool[rival].rival, True
        else:
            kept = rival
    return 1
