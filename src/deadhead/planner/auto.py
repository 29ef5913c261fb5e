"""The default method: set aside what can't be served, plan the rest, and account for both."""

import math
from dataclasses import replace

import numpy as np

from deadhead.kernels.arrays import Ints
from deadhead.kernels.spare_cores import Call, compiling_ahead
from deadhead.model.problem import Problem
from deadhead.model.rounding import exceeds
from deadhead.model.routes import AT_END, Routes, make_recharges, new_numbers
from deadhead.model.solution import Obstacle, Solution
from deadhead.model.timetable import total_time
from deadhead.planner.best import SAME, Best
from deadhead.planner.bounds.travel import Bounds
from deadhead.planner.exact import is_tiny, solve_exactly
from deadhead.planner.objectives import (
    COST,
    FINISH_TIME,
    OBJECTIVES,
    TRAVEL_TIME,
    VEHICLES,
    Objective,
)
from deadhead.planner.paper_starts import FACTOR
from deadhead.planner.pipeline import Pipeline, repair
from deadhead.planner.proving import bounds_afresh
from deadhead.planner.search.forecast import search_calls
from deadhead.planner.search.vicinity import find_vicinity
from deadhead.planner.solo import Solo
from deadhead.planner.stability import Stability
from deadhead.planner.tightening import tighten
from deadhead.planner.touch_up import TouchUp, quick_bounds
from deadhead.run import OutOfTime, Run, available_cores

# Waiting and service only delay, which matters only if something must end in time.
_DELAYS = {"ready", "dropoff_from", "service", "dropoff_service", "shift_start", "recharge"}


def solve(
    problem: Problem,
    run: Run,
    *,
    objective: str = "travel-time",
    gap: float = 0.0,
    start: Routes | None = None,
    is_searched: bool = False,
) -> Solution:
    """Plan as well as time allows, stop once within `gap` (a fraction), and prove the bounds.

    `is_searched` says that `start` came from this method with this objective.
    """
    aim = OBJECTIVES[objective]

    def forecast() -> list[Call]:
        if not problem.request_count or is_tiny(problem):
            return []
        return search_calls(_as_searched(problem, aim), aim, is_replan=start is not None)

    spare_cores = min(run.threads, available_cores()) - 1
    with compiling_ahead(forecast, spare_cores, gives_way=run.time_limit < math.inf):
        return _solve(problem, run, aim, gap, start, is_searched)


def _solve(
    problem: Problem, run: Run, aim: Objective, gap: float, start: Routes | None, is_searched: bool
) -> Solution:
    solo = Solo(problem, run)
    possible = solo.possible
    core = _as_searched(_part(problem, possible), aim)
    best = Best(core, run, aim, gap)
    if start is not None:
        start = start.renumbered(new_numbers(possible, problem.request_count))
    factor, is_thorough, is_exact = None, True, _solve_tiny(best, start)
    is_open = len(possible) and not is_exact
    if is_open and is_searched and start is not None and (touch_up := TouchUp.of(best, start)):
        is_thorough = _touch_up(touch_up, solo)
    elif is_open:
        pipeline = _plan_in_full(best, solo, start)
        factor, is_thorough = pipeline.factor, pipeline.is_thorough

    routes, bounds = best.routes.renumbered(possible), best.bounds
    is_optimal = is_exact and aim is TRAVEL_TIME and best.travel_gap <= SAME
    if is_optimal:  # to the last bit
        bounds = bounds._replace(total_time=total_time(problem, routes))
    if problem.limits or aim is not TRAVEL_TIME:
        factor = None
    elif not problem.space.has_shortcuts and (is_optimal or best.gap <= FACTOR - 1):
        factor = FACTOR
    return replace(
        _account_for(problem, routes, solo, is_thorough),
        lower_bound=bounds.total_time,
        empty_bound=bounds.empty_time or None,
        finish_bound=bounds.score if aim is FINISH_TIME else None,
        cost_bound=bounds.score if aim is COST else None,
        vehicles_bound=round(bounds.score) if aim is VEHICLES else None,
        factor=factor,
    )


def mend(problem: Problem, routes: Routes, run: Run) -> Solution:
    """Keep of these routes what can be driven, and insert the other requests where they fit."""
    solo = Solo(problem, run)
    possible = solo.possible
    start = routes.renumbered(new_numbers(possible, problem.request_count))
    mended, is_thorough = start, True
    if len(possible):
        mended, is_thorough = repair(_part(problem, possible), start, run)
    mended = mended.renumbered(possible)
    return _account_for(problem, mended, solo, is_thorough)


