"""Random mixes of every limit, and slow, obvious answers to check the planner against."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from deadhead.model.faults import find_faults
from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.space.table import tabulated
from tests.brute_force import distance_matrix
from tests.families import FAMILIES, awkward

SPACES = (*FAMILIES, "one-way", "gappy")


class Cost(NamedTuple):
    total: float
    empty: float
    finish: float


def unlimited(kind, requests, vehicles, seed):
    """Add two kinds to the awkward families: arbitrary tables, and ones with missing ways."""
    if kind in FAMILIES:
        return awkward(kind, requests, vehicles, seed)
    rng, problem = np.random.default_rng(seed), awkward("uniform", requests, vehicles, seed)
    points = len(problem.space.points)
    table = rng.uniform(0, 10, (min(points, 200),) * 2) ** 2
    if kind == "gappy":
        table[rng.random(table.shape) < 0.2] = np.inf
    space = tabulated(table, rng.integers(0, len(table), points))
    return Problem(space, problem.requests, problem.fleet)


def limited(seed, requests, vehicles):
    """Return a problem in which each limit is there or not, and binds for some rows."""
    rng = np.random.default_rng(seed)
    problem = unlimited(SPACES[seed % len(SPACES)], requests, vehicles, seed)
    lengths = distance_matrix(problem)
    trip = np.median(lengths[lengths < problem.space.no_way]) or 1.0
    pace = rng.choice([1.0, 1.3, 2.5], vehicles)
    day = 3 * trip * (1 + requests / vehicles)

    def maybe(count, low, high, otherwise):
        is_given = (rng.random() < 0.5) & (rng.random(count) < 0.85)
        return np.where(is_given, rng.uniform(low, high, count), otherwise)

    ready, start = maybe(requests, 0, 0.7 * day, 0), maybe(vehicles, 0, 0.3 * day, 0)
    return Problem(
        problem.space,
        make_requests(
            requests,
            ready=ready,
            due=ready + maybe(requests, trip, 8 * trip, np.inf),
            service=maybe(requests, 0, 0.3 * trip, 0),
            weight=maybe(requests, 0, 10, 0),
        ),
        make_fleet(
            pace,
            shift_start=start,
            shift_end=start + maybe(vehicles, 0.3 * day, 1.2 * day, np.inf),
            payload=maybe(vehicles, 3, 11, np.inf),
            range=maybe(vehicles, 2 * trip, 7 * trip, np.inf),
            recharge=maybe(vehicles, 0, trip, 0),
            returns=maybe(vehicles, 0, 1, 0) > 0.3,
        ),
    )


def drive(problem, lengths, name, visits):
    """Return the cost of a route of (request, recharges first) pairs; None if it breaks a rule."""
    vehicle, count = problem.fleet[name], problem.request_count
    here = depot = 2 * count + name
    time, charge, empty, loaded = vehicle["shift_start"], vehicle["range"], 0.0, 0.0
    steps = []
    for request, recharges in visits:
        steps += [(depot, "recharge")] * recharges + [(request, "pick"), (count + request, "drop")]
    for point, action in steps + [(depot, "return")] * bool(vehicle["returns"]):
        leg, here = lengths[here][point], point
        time, charge = time + leg * vehicle["pace"], charge - leg
        empty, loaded = (empty, loaded + leg) if action == "drop" else (empty + leg, loaded)
        request = problem.requests[point % count]
        if (
            leg >= problem.space.no_way
            or charge < 0
            or (action == "drop" and time > request["due"])
        ):
            return None
        if action == "pick" and request["weight"] > vehicle["payload"]:
            return None
        if action == "recharge":
            time, charge = time + vehicle["recharge"], vehicle["range"]
        elif action != "return":
            time = max(time, request["ready"]) + request["service"]
    if time > vehicle["shift_end"]:
        return None
    return Cost((empty + loaded) * vehicle["pace"], empty * vehicle["pace"], time)


def least_costs(problem):
    """For each set of requests that can be served: the least total, empty and finish time."""
    lengths, best = distance_matrix(problem).tolist(), {frozenset(): Cost(0.0, 0.0, 0.0)}
    for name in range(problem.vehicle_count):
        own, earlier = _least_costs_alone(problem, lengths, name), dict(best)
        for (mine, one), (theirs, other) in itertools.product(own.items(), earlier.items()):
            if not mine & theirs:
                joint = one.total + other.total, one.empty + other.empty, max(one[2], other[2])
                _keep_least(best, mine | theirs, joint)
    return best


def _least_costs_alone(problem, lengths, name):
    least, choices = {}, (False, True)[: 1 + math.isfinite(problem.fleet["range"][name])]
    for size in range(1, problem.request_count + 1):
        for order in itertools.permutations(range(problem.request_count), size):
            for recharges in itertools.product(choices, repeat=size - 1):
                visits = zip(order, (False, *recharges), strict=True)
                if cost := drive(problem, lengths, name, visits):
                    _keep_least(least, frozenset(order), cost)
    return least


def _keep_least(least, served, cost):
    least[served] = Cost(*map(min, cost, least.get(served, cost)))


def assert_sound(problem, solution):
    """No rule is broken, and each request is served or refused exactly once."""
    assert not find_faults(problem, solution.routes)
    accounted = sorted([*solution.routes.requests.tolist(), *solution.refusals])
    assert accounted == list(range(problem.request_count))


def at_most(value, limit):
    return value <= limit * (1 + 1e-9)
