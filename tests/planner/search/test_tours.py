import itertools

import numpy as np
import pytest

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.timetable import total_time
from deadhead.planner import auto, pipeline
from deadhead.planner.search.tours import tour
from deadhead.planner.search.tours.ring import AVERAGED, ONE_WAY, SYMMETRIC
from deadhead.planner.search.tours.tour import Tour, driven
from deadhead.run import Run
from deadhead.space.distance import plane
from deadhead.space.table import tabulated
from tests.families import FAMILIES, awkward
from tests.planner.oracle import assert_sound, at_most


def visits(spots, depots, returns=True, **limits):
    """Return the problem of calling at each spot."""
    space, fleet = plane(np.vstack((spots, spots, depots))), np.ones(len(depots))
    return Problem(space, make_requests(len(spots)), make_fleet(fleet, returns=returns, **limits))


def one_way(rng, count, returns):
    places = np.concatenate((np.arange(count), np.arange(count + 1)))
    space = tabulated(rng.uniform(1, 100, (count + 1, count + 1)), places)
    return Problem(space, make_requests(count), make_fleet(np.ones(1), returns=returns))


def lattice(side, seed=0):
    """The shortest round trip through an even number of such spots is as long as their number."""
    return np.random.default_rng(seed).permutation(np.indices((side, side)).reshape(2, -1).T * 1.0)


def worked(each, rounds, work, heat):
    """Yield the length of the order under way after each round."""
    for _ in range(rounds):
        stretches = each.deal()
        for stretch in stretches:
            stretch.improve(heat, work)
        each.gather(stretches)
        yield each._legs(each._order).sum()


@pytest.mark.parametrize("seed", range(12))
def test_a_small_tour_is_the_shortest(seed):
    rng, returns, measure = (
        np.random.default_rng(seed),
        seed % 4 < 2,
        (ONE_WAY, SYMMETRIC)[seed % 2],
    )
    spots = rng.random((6, 2)), rng.random((1, 2))
    problem = one_way(rng, 6, returns) if measure == ONE_WAY else visits(*spots, returns)
    found = Tour(problem, 0, problem.pickups, measure, Run())
    list(worked(found, 20, 1000, heat=0.5))
    orders = itertools.permutations(range(6))
    least = min(driven(problem, 0, np.array(order)) for order in orders)
    assert driven(problem, 0, found.requests) == pytest.approx(least)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("measure", [ONE_WAY, AVERAGED])
def test_in_the_cold_no_stretch_gets_longer(family, measure, monkeypatch):
    monkeypatch.setattr(tour, "LONGEST_WHOLE", 30)
    problem = awkward(family, 90, 1, seed=1)
    found = Tour(problem, 0, problem.pickups, measure, Run())
    lengths = [found.length, *worked(found, 12, 10_000, heat=0.0)]
    assert all(at_most(later, earlier) for earlier, later in itertools.pairwise(lengths))
    assert sorted(found.requests) == list(range(90))


@pytest.mark.parametrize(("side", "fleet", "excess"), [(10, 1, 1e-9), (50, 1, 0.01), (14, 3, 0.02)])
def test_a_lattice_is_toured_well_on_any_threads(side, fleet, excess, monkeypatch):
    monkeypatch.setattr(pipeline, "_WORK_WITH_LIMITS", 1e4)
    spots = lattice(side)
    problem = visits(spots[1:], spots[:1].repeat(fleet, axis=0))
    one, many = (auto.solve(problem, Run(threads=threads)) for threads in (1, 3))
    assert_sound(problem, one)
    assert all(map(np.array_equal, one.routes, many.routes))
    assert total_time(problem, one.routes) <= side**2 * (1 + excess)
