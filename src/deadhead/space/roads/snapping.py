"""Move each point to the nearest point of a usable road, and number the places that result."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, record
from deadhead.kernels.jit import inline, kernel
from deadhead.space.cells import build_tree, strip_order
from deadhead.space.roads.streets import NONE, Streets, end_corners, xyz

# A place is at a `junction`, or else `along` km into a `segment`. The other of the two is NONE.
PLACE = record(
    junction=np.int64, segment=np.int64, along=np.float64, lat=np.float64, lon=np.float64
)
_AT_JUNCTION = 5e-5  # km: maps give positions to a centimetre, and tables less
_STEPS_PER_KM = 1e6  # points that snap to the same step are one place
_FOUND = record(piece=np.int64, share=np.float64, square=np.float64)


class Snapped(NamedTuple):
    places: Records  # those of one segment are side by side, in its order
    place: Ints  # of each point
    offsets: Floats  # km from each point to its place


class _Pieces(NamedTuple):
    """The straight pieces of the roads, in the order of a k-d tree with a box round each node."""

    ends: Floats  # piece, end, axis
    span: Ints
    boxes: Floats  # node, low or high, axis


def snap(streets: Streets, is_usable: Flags, lat_lon: Floats) -> Snapped:
    """`is_usable` is by segment."""
    segment_of = np.repeat(np.arange(len(is_usable)), np.diff(streets.start))
    firsts = np.flatnonzero(is_usable[segment_of[:-1]] & (segment_of[:-1] == segment_of[1:]))
    corners, points = xyz(streets.corners), xyz(lat_lon)
    tree = build_tree(corners[firsts] + corners[firsts + 1], leaf_size=8)
    firsts = firsts[tree.order]
    ends = corners[np.column_stack((firsts, firsts + 1))]
    pieces = _Pieces(ends, tree.span, np.empty((len(tree.span), 2, 3)))
    found = np.zeros(len(points), _FOUND)
    _fit_boxes(pieces)
    _find_nearest(pieces, points, strip_order(points), found, np.empty(128, np.int64))

    first, share = firsts[found["piece"]], found["share"]
    spots = np.zeros(len(points), PLACE)
    spots["junction"], spots["segment"] = NONE, segment_of[first]
    spots["along"] = streets.along[first] * (1 - share) + streets.along[first + 1] * share
    x, y, z = (corners[first] + share[:, None] * (corners[first + 1] - corners[first])).T
    spots["lat"], spots["lon"] = np.degrees((np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)))
    return Snapped(*_distinct(streets, spots), np.sqrt(found["square"]))


def _distinct(streets: Streets, spots: Records) -> tuple[Records, Ints]:
    left = streets.lengths[spots["segment"]] - spots["along"]
    arcs = 2 * spots["segment"] + (left < spots["along"])
    near = np.minimum(left, spots["along"]) < _AT_JUNCTION
    spots["junction"][near], spots["segment"][near] = streets.tail[arcs[near]], NONE
    spots["along"][near] = 0.0
    spots["lat"][near], spots["lon"][near] = streets.corners[
        end_corners(streets.start)[arcs[near]]
    ].T
    # Junctions are numbered in the map's order, so this puts near places near in memory.
    district = np.where(near, spots["junction"], streets.tail[arcs & ~1])
    keys = np.stack((np.rint(spots["along"] * _STEPS_PER_KM), spots["segment"], district))
    order = np.lexsort(keys)
    is_new = np.diff(keys[:, order], prepend=-2.0).any(axis=0)
    place = np.empty(len(spots), np.int64)
    place[order] = np.cumsum(is_new) - 1
    return spots[order[is_new]], place


@kernel
def _fit_boxes(pieces: _Pieces) -> None:
    boxes = pieces.boxes
    for node in range(len(boxes) - 1, 0, -1):
        is_leaf = 2 * node >= len(boxes)
        parts = pieces.ends if is_leaf else boxes
        begin = pieces.span[node, 0] if is_leaf else 2 * node
        for axis in range(3):
            low, high = np.inf, -np.inf
            for part in range(begin, pieces.span[node, 1] if is_leaf else begin + 2):
                one, other = parts[part, 0, axis], parts[part, 1, axis]
                low, high = min(low, min(one, other)), max(high, max(one, other))
            boxes[node, 0, axis], boxes[node, 1, axis] = low, high


@kernel
def _find_nearest(
    pieces: _Pieces, points: Floats, turns: Ints, found: Records, stack: Ints
) -> None:
    for turn in turns:
        point, best = points[turn], found[turn]
        best.square, stack[0], height = np.inf, 1, 1
        while height:
            height -= 1
            node = stack[height]
            if _square_to_box(pieces.boxes[node], point) >= best.square:
                continue
            if 2 * node >= len(pieces.boxes):
                for piece in range(pieces.span[node, 0], pieces.span[node, 1]):
                    _try_piece(pieces.ends, piece, point, best)
                continue
            left = _square_to_box(pieces.boxes[2 * node], point)
            nearer = 2 * node + (_square_to_box(pieces.boxes[2 * node + 1], point) < left)
            stack[height], stack[height + 1], height = nearer ^ 1, nearer, height + 2


@inline
def _square_to_box(box: Floats, point: Floats) -> float:
    square = 0.0
    for axis in range(3):
        square += (point[axis] - min(max(point[axis], box[0, axis]), box[1, axis])) ** 2
    return square


@inline
def _try_piece(ends: Floats, piece: int, point: Floats, best: Records) -> None:
    dot = length = square = 0.0
    for axis in range(3):
        step = ends[piece, 1, axis] - ends[piece, 0, axis]
        dot, length = dot + step * (point[axis] - ends[piece, 0, axis]), length + step * step
    share = min(max(dot / length, 0.0), 1.0) if length else 0.0
    for axis in range(3):
        step = ends[piece, 1, axis] - ends[piece, 0, axis]
        square += (ends[piece, 0, axis] + share * step - point[axis]) ** 2
    if square < best.square:
        best.piece, best.share, best.square = piece, share, square
