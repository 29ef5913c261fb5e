"""The tree combination problem: which trees join a faster one, and along which edges."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.paper.primal_dual import grow_moats
from deadhead.paper.pruning import prune
from deadhead.space.distance import Space
from deadhead.space.gaps import Gaps, closest_points, make_gaps
from deadhead.watch import Watch

# Each level has a forest on all trees, so levels times trees is what the method costs.
_MOST_MEMBERS = 50_000
_FEWEST_CLASSES = 20


class Combination(NamedTuple):
    parent: Ints  # of each tree; a root is its own
    root: Ints  # of each tree's large tree
    links: Ints  # the pairs of points by which trees are joined
    cost: float
    # The duals of the fastest level. Any combination costs this much more than all trees would
    # at top speed.
    dual_value: float
    rounding: float = 1.0  # the most by which a speed was rounded up

    @staticmethod
    def apart(weights: Floats, pace: Floats) -> "Combination":
        """Leave every tree to its own vehicle."""
        trees, cost = np.arange(len(pace)), float((weights * pace).sum())
        return Combination(trees, trees, np.zeros((0, 2), np.int64), cost, 0.0)


def combine(
    space: Space, labels: Ints, weights: Floats, pace: Floats, watch: Watch, exact: bool = False
) -> Combination:
    """Combine trees by the primal-dual method. `labels` gives each point's tree."""
    paces, level = np.unique(pace, return_inverse=True) if exact else speed_classes(pace)
    rounding = float((pace / paces[level]).max())
    if len(paces) == 1:
        return Combination.apart(weights, pace)._replace(rounding=rounding)
    gaps = make_gaps(space, labels, watch)
    moats = grow_moats(weights, level, paces, gaps, watch)
    parent, dual_value = prune(moats, level), float(moats[0]["dual"].sum())
    return join(parent, weights, pace, gaps, dual_value, watch)._replace(rounding=rounding)


def speed_classes(pace: Floats) -> tuple[Floats, Ints]:
    """Return each level's pace and each tree's level.

    Too many speeds are rounded up into classes. Up, so that the dual stays a bound. The classes
    are narrowest among the fastest vehicles, since those end up with most of the work.
    """
    paces, level = np.unique(pace, return_inverse=True)
    most = max(_FEWEST_CLASSES, _MOST_MEMBERS // len(pace))
    if len(paces) <= most:
        return paces, level
    spread = np.log(paces / paces[0])
    classes = np.minimum((most * np.sqrt(spread / spread[-1])).astype(np.int64), most - 1)
    _, fastest, merged = np.unique(classes, return_index=True, return_inverse=True)
    return paces[fastest], merged[level]


def join(
    parent: Ints, weights: Floats, pace: Floats, gaps: Gaps, dual_value: float, watch: Watch
) -> Combination:
    """Link each tree to its parent by their closest points, and price that at the true speeds."""
    children = np.flatnonzero(parent != np.arange(len(parent)))
    lengths, links = np.empty(len(children)), np.empty((len(children), 2), np.int64)
    for row, child in enumerate(children.tolist()):
        watch.check()
        lengths[row], links[row] = closest_points(gaps, int(parent[child]), child)
    root = parent
    while (root[root] != root).any():
        root = root[root]
    cost = (weights * pace[root]).sum() + (lengths * pace[root[children]]).sum()
    return Combination(parent, root, links, float(cost), dual_value)
