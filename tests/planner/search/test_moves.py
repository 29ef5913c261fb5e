import itertools

import numpy as np
import pytest

from deadhead.model.faults import find_faults
from deadhead.model.timetable import make_timetable
from deadhead.planner.objectives import OBJECTIVES, TRAVEL_TIME, figures_of
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.rounds import Round, deal, work_through
from deadhead.planner.search.vicinity import find_vicinity
from deadhead.planner.solo import Solo
from deadhead.run import Run
from tests.planner.oracle import Driver, at_most, chains, limited, steps_of

LONE = range(0, 85, 7)  # seeds with one vehicle, which reorders its route and exchanges nothing


def possible(problem):
    return problem.take(Solo(problem, Run()).possible)


def started(problem, requests, objective=TRAVEL_TIME):
    draft = Draft(problem, find_vicinity(problem, Run(), 1.0), Run(), objective)
    draft.insert(requests, Run(), 1.0, scan_work=10_000)
    return draft


def charged(draft):
    figures, vehicles = draft.figures, draft.vehicles
    return figures["distance"] @ vehicles["rate"] + vehicles["fee"][figures["is_used"]].sum()


@pytest.mark.parametrize("seed", range(85))
@pytest.mark.parametrize("exchange_share", [0.0, 1.0])
def test_the_books_agree_with_a_fresh_timetable(seed, exchange_share):
    problem, objective = (
        possible(limited(seed, 60, 1 if seed in LONE else 8, chargers=5)),
        list(OBJECTIVES.values())[seed % 5],
    )
    draft = started(problem, problem.pickups, objective)
    for temperature, look in ((draft.standing.total_time / 60, 48), (0.0, 3)):
        before, charges = draft.standing, charged(draft)
        for assignment in deal(draft, 2):
            work_through(assignment, Round(temperature, 20_000, exchange_share, 0.0, look))
        times = make_timetable(problem, draft.routes())
        assert not find_faults(problem, draft.routes())
        assert draft.standing.total_time == pytest.approx(times.total_time, rel=1e-9)
        score = objective.score(problem, figures_of(problem, times))
        assert draft.standing.score == pytest.approx(score, rel=1e-9)
        assert draft.standing.lost <= before.lost
    # In the cold, only moves whose predicted gain is real may have been made.
    assert draft.standing.lost < before.lost or at_most(charged(draft), charges)

    again = started(problem, problem.pickups[:0], objective)
    again.load(draft.routes())
    assert all(map(np.array_equal, again.routes(), draft.routes()))


@pytest.mark.parametrize("seed", range(85))
def test_insertion_finds_the_cheapest_gap_and_recharges(seed):
    problem = limited(seed, 7, 2)  # so few that all are neighbours
    draft, driver = started(problem, np.arange(6)), Driver(problem)
    routes, before, least = draft.routes(), draft.standing.total_time, np.inf
    for name in range(2):
        steps = steps_of(routes, name)
        now = driver.drive(name, steps).total if steps else 0.0
        ways = [way for way in chains(problem, name) if len(way) < 2]
        edges = [-1, *(at for at, step in enumerate(steps) if isinstance(step, int)), len(steps)]
        for (left, right), first, second in itertools.product(
            itertools.pairwise(edges), ways, ways
        ):
            if cost := driver.drive(name, [*steps[: left + 1], *first, 6, *second, *steps[right:]]):
                least = min(least, before + cost.total - now)
    draft.insert(np.array([6]), Run(), 1.0, scan_work=10_000)
    assert not find_faults(problem, draft.routes())
    if least < np.inf:
        assert draft.standing.total_time == pytest.approx(least, rel=1e-9)
