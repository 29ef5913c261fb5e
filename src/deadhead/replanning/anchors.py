"""Make anchors, put them into routes for the planner, and take them out again.

An unused vehicle costs a planner nothing, but one that is out must get to its end in any case, and
counts as used. Its anchor makes it so: a load of no length, where it stands, which is worth more
than all others.
"""

from dataclasses import replace

import numpy as np

from deadhead.kernels.arrays import Flags, Ints
from deadhead.model.fields import NONE
from deadhead.model.instance import Instance
from deadhead.model.problem import Problem, make_requests
from deadhead.model.routes import AT_END, Routes
from deadhead.replanning.parts import Loads
from deadhead.replanning.posts import Posts
from deadhead.space.distance import distances


def make_anchors(instance: Instance, posts: Posts, is_wanted: Flags, loads: Loads) -> Loads:
    """Return one for each of these vehicles that has a way to its end."""
    problem, barred = instance.problem, instance.usable.is_barred
    ends = np.where(posts.owes_return, problem.ends, posts.points)
    has_way = distances(problem.space, posts.points, ends) < problem.space.no_way
    vehicles = np.flatnonzero(is_wanted & has_way & ~barred[posts.points] & ~barred[ends])
    records = make_requests(
        len(vehicles),
        vehicle=vehicles,
        pickup_by=posts.fleet["shift_start"][vehicles],
        value=np.full(len(vehicles), 2 * loads.records["value"].sum() or 1.0),
    )
    records["is_anchor"] = True
    # No id of a table begins with a space.
    ids = [f" (none, on vehicle {instance.vehicle_ids[vehicle]})" for vehicle in vehicles.tolist()]
    points = posts.points[vehicles]
    return Loads(np.full(len(vehicles), NONE), ids, records, points, points)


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
