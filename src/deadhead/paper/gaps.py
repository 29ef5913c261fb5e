"""The gap between two trees: the least distance between their points.

The primal-dual step is defined on all pairs of trees, but few pairs ever matter. So each tree
lists its closest neighbours, any other pair has a cheap floor, and is measured only on demand.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from deadhead.arrays import Flags, Floats, Ints, Records, offsets, record
from deadhead.jit import helper, inline, kernel
from deadhead.paper.boxes import (
    SLICE,
    UNLABELLED,
    Askers,
    Boxes,
    make_boxes,
    make_lists,
    make_stack,
    search,
    search_slice,
    sort_in_space,
)
from deadhead.paper.watch import Watch
from deadhead.space.distance import PLACE, TABLE, Space, distance, distances

_CLOSEST_PAIRS = 32
_MOST_REMEMBERED = 4_194_301  # a prime, so that pairs spread evenly
_PAIRS_PER_CHECK = 256

_CORNER = np.dtype((np.float64, 3))
_TREE = record(
    low=_CORNER,
    high=_CORNER,
    clear=np.float64,  # no tree is closer than this, but those listed
    begin=np.int64,  # its rows of `Gaps.space`
    end=np.int64,
    near_begin=np.int64,  # its rows of `Gaps.near`
    near_end=np.int64,
)
_NEAR = record(tree=np.int64, gap=np.float64)
_MEMO = record(pair=np.int64, gap=np.float64)


class Gaps(NamedTuple):
    space: Space  # tree by tree
    points: Ints  # the number that each of those has in the problem
    boxes: Boxes
    trees: Records
    near: Records
    memo: Records
    found: Records
    stack: Records


def make_gaps(space: Space, labels: Ints, watch: Watch) -> Gaps:
    """Prepare for the gaps between trees, given each point's tree. Every tree has a point."""
    count = int(labels.max()) + 1
    trees = np.zeros(count, _TREE)
    if space.kind == TABLE:  # no geometry, so no floors: only a tree's repeated places are spared
        places = labels * len(space.table) + space.points[:, PLACE].astype(np.int64)
        points, span = np.unique(places, return_index=True)[1], np.array([[0, 0], [0, 1]])
    else:
        layout = sort_in_space(space.points)
        watch.check()
        small_labels = labels[layout.order].astype(np.min_scalar_type(count))  # sort by radix
        points, span = layout.order[np.argsort(small_labels, kind="stable")], layout.span
    by_tree, start = space.take(points), offsets(np.bincount(labels[points]))
    boxes = make_boxes(by_tree.points, labels[points], span)
    trees["begin"], trees["end"] = start[:-1], start[1:]
    near = np.zeros(0, _NEAR)
    if space.kind != TABLE:
        trees["low"] = np.minimum.reduceat(by_tree.points, start[:-1])[:, :3]
        trees["high"] = np.maximum.reduceat(by_tree.points, start[:-1])[:, :3]
        everyone = make_boxes(space.points[layout.order], labels[layout.order], span)
        pairs = _closest_pairs(everyone, boxes, start, watch)
        ends = points[pairs["asker"]], layout.order[pairs["row"]]
        lengths = np.where(pairs["row"] < 0, np.inf, distances(space, *ends))
        near = _list_neighbours(trees, labels[ends[1]], lengths)
    memo = np.zeros(min(count * count, _MOST_REMEMBERED), _MEMO)
    return Gaps(by_tree, points, boxes, trees, near, memo, make_lists(1, 1)[0], make_stack())


def _closest_pairs(everyone: Boxes, by_tree: Boxes, start: Ints, watch: Watch) -> Records:
    askers = Askers(by_tree.points, by_tree.labels, by_tree.labels)
    lists = make_lists(len(start) - 1, _CLOSEST_PAIRS)
    # Slices end where trees do, so that no two threads share a list.
    cuts = np.unique(start[np.searchsorted(start, np.r_[0 : start[-1] : SLICE, start[-1]])])
    watch.map(lambda rows: search_slice(everyone, askers, lists, *rows), pairwise(cuts.tolist()))
    return lists


