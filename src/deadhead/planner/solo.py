"""What each request would take if it were served alone, and why some can't be."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import helper, kernel
from deadhead.model.problem import Problem
from deadhead.model.solution import Obstacle, Refusal
from deadhead.run import Run
from deadhead.space.distance import Space, distance

# In the order in which they are tried. A vehicle that passes them all can serve the request.
_OBSTACLES = (
    Obstacle.UNREACHABLE,
    Obstacle.TOO_HEAVY,
    Obstacle.OUT_OF_RANGE,
    Obstacle.TOO_LATE,
    Obstacle.SHIFT_TOO_SHORT,
)
_PASSED = len(_OBSTACLES)
_ROUNDING = 1e-12
_MOST_TRIALS = 30_000_000  # of a request on a vehicle, for figures that are only nice to have

# What the vehicle that gets furthest meets. If it passes, `needs` is its time and `has` its finish.
_VERDICT = record(passed=np.int64, needs=np.float64, has=np.float64, pace=np.float64, able=np.int64)


class _Tables(NamedTuple):
    space: Space
    requests: Records
    fleet: Records
    fastest_first: Ints
    is_hopeful: bool  # whether to take the ways from and to the depot for nothing


def with_rounding(limits: Floats) -> Floats:
    """Loosen limits by a hair, so that a plan that meets one exactly isn't lost to rounding."""
    return limits + _ROUNDING * np.abs(limits)


def loosened(problem: Problem) -> tuple[Records, Records]:
    """Return the requests and the fleet with limits that allow for rounding."""
    requests, fleet = problem.requests.copy(), problem.fleet.copy()
    for table, limit in ((requests, "due"), (fleet, "shift_end"), (fleet, "range")):
        table[limit] = with_rounding(table[limit])
    return requests, fleet


class Solo:
    """On the plane and the globe, what a vehicle can't do alone it can't do at all.

    In a table, the way through other requests may beat the direct one. So there, only the
    loaded leg counts for what is `possible` and for the figures that bounds rest on.
    """

    def __init__(self, problem: Problem, run: Run) -> None:
        fastest_first = np.argsort(problem.pace, kind="stable")
        self._tables = _Tables(
            problem.space, *loosened(problem), fastest_first, problem.space.has_shortcuts
        )
        self._run = run
        self._verdicts = self._judge(self._tables, problem.pickups, all_vehicles=False)

    @property
    def possible(self) -> Ints:
        return np.flatnonzero(self._verdicts["passed"] == _PASSED)

    @property
    def best_pace(self) -> Floats:
        """For each possible request, the pace of the fastest vehicle that can serve it alone."""
        return self._verdicts["pace"]

    def earliest_finish(self, requests: Ints) -> float:
        """Return a time before which one of these possible requests can't be done, even alone."""
        # The fastest able vehicle's finish points to the hardest ones. Any choice gives a bound.
        hardest = np.argsort(-self._verdicts["has"][requests], kind="stable")
        hardest = hardest[: _MOST_TRIALS // len(self._tables.fleet)]
        closer = self._judge(self._tables, requests[hardest], all_vehicles=True)
        return float(closer["has"].max()) * (1 - _ROUNDING)

    def refusals(self, requests: Ints, crowded_out: Obstacle) -> dict[int, Refusal]:
        """Give each its reason: an obstacle of its own, or else `crowded_out`."""
        verdicts, tables = self._verdicts[requests], self._tables._replace(is_hopeful=False)
        is_cut_off = verdicts["passed"] == 0
        is_open = (verdicts["passed"] == _PASSED) | self._tables.is_hopeful
        is_counted = bool(is_open.sum() * len(tables.fleet) <= _MOST_TRIALS)
        verdicts[is_open] = self._judge(tables, requests[is_open], all_vehicles=is_counted)
        verdicts["needs"][is_cut_off] = np.inf
        return {
            request: Refusal(crowded_out, needs, able * is_counted)
            if passed == _PASSED
            else Refusal(_OBSTACLES[passed], needs, has)
            for request, (passed, needs, has, _, able) in zip(
                requests.tolist(), verdicts.tolist(), strict=True
            )
        }

    def _judge(self, tables: _Tables, requests: Ints, all_vehicles: bool) -> Records:
        verdicts = np.zeros(len(requests), _VERDICT)

        def judge(begin: int, end: int) -> None:
            _judge_requests(tables, requests[begin:end], all_vehicles, verdicts[begin:end])

        self._run.in_slices(judge, len(requests), 8192)
        return verdicts


@kernel
def _judge_requests(tables: _Tables, requests: Ints, all_vehicles: bool, verdicts: Records) -> None:
    for row in range(len(requests)):
        verdict = verdicts[row]
        for vehicle in tables.fastest_first:
            passed, needs, has = _try_alone(tables, requests[row], vehicle)
            if passed > verdict.passed:
                verdict.passed, verdict.needs, verdict.has = passed, needs, has
                verdict.pace = tables.fleet[vehicle].pace
            elif passed == verdict.passed == _PASSED:
                verdict.needs, verdict.has = min(verdict.needs, needs), min(verdict.has, has)
            elif passed == verdict.passed and needs - has < verdict.needs - verdict.has:
                verdict.needs, verdict.has = needs, has
            verdict.able += passed == _PASSED
            if verdict.able and not all_vehicles:
                break


@helper
def _try_alone(tables: _Tables, name: int, vehicle_name: int) -> tuple[int, float, float]:
    """Return how many obstacles the vehicle passes, and the numbers of the one that stops it."""
    space, count = tables.space, len(tables.requests)
    request, vehicle = tables.requests[name], tables.fleet[vehicle_name]
    depot = 2 * count + vehicle_name
    outward, load = distance(space, depot, name), distance(space, name, count + name)
    homeward = distance(space, count + name, depot) if vehicle.returns else 0.0
    if tables.is_hopeful:
        outward = homeward = 0.0
    if max(outward, load, homeward) >= space.no_way:
        return 0, 0.0, 0.0
    if request.weight > vehicle.payload:
        return 1, request.weight, vehicle.payload
    if outward + load + homeward > vehicle.range:
        return 2, outward + load + homeward, vehicle.range
    loading = max(vehicle.shift_start + outward * vehicle.pace, request.ready)
    delivery = loading + request.service + load * vehicle.pace
    if delivery > request.due:
        return 3, delivery, request.due
    finish = delivery + request.service + homeward * vehicle.pace
    if finish > vehicle.shift_end:
        return 4, finish, vehicle.shift_end
    return _PASSED, (outward + load + homeward) * vehicle.pace + 2 * request.service, finish
