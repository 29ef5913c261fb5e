from dataclasses import replace

import numpy as np
import pytest

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.planner.bounds.ledger import Ledger, Quotes
from deadhead.planner.bounds.travel import plain_bounds, priced_bounds, stretches
from deadhead.planner.bounds.visits import bound_by_visits
from deadhead.planner.matching.matcher import Matching
from deadhead.planner.objectives import FINISH_TIME, TRAVEL_TIME
from deadhead.planner.objectives import OBJECTIVES as AIMS
from deadhead.planner.solo import Solo
from deadhead.run import Run
from deadhead.space.distance import plane
from tests.brute_force import distance_matrix, optimum
from tests.planner.oracle import OBJECTIVES, SPACES, at_most, least_costs, limited, unlimited


def every_bound(problem, seed, objective=TRAVEL_TIME):
    """Yield the bounds from loads alone, from the matching's prices, and from arbitrary ones."""
    run, rng = Run(threads=1), np.random.default_rng(seed)
    best_pace = Solo(problem, run).best_pace
    matching = Matching(problem, stretches(problem), run, until=1.0)
    yield plain_bounds(problem, objective, best_pace)
    noise = rng.normal(size=problem.request_count) * (matching.prices.max() or 1.0)
    for prices in (matching.prices, matching.prices + 0.1 * noise, noise):
        yield priced_bounds(problem, objective, Quotes(matching.pickups, prices), best_pace, run)
    quotes = matching.quotes(hurried=True)._replace(hurried=bool(seed % 2))
    yield priced_bounds(problem, objective, quotes, best_pace, run)


@pytest.mark.parametrize("kind", SPACES)
def test_ceilings_only_raise_the_prices_of_dropoffs_and_hardly(kind):
    problem, run = unlimited(kind, 400, 3, seed=5), Run()
    matching = Matching(problem, stretches(problem), run, until=1.0)
    legs = distance_matrix(problem)[problem.dropoffs][:, problem.pickups]
    exact = matching.prices.sum() - np.maximum(matching.prices - legs, 0.0).max(axis=1).sum()
    proven = Ledger(problem, matching.quotes(hurried=True)._replace(hurried=False), run).directly
    assert exact - 2e-4 * problem.loaded.sum() - 1e-6 * matching.prices.sum() <= proven <= exact


@pytest.mark.parametrize("kind", SPACES[:-1])
def test_no_bound_exceeds_the_optimum(kind):
    for seed in range(25):
        problem = unlimited(kind, 1 + seed % 7, 1 + seed % 4, seed)
        least = optimum(problem)
        assert all(at_most(bounds.total_time, least) for bounds in every_bound(problem, seed))


@pytest.mark.parametrize("seed", range(170))
def test_no_bound_exceeds_the_optimum_within_limits(seed):
    problem = limited(seed, 4, 1 + seed % 3)
    name, figure = list(OBJECTIVES.items())[seed % 5]
    for served, least in least_costs(problem).items():
        if len(served) >= 2:
            for bounds in every_bound(problem.take(np.array(sorted(served))), seed, AIMS[name]):
                assert all(map(at_most, bounds, (least.total, least.empty, getattr(least, figure))))


def bounds_by_visits(problem, seed):
    run, rng = Run(threads=1), np.random.default_rng(seed)
    best_pace = Solo(problem, run).best_pace
    matching = Matching(problem, stretches(problem), run, until=1.0)
    noise = rng.normal(size=problem.request_count) * (matching.prices.max() or 1.0)
    for prices in (matching.prices, matching.prices + 0.1 * noise, noise):
        ledger = Ledger(problem, Quotes(matching.pickups, prices), run)
        yield bound_by_visits(problem, ledger, best_pace)


def test_visits_to_stations_prove_nothing_false_and_often_more():
    gains = []
    for seed in range(57):
        problem = limited(seed, 5, 1 + seed % 2)
        fleet, loads = problem.fleet.copy(), problem.loaded[problem.loaded < problem.space.no_way]
        sag = np.where(fleet["payload"] < np.inf, 0.7, 1.0)
        fleet["range"] = fleet["charge"] = (2.5 + seed % 4) * (np.median(loads) or 1.0)
        fleet["loaded_range"], fleet["returns"] = sag * fleet["range"], True
        fleet["shift_end"][seed % 3 :] = np.inf
        problem = replace(problem, fleet=fleet)
        served, least = max(least_costs(problem).items(), key=lambda item: len(item[0]))
        if served:
            part = problem.take(np.array(sorted(served)))
            bounds = list(bounds_by_visits(part, seed))
            assert all(at_most(bound, least.total) for bound in bounds), seed
            gains.append(bounds[0] > 1.2 * part.loaded.sum() * part.pace.min())
    assert np.mean(gains) > 0.5


def on_a_line(loads, depots, pace, **limits):
    pickups, dropoffs = zip(*loads, strict=True)
    xy = np.column_stack(([*pickups, *dropoffs, *depots], np.zeros(2 * len(loads) + len(depots))))
    return Problem(plane(xy), make_requests(len(loads)), make_fleet(np.array(pace), **limits))


def test_the_bound_counts_the_way_home():
    _, bounds, *_ = every_bound(on_a_line([(0, 5), (5, 9)], [0], [1.0], returns=True), 0)
    assert bounds.total_time == pytest.approx(18, rel=1e-3)


@pytest.mark.parametrize(("loaded_range", "trips"), [(22.0, 4), (11.0, 8)])
def test_the_bound_counts_the_trips_that_the_distance_forces(loaded_range, trips):
    """Loads go to and fro between 9 and 10. After the way from 0 and back, a charge has 4 left."""
    free = on_a_line([(9, 10), (10, 9)] * 8, [0], [1.0])
    fleet = make_fleet(np.ones(1), range=22, loaded_range=loaded_range, payload=1)
    problem = Problem(free.space, make_requests(16, weight=1), fleet)
    _, bounds, *_ = every_bound(problem, 0)
    assert bounds.total_time == pytest.approx(16 + 18 * trips, rel=1e-3)


def test_unloading_may_go_on_after_the_last_deadline():
    free = on_a_line([(0, 10)], [0, 900], [1.0, 1.1])
    problem = Problem(free.space, make_requests(1, due=60, service=50), free.fleet)
    assert all(bounds.score <= 50 + 10 + 50 for bounds in every_bound(problem, 0, FINISH_TIME))


def test_the_bound_knows_that_fast_hours_run_out():
    problem = on_a_line([(0, 10), (10, 0)], [0, 10], [1.0, 3.0], shift_end=[10, 99])
    _, bounds, *_ = every_bound(problem, 0)
    assert bounds.total_time == pytest.approx(10 + 30, rel=1e-3)
