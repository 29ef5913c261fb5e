"""Bring down the latest finish or the most work, by giving the fleet an ever lower common cap."""

import math

import numpy as np

from deadhead.model.routes import Routes
from deadhead.planner.best import SAME, Best
from deadhead.planner.first_plan import FirstPlans
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.schedule import Annealer

# Caps tried for a first plan: more for small problems, where each is cheap.
_FEWEST_TRIES, _MOST_TRIES = 4, 9
_MOST_REQUEST_TRIES = 500_000


def lower_peak(
    best: Best, first_plans: FirstPlans, annealer: Annealer, start: Routes | None
) -> None:
    """Improve on the best plan. One that grew from the user's `start` is never built anew."""
    if best.standing.unassigned:  # serving more comes first, and a cap would hinder that
        annealer.anneal(first_plans.loaded(best.routes, start), share=0.4)
    if start is None:
        _try_caps(best, first_plans)
    draft = first_plans.loaded(best.routes, start)
    warmth = 1.0 if start is None else 0.1
    annealer.anneal(draft, share=0.8, warmth=warmth, steer=lambda each: _press(each, best))
    draft = first_plans.loaded(best.routes, start)
    draft.cap(best.standing.score)
    annealer.anneal(draft, warmth=warmth / 2)


def _try_caps(best: Best, first_plans: FirstPlans) -> None:
    """Bisect, on a log scale above the bound, for the lowest cap that a first plan keeps."""
    bound = best.bounds.score
    low, high = 1e-3 * bound, best.standing.score - bound
    tries = _FEWEST_TRIES + _MOST_REQUEST_TRIES // best.problem.request_count
    for _ in range(min(tries, _MOST_TRIES)):
        if high <= 1.1 * low or low == 0 or best.run.expired(0.6) or best.is_good_enough:
            return
        excess = math.sqrt(low * high)
        for draft in first_plans.fresh(bound + excess):
            best.offer(draft.standing, draft.routes)
        high = best.standing.score - bound
        if high > excess + SAME * bound:
            low = excess


def _press(draft: Draft, best: Best) -> bool:
    """Set a target a little below the peak, and make travel dear for the vehicles past it.

    All others pay by distance, not time: what they save is room for the work of those few.
    """
    figures, random = draft.figures[best.objective.peak], draft.random
    room = figures.max() - best.bounds.score
    if room <= SAME * figures.max():
        return False
    target = figures.max() - room * 10 ** random.uniform(-3.0, -0.5)
    draft.pressed = figures > target
    # Great pressure would make light of the cost of moving the requests of a user's plan.
    pressure = 1 + 10 ** random.uniform(0.0, 0.15 if draft.move_cost else 2.0)
    draft.vehicles["rate"] = draft.problem.pace.min() * np.where(draft.pressed, pressure, 1.0)
    draft.cap(np.maximum(figures, target))
    return True
