from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.timetable import total_time
from deadhead.planner import auto, pairs, pipeline
from deadhead.planner.bounds.legs import Legs
from deadhead.planner.bounds.tolls import Tolls
from deadhead.planner.bounds.travel import stretches
from deadhead.planner.matching.matcher import Matching
from deadhead.planner.objectives import OBJECTIVES as AIMS
from deadhead.planner.objectives import TRAVEL_TIME
from deadhead.planner.solo import Solo
from deadhead.run import Run
from deadhead.space.distance import plane
from tests.brute_force import distance_matrix
from tests.planner.oracle import (
    OBJECTIVES,
    SPACES,
    assert_sound,
    at_most,
    least_costs,
    limited,
    unlimited,
)

RUN = Run(threads=1)


def paired(problem, objective=TRAVEL_TIME):
    matching = Matching(problem, stretches(problem), RUN, until=1.0)
    return pairs.Pairs(problem, objective, Solo(problem, RUN).best_pace, matching, RUN, 1.0)


def every_bound(problem, objective, rng):
    """Yield the bounds from fitted tolls and prices, and from arbitrary ones."""
    best_pace, bounds = Solo(problem, RUN).best_pace, paired(problem, objective).bounds
    yield bounds
    yield pairs.tolled_bounds(problem, best_pace, bounds)
    for most_toll in (0.0, 0.3, 3.0):
        tolls = Tolls(problem, best_pace)
        tolls.rates = most_toll * rng.uniform(0.5, 1, tolls.rates.shape)
        fares = pairs.travel_fares(problem, tolls)
        for cost in costs_proven(Legs(problem, best_pace, fares, RUN), rng):
            yield pairs.travel_bounds(problem, objective, tolls, fares, cost)
    if objective.tariff(problem).fixed.any():
        legs = Legs(problem, best_pace, pairs.fee_fares(problem, objective), RUN)
        for cost in costs_proven(legs, rng):
            fewest = legs.fewest_vehicles(rng.random(problem.request_count) < 0.7, 1.0)
            yield pairs.fee_bounds(problem, objective, cost, fewest)


def costs_proven(legs, rng):
    good = pairs.Succession(legs, np.zeros(legs.problem.request_count), 1e-3, RUN, 1.0).prices
    noise = legs.width * rng.normal(size=len(good))
    for prices in (good, good + 0.1 * noise, noise):
        yield legs.proven(prices, legs.onward(prices, 1, 0.0, 1.0))


@pytest.mark.parametrize("seed", range(85))
def test_no_bound_exceeds_the_optimum(seed):
    problem = limited(seed, 4, 1 + seed % 3)
    if seed % 4 == 0:  # vehicles that are alike have a proof of their own
        problem = replace(problem, fleet=alike(problem.fleet))
    if not Legs.are_direct(problem):
        problem = replace(problem, fleet=without_batteries(problem.fleet))
    assert_pair_bounds_hold(problem, seed)


def assert_bounds_know_windows(space, seed):
    """For any space of eleven points."""
    rng = np.random.default_rng(seed)
    fleet = make_fleet(np.array([1.0, 1.0, 1.4]), returns=rng.random(3) < 0.5)
    trip = Problem(space, make_requests(4), fleet).loaded.mean()
    ready = trip * rng.uniform(1, 6, 4)
    requests = make_requests(4, ready=ready, pickup_by=ready + trip * rng.random(4))
    assert_pair_bounds_hold(Problem(space, requests, fleet), seed)


def assert_pair_bounds_hold(problem, seed):
    name, figure = list(OBJECTIVES.items())[seed % 5]
    costs, rng = least_costs(problem), np.random.default_rng(seed)
    for served in sorted(costs, key=len)[1:][-2:]:
        least, part = costs[served], problem.take(np.array(sorted(served)))
        for bounds in every_bound(part, AIMS[name], rng):
            assert all(map(at_most, bounds, (least.total, least.empty, getattr(least, figure))))


def alike(fleet):
    return np.repeat(fleet[:1], len(fleet))


def without_batteries(fleet):
    fleet = fleet.copy()
    fleet["range"] = fleet["loaded_range"] = fleet["charge"] = np.inf
    return fleet


