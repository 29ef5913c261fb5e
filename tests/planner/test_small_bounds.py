"""The bounds from trips and from subtours, each by itself."""

import itertools
from functools import cache

import numpy as np
import pytest

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.routes import HOME, Routes, make_recharges
from deadhead.planner.best import Best
from deadhead.planner.bounds import pricing
from deadhead.planner.bounds.cuts import weak_sets
from deadhead.planner.bounds.generation import Pricer, bounds_by_trips
from deadhead.planner.bounds.linear import allowed
from deadhead.planner.bounds.outlook import look_ahead
from deadhead.planner.bounds.subtours import LegRows, bounds_by_subtours
from deadhead.planner.objectives import TRAVEL_TIME
from deadhead.planner.tightening import tighten
from deadhead.run import Run
from deadhead.space.distance import distances, plane
from tests.planner.oracle import at_most, least_costs, limited
from tests.planner.test_bounds import bounds_by_visits

RUN, SEEDS = Run(threads=1), range(57)  # three of each kind of space


@cache
def largest_part(seed):
    """Return as many requests of a random problem as can be served, and their least time."""
    problem = limited(seed, 5, 1 + seed % 3)
    if seed % 4 == 0:  # a squad of two
        spots, fleet = problem.space.points.copy(), problem.fleet.copy()
        spots[problem.depots[-1]], fleet[-1] = spots[problem.depots[0]], fleet[0]
        space = problem.space._replace(points=spots)
        problem = Problem(space, problem.requests, fleet, problem.chargers, problem.qualified)
    served, least = max(least_costs(problem).items(), key=lambda item: len(item[0]))
    return problem.take(np.array(sorted(served), np.int64)), least.total


def cases():
    return [(seed, *largest_part(seed)) for seed in SEEDS if largest_part(seed)[0].request_count]


def random_prices(rng, rows, size):
    prices = rng.normal(size=len(rows.low)) * size * (rng.random(len(rows.low)) < 0.7)
    return allowed(prices, rows.low, rows.high)


@pytest.mark.parametrize(
    ("method", "share"),
    [
        (lambda problem: bounds_by_trips(problem, False, RUN, 1.0), 0.4),
        (lambda problem: bounds_by_trips(problem, True, RUN, 1.0), 0.4),
        (lambda problem: bounds_by_subtours(problem, problem.pickups, RUN, 1.0), 0.3),
    ],
    ids=["battery", "clock", "subtours"],
)
def test_no_step_exceeds_the_optimum_and_many_reach_it(method, share):
    reached = []
    for seed, problem, least in cases():
        bound = max(step.bound for step in itertools.islice(method(problem), 60))
        assert at_most(bound, least), seed
        reached.append(bound >= 0.999 * least)
    assert np.mean(reached) > share


def assert_bounds_know_batteries(space, seed):
    """For roads and zones: 11 points are four loads, two depots and a charger."""
    problem = Problem(space, make_requests(4, weight=1), make_fleet(np.ones(2)))
    legs = distances(space, problem.depots[:, None], problem.pickups)
    reach = 1.3 * (problem.loaded + 2 * legs.min(axis=0)).max()
    limits = {"range": reach, "loaded_range": 0.8 * reach, "payload": 1, "charge": [reach, 0]}
    fleet = make_fleet(np.array([1.0, 1.3]), **limits)
    problem = Problem(space, problem.requests, fleet, np.array([2]))
    served, least = max(least_costs(problem).items(), key=lambda item: len(item[0]))
    problem = problem.take(np.array(sorted(served)))
    by_trips = [
        step.bound for step in itertools.islice(bounds_by_trips(problem, False, RUN, 1), 60)
    ]
    assert by_trips[-1] > 0.7 * least.total
    assert all(
        at_most(bound, least.total) for bound in (*by_trips, *bounds_by_visits(problem, seed))
    )


def test_random_prices_prove_nothing_false():
    for seed, problem, least in cases():
        rng, legs = np.random.default_rng(seed), LegRows(problem, RUN, 1.0)
        sets = rng.random((3, problem.request_count)) < 0.6
        legs.add_sets(sets[sets.any(axis=1)])
        prices = random_prices(rng, legs, least / 5)
        assert at_most(legs.bound(prices, legs.costs(prices)), least), seed
        for by_clock, to_beat in itertools.product((False, True), (-np.inf, np.inf)):
            pricer = Pricer(problem, by_clock, RUN, 1.0)
            prices = random_prices(rng, pricer.accounts, 0.05)
            prices[: problem.request_count] = rng.uniform(0, least / 2, problem.request_count)
            floors, _ = pricer.price(prices, to_beat)
            assert at_most(pricer.accounts.bound(prices, floors), least), seed


def cheapest_trip(network, here, reading, taken=()):
    """Try every order of requests."""
    least, count = np.inf, len(network.steps) - len(network.leaving)
    for node, (adds, lowest, most) in enumerate(network.steps.tolist()):
        leg = network.legs[here, node]
        arrival = reading + network.drain * leg
        if node not in taken and leg < np.inf and arrival <= most:
            cost = network.rate * leg + network.entering[node]
            if node < count:
                cost += cheapest_trip(network, node, max(arrival + adds, lowest), (*taken, node))
            least = min(least, cost)
    return least


