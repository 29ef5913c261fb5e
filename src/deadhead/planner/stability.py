"""What it costs to change an earlier plan: drivers' days stay as they are unless a change pays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes, new_numbers

_CHANGE_COST = 0.25  # of the mean time per request: what a change must save to "clearly pay"
# In a rush, what is queued behind a vehicle's next request is soon overtaken by new ones anyway.
# At the full cost for it too, a live day takes 2% more travel.
_QUEUE_DISCOUNT = 6


@dataclass(frozen=True, eq=False)
class Stability:
    """A change is a request that goes to another vehicle, or a vehicle's stops in another order."""

    problem: Problem
    start: Routes
    cost: float  # of one change, as travel time

    @staticmethod
    def of(problem: Problem, start: Routes, spacing: float) -> "Stability":
        """`spacing` is the usual distance to a neighbour, which stands for an empty leg."""
        loads = problem.loaded[~problem.requests["is_anchor"]]
        distance = loads.sum() / max(len(loads), 1) + spacing
        return Stability(problem, start, float(_CHANGE_COST * distance * np.median(problem.pace)))

    @cached_property
    def homes(self) -> Ints:
        """Each request's vehicle in the earlier plan, or NONE."""
        homes = np.full(self.problem.request_count, NONE)
        homes[self.start.requests] = self.start.vehicles
        return homes

    @cached_property
    def ranks(self) -> Ints:
        """Each request's place in the earlier plan, counted over all routes."""
        return new_numbers(self.start.requests, self.problem.request_count)

    def loyalties(self, is_rush: bool) -> tuple[float, Ints]:
        """Return a unit of cost, and how many of those a change to each request costs."""
        loyalties = (self.homes != NONE).astype(np.int64)
        if not is_rush:
            return self.cost, loyalties
        is_real = ~self.problem.requests["is_anchor"][self.start.requests]
        _, firsts = np.unique(self.start.vehicles[is_real], return_index=True)
        loyalties[self.start.requests[is_real][firsts]] = _QUEUE_DISCOUNT
        return self.cost / _QUEUE_DISCOUNT, loyalties

    def is_moved(self, requests: Ints, vehicles: Ints | int) -> Ints:
        return ((self.homes[requests] != NONE) & (self.homes[requests] != vehicles)).astype(
            np.int64
        )

    def successors(self, vehicle: int, requests: Ints) -> Ints:
        """Return for each of a few requests the set of those that followed it on this vehicle."""
        is_own, ranks = self.homes[requests] == vehicle, self.ranks[requests]
        follows = is_own & is_own[:, None] & (ranks > ranks[:, None])
        return follows @ (1 << np.arange(len(requests)))

    def costs(self, routes: Routes) -> Floats:
        """Return what each vehicle's changes cost. Each step back in its old order is one."""
        requests, vehicles = routes.requests, routes.vehicles
        changes = self.is_moved(requests, vehicles)
        own = np.flatnonzero(self.homes[requests] == vehicles)
        changes[own[1:]] += np.diff(self.ranks[requests[own]]) < 0
        return np.bincount(vehicles, self.cost * changes, len(routes.start) - 1).astype(np.float64)
