"""A plan under construction: the Python side of the search's kernels."""

import copy
import math

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Ints, Records, aligned_zeros
from deadhead.model.problem import Problem
from deadhead.model.routes import HOME, Routes, make_recharges
from deadhead.planner.best import Standing
from deadhead.planner.search import building
from deadhead.planner.search.state import CREW, MARK, NONE, STOP, VEHICLE, Search
from deadhead.planner.solo import with_rounding
from deadhead.run import Run

_ROUTE_ENDS = 64
_WORK_BETWEEN_PAUSES = 1e6
_WORK_BETWEEN_SIFTINGS = 50  # per stop


class Draft:
    """Routes that break no rule, and the requests that are not yet in one."""

    def __init__(
        self, problem: Problem, near: NDArray[np.int32], seed: int, always_timed: bool = False
    ) -> None:
        """Start with empty routes. `always_timed` is for shift ends that will be set later."""
        self.problem, self.near = problem, near
        self.random = np.random.default_rng(seed)
        self.vehicles = _make_vehicles(problem)
        self.stops = _make_stops(problem, self.vehicles)
        self.move_cost = 0.0
        self.pressed = np.zeros(problem.vehicle_count, np.bool_)  # vehicles that should shed work
        limits = problem.limits
        ready_matters = "ready" in limits and (always_timed or "shift_end" in limits)
        self.has_windows = ready_matters or "due" in limits
        self._marks = np.zeros(len(self.stops), MARK)
        self._journals: dict[int, Records] = {}

    @property
    def requests(self) -> Records:
        return self.stops[: self.problem.request_count]

    @property
    def unassigned(self) -> Ints:
        return np.flatnonzero(self.requests["vehicle"] == NONE)

    @property
    def standing(self) -> Standing:
        count, total_time, moves = building.take_stock(self.stops, self.problem.pace)
        return Standing(count, float(self.finish_times.max()), total_time, self.move_cost * moves)

    @property
    def finish_times(self) -> Floats:
        """When each vehicle is done; 0 if it is unused."""
        starts, ends = self.stops[self.vehicles["start"]], self.stops[self.vehicles["end"]]
        if self.has_windows:
            times = self.stops["depart"][ends["previous"]] + ends["leg"] * self.vehicles["pace"]
        else:
            times = self.vehicles["shift_start"] + starts["busy"]
        return np.where(starts["next"] == self.vehicles["end"], 0.0, times)

    def routes(self) -> Routes:
        start = np.zeros(len(self.vehicles) + 1, np.int64)
        requests, recharge = (
            np.empty(len(self.requests), np.int64),
            np.empty(len(self.requests), bool),
        )
        building.read_out(self.whole(), start, requests, recharge)
        routes, does = Routes(start, requests[: start[-1]]), recharge[: start[-1]]
        rows = zip(routes.vehicles[does], routes.requests[does], strict=True)
        return routes._replace(recharges=make_recharges([(*row, HOME) for row in rows]))

    def load(self, routes: Routes) -> None:
        building.load(self.whole(), routes, np.isin(routes.requests, routes.recharges["before"]))
        building.renew(self.whole())

    def cut(self, chain: Ints) -> None:
        """Cut a chain of unassigned requests into shifts for unused vehicles, fastest first."""
        unused = np.flatnonzero(self.stops["next"][self.vehicles["start"]] == self.vehicles["end"])
        unused = unused[np.argsort(self.vehicles["pace"][unused], kind="stable")]
        building.cut(self.whole(), chain, unused)
        building.renew(self.whole())

    def insert(self, requests: Ints, run: Run, until: float, scan_work: int) -> Ints:
        """Insert requests in this order, where they fit. Return those there was no time to try."""
        search, step, work_since_sifting = self.whole(), 4, math.inf
        while len(requests) and not (until < math.inf and run.expired(until)):
            if work_since_sifting > _WORK_BETWEEN_SIFTINGS * len(self.stops):
                requests, work_since_sifting = self.sift(requests), 0
            search.crew["work"] = 1
            building.insert(search, requests[:step], _ROUTE_ENDS, scan_work)
            requests, work = requests[step:], int(search.crew["work"])
            work_since_sifting += work
            step = max(min(int(step * _WORK_BETWEEN_PAUSES / work), 4 * step), 1)
        return requests

    def sift(self, requests: Ints) -> Ints:
        """Drop the requests whose load alone is too long for any gap. A full fleet has many."""
        return requests[self.problem.loaded[requests] <= building.most_room(self.whole())]

    def copy(self) -> "Draft":
        """Return the same routes, with another stream of random numbers."""
        twin = copy.copy(self)
        twin.stops, twin.vehicles = self.stops.copy(), self.vehicles.copy()
        twin._marks, twin._journals = self._marks.copy(), {}
        twin.random = self.random.spawn(1)[0]
        return twin

    def set_shift_ends(self, ends: Floats | float) -> None:
        """Have each vehicle finish by this time as well. No route may be past it already."""
        self.vehicles["shift_end"] = with_rounding(
            np.minimum(self.problem.fleet["shift_end"], ends)
        )
        self.vehicles["shift_end"] = np.maximum(
            self.vehicles["shift_end"], self.vehicles["shift_start"]
        )
        building.renew(self.whole())

    def whole(self) -> Search:
        """Return the view of a crew that has every vehicle."""
        owner = np.zeros(len(self.stops), np.int8)
        return self.view(owner, 0, np.arange(len(self.vehicles)), np.zeros(0, np.int64))

    def view(self, owner: NDArray[np.int8], name: int, fleet: Ints, absent: Ints) -> Search:
        crew = np.zeros(1, CREW)[0]
        crew["name"], crew["request_count"] = name, len(self.requests)
        crew["has_windows"], crew["move_cost"] = self.has_windows, self.move_cost
        crew["random"], crew["absent"] = self.random.integers(1, 2**63), len(absent)
        if name not in self._journals:
            self._journals[name] = np.empty(len(self.stops), STOP)
        shared = self.problem.space, self.stops, self.vehicles, self._marks, self.near, owner
        room = np.append(absent, np.zeros(256, np.int64))
        return Search(*shared, crew, fleet, room, self._journals[name])


