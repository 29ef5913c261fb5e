"""The one scorer, for every solver's plan."""

from typing import Any, NamedTuple

import numpy as np

from deadhead.model.faults import find_faults
from deadhead.model.instance import Instance
from deadhead.model.routes import Routes
from deadhead.model.timetable import total_time


class Score(NamedTuple):
    total_time: float | None = None
    unassigned: int | None = None
    failure: str = ""


def score(instance: Instance, plan: dict[str, Any]) -> Score:
    """Price a plan from its routes alone. A plan that breaks a rule gets no price."""
    problem, routes = instance.problem, _routes(instance, plan)
    served = len(np.unique(routes.requests))
    if faults := len(find_faults(problem, routes)) + len(routes.requests) - served:
        return Score(failure=f"infeasible (faults: {faults})")
    if served == 0 < problem.request_count:
        return Score(failure="no plan")
    return Score(total_time(problem, routes), problem.request_count - served)


def _routes(instance: Instance, plan: dict[str, Any]) -> Routes:
    request_of = {name: number for number, name in enumerate(instance.request_ids)}
    vehicle_of = {name: number for number, name in enumerate(instance.vehicle_ids)}
    visits = []
    for route in plan["routes"]:
        vehicle, recharges = vehicle_of[route["vehicle"]], set(route.get("recharge_before", ()))
        visits += [(vehicle, request_of[name], name in recharges) for name in route["requests"]]
    vehicles, requests, recharge = np.array(visits, np.int64).reshape(-1, 3).T
    return Routes.from_visits(len(vehicle_of), vehicles, requests, recharge.astype(np.bool_))