def _part(problem: Problem, requests: Ints) -> Problem:
    return problem if len(requests) == problem.request_count else problem.take(requests)


def _as_searched(problem: Problem, aim: Objective) -> Problem:
    return problem if aim.peak or _limits_can_bind(problem) else problem.without_limits()


def _limits_can_bind(problem: Problem) -> bool:
    heaviest = problem.requests["weight"].max(initial=0.0)
    is_heavy = exceeds(heaviest, problem.fleet["payload"].min())
    return bool(is_heavy or problem.limits - _DELAYS - {"weight", "payload"})


def _account_for(problem: Problem, routes: Routes, solo: Solo, is_thorough: bool) -> Solution:
    is_left_out = np.ones(problem.request_count, np.bool_)
    is_left_out[routes.requests] = False
    crowded_out = Obstacle.NO_ROOM if is_thorough else Obstacle.NO_TIME
    return Solution(routes, solo.refusals(np.flatnonzero(is_left_out), crowded_out))


def _solve_tiny(best: Best, start: Routes | None) -> bool:
    """Find the optimum, if the problem is small enough. Tell whether that was done."""
    if not (best.problem.request_count and is_tiny(best.problem)):
        return False
    stability = None
    if start is not None and len(start.requests):
        spacing = find_vicinity(best.problem, best.run, 1.0).spacing
        stability = Stability.of(best.problem, start, spacing)
    try:
        with best.run.phase("exact search"):
            routes, bounds = solve_exactly(best.problem, best.objective, best.run, stability)
    except OutOfTime:
        return False
    best.offer_routes(routes)
    best.prove(bounds)
    return True


def _plan_in_full(best: Best, solo: Solo, start: Routes | None) -> Pipeline:
    pipeline = Pipeline(best, solo.best_pace[solo.possible])
    best.prove(_bounds_alone(best, solo, solo.possible))
    pipeline.plan(start)
    _send_idle_vehicles(best, solo)
    if best.standing.unassigned:
        best.bounds = _bounds_of_served(best, solo)
    if start is None and not pipeline.is_tightened:  # a re-plan is wanted at once
        tighten(best, until=0.98)
    return pipeline


def _touch_up(touch_up: TouchUp, solo: Solo) -> bool:
    """Tell whether each request left out has been tried in every gap."""
    best, possible = touch_up.best, solo.possible
    is_thorough, bounds = touch_up.plan(solo.best_pace[possible])
    _send_idle_vehicles(best, solo)
    if (bounds is None or best.standing.unassigned) and len(best.routes.requests):
        served = np.sort(best.routes.requests)
        with best.run.phase("bound"):
            best_pace = solo.best_pace[possible[served]]
            bounds = quick_bounds(_part(best.problem, served), best_pace, best.run)
    if bounds and len(best.routes.requests):
        best.prove(bounds)
    return is_thorough


def _send_idle_vehicles(best: Best, solo: Solo) -> None:
    """The search tries only likely chargers. For an idle vehicle, every chain of them is tried."""
    if not (best.standing.unassigned and "range" in best.problem.limits):
        return
    routes, values = best.routes, best.problem.requests["value"]
    vehicles, requests, recharges = routes.vehicles, routes.requests, routes.recharges
    idle = np.flatnonzero(np.diff(routes.start) == 0)
    left_out = np.delete(best.problem.pickups, requests)
    for request in left_out[np.argsort(-values[left_out], kind="stable")]:
        if len(idle) and (found := solo.detour(int(solo.possible[request]), idle)):
            vehicle, own = found[0], make_recharges(found[1].recharges)
            own["before"][own["before"] != AT_END] = request
            vehicles, requests = np.append(vehicles, vehicle), np.append(requests, request)
            recharges, idle = np.append(recharges, own), idle[idle != vehicle]
    best.offer_routes(Routes.from_visits(len(routes.start) - 1, vehicles, requests, recharges))


def _bounds_alone(best: Best, solo: Solo, requests: Ints) -> Bounds:
    return Bounds(score=solo.earliest_finish(requests) if best.objective is FINISH_TIME else 0.0)


def _bounds_of_served(best: Best, solo: Solo) -> Bounds:
    """Bounds for all requests say nothing about a plan that serves fewer, so prove them anew."""
    served, possible, run = np.sort(best.routes.requests), solo.possible, best.run
    if len(served) == 0:
        return Bounds()
    problem, best_pace = best.problem.take(served), solo.best_pace[possible[served]]
    with run.phase("bound"):
        alone = _bounds_alone(best, solo, possible[served])
        return bounds_afresh(problem, best.objective, best_pace, run).joined(alone)