def _make_vehicles(problem: Problem) -> Records:
    fleet, vehicles = problem.fleet, np.zeros(problem.vehicle_count, VEHICLE)
    for name in ("pace", "shift_start", "payload", "recharge"):
        vehicles[name] = fleet[name]
    for name in ("shift_end", "range"):
        vehicles[name] = with_rounding(fleet[name])
    vehicles["rate"] = fleet["pace"]
    vehicles["start"] = problem.request_count + np.arange(len(fleet))
    vehicles["end"] = vehicles["start"] + len(fleet)
    return vehicles


def _make_stops(problem: Problem, vehicles: Records) -> Records:
    count, fleet_size = problem.request_count, problem.vehicle_count
    stops = aligned_zeros(count + 2 * fleet_size, STOP)
    stops["name"], stops["home"], stops["due"] = np.arange(len(stops)), NONE, np.inf
    requests, starts, ends = np.split(stops, (count, count + fleet_size))
    for name in ("ready", "service", "weight"):
        requests[name] = problem.requests[name]
    requests["due"], requests["load"] = with_rounding(problem.requests["due"]), problem.loaded
    requests["head"], requests["tail"], requests["vehicle"] = (
        problem.pickups,
        problem.dropoffs,
        NONE,
    )
    starts["vehicle"] = ends["vehicle"] = np.arange(fleet_size)
    starts["tail"], starts["next"] = problem.depots, vehicles["end"]
    starts["depart"] = starts["ready"] = vehicles["shift_start"]
    ends["head"] = np.where(problem.fleet["returns"], problem.depots, NONE)
    ends["previous"], ends["latest"] = vehicles["start"], vehicles["shift_end"]
    return stops
