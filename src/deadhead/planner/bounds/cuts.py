"""Find sets of requests that a fractional plan enters less than once."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.kernels.jit import kernel

_TRACE = 1e-6  # an amount that counts as none
_WEAK = 1.99  # of the legs into a set and out of it, which make 2 in a plan
_MOST_NODES = 600  # for a search that takes their cube: a tenth of a second


def weak_sets(tails: Ints, heads: Ints, amounts: Floats, count: int) -> tuple[list[Flags], int]:
    """Return such sets and the work done. Nodes from `count` on are depots, and in no set."""
    tails, heads = np.minimum(tails, count), np.minimum(heads, count)
    links = sparse.coo_array((amounts, (tails, heads)), shape=(count + 1,) * 2).tocsr()
    links = (links + links.T).tocoo()
    part_count, parts = _parts(links, links.data > _TRACE)
    if part_count > 1:
        return [parts[:count] == part for part in range(part_count) if part != parts[count]], 0
    # A weak set stays weak if it takes in the far end of a whole leg, so no cut need part them.
    is_whole = (links.data > 1 - _TRACE) & (np.maximum(links.row, links.col) < count)
    part_count, parts = _parts(links, is_whole)
    if part_count > _MOST_NODES:
        return [], 0
    weights, sets = np.zeros((part_count,) * 2), np.eye(part_count, dtype=np.bool_)
    np.add.at(weights, (parts[links.row], parts[links.col]), links.data)
    weak = np.zeros_like(sets)
    found = _cut(weights, sets, weak, np.arange(part_count), np.empty(part_count))
    return list((weak[:found] ^ weak[:found, parts[count], None])[:, parts[:count]]), part_count**3


def _parts(links: sparse.coo_array, is_kept: Flags) -> tuple[int, Ints]:
    kept = links.data[is_kept], (links.row[is_kept], links.col[is_kept])
    return connected_components(sparse.coo_array(kept, shape=links.shape), directed=False)


@kernel
def _cut(weights: Floats, sets: Flags, weak: Flags, nodes: Ints, ties: Floats) -> int:
    """Stoer and Wagner's search for a least cut. Keep and count the weak ones that it meets."""
    found = 0
    for size in range(len(nodes), 1, -1):
        for node in range(len(ties)):
            ties[node] = 0.0
        for done in range(size - 1):  # put the nodes in the order of their ties to those before
            best = done + 1
            for rank in range(done + 1, size):
                ties[nodes[rank]] += weights[nodes[done], nodes[rank]]
                best = rank if ties[nodes[rank]] > ties[nodes[best]] else best
            nodes[done + 1], nodes[best] = nodes[best], nodes[done + 1]
        keeper, last = nodes[size - 2], nodes[size - 1]
        for node in range(len(ties)):
            weak[found, node] = sets[last, node]
            sets[keeper, node] |= sets[last, node]
            weights[keeper, node] += weights[last, node]
            weights[node, keeper] = weights[keeper, node]
        found += ties[last] < _WEAK
    return found
