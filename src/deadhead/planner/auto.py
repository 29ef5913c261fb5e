"""The default method: set aside what can't be served, plan the rest, and account for both."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.routes import Routes
from deadhead.model.solution import Obstacle, Solution
from deadhead.model.timetable import total_time
from deadhead.planner.best import Best
from deadhead.planner.bounds import Bounds, plain_bounds, priced_bounds, stretches
from deadhead.planner.exact import is_tiny, solve_exactly
from deadhead.planner.matching.matcher import Matching
from deadhead.planner.paper_starts import FACTOR
from deadhead.planner.pipeline import Pipeline, repair
from deadhead.planner.solo import Solo
from deadhead.run import OutOfTime, Run


def solve(
    problem: Problem,
    run: Run,
    *,
    objective: str = "travel-time",
    gap: float = 0.0,
    start: Routes | None = None,
) -> Solution:
    """Plan as well as time allows, stop once within `gap` (a fraction), and prove the bounds."""
    solo = Solo(problem, run)
    possible = solo.possible
    core = _part(problem, possible)
    if objective != "finish-time" and not _limits_can_bind(core):
        core = Problem(core.space, make_requests(len(possible)), make_fleet(core.pace))
    best = Best(core, run, objective == "finish-time", gap)
    start = None if start is None else _narrowed(start, possible, problem.request_count)
    factor, is_thorough = None, True
    if len(possible) and not (start is None and _solve_tiny(best)):
        pipeline = Pipeline(best, solo.best_pace[possible])
        if best.by_finish:
            best.prove(Bounds(0.0, 0.0, solo.earliest_finish(possible)))
        pipeline.plan(start)
        factor, is_thorough = pipeline.factor, pipeline.is_thorough
        if best.standing.unassigned:
            best.bounds = _bounds_of_served(best, solo, possible)

    routes = best.routes.renumbered(possible)
    solution = _account_for(problem, routes, solo, is_thorough)
    total = total_time(problem, routes)
    if problem.limits or best.by_finish:
        factor = None
    elif not problem.space.has_shortcuts and (best.is_exact or best.gap <= FACTOR - 1):
        factor = FACTOR
    return replace(
        solution,
        lower_bound=total if best.is_exact else best.bounds.total_time,
        empty_bound=best.bounds.empty_time or None,
        finish_bound=best.bounds.finish_time if best.by_finish else None,
        factor=factor,
    )


def mend(problem: Problem, routes: Routes, run: Run) -> Solution:
    """Keep of these routes what can be driven, and insert the other requests where they fit."""
    solo = Solo(problem, run)
    possible = solo.possible
    start = _narrowed(routes, possible, problem.request_count)
    mended, is_thorough = start, True
    if len(possible):
        mended, is_thorough = repair(_part(problem, possible), start, run)
    mended = mended.renumbered(possible)
    return _account_for(problem, mended, solo, is_thorough)


def _part(problem: Problem, requests: Ints) -> Problem:
    return problem if len(requests) == problem.request_count else problem.take(requests)


def _limits_can_bind(problem: Problem) -> bool:
    """Waiting and service only delay, which matters only if something must end in time."""
    is_heavy = problem.requests["weight"].max(initial=0.0) > problem.fleet["payload"].min()
    return bool(is_heavy or problem.limits & {"due", "shift_end", "range", "returns"})


def _narrowed(routes: Routes, requests: Ints, request_count: int) -> Routes:
    """Return the routes with only these requests, numbered as they are listed."""
    numbers = np.full(request_count, -1)
    numbers[requests] = np.arange(len(requests))
    return routes.renumbered(numbers)


def _account_for(problem: Problem, routes: Routes, solo: Solo, is_thorough: bool) -> Solution:
    is_left_out = np.ones(problem.request_count, np.bool_)
    is_left_out[routes.requests] = False
    crowded_out = Obstacle.NO_ROOM if is_thorough else Obstacle.NO_TIME
    return Solution(routes, solo.refusals(np.flatnonzero(is_left_out), crowded_out))


def _solve_tiny(best: Best) -> bool:
    """Find the optimum, if the problem is small enough. Tell whether that was done."""
    problem, run = best.problem, best.run
    if not is_tiny(problem):
        return False
    try:
        with run.phase("exact search"):
            routes = solve_exactly(problem, run, best.by_finish)
            least = 0.0
            if best.by_finish:
                served = problem.take(routes.requests)
                least = total_time(served, solve_exactly(served, run, by_finish=False))
    except OutOfTime:
        return False
    best.offer_routes(routes)
    best.is_exact = not best.by_finish
    best.prove(Bounds(min(least, best.standing.total_time), 0.0, best.standing.finish_time))
    return True


def _bounds_of_served(best: Best, solo: Solo, possible: Ints) -> Bounds:
    """Bounds for all requests say nothing about a plan that serves fewer, so prove them anew."""
    served, run = np.sort(best.routes.requests), best.run
    if len(served) == 0:
        return Bounds(0.0, 0.0, 0.0)
    problem = best.problem.take(served)
    best_pace: Floats = solo.best_pace[possible[served]]
    bounds = plain_bounds(problem, best_pace)
    if best.by_finish:
        bounds = bounds.joined(Bounds(0.0, 0.0, solo.earliest_finish(possible[served])))
    with run.phase("bound"), suppress(OutOfTime):
        run.check()
        until = 1 - 0.3 * (1 - run.seconds / run.time_limit)
        matching = Matching(problem, stretches(problem, best.by_finish), run, until)
        priced = priced_bounds(problem, matching.quotes(), best_pace, run)
        bounds = bounds.joined(priced)
    return bounds
