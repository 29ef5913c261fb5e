"""Random mixes of every rule, and slow, obvious answers to check the planner against."""

import itertools
import math
from functools import cache
from typing import NamedTuple

import numpy as np

from deadhead.model.faults import find_faults
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.rounding import loosened
from deadhead.model.routes import AT_END, Routes, make_recharges
from deadhead.space.table import tabulated
from tests.brute_force import distance_matrix
from tests.families import FAMILIES, awkward

SPACES = (*FAMILIES, "one-way", "gappy")
OBJECTIVES = {
    "travel-time": "total",
    "finish-time": "finish",
    "even-work": "work",
    "vehicles": "vehicles",
    "cost": "cost",
}
# Three sets of skills, and no needs, an easy set and a hard one.
_QUALIFIED = np.array([[True, False, False], [True, True, False], [True, True, True]])


class Cost(NamedTuple):
    total: float = 0.0
    empty: float = 0.0
    vehicles: float = 0.0
    cost: float = 0.0
    finish: float = 0.0  # of several vehicles, this and the next are the worst one's
    work: float = 0.0

    def beside(self, other):
        return Cost(*np.add(self[:4], other[:4]).tolist(), *map(max, self[4:], other[4:]))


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


def limited(seed, requests, vehicles, chargers=2):
    """Return a problem in which each rule is there or not, and binds for some rows."""
    rng, sites = np.random.default_rng(seed), np.arange(vehicles)
    problem = unlimited(SPACES[seed % len(SPACES)], requests, 3 * vehicles + chargers, seed)
    lengths = distance_matrix(problem)
    trip = np.median(lengths[lengths < problem.space.no_way]) or 1.0
    day = 3 * trip * (1 + requests / vehicles)

    def maybe(count, low, high, otherwise=np.nan, share=0.85):
        is_given = (rng.random() < 0.5) & (rng.random(count) < share)
        return np.where(is_given, rng.uniform(low, high, count), otherwise)

    ready, start = maybe(requests, 0, 0.7 * day, 0), maybe(vehicles, 0, 0.3 * day, 0)
    opens = ready + maybe(requests, 0, 4 * trip, share=0.5)
    loads = make_requests(
        requests,
        ready=ready,
        pickup_by=ready + maybe(requests, 0, 8 * trip, share=0.5),
        dropoff_from=opens,
        due=np.fmax(ready, opens) + maybe(requests, trip, 8 * trip),
        service=maybe(requests, 0, 0.3 * trip),
        dropoff_service=maybe(requests, 0, 0.3 * trip),
        weight=maybe(requests, 0, 10),
        value=np.floor(maybe(requests, 1, 6)),
        needs=np.floor(maybe(requests, 1, 3, share=0.3)),
        vehicle=np.floor(maybe(requests, 0, vehicles, share=0.15)),
    )
    battery, payload = maybe(vehicles, 1.5 * trip, 7 * trip), maybe(vehicles, 3, 11)
    rest_from = start + rng.uniform(-0.1 * day, 0.5 * day, vehicles).clip(-start)
    fleet = make_fleet(
        rng.choice([1.0, 1.3, 2.5], vehicles),
        home=np.where(maybe(vehicles, 0, 1, 0, share=0.5), vehicles + sites, NONE),
        end=np.where(maybe(vehicles, 0, 1, 0, share=0.5), 2 * vehicles + sites, NONE),
        shift_start=start,
        shift_end=start + maybe(vehicles, 0.3 * day, 1.2 * day),
        break_length=maybe(vehicles, 0, 1.5 * trip),
        break_from=rest_from,
        break_by=rest_from + rng.uniform(0, 2 * trip, vehicles),
        payload=payload,
        range=battery,
        loaded_range=battery * maybe(vehicles, 0.6, 1) + 0 * payload,
        charge=battery * maybe(vehicles, 0, 1),
        recharge=maybe(vehicles, 0, trip),
        max_requests=np.floor(maybe(vehicles, 0.5, 2 + 2 * requests / vehicles)),
        fixed_cost=maybe(vehicles, 0, 3 * trip),
        distance_cost=maybe(vehicles, 0.5, 2),
        skills=rng.integers(0, 3, vehicles),
        returns=maybe(vehicles, 0, 1, 0) > 0.3,
    )
    stations = 3 * vehicles + np.arange(chargers * rng.integers(2))
    return Problem(problem.space, loads, fleet, stations, _QUALIFIED)


