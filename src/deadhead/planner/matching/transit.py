"""Flows through a space's own graph, in place of arcs from each source to each sink.

On roads, all the sources behind one junction rank the sinks beyond it alike. They all call for the
same few arcs, and the market takes hundreds of rounds to clear. Through the junction it takes none.
"""

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, offsets
from deadhead.kernels.jit import kernel
from deadhead.space.ways import Transit


def spread_prices(transit: Transit, source_prices: Floats, sink_prices: Floats) -> Floats:
    """Price every node midway between what a vehicle would cost there and what it would earn."""
    count, tails, heads, costs = transit
    sources = np.arange(len(source_prices))
    sinks = len(sources) + np.arange(len(sink_prices))
    highest = _least_sums(transit, sources, source_prices)
    lowest = np.maximum(-_least_sums(Transit(count, heads, tails, costs), sinks, -sink_prices), 0.0)
    return (np.minimum(highest, highest.max(where=highest < np.inf, initial=0.0)) + lowest) / 2


def _least_sums(transit: Transit, seeds: Ints, values: Floats) -> Floats:
    """Return the least value plus distance from a seed, by Dijkstra from one node above all."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    top, least = transit.node_count, values.min()
    tails = np.append(transit.tails, np.full(len(seeds), top))
    order = np.argsort(tails, kind="stable")
    costs = np.append(transit.costs, values - least)[order]
    heads = np.append(transit.heads, seeds)[order].astype(np.int32)
    # Given row by row, since SciPy would add up the costs of arcs that have the same ends.
    start = offsets(np.bincount(tails, minlength=top + 1)).astype(np.int32)
    return dijkstra(csr_array((costs, heads, start), (top + 1, top + 1)), indices=top)[:top] + least


def end_to_end(tails: Ints, heads: Ints, amounts: Ints, source_count: int) -> Ints:
    """Split a balanced flow without cycles into rows of sources, sinks and amounts."""
    order = np.flatnonzero(amounts)
    order = order[np.argsort(tails[order], kind="stable")]
    start = offsets(np.bincount(tails[order], minlength=heads.max(initial=0) + source_count + 1))
    paths = np.empty((len(order), 3), np.int64)  # each path uses up an arc
    found = _split(start, start.copy(), heads[order], amounts[order], source_count, paths)
    return paths[:found].T.copy()


@kernel
def _split(
    start: Ints, following: Ints, heads: Ints, amounts: Ints, source_count: int, paths: Ints
) -> int:
    found = 0
    for source in range(source_count):
        while following[source] < start[source + 1]:
            node, amount = source, amounts[following[source]]
            while following[node] < start[node + 1]:
                node, amount = heads[following[node]], min(amount, amounts[following[node]])
            paths[found, 0], paths[found, 1], paths[found, 2] = source, node, amount
            sink, node, found = node, source, found + 1
            while node != sink:
                arc = following[node]
                amounts[arc] -= amount
                following[node] += amounts[arc] == 0
                node = heads[arc]
    return found
