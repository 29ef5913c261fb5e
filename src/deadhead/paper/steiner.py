"""Two speeds: tree combination as a prize-collecting Steiner tree, solved with HiGHS.

Vertex 0 stands for all fast trees, and the others are the slow trees. Each of those picks one arc
into it or pays its penalty. That may give cycles, so cuts are added against them, round by round.
Every round's optimum is a lower bound, and the search ends only with a proven ratio.
"""

import itertools
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

from deadhead.arrays import Flags, Floats, Ints
from deadhead.model.problem import Problem
from deadhead.paper.combination import Combination, join, primal_dual
from deadhead.paper.forest import Forest
from deadhead.paper.gaps import Gaps, gaps_within_nearest, make_gaps
from deadhead.paper.spanning import prim
from deadhead.paper.watch import Watch

RATIO = 11.8 / 6  # a hair under the paper's 1.9672, so that the factor is 11.8 unrounded
_GOOD_RATIO = 1.001
_ROUNDS_FOR_GOOD = 12
_MOST_SLOW_TREES = 150


class SteinerTree(NamedTuple):
    parent: Ints  # a vertex that is left out is its own parent
    cost: float
    bound: float


def combine_two_speeds(problem: Problem, forest: Forest, watch: Watch) -> Combination:
    """Start from the primal-dual combination. Keep it only for a large fleet, and if proven."""
    weights, pace = forest.weights, problem.pace
    paces, level = np.unique(pace, return_inverse=True)
    if len(paces) == 1:
        return Combination.apart(weights, pace)
    gaps = make_gaps(problem.space, forest.point_trees(), watch)
    parent, dual_value = primal_dual(weights, level, paces, gaps, watch)
    start = join(parent, weights, pace, gaps, dual_value, watch)
    slow, at_top_speed = np.flatnonzero(level), weights.sum() * paces[0]
    if len(slow) > _MOST_SLOW_TREES and start.cost <= RATIO * (at_top_speed + dual_value):
        return start

    lengths, nearest_fast = _arc_lengths(gaps, level == 0, watch)
    penalties = np.append(0.0, weights[slow] * (paces[1] - paces[0]))
    vertex = np.cumsum(level) * level
    tree = steiner_tree(
        lengths * paces[0], penalties, np.append(0, vertex[parent[slow]]), dual_value, watch
    )
    parent[slow] = np.where(tree.parent[1:] == 0, nearest_fast, slow[tree.parent[1:] - 1])
    return join(parent, weights, pace, gaps, dual_value, watch)


def _arc_lengths(gaps: Gaps, is_fast: Flags, watch: Watch) -> tuple[Floats, Ints]:
    """Return the length of each arc, and each slow tree's nearest fast one.

    An arc that is no shorter than the one from vertex 0 is never needed, and is left infinite.
    """
    fast, slow = np.flatnonzero(is_fast), np.flatnonzero(~is_fast)
    lengths, nearest_fast = np.full((len(slow) + 1, len(slow) + 1), np.inf), np.empty_like(slow)
    for index, tree in enumerate(slow.tolist()):
        watch.check()
        row = gaps_within_nearest(gaps, tree, is_fast)
        nearest_fast[index] = fast[row[fast].argmin()]
        direct = lengths[0, index + 1] = row[nearest_fast[index]]
        lengths[1:, index + 1] = np.where(row[slow] < direct, row[slow], np.inf)
    return lengths, nearest_fast


def steiner_tree(
    costs: Floats, penalties: Floats, start: Ints, bound: float, watch: Watch
) -> SteinerTree:
    """Improve on a tree from vertex 0, and on a known bound, until they are within `RATIO`."""
    best = _span(costs, penalties, start != np.arange(len(start)), watch)._replace(bound=bound)
    if best.cost <= _GOOD_RATIO * bound:
        return best
    model = _Model(costs, penalties, best.cost)
    for rounds in itertools.count(1):
        watch.check()
        parent, relaxed = model.solve()
        found = _span(costs, penalties, parent != np.arange(len(parent)), watch)
        best = min(best, found, key=lambda tree: tree.cost)._replace(bound=max(best.bound, relaxed))
        ratio = _GOOD_RATIO if rounds < _ROUNDS_FOR_GOOD else RATIO
        if best.cost <= ratio * best.bound or not model.cut_cycles(parent):
            break
    return best