def best_assignment(problem, allowed, fee=0.0):
    """Return the least empty distance and fees, if each request has a predecessor of its own."""
    tails, count = np.append(problem.dropoffs, problem.depots), problem.request_count
    costs = distance_matrix(problem)[tails][:, problem.pickups]
    costs = np.where(allowed(costs) & ~np.eye(*costs.shape, dtype=bool), costs, np.inf)
    costs[count:] += fee
    return costs[linear_sum_assignment(costs)].sum()


@pytest.mark.parametrize("kind", SPACES[:-1])
def test_the_bound_is_never_below_a_plain_assignment(kind):
    problem = unlimited(kind, 70, 3, seed=3)
    problem = replace(problem, fleet=make_fleet(np.ones(3)))
    least = problem.loaded.sum() + best_assignment(problem, np.isfinite)
    assert paired(problem).bounds.total_time == pytest.approx(least, rel=1e-6, abs=1e-6)


def booked_day(seed, count, vehicles):
    """Return rides that start on the minute, with a rush hour, and which legs fit between them."""
    rng = np.random.default_rng(seed)
    starts = 30 + np.abs(rng.normal(200, 80, count))
    space = plane(rng.uniform(0, 20, (2 * count + vehicles, 2)))
    free = Problem(space, make_requests(count), make_fleet(np.ones(vehicles)))
    ends = starts + free.loaded
    problem = replace(free, requests=make_requests(count, ready=starts, due=ends))
    leaves = np.append(ends, np.zeros(vehicles))[:, None]
    return problem, lambda lengths: leaves + lengths <= starts


@pytest.mark.parametrize("seed", range(3))
def test_fixed_times_get_the_optimum_with_a_fleet_that_just_suffices(seed, monkeypatch):
    monkeypatch.setattr(pipeline, "_WORK_WITH_LIMITS", 1e4)
    roomy, fits = booked_day(seed, 400, 400)
    fewest = int(best_assignment(roomy, fits, fee=1e6) // 1e6)
    lean = auto.solve(roomy, RUN, objective="vehicles")
    assert np.count_nonzero(np.diff(lean.routes.start)) == lean.vehicles_bound == fewest

    problem, fits = booked_day(seed, 400, fewest)
    solution = auto.solve(problem, RUN)
    assert_sound(problem, solution)
    assert len(solution.routes.requests) == 400
    least = problem.loaded.sum() + best_assignment(problem, fits)
    assert total_time(problem, solution.routes) == pytest.approx(least, rel=1e-4)
    assert solution.lower_bound == pytest.approx(least, rel=1e-4)


@pytest.mark.parametrize("most_value", [1, 9])
def test_too_few_vehicles_serve_the_most_value_with_the_least_travel(most_value):
    problem, fits = booked_day(0, 150, 8)
    values = problem.requests["value"]
    values[:] = np.random.default_rng(0).integers(1, most_value + 1, 150)
    lengths = distance_matrix(problem)[np.append(problem.dropoffs, problem.depots)][:, :150]
    costs = np.where(fits(lengths), lengths + problem.loaded, np.inf)
    np.fill_diagonal(costs, 1e5 * values)
    (routes,) = paired(problem).routes(1.0)
    cost = 1e5 * np.delete(values, routes.requests).sum() + total_time(problem, routes)
    assert cost == pytest.approx(costs[linear_sum_assignment(costs)].sum(), abs=1e-3)


def test_a_stop_between_the_two_pairings_still_saves_vehicles(monkeypatch):
    (problem, _), run = booked_day(0, 100, 100), Run(threads=1)
    fewest = paired(problem, AIMS["vehicles"]).bounds.score
    fee_fares = pairs.fee_fares
    monkeypatch.setattr(pairs, "fee_fares", lambda *task: run.interrupt.set() or fee_fares(*task))
    routes = auto.solve(problem, run, objective="vehicles").routes
    assert len(routes.requests) == 100
    assert np.count_nonzero(np.diff(routes.start)) < 1.3 * fewest


def test_tolls_know_that_one_fast_vehicle_cannot_serve_two_at_once():
    xy = np.column_stack(([0, 0, 10, 10, 0, 0], np.zeros(6)))
    problem = Problem(
        plane(xy), make_requests(2, pickup_by=0, due=99), make_fleet(np.array([1.0, 2.0]))
    )
    tolls = Tolls(problem, np.ones(2))
    tolls.fit()
    assert 27 < tolls.loaded_time() <= 10 + 20
