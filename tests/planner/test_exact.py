import pytest

from deadhead.model.timetable import make_timetable, total_time
from deadhead.planner.auto import solve
from deadhead.run import Run
from tests.brute_force import optimum
from tests.families import awkward, small_cases
from tests.planner.oracle import assert_sound, at_most, least_costs, limited


def test_tiny_problems_are_solved_exactly():
    for problem in [*small_cases(150), awkward("uniform", 9, 3, 0)]:
        solution = solve(problem, Run())
        assert solution.lower_bound == total_time(problem, solution.routes)
        assert solution.lower_bound == pytest.approx(optimum(problem), rel=1e-9)


@pytest.mark.parametrize("seed", range(170))
def test_tiny_problems_with_limits_are_solved_exactly(seed):
    problem = limited(seed, 4, 1 + seed % 3)
    least = least_costs(problem)
    most = max(map(len, least))
    for objective, field in (("travel-time", "total"), ("finish-time", "finish")):
        solution = solve(problem, Run(), objective=objective)
        assert_sound(problem, solution)
        times, served = make_timetable(problem, solution.routes), solution.routes.requests
        best = min(getattr(cost, field) for some, cost in least.items() if len(some) == most)
        assert len(served) == most
        assert getattr(times, f"{field}_time") == pytest.approx(best, rel=1e-9)
        assert at_most(solution.lower_bound, least[frozenset(served)].total)
        assert at_most(solution.finish_bound or 0.0, least[frozenset(served)].finish)
