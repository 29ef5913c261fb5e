"""Where the matching misleads, the paper's trees give the better plan and the better bound."""

from contextlib import suppress

from deadhead.options import MST_FACTOR
from deadhead.planner.best import Best
from deadhead.planner.bounds.travel import Bounds
from deadhead.run import OutOfTime
from deadhead.watch import Watch

FACTOR = 12.0  # what the paper proves for any number of speeds
_SMALL = 3000  # requests, up to which every method is tried, so that none is ever better
_SMALL_ON_NETWORK = 500  # where they measure every pair of places, each at twenty times the cost
_QUADRATIC = 20_000  # requests, up to which the methods that insert greedily are quick
_SMALL_TABLE = 1500  # places, up to which it is quick to show that a table is a metric
_DOUBT = 0.02  # a gap above this calls the matching into question


def try_the_paper(best: Best) -> float | None:
    """Offer the paper's plans if they might win. Return the factor that `pd-euler` has proven."""
    problem, run, factor = best.problem, best.run, None
    if problem.space.has_many_places:
        return None
    must_try = best.gap > FACTOR - 1
    small = _SMALL_ON_NETWORK if problem.space.is_network else _SMALL
    might_win = problem.request_count <= small or best.gap > _DOUBT
    if not must_try and (best.is_good_enough or not might_win or run.expired(0.5)):
        return None
    from deadhead.paper.methods import euler_with_bounds, prepared, solve_in_time

    with suppress(OutOfTime):
        problem = prepared(problem, Watch(run, timed=True))
        is_worth_checking = best.gap > _DOUBT or problem.space.place_count <= _SMALL_TABLE
        euler = euler_with_bounds(problem, run, check_table=is_worth_checking)
        best.offer_routes(euler.routes)
        best.prove(Bounds(euler.lower_bound or 0.0))
        factor = euler.factor
        for method, mst_factor in _rivals(problem.request_count):
            if not (best.is_good_enough or run.expired(0.6)):
                best.offer_routes(solve_in_time(problem, method, run, mst_factor).routes)
    return factor


def tree_bound(best: Best) -> None:
    """Add the paper's bounds, which ignore limits and so hold with any."""
    if best.problem.space.has_many_places:
        return
    from deadhead.paper.methods import euler_with_bounds

    with suppress(OutOfTime):
        best.prove(Bounds(euler_with_bounds(best.problem, best.run).lower_bound or 0.0))


def _rivals(count: int) -> list[tuple[str, float]]:
    rivals = [("pd-dgreedy", MST_FACTOR)]
    if count <= _QUADRATIC:
        rivals += [("pd-greedy", MST_FACTOR), ("greedy", 0.0)]
    if count <= _SMALL:
        rivals += [("pd-greedy", 0.0), ("pd-dgreedy", 0.0), ("pd-dfs", MST_FACTOR), ("pd-dfs", 0.0)]
    return rivals
