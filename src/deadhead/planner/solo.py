"""What each request would take if it were served alone, and why some can't be."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, record
from deadhead.kernels.jit import inline, kernel
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.rounding import allowance
from deadhead.model.solution import Obstacle, Refusal
from deadhead.planner.bounds.fleet import ROUNDING
from deadhead.planner.labels import Course, Router
from deadhead.rules import access, stretch, totals, windows
from deadhead.rules.alone import PASSED, Finding, Trip
from deadhead.rules.book import Book, direct_trip, judge_alone, make_book
from deadhead.rules.stretch import closing, holds, join, opening, serve, travel
from deadhead.run import OutOfTime, Run

# Each is about a second's work, for figures that are only nice to have.
_MOST_TRIALS = 30_000_000  # of a request on a vehicle
_MOST_DETOURS = 10_000  # of those that need the way through chargers worked out
_HOPS_PER_DETOUR = 5000  # from charger to charger, that take as long as such a trial's set-up
_MOST_LATE_TRIALS = 1_000_000  # in the search for detours, once the time is up

_UNREACHABLE, _TOO_HEAVY, _RECHARGING, _BREAK = map(
    int, (Obstacle.UNREACHABLE, Obstacle.TOO_HEAVY, Obstacle.RECHARGING, Obstacle.BREAK)
)

# What the vehicle that gets furthest meets. If it passes, `needs` is its time and `has` its finish.
_VERDICT = record(
    obstacle=np.int64,
    needs=np.float64,
    has=np.float64,
    pace=np.float64,
    able=np.int64,
    doubtful=np.int64,  # vehicles that can't go directly, but perhaps by way of a recharge
)


class _Trial(NamedTuple):
    vehicles: Ints  # fastest first
    stronger: Ints  # for each of those, the turn of the next with a larger payload
    may_detour: Flags  # whether a vehicle could gain from a recharge on its way out or home
    has_shortcuts: bool
    is_proof: bool  # whether to refuse only what no other request on the route could help
    is_counted: bool  # whether to go on after the first vehicle that is able


class Solo:
    """What is `possible`, and the figures that bounds rest on, come from a hopeful test.

    It takes no break and no time to recharge. Where the way through other requests may beat the
    direct one, it takes only the loaded leg. Reasons come from a true test of the request alone.
    """

    def __init__(self, problem: Problem, run: Run) -> None:
        self._problem, self._run, fleet = problem, run, problem.fleet
        self._rules = stretch.binding(problem.limits | {"due"})
        # Then all requests are possible, and no kernel need compile or run to show it.
        self._is_free = problem.is_free and len(fleet) > 0
        is_away = (fleet["home"] != np.arange(len(fleet))) | (fleet["end"] != fleet["home"])
        has_cause = is_away | (fleet["charge"] < fleet["range"]) | bool(len(problem.chargers))
        vehicles = np.argsort(problem.pace, kind="stable")
        self._trial = _Trial(
            vehicles,
            _next_larger(fleet["payload"][vehicles]),
            has_cause & np.isfinite(fleet["range"]),
            problem.space.has_shortcuts,
            is_proof=True,
            is_counted=False,
        )
        self._late_trials = 0
        self._detours_left = (
            _MOST_DETOURS // (1 + len(problem.chargers) ** 2 // _HOPS_PER_DETOUR) + 1
        )

    @cached_property
    def _book(self) -> Book:
        return make_book(self._problem, self._rules, self._run)

    @cached_property
    def _verdicts(self) -> Records:
        return self._judge(self._trial, self._problem.pickups)

    @cached_property
    def possible(self) -> Ints:
        if self._is_free:
            return self._problem.pickups
        return np.flatnonzero(self._verdicts["obstacle"] == PASSED)

    @property
    def best_pace(self) -> Floats:
        """For each possible request, a pace that no vehicle that can serve it beats."""
        if self._is_free:
            return np.full(self._problem.request_count, self._problem.pace.min())
        return self._verdicts["pace"]

    def earliest_finish(self, requests: Ints) -> float:
        """Return a time before which one of these possible requests can't be done, even alone."""
        # The fastest able vehicle's finish points to the hardest ones. Any choice gives a bound.
        hardest = np.argsort(-self._verdicts["has"][requests], kind="stable")
        hardest = hardest[: _MOST_TRIALS // self._problem.vehicle_count]
        closer = self._judge(self._trial._replace(is_counted=True), requests[hardest])
        return float(closer["has"].max()) * (1 - ROUNDING)

    def refusals(self, requests: Ints, crowded_out: Obstacle) -> dict[int, Refusal]:
        """Give each its reason: an obstacle of its own, or else `crowded_out`."""
        if not len(requests):
            return {}
        verdicts = self._verdicts[requests]
        is_open = (verdicts["obstacle"] == PASSED) | self._trial.has_shortcuts
        is_counted = bool(is_open.sum() * self._problem.vehicle_count <= _MOST_TRIALS)
        trial = self._trial._replace(is_proof=False, is_counted=is_counted)
        verdicts[is_open] = self._judge(trial, requests[is_open])
        is_cut_off = self._problem.loaded[requests] >= self._problem.space.no_way
        verdicts["needs"][is_cut_off & (verdicts["obstacle"] == _UNREACHABLE)] = np.inf
        is_counted &= verdicts["doubtful"].sum() <= self._detours_left
        return {
            request: self._refusal(request, verdict, crowded_out, is_counted)
            for request, verdict in zip(requests.tolist(), verdicts.tolist(), strict=True)
        }

    def _refusal(
        self, request: int, verdict: tuple, crowded_out: Obstacle, is_counted: bool
    ) -> Refusal:
        obstacle, needs, has, _, able, doubtful = verdict
        times = [needs] * bool(able)
        try:
            if doubtful and (is_counted or not able):
                for time in self._times_with_detours(request):
                    times, able = [*times, time], able + 1
                    if not is_counted:
                        break
        except OutOfTime:
            if not able:
                return Refusal(Obstacle.NO_TIME, math.nan)
            is_counted = False
        if able:
            return Refusal(crowded_out, min(times), able * is_counted)
        return Refusal(Obstacle(obstacle), needs, has - float(allowance(has)))

    def detour(self, request: int, vehicles: Ints) -> tuple[int, Course] | None:
        """Return one of these vehicles that can serve a request only by recharging, and how."""
        self._late_trials += len(vehicles) * self._run.expired()
        if self._late_trials > _MOST_LATE_TRIALS:
            return None
        with suppress(OutOfTime):
            for vehicle in self._doubtful(request, vehicles):
                if course := self._router.course(vehicle, np.array([request]), 1):
                    return vehicle, course
        return None

    def _times_with_detours(self, request: int) -> Iterator[float]:
        for vehicle in self._doubtful(request, self._trial.vehicles):
            if (work := self._router.label(vehicle, np.array([request]))["work"][1]) < np.inf:
                yield float(work)

    def _doubtful(self, request: int, vehicles: Ints) -> Iterator[int]:
        """Yield the vehicles whose detours are worth working out, or raise `OutOfTime`."""
        found = np.zeros(len(vehicles), np.bool_)
        _find_doubtful(self._book, self._trial, request, vehicles, found)
        for vehicle in vehicles[found].tolist():
            if self._detours_left == 0:
                raise OutOfTime
            self._detours_left -= 1
            yield vehicle

    @cached_property
    def _router(self) -> Router:
        return Router(self._problem, self._book, self._rules)

    def _judge(self, trial: _Trial, requests: Ints) -> Records:
        book, verdicts = self._book, np.zeros(len(requests), _VERDICT)

        def judge(begin: int, end: int) -> None:
            _judge_requests(book, trial, requests[begin:end], verdicts[begin:end])

        self._run.in_slices(judge, len(requests), 8192)
        return verdicts


def _next_larger(values: Floats) -> Ints:
    """Return for each value the place of the next that is larger, or else their number."""
    found, listed = np.full(len(values), len(values)), values.tolist()
    waiting: list[int] = []
    for place, value in enumerate(listed):
        while waiting and listed[waiting[-1]] < value:
            found[waiting.pop()] = place
        waiting.append(place)
    return found


@kernel
def _judge_requests(book: Book, trial: _Trial, requests: Ints, verdicts: Records) -> None:
    for row in range(len(requests)):
        request, verdict = requests[row], verdicts[row]
        own, turn = access.only_vehicle(book.jobs[request]), 0
        while turn < (len(trial.vehicles) if own == NONE else 1):
            vehicle = book.vehicles[trial.vehicles[turn] if own == NONE else own]
            if trial.is_proof:
                finding = _hope(book, trial, vehicle, request)
            else:
                finding, is_doubtful = _try_directly(book, trial, vehicle, request)
                verdict.doubtful += is_doubtful
            _note(verdict, finding, vehicle.pace)
            if verdict.able and not trial.is_counted:
                break
            # Where the fastest vehicles are the smallest, a heavy load would else try them all.
            turn = trial.stronger[turn] if finding.obstacle == _TOO_HEAVY else turn + 1


@kernel
def _find_doubtful(book: Book, trial: _Trial, request: int, vehicles: Ints, found: Flags) -> None:
    for turn in range(len(found)):
        found[turn] = _try_directly(book, trial, book.vehicles[vehicles[turn]], request)[1]


@inline
def _note(verdict: Records, finding: Finding, pace: float) -> None:
    obstacle, needs, has = finding
    if obstacle > verdict.obstacle:
        verdict.obstacle, verdict.needs, verdict.has, verdict.pace = obstacle, needs, has, pace
    elif obstacle == verdict.obstacle == PASSED:
        verdict.needs, verdict.has = min(verdict.needs, needs), min(verdict.has, has)
    elif obstacle == verdict.obstacle and needs - has < verdict.needs - verdict.has:
        verdict.needs, verdict.has = needs, has
    verdict.able += obstacle == PASSED


@inline
def _hope(book: Book, trial: _Trial, vehicle: Records, request: int) -> Finding:
    trip = Trip(0.0, 0.0, 0.0, 0.0) if trial.has_shortcuts else direct_trip(book, vehicle, request)
    return _try_trip(book, vehicle, request, trip)


@inline
def _try_trip(book: Book, vehicle: Records, request: int, trip: Trip) -> Finding:
    job = book.jobs[request]
    if max(trip.outward, job.load, trip.homeward) >= book.space.no_way:
        return Finding(_UNREACHABLE, 0.0, 0.0)
    finding = judge_alone(book, vehicle, request, trip)
    if finding.obstacle != PASSED:
        return finding
    tally = totals.plus(totals.of_job(job), totals.of_way(trip.outward + trip.homeward, 0))
    return Finding(PASSED, totals.work(vehicle, tally), windows.finish_alone(vehicle, job, trip))


@inline
def _try_directly(
    book: Book, trial: _Trial, vehicle: Records, request: int
) -> tuple[Finding, bool]:
    """Return what stops a vehicle that doesn't recharge, and whether recharging might help."""
    trip, may_detour = direct_trip(book, vehicle, request), trial.may_detour[vehicle.name]
    finding = _try_trip(book, vehicle, request, trip)
    if finding.obstacle == PASSED:
        route = join(vehicle, opening(vehicle), travel(vehicle, trip.outward))
        route = join(vehicle, route, serve(vehicle, book.jobs[request]))
        route = join(vehicle, route, travel(vehicle, trip.homeward))
        if holds(join(vehicle, route, closing(vehicle))):
            return finding, False
        finding = Finding(_RECHARGING if may_detour else _BREAK, 0.0, 0.0)
    return finding, may_detour and _hope(book, trial, vehicle, request).obstacle == PASSED
