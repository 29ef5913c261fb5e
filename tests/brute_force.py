"""The true optimum of a tiny problem without limits, by trying every set and every order."""

import numpy as np

from deadhead.model.routes import Routes
from deadhead.space.distance import distances


def distance_matrix(problem):
    points = np.arange(len(problem.space.points))
    return distances(problem.space, points[:, None], points)


def optimum(problem):
    """Return the least total time. Seven requests take milliseconds, and ten about a second."""
    return best_plan(problem)[0]


def best_plan(problem):
    """Return the least total time, and routes that take it."""
    count, lengths = problem.request_count, distance_matrix(problem).tolist()
    paths = _shortest_paths(count, lengths)
    best = {0: (0.0, ())}  # by the set of requests that the vehicles so far serve
    for depot, pace in zip(problem.depots.tolist(), problem.pace.tolist(), strict=True):
        alone = [
            min(((pace * (lengths[depot][order[0]] + rest), order) for rest, order in options))
            if options
            else (0.0, ())
            for options in paths
        ]
        best = {served: _best_split(best, alone, served) for served in range(1 << count)}
    time, routes = best[(1 << count) - 1]
    return time, Routes.from_lists(routes)


def _shortest_paths(count, lengths):
    """For each set of requests, list the shortest way through it from each first request."""
    paths = [[] for _ in range(1 << count)]
    for requests in range(1, 1 << count):
        for first in (request for request in range(count) if requests >> request & 1):
            onward = [
                (lengths[count + first][order[0]] + rest, order)
                for rest, order in paths[requests ^ 1 << first]
            ]
            rest, order = min(onward, default=(0.0, ()))
            paths[requests].append((lengths[first][count + first] + rest, (first, *order)))
    return paths


def _best_split(earlier, alone, served):
    least, share = (np.inf, ()), served
    while True:
        if served ^ share in earlier:
            time, routes = earlier[served ^ share]
            if time + alone[share][0] < least[0]:
                least = (time + alone[share][0], (*routes, alone[share][1]))
        if not share:
            return least
        share = (share - 1) & served
