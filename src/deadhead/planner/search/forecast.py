"""The calls that the search will make of its kernels, for other cores to compile beforehand."""

from dataclasses import replace

import numpy as np

from deadhead.kernels.arrays import Ints
from deadhead.kernels.spare_cores import Call
from deadhead.model.problem import Problem
from deadhead.model.routes import RECHARGE
from deadhead.planner.objectives import FIGURES, TRAVEL_TIME, Objective
from deadhead.planner.search import annealing, building, stock
from deadhead.planner.search.crossings import make_crossings
from deadhead.planner.search.draft import NO_VEHICLES, Draft
from deadhead.planner.search.vicinity import has_loose_windows, no_vicinity
from deadhead.run import Run


class _Outline(Draft):
    """A draft that has the right types, and is made without the search's kernels."""

    def _renew(self, emptied: Ints = NO_VEHICLES) -> None:
        pass


def search_calls(problem: Problem, objective: Objective, is_replan: bool) -> list[Call]:
    """Return them last first, so that the run meets those who work through them halfway.

    Only the arguments' types matter. A wrong guess wastes a spare core's time, and no more.
    """
    bare = replace(problem, chargers=problem.chargers[:0])  # finding the nearest takes a kernel
    view = _Outline(bare, no_vicinity(bare), Run(), objective).whole()
    ints, floats = np.zeros(1, np.int64), np.zeros(1)
    is_free = objective is TRAVEL_TIME and not problem.limits
    is_cut = not (is_free or is_replan) and has_loose_windows(problem)
    calls: list[Call] = [(annealing.anneal_by_ruin, view, ints, 0.0, 0)]
    if problem.vehicle_count == 1:
        calls.append((annealing.anneal_by_reordering, view, ints, 0.0, 0))
    else:
        calls.append((annealing.anneal_by_exchange, view, make_crossings(view), ints, 0.0, 0))
    if is_replan or not is_free:
        calls += [(building.insert, view, ints, 0, 0), (stock.most_room, view)]
    return [
        *calls,
        (stock.read_out, view, ints, ints, np.zeros(1, RECHARGE)),
        (building.cut, view, ints, ints, floats)
        if is_cut
        else (building.load, view, ints, ints, ints),
        (stock.take_stock, view, np.zeros(1, FIGURES)),
        (building.renew, view, ints),
    ]
