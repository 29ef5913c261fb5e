"""The problem as algorithms see it: arrays, with no ids, files or units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.space.distance import Space, distances

REQUEST = record(ready=np.float64, due=np.float64, service=np.float64, weight=np.float64)
VEHICLE = record(
    pace=np.float64,  # time per unit of distance
    shift_start=np.float64,
    shift_end=np.float64,
    payload=np.float64,
    range=np.float64,
    recharge=np.float64,
    returns=np.bool_,
)

# Each limit, and the value that it has when it is not given.
REQUEST_LIMITS = {"ready": 0.0, "due": np.inf, "service": 0.0, "weight": 0.0}
VEHICLE_LIMITS = {
    "shift_start": 0.0,
    "shift_end": np.inf,
    "payload": np.inf,
    "range": np.inf,
    "recharge": 0.0,
    "returns": False,
}


def make_requests(count: int, **limits: ArrayLike) -> Records:
    requests = np.zeros(count, REQUEST)
    for name, values in (REQUEST_LIMITS | limits).items():
        requests[name] = values
    return requests


def make_fleet(pace: Floats, **limits: ArrayLike) -> Records:
    fleet = np.zeros(len(pace), VEHICLE)
    fleet["pace"] = pace
    for name, values in (VEHICLE_LIMITS | limits).items():
        fleet[name] = values
    fleet["returns"] |= np.isfinite(fleet["range"])
    return fleet


@dataclass(frozen=True, eq=False)
class Problem:
    """n requests and k vehicles in a space whose points are n pickups, n drop-offs and k depots.

    So request r runs from point r to point n + r, and vehicle v starts at point 2n + v.
    """

    space: Space
    requests: Records
    fleet: Records

    @property
    def request_count(self) -> int:
        return len(self.requests)

    @property
    def vehicle_count(self) -> int:
        return len(self.fleet)

    @property
    def pickups(self) -> Ints:
        return np.arange(self.request_count)

    @property
    def dropoffs(self) -> Ints:
        return self.request_count + self.pickups

    @property
    def depots(self) -> Ints:
        return 2 * self.request_count + np.arange(self.vehicle_count)

    @cached_property
    def pace(self) -> Floats:
        return np.ascontiguousarray(self.fleet["pace"])

    @cached_property
    def loaded(self) -> Floats:
        """Each request's distance from pickup to drop-off."""
        return distances(self.space, self.pickups, self.dropoffs)

    @cached_property
    def limits(self) -> frozenset[str]:
        """The limits that some request or vehicle has. With none, this is the paper's problem."""
        tables = ((self.requests, REQUEST_LIMITS), (self.fleet, VEHICLE_LIMITS))
        return frozenset(
            name
            for table, defaults in tables
            for name, default in defaults.items()
            if (table[name] != default).any()
        )

    def take(self, requests: Ints, vehicles: Ints | None = None) -> "Problem":
        """Return the problem of these requests and vehicles (default: all), numbered from 0."""
        vehicles = np.arange(self.vehicle_count) if vehicles is None else vehicles
        points = np.concatenate((requests, self.dropoffs[requests], self.depots[vehicles]))
        return Problem(self.space.take(points), self.requests[requests], self.fleet[vehicles])
