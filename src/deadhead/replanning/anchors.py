"""Put anchors into routes for the planner, and take them out again."""

from dataclasses import replace

import numpy as np

from deadhead.kernels.arrays import Ints
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.routes import AT_END, Routes


def with_room_for_anchors(problem: Problem) -> Problem:
    """An anchor is none of a vehicle's `max_requests`."""
    fleet, anchors = problem.fleet.copy(), problem.requests[problem.requests["is_anchor"]]
    fleet["max_requests"][anchors["vehicle"]] += 1
    return replace(problem, fleet=fleet) if len(anchors) else problem


def anchored(problem: Problem, routes: Routes) -> Routes:
    """Return the routes with each anchor first in its vehicle's."""
    anchors = np.setdiff1d(np.flatnonzero(problem.requests["is_anchor"]), routes.requests)
    vehicles = np.append(problem.requests["vehicle"][anchors], routes.vehicles)
    requests = np.append(anchors, routes.requests)
    return Routes.from_visits(problem.vehicle_count, vehicles, requests, routes.recharges)


def unanchored(problem: Problem, routes: Routes, homebound: Ints) -> Routes:
    """Leave an anchor only to those `homebound` vehicles that have nothing else to do.

    They get theirs even if the planner found no way to their end that keeps the rules.
    """
    routes, is_anchor = anchored(problem, routes), problem.requests["is_anchor"]
    vehicles, requests, recharges = routes.vehicles, routes.requests, routes.recharges.copy()
    is_alone = (np.diff(routes.start) == 1)[vehicles] & np.isin(vehicles, homebound)
    is_kept = ~is_anchor[requests] | is_alone
    is_last = np.append(vehicles[1:] != vehicles[:-1], True)[: len(vehicles)]
    # A recharge on the way to an anchor is on the way to whatever follows it.
    heirs = np.append(np.full(problem.request_count, NONE), AT_END)
    heirs[requests] = np.where(is_kept, requests, np.where(is_last, AT_END, np.roll(requests, -1)))
    recharges["before"] = heirs[recharges["before"]]
    return Routes.from_visits(
        problem.vehicle_count, vehicles[is_kept], requests[is_kept], recharges
    )
