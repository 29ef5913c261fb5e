import pytest

from deadhead.model.timetable import make_timetable, total_time
from deadhead.planner.auto import solve
from deadhead.planner.objectives import OBJECTIVES as AIMS
from deadhead.planner.objectives import figures_of
from deadhead.rules import stretch
from deadhead.run import Run
from tests.brute_force import optimum
from tests.families import awkward, small_cases
from tests.planner.oracle import OBJECTIVES, assert_bounds_hold, assert_sound, least_costs, limited


def test_tiny_problems_are_solved_exactly():
    for problem in [*small_cases(150), awkward("uniform", 9, 3, 0)]:
        solution = solve(problem, Run())
        assert solution.lower_bound == total_time(problem, solution.routes)
        assert solution.lower_bound == pytest.approx(optimum(problem), rel=1e-9)


@pytest.mark.parametrize("seed", range(170))
def test_any_mix_of_rules_is_solved_exactly_for_every_objective(
    seed, monkeypatch, fewer_mixes_of_rules
):
    monkeypatch.setattr(stretch, "binding", fewer_mixes_of_rules)
    problem = limited(seed, 7 if seed % 10 == 0 else 3 + seed % 3, 1 + seed % 4)
    least = least_costs(problem)
    values = {some: problem.requests["value"][list(some)].sum() for some in least}
    richest = [cost for some, cost in least.items() if values[some] == max(values.values())]
    for objective, figure in OBJECTIVES.items():
        solution = solve(problem, Run(threads=1), objective=objective)
        assert_sound(problem, solution)
        times, served = (
            make_timetable(problem, solution.routes),
            frozenset(solution.routes.requests),
        )
        score = AIMS[objective].score(problem, figures_of(problem, times))
        reached = times.total_time if figure == "total" else score
        assert values[served] == max(values.values())
        assert reached == pytest.approx(min(getattr(cost, figure) for cost in richest), rel=1e-9)
        assert solution.lower_bound == pytest.approx(least[served].total, rel=1e-9)
        assert_bounds_hold(solution, least[served])


def test_a_request_worth_billions_does_not_hide_the_others():
    problem = awkward("uniform", 4, 2, 0)
    problem.requests["value"][0] = 1e12
    assert len(solve(problem, Run()).routes.requests) == 4
