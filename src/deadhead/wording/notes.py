"""Explanations of what might surprise the reader of a plan."""

from deadhead.model.plan import Route
from deadhead.model.problem import Problem
from deadhead.options import Options
from deadhead.wording.figures import count, number

# A plan is lopsided when one vehicle has this many times its even share, or nearly everything.
_TIMES_EVEN_SHARE = 3.0
_NEARLY_ALL = 0.9
_FEWEST_REQUESTS = 4


def explain_lopsided(problem: Problem, routes: list[Route], options: Options) -> list[str]:
    """Say why a few vehicles do most of the work, unless a shift already bounds the busiest."""
    if options.objective != "travel-time" or problem.vehicle_count < 2 or not routes:
        return []
    served = sum(len(route.requests) for route in routes)
    busiest = max(routes, key=lambda route: len(route.requests))
    load = len(busiest.requests)
    too_many = served * min(_TIMES_EVEN_SHARE / problem.vehicle_count, _NEARLY_ALL)
    if load < max(too_many, _FEWEST_REQUESTS) or _all_shifts_end(problem):
        return []
    flag = "--objective finish-time" + ("" if options.method == "auto" else " with --method auto")
    return [
        f"The work is uneven: vehicle {busiest.vehicle} carries {load:,} of "
        f"{count(served, 'request')}. The plan aims at the least total travel, and that favours "
        f"long routes for the fastest and best-placed vehicles. To spread the work, use {flag}, "
        "or give the vehicles shifts (a shift_end column)."
    ]


def _all_shifts_end(problem: Problem) -> bool:
    return bool((problem.fleet["shift_end"] < float("inf")).all())


def explain_overrun(first_plan_seconds: float, time_limit: float) -> str:
    return (
        f"Even a first plan took {number(first_plan_seconds)} s, longer than the time limit of "
        f"{number(time_limit)} s. This is that plan."
    )
