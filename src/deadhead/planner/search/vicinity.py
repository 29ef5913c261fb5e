"""Which points the search takes to be close: in space, and in time where requests have windows."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.problem import Problem
from deadhead.run import OutOfTime, Run
from deadhead.space.neighbours import nearest, scatter_crowds

# Half as many neighbours cost 0.4% with windows, and one depot costs 4% where depots are few.
_NEIGHBOURS, _DEPOTS = 24, 6
# With less time left for each request, the search will be too short to repay long lists.
_HURRIED_SECONDS, _HURRIED_NEIGHBOURS = 6e-5, 8
_QUICK = 2000  # requests, up to which the lists take no time to speak of
_TIME_WEIGHT = 0.1  # a minute apart counts as this share of a minute's travel; 0 costs 5%


class Vicinity(NamedTuple):
    near: NDArray[np.int32]  # for each point: nearby pickups and drop-offs, then nearby depots
    spacing: float  # the usual distance to a neighbour, which is the scale of a move's cost
    places: Floats  # of the pickups, with time as an axis if it matters


def find_vicinity(problem: Problem, run: Run, until: float) -> Vicinity:
    """Return the neighbours of every point; or none at all, if this share of the time runs out."""
    until = math.inf if problem.request_count <= _QUICK else until
    try:
        run.check(until)
        return _find(problem, run, until)
    except OutOfTime:
        return no_vicinity(problem)


def no_vicinity(problem: Problem) -> Vicinity:
    nothing = np.zeros((len(problem.space.points), 0), np.int32)
    return Vicinity(nothing, 0.0, np.zeros((problem.request_count, 1)))


def points_around(problem: Problem, requests: Ints, count: int, run: Run) -> Ints:
    """Return so many points near each end of a few requests, and some depots near each pickup."""
    places, ends = problem.space.sketch, 2 * problem.request_count
    depots = nearest(places[problem.depots], places[requests], _DEPOTS, run, math.inf) + ends
    if not has_loose_windows(problem):
        places = np.column_stack((places, _time_axis(problem)))
    askers = places[np.append(requests, problem.dropoffs[requests])]
    return np.append(nearest(places[:ends], askers, count, run, math.inf), depots)


def _find(problem: Problem, run: Run, until: float) -> Vicinity:
    ends, random = 2 * problem.request_count, np.random.default_rng(run.seed)
    count = _HURRIED_NEIGHBOURS if _is_hurried(problem, run) else _NEIGHBOURS
    places = problem.space.sketch
    places = np.ascontiguousarray(places if places[:, 2].any() else places[:, :2])
    depots = _near_depots(problem, places, random, run, until)
    points = places
    if not has_loose_windows(problem):
        points = np.column_stack((places, _time_axis(problem)))
    points = np.vstack((scatter_crowds(points[:ends], random), points[ends:]))
    others = nearest(points[:ends], points, count, run, until)
    sample = slice(0, ends, 1 + ends // 2000)
    apart = np.linalg.norm(points[sample, None] - points[others[sample]], axis=2)
    spacing = float(np.median(apart.mean(axis=1)))
    return Vicinity(np.hstack((others, depots)), spacing, points[: problem.request_count])


def _is_hurried(problem: Problem, run: Run) -> bool:
    count = problem.request_count
    return count > _QUICK and run.time_limit - run.seconds < _HURRIED_SECONDS * count


def _near_depots(
    problem: Problem, places: Floats, random: np.random.Generator, run: Run, until: float
) -> NDArray[np.int32]:
    """Return the vehicles that start near each point, or for a drop-off those that end near it."""
    count, starts = problem.request_count, problem.depots
    found = nearest(scatter_crowds(places[starts], random), places, _DEPOTS, run, until)
    if "end" in problem.limits:
        ends = scatter_crowds(
            places[np.where(problem.fleet["returns"], problem.ends, starts)], random
        )
        found[problem.dropoffs] = nearest(ends, places[problem.dropoffs], _DEPOTS, run, until)
    return found + 2 * count


def _rides(problem: Problem) -> Floats:
    """Guess the time from the start of each loading to the start of its unloading."""
    return problem.loaded * np.median(problem.pace) + problem.requests["service"]


def likely_windows(problem: Problem) -> tuple[Floats, Floats]:
    """Guess the first time at which each request can be loaded, and the last for its drop-off."""
    requests = problem.requests
    if not problem.limits & {"pickup_by", "dropoff_from"}:
        return requests["ready"], requests["due"]
    rides = _rides(problem)
    in_time = np.minimum(requests["dropoff_from"] - rides, requests["pickup_by"])
    last = np.maximum(requests["pickup_by"] + rides, requests["dropoff_from"])
    return np.maximum(requests["ready"], in_time), np.minimum(requests["due"], last)


def has_loose_windows(problem: Problem) -> bool:
    """Tell whether most requests could be served at most times."""
    if not problem.limits & {"pickup_by", "due", "shift_end"}:
        return True
    opens, closes = likely_windows(problem)
    last = np.minimum(closes, problem.fleet["shift_end"].max())
    first = np.maximum(opens, problem.fleet["shift_start"].min())
    span = last.max(where=np.isfinite(last), initial=first.max()) - first.min()
    return bool(np.median(last - first) >= 0.5 * span)


def _time_axis(problem: Problem) -> Floats:
    """Guess when each point is visited, as a distance. Wide windows say little, and count less."""
    (opens, closes), fleet = likely_windows(problem), problem.fleet
    rides = _rides(problem) + problem.requests["dropoff_service"]
    horizon = max(opens.max(), closes.max(where=closes < np.inf, initial=0))
    start = (opens + np.maximum(np.minimum(closes, horizon + rides) - rides, opens)) / 2
    times = np.full(len(problem.space.points), (start + rides).max())
    times[problem.ends] = np.minimum(fleet["shift_end"], times[0])
    times[problem.depots] = np.maximum(fleet["shift_start"], start.min())
    times[: 2 * len(start)] = np.concatenate((start, start + rides))
    return times * (_TIME_WEIGHT / np.median(problem.pace))
