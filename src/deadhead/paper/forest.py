"""The original trees, one for each vehicle, and walks around them."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import kernel
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.space.cells import group_equal
from deadhead.space.distance import distances


class Forest(NamedTuple):
    """Trees rooted at the depots. Each drop-off hangs from its pickup, by an edge not listed."""

    edges: Ints  # n pairs of points
    tree: Ints  # of each request, named by its vehicle
    order: Ints  # the requests, tree by tree and depth first
    weights: Floats  # each tree's length, loaded legs included
    spanning_length: float  # of the listed edges

    def point_trees(self) -> Ints:
        return np.concatenate((self.tree, self.tree, np.arange(len(self.weights))))


def make_forest(problem: Problem, edges: Ints) -> Forest:
    count = problem.vehicle_count
    order, owner = _walk_around(problem, edges, np.arange(count), euler=False)
    lengths = distances(problem.space, edges[:, 0], edges[:, 1])
    tree = owner[: problem.request_count]
    weights = np.bincount(owner[edges[:, 0]], lengths, count).astype(np.float64)
    weights += np.bincount(tree, problem.loaded, count)
    return Forest(edges, tree, order, weights, float(lengths.sum()))


def root_depots(problem: Problem) -> Ints:
    """Return the depots at which trees may grow: of several at one place, the fastest one's."""
    depots = problem.depots[np.argsort(problem.pace, kind="stable")]
    places = group_equal(problem.space.points[depots])
    return depots[np.sort(np.minimum.reduceat(places.members, places.start[:-1]))]


def walk(problem: Problem, edges: Ints, vehicles: Ints, *, euler: bool) -> tuple[Ints, Ints]:
    """Go depth first around these vehicles' trees. Return who serves, and what, in order.

    A request is served on first reaching its pickup or, in an Euler tour, on going from its
    pickup to its drop-off. The two differ where the walk comes in by the drop-off, and only the
    Euler tour is sure to stay within twice the tree's length.
    """
    requests, owner = _walk_around(problem, edges, vehicles, euler=euler)
    return owner[requests], requests


def _walk_around(problem: Problem, edges: Ints, vehicles: Ints, euler: bool) -> tuple[Ints, Ints]:
    # A point's edges are taken last to first, so a pickup's own drop-off comes before the rest.
    ends = np.concatenate((edges, np.column_stack((problem.pickups, problem.dropoffs)))).ravel()
    first, owner, back = np.full((3, len(problem.space.points)), NONE)
    following, requests = np.empty_like(ends), np.empty(problem.request_count, np.int64)
    _chain_edges(ends, first, following)
    _follow_edges(ends, first, following, vehicles, euler, back, owner, requests)
    return requests, owner


@kernel
def _chain_edges(ends: Ints, first: Ints, following: Ints) -> None:
    for end in range(len(ends)):
        following[end], first[ends[end]] = first[ends[end]], end


@kernel
def _follow_edges(
    ends: Ints,
    first: Ints,
    following: Ints,
    vehicles: Ints,
    euler: bool,
    back: Ints,
    owner: Ints,
    requests: Ints,
) -> None:
    count, served = len(requests), 0
    for vehicle in vehicles:
        point = 2 * count + vehicle
        owner[point] = vehicle
        while point != NONE:
            end, target = first[point], back[point]
            if end != NONE:
                first[point], target = following[end], ends[end ^ 1]
                if owner[target] != NONE:
                    continue
                owner[target], back[target] = vehicle, point
                if not euler and target < count:
                    requests[served], served = target, served + 1
            if euler and point < count and target == count + point:
                requests[served], served = point, served + 1
            point = target
