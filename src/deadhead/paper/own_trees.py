"""Tree combination on the caller's own weights, speeds and distances."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from deadhead.errors import InputError
from deadhead.paper.arguments import numbers, read_distances, read_speeds, require
from deadhead.paper.combination import combine
from deadhead.run import Run
from deadhead.space.table import verbatim
from deadhead.watch import Watch


@dataclass(frozen=True)
class TreeCombination:
    """Large trees that hold each original tree once.

    Attributes:
        groups: The trees of each large tree. The first is its root, which is the fastest.
        edges: The pairs of trees that are joined, the one nearer the root first.
        cost: The sum over the groups of their weights and edges, divided by the root's speed.
        dual_value: No combination costs less than `sum(weights) / max(speeds) + dual_value`,
            and this one costs no more than `sum(weights) / max(speeds) + 2 * dual_value`.
    """

    groups: list[list[int]]
    edges: list[tuple[int, int]]
    cost: float
    dual_value: float


def combine_trees(weights: ArrayLike, speeds: ArrayLike, distances: ArrayLike) -> TreeCombination:
    """Combine trees by the multi-level primal-dual method, at no more than twice the least cost.

    Args:
        weights: The length of each tree.
        speeds: The speed of each tree's vehicle. Each distinct speed is a level.
        distances: A symmetric table of the distances between the trees. It need not obey the
            triangle inequality.

    Raises:
        InputError: If the sizes differ, or a value is out of range.
    """
    lengths, pace = numbers("weights", weights), 1.0 / read_speeds(speeds)
    table, trees = read_distances(distances), np.arange(len(pace))
    if lengths.shape != pace.shape or len(table) != len(pace):
        raise InputError(
            f"There are {len(pace)} speeds, so weights must have shape {pace.shape} and distances "
            f"{pace.shape * 2}, not {lengths.shape} and {table.shape}."
        )
    require("weights", lengths, lengths >= 0, "0 or more")
    large = combine(verbatim(table), trees, lengths, pace, Watch(Run(threads=1)), exact=True)
    groups = {root: [root] for root in np.unique(large.root).tolist()}
    for tree in np.flatnonzero(large.root != trees).tolist():
        groups[large.root[tree]].append(tree)
    edges = [(parent, tree) for tree, parent in enumerate(large.parent.tolist()) if parent != tree]
    return TreeCombination(list(groups.values()), edges, large.cost, large.dual_value)
