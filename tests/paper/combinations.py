"""Slow, obvious versions of the tree combination problem, for the tests to compare with."""

import itertools

import numpy as np

from deadhead.run import Run
from deadhead.watch import Watch


def watch():
    return Watch(Run(threads=1))


def spanning_length(table, root_count=1):
    """Kruskal's method on a full table whose first rows are joined already."""
    component = np.maximum(np.arange(len(table)) - root_count + 1, 0)
    total = 0.0
    for pair in np.argsort(table, axis=None).tolist():
        one, other = divmod(pair, len(table))
        if component[one] != component[other]:
            component[component == component[one]] = component[other]
            total += table[one, other]
    return total


def gap_table(lengths, labels):
    """Return the least distance between the points of any two trees."""
    table = np.full((labels.max() + 1,) * 2, np.inf)
    np.minimum.at(table, (labels[:, None], labels), lengths)
    return table


def group_cost(group, weights, pace, table):
    return (weights[group].sum() + spanning_length(table[np.ix_(group, group)])) * pace[group].min()


def subsets(items):
    for size in range(1, len(items) + 1):
        yield from itertools.combinations(items, size)


def best_combination(weights, pace, table):
    """Return the least cost over all partitions of the trees."""
    groups = list(subsets(range(len(pace))))
    alone = {group: group_cost(list(group), weights, pace, table) for group in groups}
    best = {(): 0.0}
    for trees in groups:
        best[trees] = min(
            alone[group] + best[tuple(tree for tree in trees if tree not in group)]
            for group in subsets(trees)
            if group[0] == trees[0]
        )
    return best[groups[-1]]


def random_trees(seed, most=7, levels=4):
    """Return weights, paces and distances. A third of the cases are full of ties and zeros."""
    rng = np.random.default_rng(seed)
    count = rng.integers(2, most + 1)
    paces = np.geomspace(1.0, rng.choice([1.3, 8.0, 1000.0]), levels)
    pace = np.append(paces[[0, -1]], rng.choice(paces, count - 2))
    if seed % 3 == 0:
        weights, table = rng.integers(0, 3, count), rng.integers(0, 3, (count, count))
    else:
        xy = rng.uniform(0, 10, (count, 2))
        table = np.linalg.norm(xy[:, None] - xy, axis=2) * rng.uniform(0.5, 1, (count, count))
        weights = rng.exponential(rng.choice([0.3, 3, 30]) / (pace.max() - 1), count)
    upper = np.triu(table, 1).astype(float)
    return weights.astype(float), pace, upper + upper.T
