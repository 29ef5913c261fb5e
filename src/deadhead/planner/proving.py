"""Prove bounds afresh, for a plan that the steps of the `pipeline` have not proven any for."""

from contextlib import suppress

from deadhead.kernels.arrays import Floats
from deadhead.model.problem import Problem
from deadhead.planner.bounds.travel import Bounds, plain_bounds, priced_bounds, stretches
from deadhead.planner.matching.matcher import Matching
from deadhead.planner.objectives import Objective
from deadhead.planner.pairs import Pairs, is_worth_pairing, tolled_bounds
from deadhead.run import OutOfTime, Run


def bounds_afresh(
    problem: Problem,
    objective: Objective,
    best_pace: Floats,
    run: Run,
    is_touch_up: bool = False,
    rough: bool = False,
) -> Bounds:
    """Return what there is time to prove. With `rough`, that takes only a rough matching."""
    bounds = plain_bounds(problem, objective, best_pace)
    # In a rush, travel is not all that the search saves, so a close bound on it is of little use.
    may_pair = not (rough or (is_touch_up and problem.fleet["rush"].any()))
    with suppress(OutOfTime):
        run.check()
        until = 1 - 0.3 * (1 - run.seconds / run.time_limit)
        matching = Matching(problem, stretches(problem, bool(objective.peak)), run, until, rough)
        bounds = bounds.joined(priced_bounds(problem, objective, matching.quotes(), best_pace, run))
        is_paired = may_pair and is_worth_pairing(problem, best_pace, matching, run, is_touch_up)
        if is_touch_up or not is_paired:
            bounds = bounds.joined(tolled_bounds(problem, best_pace, bounds))
        if is_paired:
            bounds = bounds.joined(Pairs(problem, objective, best_pace, matching, run, 0.98).bounds)
    return bounds