def _span(costs: Floats, penalties: Floats, chosen: Flags, watch: Watch) -> SteinerTree:
    """Span the chosen vertices from vertex 0, and drop each branch that saves less than it costs."""
    vertices = np.append(0, np.flatnonzero(chosen))
    edges = vertices[prim(costs, vertices, 1, watch)].tolist()
    saving, parent = penalties.copy(), np.arange(len(penalties))
    for above, vertex in reversed(edges):
        saving[vertex] -= costs[above, vertex]
        saving[above] += max(saving[vertex], 0.0)
    for above, vertex in edges:
        if saving[vertex] > 0.0 and (above == 0 or parent[above] != above):
            parent[vertex] = above
    every = np.arange(len(parent))
    cost = np.where(parent == every, penalties, costs[parent, every]).sum()
    return SteinerTree(parent, float(cost), 0.0)


class _Model:
    """One binary variable for each arc. The loop at a vertex means that it pays its penalty."""

    def __init__(self, costs: Floats, penalties: Floats, known_cost: float) -> None:
        prices = costs.copy()
        np.fill_diagonal(prices, penalties)
        # What alone costs more than a known tree is in no optimum. Dropping it, and scaling the
        # rest to that tree, keeps HiGHS's absolute tolerances small beside the result.
        usable = prices <= known_cost
        self._tails, self._heads = np.nonzero(usable)
        self._prices, self._scale = prices[usable] / known_cost, known_cost
        self._count, arcs = len(prices), np.arange(len(self._prices))
        entering = sparse.csr_array((np.ones(len(arcs)), (self._heads, arcs)))
        self._rules = [LinearConstraint(entering, 1, 1), self._no_return(usable)]

    def _no_return(self, usable: Flags) -> LinearConstraint:
        """An arc can't leave a vertex that is left out, or that is entered by its reverse."""
        column = np.full(usable.shape, -1)
        column[usable] = np.arange(len(self._prices))
        arcs = np.flatnonzero((self._tails != self._heads) & (self._tails > 0))
        tails, heads = self._tails[arcs], self._heads[arcs]
        terms = np.column_stack((arcs, column[tails, tails], column[heads, tails]))
        rows, present = np.nonzero(terms >= 0)
        matrix = sparse.csr_array(
            (np.ones(len(rows)), (rows, terms[rows, present])), (len(arcs), len(self._prices))
        )
        return LinearConstraint(matrix, ub=1)

    def solve(self) -> tuple[Ints, float]:
        """Return each vertex's parent, and a bound on any tree."""
        result = milp(self._prices, integrality=1, bounds=(0, 1), constraints=self._rules)
        if not result.success:
            raise RuntimeError(f"HiGHS could not solve the Steiner tree model: {result.message}")
        parent, taken = np.empty(self._count, np.int64), result.x > 0.5
        parent[self._heads[taken]] = self._tails[taken]
        return parent, result.mip_dual_bound * self._scale

    def cut_cycles(self, parent: Ints) -> bool:
        """Demand a way into each cycle, and into all that hangs from it. Tell if there was one."""
        every, before = np.arange(self._count), len(self._rules)
        graph = sparse.csr_array((np.ones(self._count), (parent, every)), (self._count,) * 2)
        cycle = connected_components(graph, connection="strong")[1]
        whole = connected_components(graph, connection="weak")[1]
        _, leaders, sizes = np.unique(cycle, return_index=True, return_counts=True)
        for vertex in leaders[sizes > 1]:
            left_out = (self._tails == vertex) & (self._heads == vertex)
            for inside in (cycle == cycle[vertex], whole == whole[vertex]):
                terms = left_out | (inside[self._heads] & ~inside[self._tails])
                self._rules.append(LinearConstraint(sparse.csr_array(1.0 * terms[None]), lb=1))
        return len(self._rules) > before
