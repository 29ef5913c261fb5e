"""What is left of a problem when some of its points are out of bounds, and the way back."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from deadhead.kernels.arrays import Flags, Ints
from deadhead.model.excerpt import Excerpt
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.rounding import exceeds
from deadhead.model.routes import Routes
from deadhead.model.solution import Obstacle, Refusal, Solution
from deadhead.space.terrain import Terrain


@dataclass(frozen=True, eq=False)
class Usable:
    """Methods plan only `problem`, so none of them needs to know about barred points.

    No sound plan uses anything else, so a bound for that part is a bound for the `whole`.
    """

    whole: Problem
    terrain: Terrain | None

    @cached_property
    def is_barred(self) -> Flags:
        flags = np.zeros(len(self.whole.space.points), np.bool_)
        flags[list(self.terrain.barred) if self.terrain else []] = True
        return flags

    @cached_property
    def needed_points(self) -> dict[str, Ints]:
        """The points that each vehicle can't do without. Its start stands in for any other."""
        whole, fleet = self.whole, self.whole.fleet
        return {
            "start": whole.depots,
            "home": np.where(np.isfinite(fleet["range"]), whole.homes, whole.depots),
            "end": np.where(fleet["returns"], whole.ends, whole.depots),
        }

    @cached_property
    def vehicles(self) -> Ints:
        is_barred = self.is_barred[list(self.needed_points.values())].any(axis=0)
        return np.flatnonzero(~is_barred & ~self.is_off_duty)

    @cached_property
    def is_off_duty(self) -> Flags:
        """Whose shift is over before it starts. Only a re-plan has such vehicles."""
        return exceeds(self.whole.fleet["shift_start"], self.whole.fleet["shift_end"])

    @cached_property
    def chargers(self) -> Ints:
        return np.flatnonzero(~self.is_barred[self.whole.points_of(self.whole.chargers)])

    @cached_property
    def requests(self) -> Ints:
        whole, pins = self.whole, self.whole.requests["vehicle"]
        has_barred_end = self.is_barred[whole.pickups] | self.is_barred[whole.dropoffs]
        has_vehicle = np.where(pins == NONE, len(self.vehicles) > 0, np.isin(pins, self.vehicles))
        return np.flatnonzero(~has_barred_end & has_vehicle)

    @cached_property
    def problem(self) -> Problem:
        is_whole = not (self.is_barred.any() or self.is_off_duty.any())
        return self.whole if is_whole else self._excerpt.problem

    @cached_property
    def _excerpt(self) -> Excerpt:
        whole, fleet = self.whole, self.whole.fleet.copy()
        for site in ("home", "end"):  # one that is barred is not needed, or the vehicle were gone
            is_barred = self.is_barred[whole.points_of(fleet[site])]
            fleet[site] = np.where(is_barred, np.arange(len(fleet)), fleet[site])
        return Excerpt(replace(whole, fleet=fleet), self.requests, self.vehicles, self.chargers)

    def narrowed(self, routes: Routes) -> Routes:
        """Return what is usable of the whole problem's routes. A barred charger becomes home."""
        return routes if self.problem is self.whole else self._excerpt.narrowed(routes)

    def widened(self, solution: Solution) -> Solution:
        """Return a solution of the part as one of the whole problem."""
        if self.problem is self.whole:
            return solution
        routes = self._excerpt.widened(solution.routes)
        set_aside = np.delete(self.whole.pickups, self.requests).tolist()
        refusals = {request: self._why_set_aside(request) for request in set_aside}
        refusals |= {int(self.requests[own]): why for own, why in solution.refusals.items()}
        return replace(solution, routes=routes, refusals=refusals)

    def _why_set_aside(self, request: int) -> Refusal:
        pin = self.whole.requests["vehicle"][request]
        is_barred = self.is_barred[[request, self.whole.request_count + request]].any()
        if self.terrain and (is_barred or (pin != NONE and not self.is_off_duty[pin])):
            return Refusal(Obstacle[self.terrain.cause.upper()])
        return Refusal(Obstacle.OFF_DUTY)
