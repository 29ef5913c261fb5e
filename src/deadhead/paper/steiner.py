"""Two speeds: tree combination as a prize-collecting Steiner tree, solved with HiGHS.

Vertex 0 stands for all fast trees, and the others are the slow trees. The search keeps a tree and
a lower bound, and ends only when their ratio is good enough for the theorem.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.model.problem import Problem
from deadhead.paper.combination import Combination, join
from deadhead.paper.components import membership
from deadhead.paper.forest import Forest
from deadhead.paper.primal_dual import grow_moats
from deadhead.paper.pruning import prune
from deadhead.paper.steiner_model import SteinerModel
from deadhead.space.gaps import Gaps, gaps_within_nearest, make_gaps
from deadhead.space.spanning import prim
from deadhead.watch import Watch

RATIO = 11.8 / 6  # a hair under the paper's 1.9672, so that the factor is 11.8 unrounded
_GOOD_RATIO = 1.001
# Once RATIO is proven, HiGHS only polishes. That gets a budget, in arcs times rounds rather than
# in seconds, so that the plan doesn't depend on the machine.
_POLISHING_BUDGET = 12_000
_ROUND_OVERHEAD = 300
_MOST_TREES_TO_POLISH = 1000


class SteinerTree(NamedTuple):
    parent: Ints  # a vertex that is left out is its own parent
    cost: float
    bound: float


class HeadStart(NamedTuple):
    """A tree, a bound, and sets of vertices that are likely to need a cut."""

    parent: Ints
    bound: float
    cuts: Flags


def combine_two_speeds(problem: Problem, forest: Forest, watch: Watch) -> Combination:
    """Improve on the primal-dual combination, and prove the ratio."""
    weights, pace = forest.weights, problem.pace
    paces, level = np.unique(pace, return_inverse=True)
    if len(paces) == 1:
        return Combination.apart(weights, pace)
    gaps = make_gaps(problem.space, forest.point_trees(), watch)
    (moats,) = grow_moats(weights, level, paces, gaps, watch)
    parent, dual_value = prune([moats], level), float(moats["dual"].sum())
    if len(level) > _MOST_TREES_TO_POLISH:
        start = join(parent, weights, pace, gaps, dual_value, watch)
        if start.cost <= RATIO * (weights.sum() * paces[0] + dual_value):
            return start

    slow, vertex = np.flatnonzero(level), np.cumsum(level) * level
    lengths, nearest_fast = _arc_lengths(gaps, level == 0, watch)
    penalties = np.append(0.0, weights[slow] * (paces[1] - paces[0]))
    grown = membership(moats, len(level))[moats["dual"] > 0][:, slow]
    cuts = np.pad(grown[grown.sum(axis=1) > 1], ((0, 0), (1, 0)))
    head = HeadStart(np.append(0, vertex[parent[slow]]), dual_value, cuts)
    tree = steiner_tree(lengths * paces[0], penalties, head, watch)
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


def steiner_tree(costs: Floats, penalties: Floats, head: HeadStart, watch: Watch) -> SteinerTree:
    """Find a tree from vertex 0, and a bound, that are within `RATIO` or, as a rule, much less."""
    best = _span(costs, penalties, head.parent, watch)._replace(bound=head.bound)
    budget, model = _POLISHING_BUDGET, None
    while best.cost > _GOOD_RATIO * best.bound:
        budget -= int(np.count_nonzero(costs <= best.cost)) + _ROUND_OVERHEAD
        if budget < 0 and best.cost <= RATIO * best.bound:
            break
        watch.check()
        model = model or SteinerModel(costs, penalties, best.cost, head.cuts)
        parent, relaxed = model.solve()
        found = _span(costs, penalties, parent, watch)
        best = min(best, found, key=lambda tree: tree.cost)._replace(bound=max(best.bound, relaxed))
        if not model.cut_cycles(parent):
            break
    return best


def _span(costs: Floats, penalties: Floats, guess: Ints, watch: Watch) -> SteinerTree:
    """Span the vertices that have a parent in `guess`, and drop each branch that does not pay."""
    vertices = np.append(0, np.flatnonzero(guess != np.arange(len(guess))))
    edges = vertices[prim(lambda vertex: costs[vertex], vertices, 1, watch)].tolist()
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
