"""Adjustment 2: turn each large tree into one vehicle's route. Also the baseline, with no trees."""

import numpy as np

from deadhead.kernels.arrays import Ints
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.paper.combination import Combination
from deadhead.paper.forest import Forest, walk
from deadhead.paper.insertion import Jobs, insert_jobs
from deadhead.watch import Watch

_ANY_PACE = np.ones(1)


def baseline(problem: Problem, watch: Watch) -> Routes:
    """Insert the requests in their given order, each into any vehicle's route."""
    jobs = Jobs(problem.pickups, problem.dropoffs, problem.loaded)
    visits = insert_jobs(problem.space, problem.depots, problem.pace, jobs, watch)
    return Routes.from_visits(problem.vehicle_count, *visits)


def euler_tours(problem: Problem, forest: Forest, large: Combination, _: Watch) -> Routes:
    return _walk_large_trees(problem, forest, large, euler=True)


def depth_first_tours(problem: Problem, forest: Forest, large: Combination, _: Watch) -> Routes:
    return _walk_large_trees(problem, forest, large, euler=False)


def _walk_large_trees(problem: Problem, forest: Forest, large: Combination, euler: bool) -> Routes:
    edges = np.concatenate((large.links, forest.edges))
    visits = walk(problem, edges, np.unique(large.root), euler=euler)
    return Routes.from_visits(problem.vehicle_count, *visits)


def greedy_tours(problem: Problem, forest: Forest, large: Combination, watch: Watch) -> Routes:
    """Order each large tree's requests by cheapest insertion."""
    return _order_shares(problem, large.root[forest.tree], forest.order, watch)


def double_greedy_tours(
    problem: Problem, forest: Forest, large: Combination, watch: Watch
) -> Routes:
    """Make a path of each original tree. Then order those that follow each root's own path."""
    paths = _order_shares(problem, forest.tree, forest.order, watch)
    trees = np.flatnonzero(np.diff(paths.start))
    first, last = np.zeros(problem.vehicle_count, np.int64), problem.depots
    first[trees] = paths.requests[paths.start[trees]]
    last[trees] = problem.request_count + paths.requests[paths.start[trees + 1] - 1]
    joined = trees[large.root[trees] != trees]
    shares = Routes.from_visits(problem.vehicle_count, large.root[joined], joined)
    turn = np.zeros(problem.vehicle_count, np.int64)
    turn[_order_each(problem, last, shares, first, last, watch)] = 1 + np.arange(len(joined))
    order = np.argsort(turn[paths.vehicles], kind="stable")
    vehicles = large.root[paths.vehicles[order]]
    return Routes.from_visits(problem.vehicle_count, vehicles, paths.requests[order])


def _order_shares(problem: Problem, vehicles: Ints, turns: Ints, watch: Watch) -> Routes:
    """The paper inserts in any order. Depth first gives routes 1 to 3% shorter than file order."""
    shares = Routes.from_visits(problem.vehicle_count, vehicles[turns], turns)
    order = _order_each(problem, problem.depots, shares, problem.pickups, problem.dropoffs, watch)
    return shares._replace(requests=order)


def _order_each(
    problem: Problem, starts: Ints, shares: Routes, first: Ints, last: Ints, watch: Watch
) -> Ints:
    """Order each vehicle's share of some jobs. Within one route, a job's own length is moot."""
    ordered, sizes = shares.requests.copy(), np.diff(shares.start)

    def order(vehicle: int) -> None:
        share = shares.of(vehicle)
        jobs = Jobs(first[share], last[share], np.zeros(len(share)))
        turns = insert_jobs(problem.space, starts[vehicle : vehicle + 1], _ANY_PACE, jobs, watch)[1]
        ordered[shares.start[vehicle] : shares.start[vehicle + 1]] = share[turns]

    largest_first = np.argsort(-sizes, kind="stable")
    watch.map(order, largest_first[: np.count_nonzero(sizes > 1)].tolist())
    return ordered
