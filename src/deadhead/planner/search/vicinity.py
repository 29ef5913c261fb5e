"""Which points the search takes to be close: in space, and in time where requests have windows."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats
from deadhead.model.problem import Problem
from deadhead.run import OutOfTime, Run
from deadhead.space.neighbours import nearest, scatter_crowds

_NEIGHBOURS, _DEPOTS = 24, 6
_QUICK = 2000  # requests, up to which the lists take no time to speak of
_TIME_WEIGHT = 0.15  # a minute apart counts as this share of a minute's travel


class Vicinity(NamedTuple):
    near: NDArray[np.int32]  # for each point: nearby pickups and drop-offs, then nearby depots
    spacing: float  # the usual distance to a neighbour, which is the scale of a move's cost


def find_vicinity(problem: Problem, run: Run, until: float) -> Vicinity:
    """Return the neighbours of every point; or none at all, if this share of the time runs out."""
    until = math.inf if problem.request_count <= _QUICK else until
    try:
        run.check(until)
        return _find(problem, run, until)
    except OutOfTime:
        return Vicinity(np.zeros((len(problem.space.points), 0), np.int32), 0.0)


def _find(problem: Problem, run: Run, until: float) -> Vicinity:
    ends, random = 2 * problem.request_count, np.random.default_rng(run.seed)
    places = problem.space.sketch
    places = np.ascontiguousarray(places if places[:, 2].any() else places[:, :2])
    depots = nearest(scatter_crowds(places[ends:], random), places, _DEPOTS, run, until) + ends
    points = places
    if not has_loose_windows(problem):
        points = np.column_stack((places, _time_axis(problem)))
    points = np.vstack((scatter_crowds(points[:ends], random), points[ends:]))
    others = nearest(points[:ends], points, _NEIGHBOURS, run, until)
    sample = slice(0, ends, 1 + ends // 2000)
    apart = np.linalg.norm(points[sample, None] - points[others[sample]], axis=2)
    return Vicinity(np.hstack((others, depots)), float(np.median(apart.mean(axis=1))))


def has_loose_windows(problem: Problem) -> bool:
    """Tell whether most requests could be served at most times."""
    ready, due = problem.requests["ready"], problem.requests["due"]
    if "due" not in problem.limits and "shift_end" not in problem.limits:
        return True
    last = np.minimum(due, problem.fleet["shift_end"].max())
    first = np.maximum(ready, problem.fleet["shift_start"].min())
    span = last.max(where=np.isfinite(last), initial=first.max()) - first.min()
    return bool(np.median(last - first) >= 0.5 * span)


def _time_axis(problem: Problem) -> Floats:
    """Guess when each point is visited, as a distance. Wide windows say little, and count less."""
    requests, pace = problem.requests, float(np.median(problem.pace))
    ride = problem.loaded * pace + 2 * requests["service"]
    horizon = max(
        requests["ready"].max(), requests["due"].max(where=requests["due"] < np.inf, initial=0)
    )
    last_start = np.maximum(np.minimum(requests["due"], horizon + ride) - ride, requests["ready"])
    start = (requests["ready"] + last_start) / 2
    times = np.concatenate(
        (start, start + ride, np.maximum(problem.fleet["shift_start"], start.min()))
    )
    return times * (_TIME_WEIGHT / pace)
