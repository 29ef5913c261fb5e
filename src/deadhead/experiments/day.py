"""A made-up day with every rule, built around a plan that serves all of it.

The vehicles first wander through a city. Windows, shifts, breaks and skills are then laid around
what they did, so the day is hard to fit together but known to be possible.
"""

from typing import Any, NamedTuple

import numpy as np

from deadhead.experiments.city import CITY_RADIUS_KM, directions, lat_lon
from deadhead.experiments.tables import MINUTES_PER_HOUR, Tables, fleet_speeds
from deadhead.kernels.arrays import Floats, Ints, record

REQUESTS_PER_VEHICLE = 16
_CHARGERS = 12
_SKILLS = np.array(["", "cooled", "cooled;lift"])  # each has all that those before it have
_PAYLOAD, _RANGE, _LOADED_RANGE, _RECHARGE, _BREAK = 20.0, 70.0, 50.0, 20.0, 30.0
_RESERVE = 3 * CITY_RADIUS_KM  # from anywhere, enough to reach a charger or the route's end
_SLACK = 20.0  # minutes, up to which a window opens and closes from the known plan's time
_CAUTION = 1.01  # the walk is on a flat map, and a plan on the globe

_RIDE = record(pickup=(float, 2), dropoff=(float, 2), loading=float, unloading=float, weight=float)


class Day(NamedTuple):
    tables: Tables
    known_time: float  # the total travel time of the plan that it was built around


class _Walk:
    """The whole fleet, one request at a time."""

    def __init__(self, rng: np.random.Generator, speeds: Floats) -> None:
        self.rng, count = rng, len(speeds)
        self.pace = MINUTES_PER_HOUR / speeds
        self.chargers, self.homes = _anywhere(rng, _CHARGERS), _anywhere(rng, count)
        self.starts = np.where(rng.random((count, 1)) < 0.3, _anywhere(rng, count), self.homes)
        self.is_electric = np.arange(count) % 3 == 1
        self.charge = rng.integers(30, 71, count).astype(float)
        self.shift_start: Floats = rng.integers(6, 11, count).astype(float) * MINUTES_PER_HOUR
        self.place, self.left = self.starts.copy(), self.charge.copy()
        self.clock, self.travel = self.shift_start.copy(), np.zeros(count)

    def go(self, who: Ints, places: Floats, drain: Floats | float = 1.0) -> None:
        lengths = np.linalg.norm(places - self.place[who], axis=1)
        self.travel[who] += lengths * self.pace[who]
        self.clock[who] += _CAUTION * lengths * self.pace[who]
        self.left[who] -= _CAUTION * lengths * drain
        self.place[who] = places

    def serve(self, who: Ints, service: Floats, dropoff_service: Floats) -> Any:
        rng, rides = self.rng, np.zeros(len(who), _RIDE)
        self._recharge(who[self.is_electric[who] & (self.left[who] < 1.5 * _RESERVE)])
        rides["weight"] = rng.uniform(0.5, _PAYLOAD, len(who)).round(1)
        rides["pickup"] = _near(rng, self.place[who], rng.uniform(0.0, 2.0, len(who)))
        rides["dropoff"] = _near(rng, rides["pickup"], rng.uniform(1.0, 5.0, len(who)))
        self.go(who, rides["pickup"])
        self.clock[who] += rng.exponential(5.0, len(who))
        rides["loading"] = self.clock[who]
        self.clock[who] += service
        self.go(
            who, rides["dropoff"], 1 + (_RANGE / _LOADED_RANGE - 1) * rides["weight"] / _PAYLOAD
        )
        rides["unloading"] = self.clock[who]
        self.clock[who] += dropoff_service
        return rides

    def _recharge(self, who: Ints) -> None:
        apart = np.linalg.norm(self.place[who, None] - self.chargers, axis=2)
        self.go(who, self.chargers[apart.argmin(axis=1)])
        self.clock[who] += _RECHARGE
        self.left[who] = _RANGE


