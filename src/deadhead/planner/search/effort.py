"""How much longer or shorter a search with no time limit runs, by what its first plan can gain."""

import numpy as np

from deadhead.planner.best import Best
from deadhead.planner.search.draft import Draft

_SMALL = 500  # requests, up to which a search is too short to be worth cutting
_SETTLED, _NEAR = 0.001, 0.01  # gaps: no search below the one, and the usual from the other on
_WIDE = 0.015, 0.05  # gaps between which the search grows from the usual to the longest
_DEAR_WORK = 2.5  # how much longer a step takes with batteries or on roads
# For so many requests, the longest search is so many times the usual. With windows, each doubling
# gains about 0.5%. Tiny problems are at their best without more, and huge ones take long enough.
_LONGEST = {50: 1.0, 150: 9.0, 1000: 9.0, 3000: 3.8, 35_000: 2.7, 100_000: 1.0}


def effort_factor(best: Best, draft: Draft, ties: int) -> float:
    """`ties` is the factor that the usual work has for the problem's rules already."""
    problem, gap = best.problem, max(best.gap, best.travel_gap)
    if gap < _NEAR and problem.request_count > _SMALL:
        return 0.0 if gap < _SETTLED else gap / _NEAR
    if draft.is_order_free or draft.move_cost:  # it gains little, or someone is waiting
        return 1.0
    dearness = ties * (_DEAR_WORK if "range" in problem.limits or problem.space.is_network else 1)
    longest = np.interp(problem.request_count, list(_LONGEST), list(_LONGEST.values()))
    return float(np.interp(best.gap, _WIDE, (1.0, max(longest / dearness, 1.0))))
