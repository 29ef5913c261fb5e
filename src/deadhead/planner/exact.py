"""The optimum of a tiny problem, limits included, by dynamic programming over sets of requests."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import helper, kernel
from deadhead.model.problem import Problem
from deadhead.model.routes import HOME, Routes, make_recharges
from deadhead.planner.solo import loosened, with_rounding
from deadhead.run import OutOfTime, Run
from deadhead.space.distance import distances

_MOST_REQUESTS = 12
_MOST_SPLITS = 3e8  # vehicles times 3 to the power of requests
_MOST_LABELS = 400_000
_NONE = -1

# One way to serve a set of requests that ends with `last`, and that no other way beats in all of
# distance, time and charge.
_LABEL = record(
    distance=np.float64,
    time=np.float64,
    drained=np.float64,
    last=np.int32,
    parent=np.int32,
    rival=np.int32,  # the next label of the same set and last request
    recharges=np.bool_,
)


class _Labels(NamedTuple):
    """One vehicle's routes. Number n stands for its depot."""

    requests: Records
    vehicle: Records
    ways: Floats  # from each drop-off and the depot to each pickup and the depot
    is_timed: bool
    pool: Records
    first: NDArray[np.int32]  # by set and last request
    shortest: Ints  # by set: the label of the route with least travel
    total_time: Floats  # by set
    finish_time: Floats  # by set: the earliest, perhaps by another route


def is_tiny(problem: Problem) -> bool:
    count = problem.request_count
    return count <= _MOST_REQUESTS and problem.vehicle_count * 3**count <= _MOST_SPLITS


def solve_exactly(problem: Problem, run: Run, by_finish: bool) -> Routes:
    """Return routes that serve the most requests at the least objective, or raise `OutOfTime`."""
    router = _Router(problem, run, by_finish)
    counts = np.bitwise_count(np.arange(1 << problem.request_count))
    if by_finish:
        finishes, _ = _share_out(router, by_finish=True)
        router.finish_by(finishes[_best_set(counts, finishes)])
    totals, shares = _share_out(router, by_finish=False)
    served, visits = _best_set(counts, totals), []
    for vehicle in reversed(range(problem.vehicle_count)):
        if share := int(shares[vehicle, served]):
            visits += router.visits(vehicle, share)
            served -= share
    vehicles, requests, _ = np.array(visits, np.int64).reshape(-1, 3).T
    rows = make_recharges([(vehicle, last, HOME) for vehicle, last, does in visits if does])
    return Routes.from_visits(problem.vehicle_count, vehicles, requests, rows)


def _best_set(counts: NDArray[np.uint8], values: Floats) -> int:
    most = counts[np.isfinite(values)].max()
    return int(np.where(counts == most, values, np.inf).argmin())


class _Router:
    """Finds a vehicle's best route for every set of requests."""

    def __init__(self, problem: Problem, run: Run, by_finish: bool) -> None:
        self.problem, self._run = problem, run
        self._requests, self._fleet = loosened(problem)
        self._is_timed = by_finish or bool(problem.limits & {"due", "shift_end"})
        self._pool = np.empty(_MOST_LABELS, _LABEL)

    def finish_by(self, time: float) -> None:
        ends = self._fleet["shift_end"]
        ends[:] = np.minimum(ends, with_rounding(np.array(time)))

    def label(self, vehicle: int) -> _Labels:
        self._run.check(0.5)
        problem, depot = self.problem, self.problem.depots[vehicle]
        count, sets = problem.request_count, 1 << problem.request_count
        tails, heads = np.append(problem.dropoffs, depot), np.append(problem.pickups, depot)
        ways = distances(problem.space, tails[:, None], heads)
        ways[ways >= problem.space.no_way] = np.inf
        first = np.full((sets, count + 1), _NONE, np.int32)
        results = np.full(sets, _NONE), np.full(sets, np.inf), np.full(sets, np.inf)
        given = self._requests, self._fleet[vehicle], ways, self._is_timed
        labels = _Labels(*given, self._pool, first, *results)
        if not _label_routes(labels, problem.loaded):
            raise OutOfTime
        return labels

    def visits(self, vehicle: int, share: int) -> list[tuple[int, int, bool]]:
        labels, visits = self.label(vehicle), []
        label = labels.pool[labels.shortest[share]]
        while label["parent"] != _NONE:
            visits.append((vehicle, int(label["last"]), bool(label["recharges"])))
            label = labels.pool[label["parent"]]
        return visits[::-1]


