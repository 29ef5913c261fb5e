"""Lists of nearby points, which tell a search where to look. No proof rests on them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Ints
from deadhead.run import Run
from deadhead.space.cells import group_equal, strip_order

_CROWD = 4  # more equal points than this would fill each other's lists
_SCATTER = 0.3  # of the distance to the next place
_NOISE = 1e-6  # of the width of all points
_SLACK = 0.2  # the share by which a neighbour may be too far, which shortens a tree's search
_FEW_PAIRS = 200_000  # which are all measured in far less time than a tree's import takes

_Finder = Callable[[Floats], Ints]


def _finder(targets: Floats, asker_count: int, count: int, slack: float) -> _Finder:
    """Return what gives askers their nearest targets, which may be too far by the share `slack`."""
    if len(targets) * asker_count <= _FEW_PAIRS:
        return lambda askers: np.argsort(_squares(askers, targets), kind="stable")[:, :count]
    # Many plans need no search, and this import would be a tenth of their time and memory.
    from scipy.spatial import KDTree

    tree = KDTree(targets, balanced_tree=False, compact_nodes=False)
    return lambda askers: tree.query(askers, k=np.arange(count) + 1, eps=slack)[1]


def _squares(askers: Floats, targets: Floats) -> Floats:
    apart = askers[:, None] - targets
    return np.einsum("ijk,ijk->ij", apart, apart)


def scatter_crowds(points: Floats, random: np.random.Generator) -> Floats:
    """Move equal points apart, so that each has other neighbours, and some at other places."""
    places = group_equal(points)
    crowded = places.sizes > _CROWD
    if not crowded.any():
        return points
    spots, spread = points[places.leaders], np.zeros(len(crowded))
    spread[crowded] = _to_next_spot(spots, spots[crowded]) if len(spots) > 1 else 1.0
    return points + random.normal(size=points.shape) * _SCATTER * spread[places.labels(), None]


def _to_next_spot(spots: Floats, own: Floats) -> Floats:
    return np.linalg.norm(spots[_finder(spots, len(own), 2, 0.0)(own)[:, 1]] - own, axis=1)


def nearest(
    targets: Floats, askers: Floats, count: int, run: Run, until: float
) -> NDArray[np.int32]:
    """Return the rows of each asker's nearest targets, nearest first, or raise `OutOfTime`."""
    found = np.empty((len(askers), min(count, len(targets))), np.int32)
    find, order = _finder(targets, len(askers), found.shape[1], _SLACK), strip_order(askers)

    def ask(begin: int, end: int) -> None:
        run.check(until)
        found[order[begin:end]] = find(askers[order[begin:end]])

    run.in_slices(ask, len(askers), 4096)
    return found


def adjoining(points: Floats) -> Ints:
    """Return, as two rows, the pairs of points that a triangulation of their widest plane joins."""
    from scipy.spatial import Delaunay

    centred = points - points.mean(axis=0)
    flat = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -2:]
    # A little noise parts the points that lie on one line or at one spot.
    flat += np.random.default_rng(0).normal(size=flat.shape) * _NOISE * (np.ptp(flat) or 1.0)
    start, others = Delaunay(flat).vertex_neighbor_vertices
    return np.stack((others, np.arange(len(points)).repeat(np.diff(start))))
