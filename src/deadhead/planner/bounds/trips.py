"""A looser problem, in which vehicles make trips from station to station and watch one gauge.

The gauge is the battery or the clock. With the battery, the stations are the places to recharge.
The start and the end of a route count as one more station, which is left from the one and reached
at the other. A vehicle's day is then a closed walk of trips.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, record
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.rounding import LAST_BITS, loosened
from deadhead.rules import energy
from deadhead.space.distance import distances

# A request takes the gauge from a reading r of at most `most` to max(r + adds, least). A station
# is left at `least`, and must be reached by `most`.
STEP = record(adds=np.float64, least=np.float64, most=np.float64)


class Quota(NamedTuple):
    """How many trips a squad's vehicles make together, at most."""

    free: float
    more: float  # beyond those,
    time_each: float  # and each of these takes at least so much travel, on average


class Squad(NamedTuple):
    """Vehicles that are alike in all. Its nodes are the requests, and then its stations."""

    size: int
    pace: float
    legs: Floats  # from node to node, and infinite where it can't go
    drain: float  # on the gauge, by a unit of distance
    steps: Records
    loads: Floats  # of each node: the distance that is covered there
    stays: Floats  # and the time that is spent standing there
    hours: float  # that one vehicle has for travel and stays
    most_requests: float
    has_ends: bool  # whether its first station stands for the start and the end of a route
    quota: Quota


def alike(problem: Problem) -> list[Ints]:
    """Group the vehicles that differ in nothing but their names."""
    fleet, spots = problem.fleet, problem.space.points
    pinned = np.isin(np.arange(len(fleet)), problem.requests["vehicle"])
    columns = [fleet[name] for name in fleet.dtype.names if name not in ("home", "end")]
    columns += [spots[points] for points in (problem.depots, problem.homes, problem.ends)]
    columns.append(np.where(pinned, np.arange(len(fleet)), NONE))
    kinds = np.unique(np.column_stack(columns), axis=0, return_inverse=True)[1].ravel()
    return np.split(np.argsort(kinds, kind="stable"), np.cumsum(np.bincount(kinds))[:-1])


