"""A balanced k-d tree, and the nested cells that it cuts a set of points into."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, offsets
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.run import Run

_TRUNK, _LARGE = 4, 100_000  # levels, below which a tree of so many points is built bough by bough


class Tree(NamedTuple):
    """Node 1 is the root, and node i has the children 2i and 2i + 1.

    Node i holds the points `order[span[i, 0]:span[i, 1]]`. Leaves are the upper half of the nodes.
    """

    order: Ints
    span: Ints
    width: Floats  # of each node, along its widest axis


def build_tree(points: Floats, leaf_size: int, run: Run | None = None) -> Tree:
    """The run's threads share the boughs of a large tree, which changes nothing in it."""
    leaves = 1 << (max(len(points) - 1, 0) // leaf_size).bit_length()
    tree = Tree(np.arange(len(points)), np.zeros((2 * leaves, 2), np.int64), np.zeros(2 * leaves))
    tree.span[1] = 0, len(points)
    rows, levels = np.array(points[:, :3], order="C"), leaves.bit_length()
    trunk = min(levels, _TRUNK) if len(points) > _LARGE else levels
    _split_nodes(tree, rows, 1, trunk)
    if trunk < levels:
        boughs = range(1 << trunk, 2 << trunk)
        run = run or Run(threads=1)
        run.map(lambda root: _split_nodes(tree, rows, root, levels - trunk), boughs)
    return tree


@kernel
def _split_nodes(tree: Tree, points: Floats, root: int, levels: int) -> None:
    for level in range(levels):
        for node in range(root << level, (root + 1) << level):
            _split(tree, points, node)


@inline
def _split(tree: Tree, points: Floats, node: int) -> None:
    begin, end = tree.span[node, 0], tree.span[node, 1]
    widest = 0
    for axis in range(3):
        low, high = np.inf, -np.inf
        for row in range(begin, end):
            low, high = min(low, points[row, axis]), max(high, points[row, axis])
        if high - low > tree.width[node]:
            widest, tree.width[node] = axis, high - low
    if 2 * node < len(tree.span):
        middle = (begin + end) // 2
        _select(points, tree.order, widest, begin, end - 1, middle)
        tree.span[2 * node, 0], tree.span[2 * node, 1] = begin, middle
        tree.span[2 * node + 1, 0], tree.span[2 * node + 1, 1] = middle, end


@helper
def _select(points: Floats, order: Ints, axis: int, first: int, last: int, rank: int) -> None:
    """Put the row of this rank in its sorted place, with no larger row before it (quickselect)."""
    while first < last:
        pivot, left, right = points[rank, axis], first, last
        while left <= right:
            while points[left, axis] < pivot:
                left += 1
            while points[right, axis] > pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                for each in range(3):
                    points[left, each], points[right, each] = (
                        points[right, each],
                        points[left, each],
                    )
                left, right = left + 1, right - 1
        if right < rank:
            first = left
        if rank < left:
            last = right


def strip_order(points: Floats) -> Ints:
    """Order points strip by strip. Queries in this order find what they need still in the cache."""
    if len(points) < 2000:
        return np.arange(len(points))
    sample = points[:: len(points) // 1000]
    across, along = np.argsort(-sample.std(axis=0))[:2]
    edges = np.quantile(sample[:, across], np.linspace(0, 1, 64))
    strips = np.searchsorted(edges, points[:, across]).astype(np.int8)
    order = np.argsort(points[:, along])
    return order[np.argsort(strips[order], kind="stable")]


class Groups(NamedTuple):
    """Group g is `members[start[g]:start[g + 1]]`."""

    start: Ints
    members: Ints

    @property
    def sizes(self) -> Ints:
        return np.diff(self.start)

    @property
    def leaders(self) -> Ints:
        return self.members[self.start[:-1]]

    def labels(self) -> Ints:
        """Return each member's group."""
        labels = np.empty(len(self.members), np.int64)
        labels[self.members] = np.repeat(np.arange(len(self.start) - 1), self.sizes)
        return labels


def group_equal(rows: Floats) -> Groups:
    """Group the rows that are equal. Real trips share few places."""
    order = np.argsort(rows[:, 0])
    first = rows[order, 0]
    tied = np.flatnonzero(first[1:] == first[:-1])
    if len(tied):  # sorting by every column is slow, so only ties get it
        shared = np.zeros(len(rows), np.bool_)
        shared[tied] = shared[tied + 1] = True
        sharers = np.sort(order[shared])
        order[shared] = sharers[np.lexsort(rows[sharers].T[::-1])]
    is_new = np.ones(len(rows), np.bool_)
    is_new[tied + 1] = (rows[order[tied]] != rows[order[tied + 1]]).any(axis=1)
    return Groups(np.append(np.flatnonzero(is_new), len(rows)), order)


class Cells:
    """Points in k-d order, with equal ones side by side, ready to be cut into runs of any number.

    Cells that are wide and full are cut first, since they hide the most distance.
    """

    def __init__(
        self, points: Floats, most_cells: int | None = None, run: Run | None = None
    ) -> None:
        """Knowing the most cells that will be asked for spares the tree's lowest levels."""
        places = group_equal(points)
        leaf_size = max(len(places.sizes) // (most_cells or len(points)), 1)
        tree = build_tree(points.take(places.leaders, axis=0), leaf_size, run)
        sizes = places.sizes[tree.order]
        self.place_count, self._place_start = len(sizes), offsets(sizes)
        shift = np.repeat(places.start[tree.order] - self._place_start[:-1], sizes)
        self.order: Ints = places.members[np.arange(len(points)) + shift]

        inner = np.arange(1, len(tree.span) // 2)
        inner = inner[tree.span[inner, 1] - tree.span[inner, 0] > 1]
        held = self._place_start[tree.span[inner, 1]] - self._place_start[tree.span[inner, 0]]
        worth = tree.width[inner] * held
        self._cuts = tree.span[2 * inner, 1][np.argsort(-worth, kind="stable")]

    def cut(self, count: int) -> Groups:
        """Return at most this many cells. With `place_count` of them, each is one place."""
        edges = np.concatenate(([0], np.sort(self._cuts[: count - 1]), [self.place_count]))
        return Groups(self._place_start[edges], self.order)
