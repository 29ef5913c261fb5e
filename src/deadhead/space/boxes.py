"""Exact closest pairs between points with different labels, from nested bounding boxes.

Straight lines order pairs as arcs do, so the search serves every straight space.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.space.cells import Tree, build_tree
from deadhead.space.distance import Space, distances
from deadhead.watch import Watch

ROOT = 1
MIXED, UNLABELLED = -1, -2
SLICE = 1 << 15  # searches between two checks of the watch
_LEAF_SIZE = 16
_DEEPEST = 64

_CORNER = np.dtype((np.float64, 3))
_NODE = record(low=_CORNER, high=_CORNER, begin=np.int32, end=np.int32, label=np.int64)
_PAIR = record(square=np.float64, asker=np.int64, row=np.int64)
_VISIT = record(square=np.float64, node=np.int64)


class Boxes(NamedTuple):
    """Node i bounds a run of rows, and has their label if they share one. It splits as `Tree`."""

    points: Floats
    labels: Ints
    nodes: Records


class _Askers(NamedTuple):
    points: Floats
    labels: Ints  # the rows that each one skips
    lists: Ints  # to which it adds its finds
    homes: Ints  # the node from which it searches outwards


class Query(NamedTuple):
    asker: int
    label: int  # to skip
    begin: int  # the rows to search
    end: int
    home: int  # any node will do; one near the point is fastest


def sort_in_space(points: Floats) -> Tree:
    return build_tree(points, _LEAF_SIZE)


def make_boxes(points: Floats, labels: Ints, span: Ints) -> Boxes:
    """Bound points that are in order already. Any order is correct; a k-d order is fast."""
    boxes = Boxes(points, labels, np.zeros(len(span), _NODE))
    boxes.nodes["begin"], boxes.nodes["end"] = span.T
    refit(boxes)
    return boxes


def make_lists(count: int, length: int) -> Records:
    """Return empty lists of closest pairs. Each keeps its best, by rising squared distance."""
    lists = np.empty((count, length), _PAIR)
    lists["square"], lists["asker"], lists["row"] = np.inf, -1, -1
    return lists


def make_stack() -> Records:
    return np.empty(_DEEPEST, _VISIT)


def closest_pairs(boxes: Boxes, label_count: int, length: int, watch: Watch) -> Records:
    """List for each label the closest pairs of one of its rows and a row with another label."""
    leaves = np.arange(len(boxes.nodes) // 2, len(boxes.nodes))
    homes = np.repeat(leaves, boxes.nodes["end"][leaves] - boxes.nodes["begin"][leaves])
    askers = _Askers(boxes.points, boxes.labels, boxes.labels, homes)
    lists = make_lists(label_count, length)
    for begin in range(0, len(homes), SLICE):
        watch.check()
        _search_slice(boxes, askers, lists, begin, make_stack())
    return lists


def nearest_origins(space: Space, origins: Ints, points: Ints, watch: Watch) -> Ints:
    """Return the index of the origin from which each point is nearest, in any space."""
    if space.is_straight:
        return _nearest(space.points[origins], space.points[points], watch)
    return np.array([distances(space, origins, point).argmin() for point in points])


def _nearest(targets: Floats, points: Floats, watch: Watch) -> Ints:
    tree = sort_in_space(targets)
    boxes = make_boxes(targets[tree.order], np.zeros(len(targets), np.int64), tree.span)
    count = len(points)
    askers = _Askers(points, np.full(count, UNLABELLED), np.arange(count), np.full(count, ROOT))
    lists = make_lists(count, 1)
    watch.map(
        lambda begin: _search_slice(boxes, askers, lists, begin, make_stack()),
        range(0, count, SLICE),
    )
    return tree.order[lists["row"][:, 0]]


@kernel
def refit(boxes: Boxes) -> None:
    """Set each node's corners and label from the rows."""
    for index in range(len(boxes.nodes) - 1, 0, -1):
        node = boxes.nodes[index]
        if 2 * index < len(boxes.nodes):
            left, right = boxes.nodes[2 * index], boxes.nodes[2 * index + 1]
            node.label = left.label if left.label == right.label else MIXED
            for axis in range(3):
                node.low[axis] = min(left.low[axis], right.low[axis])
                node.high[axis] = max(left.high[axis], right.high[axis])
            continue
        node.label = boxes.labels[node.begin]
        for axis in range(3):
            low, high = np.inf, -np.inf
            for row in range(node.begin, node.end):
                low, high = min(low, boxes.points[row, axis]), max(high, boxes.points[row, axis])
                if boxes.labels[row] != node.label:
                    node.label = MIXED
            node.low[axis], node.high[axis] = low, high


@kernel
def _search_slice(
    boxes: Boxes, askers: _Askers, lists: Records, begin: int, stack: Records
) -> None:
    for asker in range(begin, min(begin + SLICE, len(askers.points))):
        query = Query(asker, askers.labels[asker], 0, len(boxes.points), askers.homes[asker])
        search(boxes, askers.points[asker], query, lists[askers.lists[asker]], stack)


@helper
def search(boxes: Boxes, point: Floats, query: Query, found: Records, stack: Records) -> None:
    """Add to `found` each row in the query's range, with another label, that beats its last."""
    x, y, z = point[0], point[1], point[2]
    worst, height, depth = found[len(found) - 1], 0, 0
    while query.home >> depth > ROOT:
        depth += 1
    for up in range(depth - 1, -1, -1):  # home, and the siblings of it and its ancestors, cover all
        index = (query.home >> up) ^ 1
        square = _square_to_box(boxes.nodes[index], x, y, z)
        stack[height].square, stack[height].node = square, index
        height += square < worst.square
    stack[height].square, stack[height].node = 0.0, query.home
    height += 1
    while height:
        height -= 1
        index = stack[height].node
        node = boxes.nodes[index]
        if stack[height].square >= worst.square or node.label == query.label:
            continue
        if node.end <= query.begin or node.begin >= query.end:
            continue
        if 2 * index < len(boxes.nodes):
            left = _square_to_box(boxes.nodes[2 * index], x, y, z)
            right = _square_to_box(boxes.nodes[2 * index + 1], x, y, z)
            stack[height].square, stack[height].node = max(left, right), 2 * index + (left <= right)
            height += max(left, right) < worst.square
            stack[height].square, stack[height].node = min(left, right), 2 * index + (left > right)
            height += 1
            continue
        for row in range(max(node.begin, query.begin), min(node.end, query.end)):
            dx, dy = boxes.points[row, 0] - x, boxes.points[row, 1] - y
            dz = boxes.points[row, 2] - z
            square = dx * dx + dy * dy + dz * dz
            if square < worst.square and boxes.labels[row] != query.label:
                _keep(found, square, query.asker, row)


@inline
def _square_to_box(node: Records, x: float, y: float, z: float) -> float:
    dx = x - min(max(x, node.low[0]), node.high[0])
    dy = y - min(max(y, node.low[1]), node.high[1])
    dz = z - min(max(z, node.low[2]), node.high[2])
    return dx * dx + dy * dy + dz * dz


@inline
def _keep(found: Records, square: float, asker: int, row: int) -> None:
    slot = len(found) - 1
    while slot > 0 and found[slot - 1].square > square:
        found[slot] = found[slot - 1]
        slot -= 1
    found[slot].square, found[slot].asker, found[slot].row = square, asker, row