class Muster:
    """Makes the squads of a problem. With `by_clock`, even those with a range watch the clock."""

    def __init__(self, problem: Problem, by_clock: bool) -> None:
        self._problem, self._by_clock = problem, by_clock
        self._drains = energy.terms(problem)
        self._between = self._legs(problem.dropoffs, problem.pickups)

    def squad(self, vehicles: Ints) -> Squad:
        problem, name, count = self._problem, int(vehicles[0]), self._problem.request_count
        vehicle, clock = problem.fleet[name], self._clock_steps(name)
        hours = _roomy(vehicle["shift_end"]) - vehicle["shift_start"]
        recharges = bool(np.isfinite(vehicle["range"])) and not self._by_clock
        has_ends = not (recharges and self._is_based_at_home(name))
        places = self._places_to_recharge(name) if recharges else np.zeros(0, np.int64)
        legs = self._legs_of(name, places, has_ends)
        if np.isfinite(vehicle["range"]) and not recharges:
            self._cut_short(legs, name)
        self._bar_impossible(legs, name, clock)
        if recharges:
            steps = self._battery_steps(name, len(legs), has_ends)
            hours += 0.0 if has_ends else vehicle["recharge"]  # its first charge takes no time
            quota = self._quota(vehicles, steps, hours, has_ends)
        else:
            ends = (0.0, vehicle["shift_start"], _roomy(vehicle["shift_end"]))
            steps = np.append(clock, np.array(ends, STEP))
            quota = Quota(len(vehicles), 0.0, 0.0)
        stays = [
            problem.handling,
            np.zeros(int(has_ends)),
            np.full(len(places), vehicle["recharge"]),
        ]
        return Squad(
            size=len(vehicles),
            pace=float(vehicle["pace"]),
            legs=legs,
            drain=1.0 if recharges else float(vehicle["pace"]),
            steps=steps,
            loads=np.append(problem.loaded, np.zeros(len(legs) - count)),
            stays=np.concatenate(stays),
            hours=max(float(hours), 0.0),
            most_requests=float(np.floor(loosened(vehicle["max_requests"]))),
            has_ends=has_ends,
            quota=quota,
        )

    def _quota(self, vehicles: Ints, steps: Records, hours: float, has_ends: bool) -> Quota:
        problem, size = self._problem, len(vehicles)
        vehicle, free, cost = problem.fleet[vehicles[0]], 1 + has_ends, 0.0
        if not problem.space.has_shortcuts:
            # A recharge between two trips that one charge would cover is better left out.
            is_load = problem.loaded > 0
            drains = steps["adds"][: problem.request_count][is_load] / problem.loaded[is_load]
            cost = float(vehicle["pace"] * vehicle["range"] / 2 / drains.max(initial=1.0))
        # Nor does a plan gain by recharging twice at one place between two requests.
        more = (problem.request_count + size) * (len(steps) - problem.request_count + 1.0)
        if cost + vehicle["recharge"] > 0:
            spare = max(hours - vehicle["recharge"], 0.0)
            more = min(more, float(size * spare / (cost + vehicle["recharge"])))
        return Quota(size * free, more, cost)

    def _legs(self, origins: Ints, targets: Ints) -> Floats:
        legs = distances(self._problem.space, origins[:, None], targets)
        return np.where(legs < self._problem.space.no_way, legs, np.inf)

    def _places_to_recharge(self, name: int) -> Ints:
        return np.append(self._problem.homes[name], self._problem.points_of(self._problem.chargers))

    def _is_based_at_home(self, name: int) -> bool:
        """Tell whether its first and last trip are like any other from home and back."""
        problem = self._problem
        spots = problem.space.points[
            [problem.depots[name], problem.homes[name], problem.ends[name]]
        ]
        return bool((spots == spots[0]).all() and self._drains["first_drain"][name] == 0)

    def _legs_of(self, name: int, places: Ints, has_ends: bool) -> Floats:
        problem, count = self._problem, self._problem.request_count
        origins = np.append(problem.depots[name], places) if has_ends else places
        targets = np.append(problem.ends[name], places) if has_ends else places
        legs = np.empty((count + len(origins),) * 2)
        legs[:count, :count] = self._between
        legs[:count, count:] = self._legs(problem.dropoffs, targets)
        legs[count:] = self._legs(origins, np.append(problem.pickups, targets))
        if not problem.fleet["returns"][name]:
            legs[:, count] = 0.0
        return legs

    def _cut_short(self, legs: Floats, name: int) -> None:
        """Let each leg go through places to recharge, if that is shorter (Floyd and Warshall)."""
        ways = self._legs_of(name, self._places_to_recharge(name), has_ends=True)
        for place in range(len(legs), len(ways)):
            np.minimum(ways, ways[:, place, None] + ways[place], out=ways)
        legs[:] = ways[: len(legs), : len(legs)]

    def _bar_impossible(self, legs: Floats, name: int, clock: Records) -> None:
        """Bar the legs that come too late, and all those of a request that it may not serve."""
        count, pace = self._problem.request_count, self._problem.pace[name]
        is_late = clock["least"][:, None] + pace * legs[:count, :count] > clock["most"]
        legs[:count, :count][is_late] = np.inf
        barred = np.flatnonzero(~self._may_serve(name, clock))
        legs[barred], legs[:, barred] = np.inf, np.inf
        np.fill_diagonal(legs, np.inf)

    def _may_serve(self, name: int, clock: Records) -> Flags:
        problem = self._problem
        requests, vehicle = problem.requests, problem.fleet[name]
        return (
            np.isin(requests["vehicle"], (NONE, name))
            & problem.qualified[vehicle["skills"], requests["needs"]]
            & (requests["weight"] <= _roomy(vehicle["payload"]))
            & (np.maximum(requests["ready"], vehicle["shift_start"]) <= clock["most"])
            & (clock["least"] <= _roomy(vehicle["shift_end"]))
        )

    def _clock_steps(self, name: int) -> Records:
        problem = self._problem
        requests, vehicle = problem.requests, problem.fleet[name]
        ride = requests["service"] + problem.loaded * vehicle["pace"]
        arrival = np.maximum(requests["ready"], vehicle["shift_start"]) + ride
        steps = np.empty(len(requests), STEP)
        steps["adds"] = ride + requests["dropoff_service"]
        steps["least"] = np.maximum(arrival, requests["dropoff_from"]) + requests["dropoff_service"]
        steps["most"] = np.minimum(_roomy(requests["pickup_by"]), _roomy(requests["due"]) - ride)
        return steps

    def _battery_steps(self, name: int, node_count: int, has_ends: bool) -> Records:
        problem, count = self._problem, self._problem.request_count
        steps, sag = np.zeros(node_count, STEP), self._drains["weight_drain"][name]
        steps["adds"][:count] = np.fmax(problem.loaded * (1 + sag * problem.requests["weight"]), 0)
        steps["most"] = _roomy(problem.fleet["range"][name]) - steps["adds"]
        steps["least"][count] = self._drains["first_drain"][name] if has_ends else 0.0
        return steps


def _roomy(limit: Floats) -> Floats:
    """Sums here are taken in another order than a timetable's."""
    return loosened(limit) + LAST_BITS * np.abs(limit)