@pytest.mark.parametrize("memory", [1, 6])
def test_pricing_misses_no_trip(monkeypatch, memory):
    """Loads are short next to the range, so that many steps stay within a tick of the outlook."""
    monkeypatch.setattr(pricing, "_MEMORY", memory)
    for seed in SEEDS[::3]:
        rng = np.random.default_rng(seed)
        xy = rng.uniform(0, 1, (14, 2)) + 20 * (rng.random((14, 1)) < 0.1)
        xy[12:] += 9 * rng.random()
        fleet = make_fleet(np.ones(1), range=rng.uniform(10, 40), charge=10)
        pricer = Pricer(Problem(plane(xy), make_requests(6), fleet, np.array([1])), False, RUN, 1.0)
        prices = np.append(rng.uniform(0, 8, 6) ** rng.random(), np.zeros(6))
        network = pricer.accounts.network(0, prices)
        starts = zip(itertools.count(6), network.leaving, network.steps["least"][6:])
        least = min(0, *(toll + cheapest_trip(network, at, first) for at, toll, first in starts))
        for to_beat in (np.inf, -np.inf):
            (found,) = pricer.price(prices, to_beat)[1]
            assert found.floor <= least + 1e-9
        assert memory == 1 or found.floor == pytest.approx(least)
        outlook, _ = look_ahead(network)
        for node in range(6):
            reading = network.steps["most"][node] * rng.uniform(0.5, 1)
            after = reading + network.steps["adds"][node]
            rest = network.entering[node] + cheapest_trip(network, node, after, (node,))
            assert reading < 0 or outlook.costs[int(reading * outlook.scale), node] <= rest + 1e-9


def test_a_set_that_is_entered_only_by_half_is_found():
    """Half of a plan is the tour 4 0 1 2 3, and half is the rounds 4 0 1 and 2 3."""
    tails, heads = np.array([[4, 0, 1, 2, 3, 1, 3], [0, 1, 2, 3, 4, 4, 2]])
    sets, _ = weak_sets(tails, heads, np.array([1, 1, 0.5, 1, 0.5, 0.5, 0.5]), 4)
    assert [each.tolist() for each in sets] == [[False, False, True, True]]


@pytest.mark.parametrize("loaded_range", [10.0, 5.0])
def test_trips_of_just_over_half_a_charge_are_all_counted(loaded_range):
    """Twelve loads lie round a home, and no charge covers two. Each price is worth a whole trip."""
    turns = np.exp(2j * np.pi * np.arange(12) / 12)
    length = 5.01 / (1 + 10 / loaded_range)
    xy = np.vstack((np.zeros((12, 2)), length * np.column_stack((turns.real, turns.imag)), [0, 0]))
    fleet = make_fleet(np.ones(1), range=10, loaded_range=loaded_range, payload=1, recharge=1)
    pricer = Pricer(Problem(plane(xy), make_requests(12, weight=1), fleet), False, RUN, 1.0)
    for price in (2 * length, 20 * length, 200 * length):
        prices = np.append(np.full(12, price), np.zeros(4))
        floors = np.array([2 * length - price])
        assert at_most(pricer.accounts.bound(prices, floors), 24 * length)


def tightened(problem, routes, run):
    best = Best(problem, run, TRAVEL_TIME, 0.0)
    best.offer_routes(routes)
    tighten(best, until=1.0)
    return best.bounds.total_time


@pytest.mark.parametrize("time_limit", [np.inf, 60.0])
def test_a_plan_proves_its_ways_home_to_recharge(time_limit):
    """Loads go to and fro between 9 and 10, and the vehicle lives at 0. A charge covers four."""
    ends = 9.0 + np.arange(16) % 2
    xy = np.column_stack(([*ends, *(19 - ends), 0], np.zeros(33)))
    problem = Problem(plane(xy), make_requests(16), make_fleet(np.ones(1), range=22.5))
    recharges = make_recharges([(0, before, HOME) for before in (4, 8, 12)])
    routes = Routes.from_lists([range(16)])._replace(recharges=recharges)
    assert 0.99 * 4 * 22 <= tightened(problem, routes, Run(time_limit=time_limit)) <= 4 * 22


def test_a_plan_proves_its_way_between_clusters():
    spots = np.array([(x, y) for x in (0, 1, 50, 51) for y in range(4)], np.float64)
    space = plane(np.vstack((spots, spots, [[0, -1]])))
    problem = Problem(space, make_requests(16), make_fleet(np.ones(1), returns=True))
    least = 2 * 49 + 14 + 2**0.5
    bound = tightened(problem, Routes.from_lists([range(16)]), Run(time_limit=60))
    assert 0.99 * least <= bound <= least


def test_a_deadline_does_not_hide_the_way_between_addresses_with_many_calls():
    spots = np.repeat([(x, 0.0) for x in range(1, 5)], 6, axis=0)
    space = plane(np.vstack((spots, spots, [[0, 0]])))
    problem = Problem(space, make_requests(24, service=0.1, due=99), make_fleet(np.ones(1)))
    assert 0.99 * 4 <= tightened(problem, Routes.from_lists([range(24)]), RUN) <= 4


def test_an_interrupted_run_proves_no_more():
    problem, run = largest_part(1)[0], Run()
    run.interrupt.set()
    assert tightened(problem, Routes.from_lists([problem.pickups, []]), run) == 0
