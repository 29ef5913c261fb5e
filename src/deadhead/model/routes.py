"""Who serves what, in which order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Ints, offsets


class Routes(NamedTuple):
    """Vehicle v serves `requests[start[v]:start[v + 1]]`, in that order.

    `recharge` runs beside `requests`: it is true where the vehicle first goes home to recharge.
    """

    start: Ints
    requests: Ints
    recharge: Flags

    @staticmethod
    def from_lists(routes: Sequence[Sequence[int] | Ints]) -> "Routes":
        """Return the routes given by one list of requests for each vehicle, with no recharging."""
        start = offsets(np.array([len(route) for route in routes], np.int64))
        requests = np.concatenate([np.asarray(route, np.int64) for route in routes])
        return Routes(start, requests, np.zeros(len(requests), np.bool_))

    @staticmethod
    def from_visits(
        vehicle_count: int, vehicles: Ints, requests: Ints, recharge: Flags | None = None
    ) -> "Routes":
        """Return the routes in which each request goes to the vehicle beside it, in this order."""
        order = np.argsort(vehicles, kind="stable")
        flags = np.zeros(len(requests), np.bool_) if recharge is None else recharge[order]
        start = offsets(np.bincount(vehicles, minlength=vehicle_count))
        return Routes(start, requests[order].astype(np.int64), flags)

    @property
    def vehicles(self) -> Ints:
        """The vehicle of each entry of `requests`."""
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))

    def of(self, vehicle: int) -> Ints:
        return self.requests[self.start[vehicle] : self.start[vehicle + 1]]
