"""A plan under construction: the Python side of the search's kernels."""

import copy
import math

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Ints, Records, aligned_zeros
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.routes import AT_END, RECHARGE, Routes
from deadhead.planner.best import Standing
from deadhead.planner.objectives import FIGURES, TRAVEL_TIME, Objective, just_above
from deadhead.planner.rush import Foresight
from deadhead.planner.search import building, stock
from deadhead.planner.search.recharging import make_choices
from deadhead.planner.search.state import CREW, TALLY, Search, stop_record
from deadhead.planner.search.vicinity import Vicinity, likely_windows
from deadhead.planner.search.ways import via_chargers
from deadhead.planner.stability import Stability
from deadhead.rules import stretch
from deadhead.rules.book import make_book
from deadhead.run import Run

_ROUTE_ENDS = 64  # tried for each request of a first plan; in a large fleet they save 0.3%
_WORK_BETWEEN_PAUSES = 1e6  # some hundredths of a second, after which the clock is read
_WORK_BETWEEN_SIFTINGS = 50  # per stop, so that sifting stays a small share of the work
NO_VEHICLES = np.zeros(0, np.int64)


class Draft:
    """Routes that break no rule, and the requests that are not yet in one."""

    def __init__(
        self, problem: Problem, vicinity: Vicinity, run: Run, objective: Objective = TRAVEL_TIME
    ) -> None:
        """Start with empty routes."""
        self.problem, self.vicinity, self.objective = problem, vicinity, objective
        self.random = np.random.default_rng(run.seed)
        rules = stretch.binding(problem.limits | objective.implied_limits)
        self.is_order_free = not rules
        self.has_windows = any(rule.CLOCKS for rule in rules)
        self.rates, fees = objective.charges(problem, self.time_per_request)
        first = np.arange(problem.vehicle_count, dtype=np.int32) + problem.request_count
        ends = {"first": first, "last": first + problem.vehicle_count}
        foresight = dict.fromkeys(("haste", "calm_until", "onward"), 0.0)
        self._book = make_book(
            problem, rules, run, rate=self.rates, fee=fees, **ends, **foresight, is_marked=False
        )
        self._uncapped = self.vehicles.copy()
        self._gauges = stretch.gauge_count(rules)
        self.stops = _make_stops(problem, self.vehicles, self._gauges)
        self.move_cost, self._ranks = 0.0, np.zeros(problem.request_count, np.int32)
        self._remoteness = np.zeros(len(self.stops), np.float32)
        self.pressed = np.zeros(problem.vehicle_count, np.bool_)  # vehicles that should shed work
        self._totals = aligned_zeros(2 * problem.vehicle_count, TALLY).reshape(-1, 2)
        self._marks = np.zeros(len(self.stops), TALLY)
        self._absence = np.zeros(problem.request_count, np.float32)
        self._journals: dict[int, Records] = {}
        self._renew()

    @property
    def time_per_request(self) -> float:
        distance = self.problem.loaded.mean() + self.vicinity.spacing
        return float(distance * np.median(self.problem.pace))

    @property
    def vehicles(self) -> Records:
        return self._book.vehicles

    @property
    def is_rush(self) -> bool:
        return bool(self.vehicles["haste"].any())

    @property
    def requests(self) -> Records:
        return self.stops[: self.problem.request_count]

    @property
    def unassigned(self) -> Ints:
        return np.flatnonzero(self.requests["vehicle"] == NONE)

    @property
    def figures(self) -> Records:
        return self._take_stock()[0]

    @property
    def standing(self) -> Standing:
        figures, unassigned, lost, moves = self._take_stock()
        score = self.objective.score(self.problem, figures)
        total_time = float((figures["distance"] * self.problem.pace).sum())
        return Standing(unassigned, lost, score, total_time, moves)

    def _take_stock(self) -> tuple[Records, int, float, float]:
        figures = np.zeros(len(self.vehicles), FIGURES)
        return figures, *stock.take_stock(self.whole(), figures)

    def routes(self) -> Routes:
        start = np.zeros(len(self.vehicles) + 1, np.int64)
        requests = np.empty(len(self.requests), np.int64)
        recharges = np.empty(int(self._totals["recharges"][:, 0].sum()), RECHARGE)
        stock.read_out(self.whole(), start, requests, recharges)
        return Routes(start, requests[: start[-1]], recharges)

    def hold_to(self, stability: Stability, foresight: Foresight | None = None) -> None:
        """Charge for each change to an earlier plan, and for what would hinder a later one."""
        self.requests["home"], self._ranks[:] = stability.homes, stability.ranks
        self.move_cost, self.requests["loyalty"] = stability.loyalties(is_rush=bool(foresight))
        if foresight:
            for name in ("haste", "calm_until", "onward"):
                self.vehicles[name] = getattr(foresight, name)
            self._remoteness[: len(foresight.remoteness)] = foresight.remoteness

    def load(self, routes: Routes) -> None:
        recharges, vias = routes.recharges, np.zeros(len(self.stops), np.int64)
        ends, before = self.vehicles["last"][recharges["vehicle"]], recharges["before"]
        stops, first, count = np.unique(
            np.where(before == AT_END, ends, before), return_index=True, return_counts=True
        )
        vias[stops] = via_chargers(*recharges["charger"][[first, first + count - 1]])
        building.load(self.whole(), routes.start, routes.requests, vias)
        self._renew()

    def reload(self, routes: Routes) -> None:
        """Put these routes in the place of the draft's own."""
        self._renew(np.arange(len(self.vehicles)))
        self.load(routes)

    def cut(self, chain: Ints, reach: Floats) -> None:
        """Cut a chain of unassigned requests into shifts for the unused vehicles, cheapest first.

        A vehicle's fee is spread over its `reach`, the distance that it is likely to cover.
        """
        rates = self.rates + self.vehicles["fee"] / np.maximum(reach, np.finfo(np.float32).tiny)
        unused = np.flatnonzero(~self.figures["is_used"])
        building.cut(self.whole(), chain, unused[np.argsort(rates[unused], kind="stable")], rates)
        self._renew()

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
        return requests[self.problem.loaded[requests] <= stock.most_room(self.whole())]

    def copy(self) -> "Draft":
        """Return the same routes, with another stream of random numbers."""
        twin = copy.copy(self)
        twin._book = self._book._replace(vehicles=self.vehicles.copy())
        for name in ("stops", "_totals", "_marks", "_absence"):
            setattr(twin, name, getattr(self, name).copy())
        twin._journals, twin.random = {}, self.random.spawn(1)[0]
        return twin

    def cap(self, peaks: Floats | float) -> None:
        """Hold each vehicle's figure of the objective to this. No route may be past it already."""
        field = self.objective.capped_field
        self.vehicles[field] = np.minimum(self._uncapped[field], just_above(peaks))
        self.vehicles["shift_end"] = np.maximum(
            self.vehicles["shift_end"], self.vehicles["shift_start"]
        )
        self._renew()

    def lay_up(self, vehicles: Ints) -> None:
        """Take all requests off these vehicles and give them no more. All others may work."""
        self.vehicles["max_requests"] = self._uncapped["max_requests"]
        self.vehicles["max_requests"][vehicles] = 0
        self._renew(vehicles)

    def _renew(self, emptied: Ints = NO_VEHICLES) -> None:
        building.renew(self.whole(), emptied)

    def whole(self) -> Search:
        """Return the view of a crew that has every vehicle."""
        owner = np.zeros(len(self.stops), np.int8)
        return self.view(owner, 0, np.arange(len(self.vehicles)), np.zeros(0, np.int64))

    def view(self, owner: NDArray[np.int8], name: int, fleet: Ints, absent: Ints) -> Search:
        crew = np.zeros(1, CREW)[0]
        crew["name"], crew["has_shortcuts"] = name, self.problem.space.has_shortcuts
        crew["move_cost"], crew["absent"] = self.move_cost, len(absent)
        crew["random"] = self.random.integers(1, 2**63)
        if name not in self._journals:
            self._journals[name] = np.empty(len(self.stops), self.stops.dtype)
        shared = self.stops, self._totals, self._marks, self._absence, self._ranks, self._remoteness
        room = np.append(absent, np.zeros(256, np.int64))
        scratch = self._journals[name], make_choices(self._gauges)
        return Search(*self._book, *shared, self.vicinity.near, owner, crew, fleet, room, *scratch)


def _make_stops(problem: Problem, vehicles: Records, gauges: int) -> Records:
    count, fleet_size = problem.request_count, problem.vehicle_count
    stops = aligned_zeros(count + 2 * fleet_size, stop_record(gauges))
    stops["name"], stops["home"], stops["closes"] = np.arange(len(stops)), NONE, np.inf
    requests, starts, ends = np.split(stops, (count, count + fleet_size))
    requests["head"], requests["vehicle"] = problem.pickups, NONE
    requests["opens"], requests["closes"] = likely_windows(problem)
    starts["vehicle"] = ends["vehicle"] = vehicles["name"]
    starts["next"], starts["opens"] = vehicles["last"], vehicles["shift_start"]
    ends["previous"], ends["head"] = vehicles["first"], vehicles["end_point"]
    return stops