def _share_out(router: _Router, by_finish: bool) -> tuple[Floats, NDArray[np.int16]]:
    """Return each set's best value, and each vehicle's share of the sets that reach it."""
    problem = router.problem
    values = np.full(1 << problem.request_count, np.inf)
    values[0] = 0.0
    shares = np.zeros((problem.vehicle_count, len(values)), np.int16)
    for vehicle in range(problem.vehicle_count):
        labels = router.label(vehicle)
        own = labels.finish_time if by_finish else labels.total_time
        _add_vehicle(values, own, by_finish, shares[vehicle])
    return values, shares


@kernel
def _add_vehicle(values: Floats, own: Floats, by_finish: bool, shares: NDArray[np.int16]) -> None:
    for whole in range(len(values) - 1, 0, -1):
        share = whole
        while share:
            rest = values[whole - share]
            value = max(rest, own[share]) if by_finish else rest + own[share]
            if value < values[whole]:
                values[whole], shares[whole] = value, share
            share = (share - 1) & whole


@kernel
def _label_routes(labels: _Labels, loads: Floats) -> bool:
    """Extend routes request by request, smaller sets first. Tell whether the pool was enough."""
    depot, root = len(loads), labels.pool[0]
    root.distance, root.time, root.drained = 0.0, labels.vehicle.shift_start, 0.0
    root.last, root.parent, root.rival = depot, _NONE, _NONE
    labels.first[0, depot], used = 0, 1
    for served in range(len(labels.first)):
        for last in range(depot + 1):
            name = labels.first[served, last]
            while name != _NONE:
                if used + 2 * depot > len(labels.pool):
                    return False
                _close(labels, served, name)
                for request in range(depot):
                    for recharges in range(2 if served and labels.vehicle.range < np.inf else 1):
                        is_new = served >> request & 1 == 0
                        if is_new and _extend(labels, loads, name, request, recharges == 1, used):
                            used += _admit(labels, served | 1 << request, used)
                name = labels.pool[name].rival
    return True


@helper
def _close(labels: _Labels, served: int, name: int) -> None:
    label, vehicle = labels.pool[name], labels.vehicle
    homeward = labels.ways[label.last, -1] if vehicle.returns else 0.0
    finish, total = label.time + homeward * vehicle.pace, (label.distance + homeward) * vehicle.pace
    if finish <= vehicle.shift_end and label.drained + homeward <= vehicle.range:
        labels.finish_time[served] = min(labels.finish_time[served], finish)
        if total < labels.total_time[served]:
            labels.total_time[served], labels.shortest[served] = total, name


@helper
def _extend(
    labels: _Labels, loads: Floats, parent: int, last: int, recharges: bool, name: int
) -> bool:
    """Write the label that adds one request. Tell whether it keeps the rules so far."""
    old, new, vehicle = labels.pool[parent], labels.pool[name], labels.vehicle
    request, leg = labels.requests[last], labels.ways[old.last, last]
    time, drained = old.time, old.drained + leg
    if recharges:
        if old.drained + labels.ways[old.last, -1] > vehicle.range:
            return False
        leg = labels.ways[old.last, -1] + labels.ways[-1, last]
        time, drained = time + vehicle.recharge, labels.ways[-1, last]
    time = max(time + leg * vehicle.pace, request.ready) + request.service
    time += loads[last] * vehicle.pace
    new.distance, new.last, new.parent = old.distance + leg + loads[last], last, parent
    new.time = time + request.service if labels.is_timed else 0.0
    new.drained = drained + loads[last] if vehicle.range < np.inf else 0.0
    new.recharges = recharges
    is_on_time = time <= request.due and new.time <= vehicle.shift_end
    fits = request.weight <= vehicle.payload and new.drained <= vehicle.range
    return is_on_time and fits and leg < np.inf


@helper
def _beats(one: Records, other: Records) -> bool:
    return (
        one.distance <= other.distance and one.time <= other.time and one.drained <= other.drained
    )


@helper
def _admit(labels: _Labels, served: int, name: int) -> int:
    """List a label unless it is beaten, and drop those that it beats. Return 1 if it is listed."""
    new, pool = labels.pool[name], labels.pool
    new.rival = rival = labels.first[served, new.last]
    while rival != _NONE:
        if _beats(pool[rival], new):
            return 0
        rival = pool[rival].rival
    labels.first[served, new.last] = kept = name
    while pool[kept].rival != _NONE:
        rival = pool[kept].rival
        if _beats(new, pool[rival]):
            pool[kept].rival = pool[rival].rival
        else:
            kept = rival
    return 1
