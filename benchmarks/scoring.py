"""The one scorer, for every solver's plan."""

from typing import Any, NamedTuple

import numpy as np

from deadhead.model.faults import find_faults
from deadhead.model.instance import Instance
from deadhead.model.roster import Duty, Roster, fit_roster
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
    if (
        faults := len(find_faults(problem, routes))
        + sum(len(route["requests"]) for route in plan["routes"])
        - served
    ):
        return Score(failure=f"infeasible (faults: {faults})")
    if served == 0 < problem.request_count:
        return Score(failure="no plan")
    return Score(total_time(problem, routes), problem.request_count - served)


def _routes(instance: Instance, plan: dict[str, Any]) -> Routes:
    duties = [
        Duty(
            route["vehicle"],
            route["requests"],
            {name: [None] for name in route.get("recharge_before", ())},
        )
        for route in plan["routes"]
    ]
    return fit_roster(Roster(duties), instance)
