"""Stronger bounds for small problems: which one is worth trying, and for how long."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from deadhead.planner.best import Best
from deadhead.planner.bounds.fleet import ROUNDING
from deadhead.planner.bounds.steps import Step, Unsolved
from deadhead.planner.bounds.travel import Bounds
from deadhead.planner.bounds.trips import alike
from deadhead.planner.objectives import TRAVEL_TIME
from deadhead.planner.search.vicinity import has_loose_windows
from deadhead.run import OutOfTime

# Work is counted in legs tried. Without a time limit, 20 requests get a thirtieth of a second,
# 100 to 150 get most of a second, and none get more than two.
_WORK_PER_SECOND = 6e8
_WORK_PER_PAIR, _FAIR_WORK, _LATER_WORK_PER_PAIR, _MOST_WORK = 5e4, 4.5e8, 2e4, 1.2e9
# What trips take before their bound is of any use: rounds for each request, and in each round and
# for each squad, work for each pair of requests and for Python.
_ROUNDS, _PAIR_WORK, _SQUAD_WORK = 0.25, 40, 2e5
_MUSTER_WORK = 20  # for each leg of each squad, before either method can begin
_PATIENCE = 30  # times as much, with a time limit
_MOST_NODES, _MOST_LEGS = 2000, 2e7  # of a squad and of all: what is kept takes some 400 MB
_LONG_TRIP = 40  # requests, from which column generation crawls
_CLOSE = 0.01  # a gap that is left as it is, unless there is a time limit
_SETTLED = 0.01  # the share of the gap that is not worth going on for,
_FAIR_GAP = 0.04  # or of this one, since a plan that has not been searched yet says little
_WIDE_GAP = 1.0  # a sign of many stops at one place, among which trips would go round and round
_THRIFT = 0.75  # of the work, once the gap is fair
# Of a time limit. A better plan is worth more than a better bound, so the larger share is only
# for a short limit or a slow machine.
_USUAL_SHARE, LARGEST_SHARE = 0.25, 0.45

_Method = Callable[[float], Iterator[Step]]


def tighten(best: Best, until: float) -> None:
    """Raise the bound for the requests that the best plan serves, within this share of the time."""
    if not _is_close(best):
        for method in _choose(best, _budget(best, until)):
            _raise_bound(best, method, until)
            if _is_close(best):
                return


def _raise_bound(best: Best, method: _Method, until: float) -> None:
    budget, loads = _budget(best, until), best.problem.loaded[best.routes.requests]
    most_loaded_time = float(loads.sum() * best.problem.pace.max()) * (1 + ROUNDING)
    with best.run.phase("bound"), suppress(OutOfTime, Unsolved):
        best.run.check(until)
        for step in method(until):
            best.prove(Bounds(step.bound, empty_time=step.bound - most_loaded_time))
            if _is_close(best) or _has_done_enough(best, step, budget):
                return


def _has_done_enough(best: Best, step: Step, budget: float) -> bool:
    bound = best.bounds.total_time
    gap = min(best.standing.total_time - bound, _FAIR_GAP * bound)
    if gap < _FAIR_GAP * bound and step.hope == math.inf and best.run.time_limit == math.inf:
        budget *= _THRIFT  # little is left to win, and no end is in sight
    return step.work > budget or step.hope - bound <= _SETTLED * gap


def seconds_to_tighten(best: Best) -> float:
    """Return how much of a time limit `tighten` could use for a plan like the best one."""
    budget = _budget(best, LARGEST_SHARE)
    return budget / _WORK_PER_SECOND if _choose(best, budget) else 0.0


def _budget(best: Best, until: float) -> float:
    run, pairs = best.run, len(best.routes.requests) ** 2
    work = min(_WORK_PER_PAIR * pairs, max(_FAIR_WORK, _LATER_WORK_PER_PAIR * pairs), _MOST_WORK)
    if run.time_limit == math.inf:
        return work
    usual = min(_PATIENCE * work, _USUAL_SHARE * run.time_limit * _WORK_PER_SECOND)
    return min(max(work, usual), (until * run.time_limit - run.seconds) * _WORK_PER_SECOND)


def _is_close(best: Best) -> bool:
    close = max(best.wanted_gap, _CLOSE if best.run.time_limit == math.inf else 0.0)
    return best.standing.total_time <= best.bounds.total_time * (1 + close)


def _choose(best: Best, budget: float) -> list[_Method]:
    """Trips know the limits, but must be short. Subtours matter where the loads are short."""
    routes, count = best.routes, len(best.routes.requests)
    if best.objective is not TRAVEL_TIME or not 0 < count <= _MOST_NODES:
        return []
    served = np.sort(routes.requests)
    problem = best.problem.take(served)
    nodes, squads = count + len(problem.chargers), len(alike(problem))
    if nodes + squads > _MOST_NODES or squads * nodes**2 > min(_MOST_LEGS, budget / _MUSTER_WORK):
        return []
    by_clock = "range" not in problem.limits or not has_loose_windows(problem)
    trips = np.count_nonzero(np.diff(routes.start)) + (0 if by_clock else len(routes.recharges))
    has_gauge = problem.limits & {"range", "pickup_by", "due", "shift_end"}
    least_work = _ROUNDS * nodes * squads * (_PAIR_WORK * nodes**2 + _SQUAD_WORK)
    suits_trips = has_gauge and count <= _LONG_TRIP * trips and least_work <= budget
    suits_subtours = problem.has_short_loads(best.standing.total_time) or problem.vehicle_count == 1
    methods: list[_Method] = []
    # The methods are imported late, since most runs need neither HiGHS nor SciPy's matrices.
    if suits_subtours and (not suits_trips or best.travel_gap > _WIDE_GAP):
        from deadhead.planner.bounds.subtours import bounds_by_subtours

        order = np.searchsorted(served, routes.requests)
        methods.append(partial(bounds_by_subtours, problem, order, best.run))
    if suits_trips:
        from deadhead.planner.bounds.generation import bounds_by_trips

        methods.append(partial(bounds_by_trips, problem, by_clock, best.run))
    return methods
