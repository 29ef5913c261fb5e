"""Get everything done as early as possible, by giving the fleet an ever earlier common deadline."""

import math

import numpy as np

from deadhead.model.routes import Routes
from deadhead.planner.best import SAME, Best
from deadhead.planner.first_plan import FirstPlans
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.schedule import Annealer

_TRIES = 9  # horizons tried for a first plan
_MOST_REQUEST_TRIES = 500_000


def finish_early(
    best: Best, first_plans: FirstPlans, annealer: Annealer, start: Routes | None
) -> None:
    """Improve on the best plan. One that grew from the user's `start` is never built anew."""
    if best.standing.unassigned:  # serving more comes first, and a deadline would hinder that
        annealer.anneal(first_plans.loaded(best.routes, start), share=0.4)
    if start is None:
        _try_horizons(best, first_plans)
    draft = first_plans.loaded(best.routes, start)
    warmth = 1.0 if start is None else 0.1
    annealer.anneal(draft, share=0.8, warmth=warmth, steer=lambda each: _press(each, best))
    draft = first_plans.loaded(best.routes, start)
    draft.set_shift_ends(best.standing.finish_time)
    annealer.anneal(draft, warmth=warmth / 2)


def _try_horizons(best: Best, first_plans: FirstPlans) -> None:
    """Bisect, on a log scale above the bound, for the earliest horizon that a first plan meets."""
    bound = best.bounds.finish_time
    low, high = 1e-3 * bound, best.standing.finish_time - bound
    for _ in range(min(_TRIES, 4 + _MOST_REQUEST_TRIES // best.problem.request_count)):
        if high <= 1.1 * low or low == 0 or best.run.expired(0.6) or best.is_good_enough:
            return
        excess = math.sqrt(low * high)
        for draft in first_plans.fresh(bound + excess):
            best.offer(draft.standing, draft.routes)
        high = best.standing.finish_time - bound
        if high > excess + SAME * bound:
            low = excess


def _press(draft: Draft, best: Best) -> bool:
    """Set a target a little before the last finish, and make travel dear for those past it.

    All others pay by distance, not time: what they save is room for the latecomers' work.
    """
    finishes, random = draft.finish_times, draft.random
    room = finishes.max() - best.bounds.finish_time
    if room <= SAME * finishes.max():
        return False
    target = finishes.max() - room * 10 ** random.uniform(-3.0, -0.5)
    draft.pressed = finishes > target
    # Great pressure would make light of the cost of moving the requests of a user's plan.
    pressure = 1 + 10 ** random.uniform(0.0, 0.5 if draft.move_cost else 2.0)
    draft.vehicles["rate"] = draft.problem.pace.min() * np.where(draft.pressed, pressure, 1.0)
    draft.set_shift_ends(np.maximum(finishes, target))
    return True