def day(requests: int, vehicles: int, levels: int, seed: int) -> Day:
    rng, speeds = np.random.default_rng(seed), fleet_speeds(vehicles, levels) / 2
    walk, driver = _Walk(rng, speeds), np.arange(requests) % vehicles
    service, rides = rng.integers(1, 5, (2, requests)).astype(float), np.zeros(requests, _RIDE)
    turns, rest = range(0, requests, vehicles), walk.clock.copy()
    for begin in turns:
        rows = slice(begin, begin + vehicles)
        if begin == turns[len(turns) // 2]:
            rest, walk.clock = walk.clock, walk.clock + _BREAK
        rides[rows] = walk.serve(driver[rows], *service[:, rows])
    busy, ends = driver[:vehicles], _near(rng, walk.place, rng.uniform(0.0, 3.0, vehicles))
    walk.go(busy, ends[busy])
    skills = rng.integers(0, len(_SKILLS), vehicles)
    loads = _places(pickup_=rides["pickup"], dropoff_=rides["dropoff"])
    loads |= _request_limits(rng, rides) | {"service": service[0], "dropoff_service": service[1]}
    loads["needs"] = _SKILLS[rng.integers(0, skills[driver] + 1) * (rng.random(requests) < 0.4)]
    loads["vehicle"] = np.where(
        rng.random(requests) < 0.03, np.char.add("v", (driver + 1).astype(str)), ""
    )
    fleet = _places(**{"": walk.homes}, current_=walk.starts, end_=ends) | {"speed": speeds}
    fleet |= _fleet_limits(walk, rest) | {"skills": _SKILLS[skills]}
    fleet["max_requests"] = np.bincount(driver, minlength=vehicles) + rng.integers(1, 6, vehicles)
    order = rng.permutation(requests)
    shuffled = {name: column[order] for name, column in loads.items()}
    return Day(Tables(shuffled, fleet, _places(**{"": walk.chargers})), float(walk.travel.sum()))


def _request_limits(rng: np.random.Generator, rides: Any) -> dict[str, Any]:
    """Some requests have a window at the pickup, some at the drop-off, and some at both."""
    kind, limits = rng.integers(0, 3, len(rides)), {}
    for opens, closes, time, has_none in (
        ("ready", "pickup_by", rides["loading"], kind == 0),
        ("dropoff_from", "due", rides["unloading"], kind == 1),
    ):
        early, late = rng.uniform(0, _SLACK, (2, len(rides)))
        limits[opens] = np.where(has_none, np.nan, np.floor(time - early).clip(0))
        limits[closes] = np.where(has_none, np.nan, np.ceil(time + late))
    return limits | {"weight": rides["weight"], "value": rng.integers(10, 60, len(rides))}


def _fleet_limits(walk: _Walk, rest: Floats) -> dict[str, Any]:
    count, shift_end = len(rest), np.ceil(walk.clock + _SLACK)
    battery = {"range": _RANGE, "loaded_range": _LOADED_RANGE, "recharge": _RECHARGE}
    return {
        "shift_start": walk.shift_start,
        "shift_end": shift_end,
        "break": np.full(count, _BREAK),
        "break_from": np.maximum(np.floor(rest - _SLACK), walk.shift_start),
        "break_by": np.ceil(rest + _SLACK),
        "payload": np.full(count, _PAYLOAD),
        **{
            name: np.where(walk.is_electric, value, np.nan)
            for name, value in (battery | {"charge": walk.charge}).items()
        },
        "fixed_cost": np.where(walk.is_electric, 150.0, 120.0),
        "distance_cost": np.where(walk.is_electric, 0.3, 0.5),
    }


def _anywhere(rng: np.random.Generator, count: int) -> Floats:
    return CITY_RADIUS_KM * np.sqrt(rng.random((count, 1))) * directions(rng, count)


def _near(rng: np.random.Generator, places: Floats, lengths: Floats) -> Floats:
    """Step this far in any direction, but towards the centre where that would leave the city."""
    steps = lengths[:, None] * directions(rng, len(places))
    radii = np.linalg.norm(places, axis=1, keepdims=True)
    leaves = np.linalg.norm(places + steps, axis=1, keepdims=True) > CITY_RADIUS_KM
    return places + np.where(leaves, -lengths[:, None] * places / np.maximum(radii, 1.0), steps)


def _places(**by_prefix: Floats) -> dict[str, Any]:
    return {
        prefix + axis: column
        for prefix, places in by_prefix.items()
        for axis, column in zip(("lat", "lon"), lat_lon(places).round(6).T, strict=True)
    }
