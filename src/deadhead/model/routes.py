"""Who serves what, in which order, and where they recharge."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Ints, Records, offsets, record
from deadhead.model.fields import NONE

HOME = -1  # as a charger: the vehicle's own
AT_END = -1  # as the request that a recharge comes before

RECHARGE = record(vehicle=np.int64, before=np.int64, charger=np.int64)


def make_recharges(rows: Sequence[tuple[int, int, int]] = ()) -> Records:
    return np.array(list(rows), RECHARGE)


class Routes(NamedTuple):
    """Vehicle v serves `requests[start[v]:start[v + 1]]`, in that order.

    `recharges` are in the order in which they are made, vehicle by vehicle. A vehicle that serves
    nothing makes none.
    """

    start: Ints
    requests: Ints
    recharges: Records = make_recharges()

    @staticmethod
    def from_lists(routes: Sequence[Sequence[int] | Ints]) -> "Routes":
        """Return the routes given by one list of requests for each vehicle, with no recharging."""
        start = offsets(np.array([len(route) for route in routes], np.int64))
        return Routes(start, np.concatenate([np.asarray(route, np.int64) for route in routes]))

    @staticmethod
    def from_visits(
        vehicle_count: int, vehicles: Ints, requests: Ints, recharges: Records | None = None
    ) -> "Routes":
        """Return the routes in which each request goes to the vehicle beside it, in this order."""
        order = np.argsort(vehicles, kind="stable")
        start = offsets(np.bincount(vehicles, minlength=vehicle_count))
        recharges = make_recharges() if recharges is None else recharges
        recharges = recharges[np.diff(start)[recharges["vehicle"]] > 0]
        recharges = recharges[np.argsort(recharges["vehicle"], kind="stable")]
        return Routes(start, requests[order].astype(np.int64), recharges)

    @staticmethod
    def empty(vehicle_count: int) -> "Routes":
        return Routes.from_visits(vehicle_count, *np.zeros((2, 0), np.int64))

    @property
    def vehicles(self) -> Ints:
        """The vehicle of each entry of `requests`."""
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))

    def of(self, vehicle: int) -> Ints:
        return self.requests[self.start[vehicle] : self.start[vehicle + 1]]

    def renumbered(self, numbers: Ints) -> "Routes":
        """Return the routes with `numbers[r]` for request r, and without those numbered NONE."""
        requests, recharges = numbers[self.requests], self.recharges.copy()
        is_at_end = recharges["before"] == AT_END
        recharges["before"][~is_at_end] = numbers[recharges["before"][~is_at_end]]
        recharges, kept = recharges[is_at_end | (recharges["before"] != NONE)], requests != NONE
        return Routes.from_visits(
            len(self.start) - 1, self.vehicles[kept], requests[kept], recharges
        )


def new_numbers(kept: Ints, count: int) -> Ints:
    """Return the new number of each of `count` things, or NONE for those that are not kept."""
    numbers = np.full(count, NONE)
    numbers[kept] = np.arange(len(kept))
    return numbers
