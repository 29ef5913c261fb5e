import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from deadhead.planner.matching.levels import refine
from deadhead.planner.matching.market import Ends
from deadhead.planner.matching.pairing import NONE, pair
from deadhead.planner.matching.patching import follow, patch
from deadhead.planner.matching.polish import polish
from deadhead.planner.matching.simplex import Network
from deadhead.run import Run
from deadhead.space.priced import PricedTargets
from tests.brute_force import distance_matrix
from tests.planner.oracle import SPACES, unlimited


def legs(problem):
    """Rows are drop-offs and depots, and columns are pickups."""
    return distance_matrix(problem)[problem.request_count :, : problem.request_count]


def least(costs):
    return costs[linear_sum_assignment(costs)].sum()


def empty_distance(problem, successors):
    tails = np.flatnonzero(successors != NONE)
    assert sorted(successors[tails]) == list(range(problem.request_count))
    return legs(problem)[tails, successors[tails]].sum()


def ends_of(problem):
    return Ends(problem, np.ones(problem.vehicle_count))


@pytest.mark.parametrize("seed", range(20))
def test_the_simplex_agrees_with_a_dense_assignment(seed):
    rng = np.random.default_rng(seed)
    offers, needs = rng.integers(2, 5, 12), rng.integers(1, 3, 10)
    costs = rng.integers(0, 9, (12, 10)).astype(float)
    network = Network(np.append(offers, -needs), 1e-9)
    for arcs in np.array_split(rng.permutation(costs.size), 3):
        sources, sinks = np.divmod(arcs, 10)
        network.add_arcs(sources, 12 + sinks, costs[sources, sinks])
        network.solve(np.zeros(22), np.full(22, 1000.0), lambda: None)
    sources, sinks, amounts = network.flows()
    assert costs[sources, sinks - 12] @ amounts == least(costs.repeat(offers, 0).repeat(needs, 1))


@pytest.mark.parametrize("kind", SPACES)
def test_the_finest_level_is_the_best_matching(kind):
    problem = unlimited(kind, 400, 5, seed=2)
    ends = ends_of(problem)
    found = empty_distance(problem, pair(ends, refine(ends, None, Run(), until=1.0)))
    assert found <= least(legs(problem)) * 1.002 + 1e-4 * problem.loaded.sum()


@pytest.mark.parametrize("kind", SPACES)
def test_polishing_one_group_solves_it(kind):
    problem = unlimited(kind, 40, 5, seed=3)
    ends = ends_of(problem)
    successors = pair(ends, None)
    polish(ends, successors, np.zeros(40), Run(), until=1.0)
    assert empty_distance(problem, successors) == pytest.approx(least(legs(problem)), rel=1e-5)


@pytest.mark.parametrize("kind", ["uniform", "date-line"])
def test_polishing_many_groups_comes_close_to_the_best_matching(kind):
    problem = unlimited(kind, 500, 5, seed=3)
    ends = ends_of(problem)
    successors = pair(ends, None)
    polish(ends, successors, np.zeros(500), Run(), until=1.0)
    assert empty_distance(problem, successors) <= 1.03 * least(legs(problem))


@pytest.mark.parametrize("kind", SPACES)
def test_patching_puts_every_request_on_a_route(kind):
    problem = unlimited(kind, 300, 3, seed=4)
    ends, pickups = ends_of(problem), PricedTargets(problem.space, problem.pickups)
    successors = np.append(np.arange(300), [NONE] * 3)  # every request is a cycle of its own
    patch(ends, successors, pickups, np.zeros(300), Run(), until=1.0)
    assert sorted(follow(successors, 3).requests) == list(range(300))
