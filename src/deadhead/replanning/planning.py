"""Plan what is open, and return the plan of the whole day."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from deadhead.collector import collector_paused
from deadhead.model.problem import Problem
from deadhead.model.roster import Roster, fit_roster
from deadhead.model.routes import Routes
from deadhead.model.solution import Solution
from deadhead.model.timetable import make_timetable
from deadhead.replanning.anchors import anchored, unanchored, with_room_for_anchors
from deadhead.replanning.handover import Handover


def open_roster(handover: Handover) -> Roster:
    """Return what the earlier plan had still to begin, with the anchors of idle vehicles."""
    begun, anchors = handover.begun, handover.anchors
    duties = [handover.rest_of(d, begun.get(d.vehicle, [])) for d in handover.earlier.duties]
    duties = [
        duty
        if duty.requests or duty.vehicle not in anchors
        else replace(duty, requests=[anchors[duty.vehicle]])
        for duty in duties
    ]
    return replace(handover.earlier, duties=duties)


@collector_paused()
def open_problem(handover: Handover, has_start: bool) -> tuple[Problem, Routes | None]:
    """Return what the planner is to solve, and the routes to start from."""
    part = handover.open
    problem = with_room_for_anchors(part.usable.problem)
    if not has_start:
        return problem, None
    return problem, anchored(problem, part.usable.narrowed(fit_roster(open_roster(handover), part)))


def open_solution(handover: Handover, solve: Callable[[], Solution]) -> Solution:
    """Return the solution as one of the open instance, with all vehicles at their ends."""
    part = handover.open
    found = solve() if len(part.usable.vehicles) else Solution(Routes.empty(0), lower_bound=0.0)
    found = part.usable.widened(found)
    routes = unanchored(part.problem, found.routes, np.flatnonzero(handover.posts.owes_return))
    return _with_idle_fleet(handover, replace(found, routes=routes))


def _with_idle_fleet(handover: Handover, solution: Solution) -> Solution:
    """Add to the bounds what the vehicles that the planner didn't get add to any plan."""
    part = handover.open
    is_idle = np.ones(part.problem.vehicle_count, np.bool_)
    is_idle[part.usable.vehicles] = False
    if not is_idle.any():
        return solution
    distance = make_timetable(part.problem, solution.routes).distance * is_idle
    time, cost = (float(distance @ part.problem.fleet[rate]) for rate in ("pace", "distance_cost"))
    more = {
        "lower_bound": time,
        "empty_bound": time,
        "cost_bound": cost,
        "vehicles_bound": int((is_idle & handover.posts.is_out).sum()),
    }
    bounds = {name: getattr(solution, name) for name in more}
    return replace(solution, **{n: b + more[n] for n, b in bounds.items() if b is not None})
