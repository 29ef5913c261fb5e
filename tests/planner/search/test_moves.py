import numpy as np
import pytest

from deadhead.model.faults import find_faults
from deadhead.model.timetable import make_timetable
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.rounds import Round, deal, work_through
from deadhead.planner.search.vicinity import find_vicinity
from deadhead.run import Run
from tests.brute_force import distance_matrix
from tests.planner.oracle import at_most, drive, limited


def started(problem, requests):
    draft = Draft(problem, find_vicinity(problem, Run(), 1.0).near, seed=0, always_timed=True)
    draft.insert(requests, Run(), 1.0, scan_work=10_000)
    return draft


@pytest.mark.parametrize("seed", range(68))
@pytest.mark.parametrize("exchange_share", [0.0, 1.0])
def test_the_books_agree_with_a_fresh_timetable(seed, exchange_share):
    problem = limited(seed, 60, 8)
    draft = started(problem, problem.pickups)
    for temperature in (draft.standing.total_time / 60, 0.0):
        before = draft.standing
        for assignment in deal(draft, 2):
            work_through(assignment, Round(temperature, 20_000, exchange_share, 0.0))
        times = make_timetable(problem, draft.routes())
        assert not find_faults(problem, draft.routes())
        assert draft.standing.total_time == pytest.approx(times.total_time, rel=1e-9)
        assert draft.standing.finish_time == pytest.approx(times.finish_time, rel=1e-9)
        assert draft.standing.unassigned <= before.unassigned
    # In the cold, only moves whose predicted gain is real may have been made.
    serves_more = draft.standing.unassigned < before.unassigned
    assert serves_more or at_most(draft.standing.total_time, before.total_time)


@pytest.mark.parametrize("seed", range(68))
def test_insertion_finds_the_cheapest_gap_and_recharges(seed):
    problem = limited(seed, 7, 2)  # so few that all are neighbours
    draft, lengths = started(problem, np.arange(6)), distance_matrix(problem).tolist()
    routes, before, least = draft.routes(), draft.standing.total_time, np.inf
    for name in range(2):
        span = slice(*routes.start[name : name + 2])
        route = list(
            zip(routes.requests[span].tolist(), routes.recharge[span].tolist(), strict=True)
        )
        now = drive(problem, lengths, name, route).total if route else 0.0
        choices = (False, True)[: 1 + np.isfinite(problem.fleet["range"][name])]
        for gap in range(len(route) + 1):
            for first, second in ((a, b) for a in choices[: 1 + gap] for b in choices):
                rest = [(request, second) for request, _ in route[gap : gap + 1]] + route[gap + 1 :]
                if cost := drive(problem, lengths, name, [*route[:gap], (6, first), *rest]):
                    least = min(least, before + cost.total - now)
    draft.insert(np.array([6]), Run(), 1.0, scan_work=10_000)
    assert draft.standing.total_time == pytest.approx(least if least < np.inf else before, rel=1e-9)