class Driver:
    """Drives routes stop by stop. A route is a list of steps: a request, or ("charge", charger)."""

    def __init__(self, problem):
        self.problem, self.lengths = problem, distance_matrix(problem).tolist()
        self.requests, self.fleet = (
            [dict(zip(table.dtype.names, row, strict=True)) for row in table.tolist()]
            for table in (problem.requests, problem.fleet)
        )

    def drive(self, name, steps):
        """Return the cost of a route, or None if it breaks a rule."""
        state = self.start(name)
        for step in steps:
            state = state and self.take(name, state, step)
        return state and self.end(name, state)

    def start(self, name):
        """Return the place, the range used, the empty and loaded way, the service and the count,
        and for each way to treat the break so far: the time, and whether the break is behind it."""
        vehicle = self.fleet[name]
        used = vehicle["range"] - vehicle["charge"] if vehicle["range"] < math.inf else 0.0
        clocks = {(vehicle["shift_start"], not vehicle["break_length"])}
        clocks.add((max(vehicle["shift_start"], vehicle["break_from"]), True))
        return int(self.problem.depots[name]), used, 0.0, 0.0, 0.0, 0, clocks

    def take(self, name, state, step):
        vehicle, count = self.fleet[name], len(self.requests)
        if isinstance(step, tuple):
            site = vehicle["home"] if step[1] < 0 else self.problem.chargers[step[1]]
            state = vehicle["range"] < math.inf and self._go_empty(vehicle, state, 2 * count + site)
            if not state:
                return None
            clocks = {(time + vehicle["recharge"], rested) for time, rested in state[6]}
            return state[0], 0.0, *state[2:6], clocks
        request, state = self.requests[step], self._go_empty(vehicle, state, step)
        if not state or not self._may_carry(name, request, state[5]):
            return None
        load, drain = self.lengths[step][count + step], 1.0
        if vehicle["loaded_range"] != vehicle["range"]:
            sag = vehicle["range"] / vehicle["loaded_range"] - 1
            drain += sag * request["weight"] / vehicle["payload"]
        _, used, empty, loaded, service, served, earlier = state
        clocks = set()
        for time, rested in earlier:
            loading = max(time, request["ready"])
            arrival = loading + request["service"] + load * vehicle["pace"]
            if keeps(loading, request["pickup_by"]) and keeps(arrival, request["due"]):
                clocks.add(
                    (max(arrival, request["dropoff_from"]) + request["dropoff_service"], rested)
                )
        used, service = (
            used + load * drain,
            service + request["service"] + request["dropoff_service"],
        )
        if load >= self.problem.space.no_way or not keeps(used, vehicle["range"]) or not clocks:
            return None
        return count + step, used, empty, loaded + load, service, served + 1, clocks

    def end(self, name, state):
        vehicle = self.fleet[name]
        if vehicle["returns"]:
            state = self._go_empty(vehicle, state, 2 * len(self.requests) + vehicle["end"])
        if not state:
            return None
        _, _, empty, loaded, service, _, clocks = state
        finishes = [time for time, rested in clocks if rested or keeps(time, vehicle["break_by"])]
        if not finishes or not keeps(min(finishes), vehicle["shift_end"]):
            return None
        total = (empty + loaded) * vehicle["pace"]
        money = vehicle["fixed_cost"] + (empty + loaded) * vehicle["distance_cost"]
        return Cost(total, empty * vehicle["pace"], 1, money, min(finishes), total + service)

    def _may_carry(self, name, request, served):
        vehicle = self.fleet[name]
        return (
            request["vehicle"] in (NONE, name)
            and self.problem.qualified[vehicle["skills"], request["needs"]]
            and keeps(request["weight"], vehicle["payload"])
            and served + 1 <= vehicle["max_requests"]
        )

    def _go_empty(self, vehicle, state, point):
        here, used, empty, *totals, clocks = state
        leg = self.lengths[here][point]
        if leg >= self.problem.space.no_way or not keeps(used + leg, vehicle["range"]):
            return None
        clocks = {(time + leg * vehicle["pace"], rested) for time, rested in _rest(vehicle, clocks)}
        return point, used + leg, empty + leg, *totals, _rest(vehicle, clocks)


