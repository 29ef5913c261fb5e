"""The paper's methods by name: each builds trees, combines them, and turns them into tours."""

import importlib
from dataclasses import replace

import numpy as np

from deadhead.errors import InputError
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.model.solution import Solution
from deadhead.options import MST_FACTOR
from deadhead.paper import tours
from deadhead.paper.bounds import best_bound
from deadhead.paper.combination import Combination, combine
from deadhead.paper.forest import Forest, root_depots
from deadhead.paper.spanning import spanning_forest
from deadhead.run import Run
from deadhead.space.distance import MOST_PLACES
from deadhead.space.table import is_metric, measured
from deadhead.watch import Watch

_TOUR_BUILDERS = {
    "pd-dfs": tours.depth_first_tours,
    "pd-greedy": tours.greedy_tours,
    "pd-dgreedy": tours.double_greedy_tours,
}
_FACTORS = {"pd-euler": 12.0, "two-speed": 11.8, "single-depot": 4.0}


def load(method: str) -> None:
    """Import the parts of SciPy that a method needs. That takes longer than many a plan."""
    if method in _TOUR_BUILDERS:
        importlib.import_module("deadhead.paper.growth")
    elif method == "two-speed":
        importlib.import_module("deadhead.paper.steiner")


def solve(problem: Problem, method: str, run: Run, mst_factor: float = MST_FACTOR) -> Solution:
    """Plan to the end, whatever the time limit. An interrupted run raises KeyboardInterrupt."""
    return _solve(problem, method, Watch(run), mst_factor)


def solve_in_time(
    problem: Problem, method: str, run: Run, mst_factor: float = MST_FACTOR
) -> Solution:
    """As `solve`, but raise OutOfTime as soon as the run has expired."""
    return _solve(problem, method, Watch(run, timed=True), mst_factor)


def euler_with_bounds(problem: Problem, run: Run, check_table: bool = True) -> Solution:
    """As `solve_in_time` with `pd-euler`, but limits are ignored, not refused.

    The routes may then break them. The bound still holds for any plan that serves every request.
    Showing that a table is a metric takes cubic time; without `check_table` a table gets no bound.
    """
    watch = Watch(run, timed=True)
    return _with_guarantee(prepared(problem, watch), "pd-euler", watch, check_table)


def prepared(problem: Problem, watch: Watch) -> Problem:
    """Return the problem as the methods take it. Whoever runs several of them does this once."""
    problem = problem.without_limits()
    space = measured(problem.space, watch.check)
    return problem if space is problem.space else replace(problem, space=space)


def _solve(problem: Problem, method: str, watch: Watch, mst_factor: float) -> Solution:
    _refuse_misfit(problem, method)
    problem = prepared(problem, watch)
    if method in _FACTORS:
        return _with_guarantee(problem, method, watch)
    if method == "greedy" or not problem.request_count:
        return Solution(watch.phase("tours", tours.baseline, problem, watch))
    from deadhead.paper.growth import grow_forest

    forest = watch.phase("trees", grow_forest, problem, mst_factor, watch)
    large = watch.phase("primal-dual", _combine, problem, forest, watch)
    routes = watch.phase("tours", _TOUR_BUILDERS[method], problem, forest, large, watch)
    return Solution(routes, dual_value=large.dual_value)


def _with_guarantee(
    problem: Problem, method: str, watch: Watch, check_table: bool = True
) -> Solution:
    """Algorithm 2, a combination of its trees, and Euler tours."""
    factor = _FACTORS[method]
    if not problem.request_count:
        return Solution(Routes.empty(problem.vehicle_count), lower_bound=0.0, factor=factor)
    forest = watch.phase("trees", spanning_forest, problem, watch)
    if method == "two-speed":
        from deadhead.paper.steiner import combine_two_speeds

        large = watch.phase("steiner tree", combine_two_speeds, problem, forest, watch)
    elif method == "single-depot":
        large = Combination.apart(forest.weights, problem.pace)
    else:
        large = watch.phase("primal-dual", _combine, problem, forest, watch)
    routes = watch.phase("tours", tours.euler_tours, problem, forest, large, watch)
    dual_value = None if method == "single-depot" else large.dual_value
    space = problem.space
    if not space.is_known_metric and not (
        check_table and watch.phase("metric check", is_metric, space, watch)
    ):
        return Solution(routes, dual_value=dual_value)
    bound = best_bound(problem, forest, large.dual_value)
    # Rounded speeds loosen the theorem by their ratio, unless the bound proves its factor anyway.
    if 2.0 * large.cost > factor * bound:
        factor *= large.rounding
    return Solution(routes, lower_bound=bound, factor=factor, dual_value=dual_value)


def _combine(problem: Problem, forest: Forest, watch: Watch) -> Combination:
    return combine(problem.space, forest.point_trees(), forest.weights, problem.pace, watch)


def _refuse_misfit(problem: Problem, method: str) -> None:
    if method not in ("greedy", *_TOUR_BUILDERS, *_FACTORS):
        raise InputError(f"The paper has no method {method!r}.")
    if problem.limits:
        # A range or an end implies the return, so the user may never have asked for one.
        limits = (
            problem.limits - {"returns"} if problem.limits & {"range", "end"} else problem.limits
        )
        headers = {"returns": "return", "break_length": "break"}
        names = ", ".join(sorted(headers.get(name, name) for name in limits))
        raise InputError(
            f"{method} can't plan with limits, and the tables have some ({names}). "
            "Use --method auto, or leave those columns out with --ignore."
        )
    if problem.space.has_many_places:
        raise InputError(
            f"{method} works on roads or among zones for up to {MOST_PLACES:,} places, and the "
            f"tables have {problem.space.place_count:,}. Use --method auto."
        )
    if method == "single-depot" and (count := len(root_depots(problem))) > 1:
        raise InputError(
            f"single-depot needs all vehicles at one depot, and this fleet has {count:,}. "
            "Use --method auto, or pd-euler."
        )
    if method == "two-speed" and (count := len(np.unique(problem.pace))) > 2:
        raise InputError(
            f"two-speed needs a fleet with at most two speeds, and this one has {count:,}. "
            "Use --method auto, or pd-euler."
        )
