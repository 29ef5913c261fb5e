"""What the search is told to pay for the sake of requests that are not known yet.

The figures were set on one real day of meal orders. More of either cost serves a few more, for more
travel.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats
from deadhead.model.problem import Problem
from deadhead.run import Run
from deadhead.space.distance import distances
from deadhead.space.neighbours import nearest

# Spans of time are counted in typical requests, with their service.
_CALM = 3.7  # a queue up to this length is free
_HASTE = 0.33  # times the square of the rest
_ONWARD = 0.3  # the share of the way from a route's end to new work that is charged
_WINDING_DOWN = 4.0  # that share fades over the last of a shift, until only a calm queue is left
_NEW_WORK = 5  # is expected as far off as the fifth nearest pickup


class Foresight(NamedTuple):
    """The terms of `search.foresight`."""

    haste: Floats
    calm_until: float
    onward: Floats
    remoteness: Floats  # of each drop-off, and then each depot


def foresee(problem: Problem, run: Run) -> Foresight | None:
    fleet, rush, typical = problem.fleet, problem.fleet["rush"], problem.typical_work
    if not (rush.any() and typical):
        return None
    calm_until = float(fleet["shift_start"].min()) + _CALM * typical
    goes_on = np.clip((fleet["shift_end"] - calm_until) / (_WINDING_DOWN * typical), 0.0, 1.0)
    onward = _ONWARD * rush * goes_on * problem.pace * ~fleet["returns"]
    return Foresight(_HASTE * rush / typical, calm_until, onward, _remoteness(problem, run))


def _remoteness(problem: Problem, run: Run) -> Floats:
    space, ends = problem.space, np.append(problem.dropoffs, problem.depots)
    pickups = np.flatnonzero(~problem.requests["is_anchor"])
    near = nearest(space.sketch[pickups], space.sketch[ends], _NEW_WORK, run, np.inf)[:, -1]
    ways = distances(space, ends, pickups[near])
    return np.where(ways < space.no_way, ways, 0.0)