def _rest(vehicle, clocks):
    return clocks | {
        (max(time, vehicle["break_from"]) + vehicle["break_length"], True)
        for time, rested in clocks
        if not rested and keeps(time, vehicle["break_by"])
    }


_loosened = cache(lambda limit: float(loosened(limit)))


def keeps(value, limit):
    return value <= _loosened(limit)


def chains(problem, name):
    """Return every order in which a vehicle can recharge between two requests, or not at all."""
    places = range(-1, len(problem.chargers)) if problem.fleet["range"][name] < np.inf else []
    orders = (itertools.permutations(places, size) for size in range(len(places) + 1))
    return [[("charge", place) for place in order] for order in itertools.chain(*orders)]


def best_alone(driver, name, requests):
    """For each set of these requests, the least of each figure, by trying every route.

    A route is given up only if another has come to the same place and is as good in everything.
    """
    least, ways = {}, chains(driver.problem, name)
    routes = {(frozenset(), None): [driver.start(name)]}
    while routes:
        longer = {}
        for (served, _), states in routes.items():
            for state, way in itertools.product(states, ways):
                for step in way:
                    state = state and driver.take(name, state, step)
                if state and served and (cost := driver.end(name, state)):
                    least[served] = Cost(*map(min, cost, least.get(served, cost)))
                for request in set(requests) - served if state else ():
                    if after := driver.take(name, state, request):
                        _keep(longer.setdefault((served | {request}, request), []), after)
        routes = longer
    return least


def _keep(states, new):
    def beats(one, other):
        sooner = all(any(t <= time and r >= rested for t, r in one[6]) for time, rested in other[6])
        return one[1] <= other[1] and one[2] <= other[2] and sooner

    if not any(beats(state, new) for state in states):
        states[:] = [state for state in states if not beats(new, state)] + [new]


def least_costs(problem):
    """For each set of requests that can be served, the least of each figure."""
    driver, best = Driver(problem), {frozenset(): Cost()}
    for name in range(problem.vehicle_count):
        own = best_alone(driver, name, range(problem.request_count))
        for (mine, one), (theirs, other) in itertools.product(own.items(), dict(best).items()):
            if not mine & theirs:
                joint = one.beside(other)
                best[mine | theirs] = Cost(*map(min, joint, best.get(mine | theirs, joint)))
    return best


def steps_of(routes, name):
    """Return a vehicle's route as a `Driver` takes it."""
    own, steps = routes.recharges[routes.recharges["vehicle"] == name], []
    for request in [*routes.of(name).tolist(), AT_END]:
        steps += [("charge", place) for place in own["charger"][own["before"] == request].tolist()]
        steps += [request] * (request != AT_END)
    return steps


def routes_of(all_steps):
    recharges = [
        (name, next((each for each in steps[at:] if isinstance(each, int)), AT_END), step[1])
        for name, steps in enumerate(all_steps)
        for at, step in enumerate(steps)
        if isinstance(step, tuple)
    ]
    routes = Routes.from_lists([[s for s in steps if isinstance(s, int)] for steps in all_steps])
    return Routes.from_visits(
        len(all_steps), routes.vehicles, routes.requests, make_recharges(recharges)
    )


def random_steps(problem, rng, name, requests):
    """Return a route for these requests with recharges at random, also where there is no range."""
    steps = []
    for request in [*requests, None]:
        chance = 0.35 if problem.fleet["range"][name] < np.inf else 0.02
        while rng.random() < chance:
            steps.append(("charge", int(rng.integers(-1, len(problem.chargers)))))
        steps += [int(request)] if request is not None else []
    return steps


def assert_sound(problem, solution):
    """No rule is broken, and each request is served or refused exactly once."""
    assert not find_faults(problem, solution.routes)
    accounted = sorted([*solution.routes.requests.tolist(), *solution.refusals])
    assert accounted == list(range(problem.request_count))


def assert_bounds_hold(solution, least):
    """`least` is the least of each figure for the requests served."""
    assert at_most(solution.lower_bound, least.total)
    assert at_most(solution.empty_bound or 0.0, least.empty)
    assert at_most(solution.finish_bound or 0.0, least.finish)
    assert at_most(solution.cost_bound or 0.0, least.cost)
    assert at_most(solution.vehicles_bound or 0, least.vehicles)


def at_most(value, limit):
    return value <= limit * (1 + 1e-9)
