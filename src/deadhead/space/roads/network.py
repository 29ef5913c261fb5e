"""A road network that is prepared for any places. It is plain arrays, so it can be kept on disk."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Ints, Records
from deadhead.space.roads.hierarchy import Hierarchy, contract
from deadhead.space.roads.moves import Traffic, make_graph
from deadhead.space.roads.streets import NONE, Streets, xyz

# Costs are whole *ticks*, so that sums are exact and ties are ties. Labels hold 31 bits of them.
_TICKS = 1e6  # in a km or a minute
_WIDE = 500.0  # km or minutes across, beyond which ticks are made larger


class Network(NamedTuple):
    streets: Streets
    hierarchy: Hierarchy  # its plain edges are the moves
    moves: Records
    exits: Ints  # as in `Graph`
    costs: Ints  # of each arc
    tick: float
    has_shortcuts: bool
    is_symmetric: bool

    @property
    def is_usable(self) -> Flags:
        """By segment."""
        return (self.exits[0::2] != NONE) | (self.exits[1::2] != NONE)


def prepare(streets: Streets, traffic: Traffic, report: Callable[[float], None]) -> Network | None:
    """Return the main network, or None if there is no road by which one could come back."""
    ticks = _ticks(streets, traffic)
    moves, exits, remembers = make_graph(streets, traffic, ticks)
    if len(moves) == 0:
        return None
    is_used = exits != NONE
    costs = np.maximum(np.rint(np.where(is_used, traffic.costs, 0.0) * ticks), 1).astype(np.int64)
    vertices, ends = np.unique(np.append(moves["source"], moves["target"]), return_inverse=True)
    sources, targets = ends.reshape(2, -1)
    weights = moves["delay"] + costs[moves["arc"]]
    hierarchy, rank = contract(sources, targets, weights, len(vertices), report)
    moves["source"], moves["target"] = rank[sources], rank[targets]
    exits[is_used] = rank[np.searchsorted(vertices, exits[is_used])]
    both_ways = np.where(is_used, costs, 0).reshape(-1, 2)
    is_symmetric = not remembers and bool((both_ways[:, 0] == both_ways[:, 1]).all())
    return Network(streets, hierarchy, moves, exits, costs, 1 / ticks, remembers, is_symmetric)


def _ticks(streets: Streets, traffic: Traffic) -> float:
    is_open = np.isfinite(traffic.costs)
    rate = traffic.costs[is_open].sum() / max(np.repeat(streets.lengths, 2)[is_open].sum(), 1e-9)
    across = rate * np.linalg.norm(np.ptp(xyz(streets.corners[streets.start[:-1]]), axis=0))
    return _TICKS / 10 ** np.ceil(np.log10(max(across / _WIDE, 1.0)))
