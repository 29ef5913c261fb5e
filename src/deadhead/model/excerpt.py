"""Some of a problem's requests, vehicles and chargers, as a problem of their own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from deadhead.kernels.arrays import Ints
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.routes import HOME, Routes, new_numbers


@dataclass(frozen=True, eq=False)
class Excerpt:
    """A request that is pinned must bring its vehicle along."""

    whole: Problem
    requests: Ints
    vehicles: Ints
    chargers: Ints

    @cached_property
    def problem(self) -> Problem:
        whole = self.whole
        fleet, requests = whole.fleet[self.vehicles], whole.requests[self.requests]
        chargers = whole.chargers[self.chargers]
        others = np.setdiff1d(
            np.concatenate((fleet["home"], fleet["end"], chargers)), self.vehicles
        )
        sites = np.concatenate((self.vehicles, others))
        numbers = new_numbers(sites, len(whole.space.points) - 2 * whole.request_count)
        fleet["home"], fleet["end"] = numbers[fleet["home"]], numbers[fleet["end"]]
        requests["vehicle"] = np.where(
            requests["vehicle"] == NONE, NONE, numbers[requests["vehicle"]]
        )
        points = (self.requests, whole.dropoffs[self.requests], whole.points_of(sites))
        space = whole.space.take(np.concatenate(points))
        return replace(
            whole, space=space, requests=requests, fleet=fleet, chargers=numbers[chargers]
        )

    def narrowed(self, routes: Routes) -> Routes:
        """Return its share of the whole problem's routes. A charger that it lacks becomes home."""
        whole = self.whole
        requests = new_numbers(self.requests, whole.request_count)
        vehicles = new_numbers(self.vehicles, whole.vehicle_count)
        requests[routes.requests[vehicles[routes.vehicles] == NONE]] = NONE
        chargers = new_numbers(self.chargers, len(whole.chargers))
        chargers[chargers == NONE] = HOME
        return _reassigned(routes.renumbered(requests), vehicles, chargers, len(self.vehicles))

    def widened(self, routes: Routes) -> Routes:
        """Return its routes as those of the whole problem, in which all other vehicles are idle."""
        routes = routes.renumbered(self.requests)
        return _reassigned(routes, self.vehicles, self.chargers, self.whole.vehicle_count)


def _reassigned(routes: Routes, vehicles: Ints, chargers: Ints, vehicle_count: int) -> Routes:
    recharges = routes.recharges.copy()
    recharges["vehicle"] = vehicles[recharges["vehicle"]]
    is_away = recharges["charger"] != HOME
    recharges["charger"][is_away] = chargers[recharges["charger"][is_away]]
    return Routes.from_visits(vehicle_count, vehicles[routes.vehicles], routes.requests, recharges)