def _list_neighbours(trees: Records, others: Ints, lengths: Floats) -> Records:
    """Keep the shortest of the pairs of points between any two trees, and list it under both."""
    trees["clear"] = lengths[:, -1]
    one, slot = np.nonzero(np.isfinite(lengths))
    other, gaps = others[one, slot], np.tile(lengths[one, slot], 2)
    pairs = np.concatenate((one * len(trees) + other, other * len(trees) + one))
    order = np.argsort(gaps, kind="stable")
    pairs, first = np.unique(pairs[order], return_index=True)
    near = np.empty(len(pairs), _NEAR)
    near["tree"], near["gap"] = pairs % len(trees), gaps[order[first]]
    start = offsets(np.bincount(pairs // len(trees), minlength=len(trees)))
    trees["near_begin"], trees["near_end"] = start[:-1], start[1:]
    return near


def closest_points(gaps: Gaps, pairs: Ints, watch: Watch) -> tuple[Floats, Ints]:
    """Return the gap of each pair of trees, and the two points that make it."""
    lengths, rows = np.empty(len(pairs)), np.zeros((len(pairs), 2), np.int64)

    def measure(begin: int) -> None:
        part = slice(begin, begin + _PAIRS_PER_CHECK)
        own = gaps._replace(found=gaps.found.copy(), stack=make_stack())
        _measure_pairs(own, pairs[part], lengths[part], rows[part])

    watch.map(measure, range(0, len(pairs), _PAIRS_PER_CHECK))
    return lengths, gaps.points[rows]


@kernel
def _measure_pairs(gaps: Gaps, pairs: Ints, lengths: Floats, rows: Ints) -> None:
    for pair in range(len(pairs)):
        lengths[pair] = _measure(gaps, pairs[pair, 0], pairs[pair, 1])
        rows[pair, 0], rows[pair, 1] = gaps.found[0].asker, gaps.found[0].row


def gaps_within_nearest(gaps: Gaps, tree: int, targets: Flags) -> Floats:
    """Return a tree's gap to each other one. Those past the nearest target may be infinite."""
    near = gaps.near[gaps.trees["near_begin"][tree] : gaps.trees["near_end"][tree]]
    row = np.full(len(targets), np.inf)
    row[near["tree"]] = near["gap"]
    _fill_row(gaps, tree, np.argsort(~targets, kind="stable"), targets, row, row[targets].min())
    return row


@kernel
def _fill_row(
    gaps: Gaps, tree: int, others: Ints, targets: Flags, row: Floats, nearest: float
) -> None:
    for other in others:
        if other != tree and row[other] == np.inf and gap_floor(gaps.trees, tree, other) < nearest:
            row[other] = gap(gaps, tree, other)
            if targets[other]:
                nearest = min(nearest, row[other])


@inline
def gap_floor(trees: Records, one: int, other: int) -> float:
    """Return a floor under the gap of two trees that don't list each other."""
    square = 0.0
    for axis in range(3):
        apart = max(
            trees[one].low[axis] - trees[other].high[axis],
            trees[other].low[axis] - trees[one].high[axis],
        )
        square += apart * apart if apart > 0.0 else 0.0
    return max(math.sqrt(square), max(trees[one].clear, trees[other].clear))


@helper
def gap(gaps: Gaps, one: int, other: int) -> float:
    pair = min(one, other) * len(gaps.trees) + max(one, other)
    memo = gaps.memo[pair % len(gaps.memo)]
    if memo.pair != pair:
        memo.pair, memo.gap = pair, _measure(gaps, one, other)
    return memo.gap


@helper
def _measure(gaps: Gaps, one: int, other: int) -> float:
    """Return the gap, and leave its two rows in `found`. The smaller tree does the asking."""
    small, large = gaps.trees[min(one, other)], gaps.trees[max(one, other)]
    if small.end - small.begin > large.end - large.begin:
        small, large = large, small
    best, rows = gaps.found[0], (large.begin, large.end)
    best.square, best.asker, best.row = np.inf, -1, -1
    for asker in range(small.begin, small.end):
        if gaps.space.kind == TABLE:
            _search_table(gaps.space, asker, rows, best)
        else:
            point, label = gaps.space.points[asker], np.int64(UNLABELLED)
            search(gaps.boxes, point, asker, label, rows, gaps.found, gaps.stack)  # type: ignore[arg-type]
        if best.square == 0.0:
            break
    return distance(gaps.space, best.asker, best.row)


@inline
def _search_table(space: Space, asker: int, rows: tuple[int, int], best: Records) -> None:
    lengths = space.table[int(space.points[asker, PLACE])]
    for row in range(rows[0], rows[1]):
        length = lengths[int(space.points[row, PLACE])]
        if length * length < best.square:
            best.square, best.asker, best.row = length * length, asker, row
