"""Pick the planning method by its name."""

import importlib

from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.model.solution import Solution
from deadhead.options import MST_FACTOR
from deadhead.run import Run


def load_method(problem: Problem, method: str, has_time_limit: bool = False) -> None:
    """Import a method and start Numba, so that neither is charged to a run's time limit."""
    if method == "auto":
        importlib.import_module("deadhead.planner.auto")
        if has_time_limit:  # such a run searches, and this import could take most of a short limit
            importlib.import_module("scipy.spatial")
    else:
        from deadhead.paper.methods import load

        load(method)
    _ = problem.loaded


def solve_problem(
    problem: Problem,
    method: str,
    run: Run,
    *,
    mst_factor: float = MST_FACTOR,
    objective: str = "travel-time",
    gap: float = 0.0,
    start: Routes | None = None,
    is_searched: bool = False,
) -> Solution:
    """Plan with this method. The options from `objective` on are for `auto`, and as it has them."""
    if method == "auto":
        from deadhead.planner.auto import solve

        return solve(
            problem, run, objective=objective, gap=gap, start=start, is_searched=is_searched
        )
    return _solve_as_in_paper(problem, method, run, mst_factor)


def _solve_as_in_paper(problem: Problem, method: str, run: Run, mst_factor: float) -> Solution:
    from deadhead.paper.methods import solve

    solution = solve(problem, method, run, mst_factor)
    if problem.space.has_gaps:
        # The paper takes every trip to be possible, so its routes may hold some that aren't.
        from deadhead.planner.auto import mend

        return mend(problem, solution.routes, run)
    return solution
