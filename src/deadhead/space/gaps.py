"""The gap between two groups of points: the least distance from one to the other.

A caller may be defined on all pairs of groups, but few pairs ever matter. So each group
lists its closest neighbours, any other pair has a cheap floor, and is measured only on demand.
"""

import functools
import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, offsets, record
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.space.base import PLACE, Space
from deadhead.space.boxes import (
    ROOT,
    UNLABELLED,
    Boxes,
    Query,
    closest_pairs,
    make_boxes,
    make_lists,
    make_stack,
    search,
    sort_in_space,
)
from deadhead.space.distance import between_places, distance, distances, from_place, is_straight
from deadhead.watch import Watch

_CLOSEST_PAIRS = 32
_MOST_LOOKUPS = 1e9
_MOST_REMEMBERED = 4_194_301  # a prime, so that pairs spread evenly

_CORNER = np.dtype((np.float64, 3))
_GROUP = record(
    low=_CORNER,
    high=_CORNER,
    clear=np.float64,  # no group is closer than this, but those listed
    begin=np.int64,  # its rows of `Gaps.space`
    end=np.int64,
    near_begin=np.int64,  # its rows of `Gaps.near`
    near_end=np.int64,
)
_NEAR = record(group=np.int64, gap=np.float64, ends=np.dtype((np.int64, 2)))
_MEMO = record(pair=np.int64, gap=np.float64)


class Gaps(NamedTuple):
    space: Space  # group by group
    points: Ints  # the number that each of those has in the problem
    boxes: Boxes
    groups: Records
    near: Records
    memo: Records
    found: Records
    stack: Records


def make_gaps(space: Space, labels: Ints, watch: Watch) -> Gaps:
    """Prepare for the gaps between groups, given each point's group. Every group has a point."""
    groups = np.zeros(labels.max() + 1, _GROUP)
    survey = _survey_points if space.is_straight else _survey_places
    points, span, ends = survey(space, labels, len(groups), watch)
    by_group, start = space.take(points), offsets(np.bincount(labels[points]))
    groups["begin"], groups["end"] = start[:-1], start[1:]
    if space.is_straight:
        groups["low"] = np.minimum.reduceat(by_group.points, start[:-1])[:, :3]
        groups["high"] = np.maximum.reduceat(by_group.points, start[:-1])[:, :3]
    found = ends[..., 0] >= 0
    lengths = np.full(found.shape, np.inf)
    lengths[found] = distances(space, *ends[found].T)
    groups["clear"] = lengths.max(axis=1, initial=0.0)
    near = _list_neighbours(groups, labels, ends[found], lengths[found])
    boxes = make_boxes(by_group.points, labels[points], span)
    memo = np.zeros(min(len(groups) ** 2, _MOST_REMEMBERED), _MEMO)
    return Gaps(by_group, points, boxes, groups, near, memo, make_lists(1, 1)[0], make_stack())


def _survey_points(space: Space, labels: Ints, count: int, watch: Watch) -> tuple[Ints, Ints, Ints]:
    """Return the points group by group, their boxes' rows, and each group's closest pairs."""
    layout = sort_in_space(space.points)
    watch.check()
    everyone = make_boxes(space.points[layout.order], labels[layout.order], layout.span)
    pairs = closest_pairs(everyone, count, _CLOSEST_PAIRS, watch)
    rows = np.stack((pairs["asker"], pairs["row"]), axis=-1)
    narrow_labels = everyone.labels.astype(np.min_scalar_type(count))  # which sort by radix
    points = layout.order[np.argsort(narrow_labels, kind="stable")]
    return points, layout.span, np.where(rows < 0, -1, layout.order[rows])


def _survey_places(space: Space, labels: Ints, count: int, watch: Watch) -> tuple[Ints, Ints, Ints]:
    """As `_survey_points`, with one point for each place of a group, and one idle box."""
    places = space.points[:, PLACE].astype(np.int64)
    points = np.unique(labels * space.place_count + places, return_index=True)[1]
    places, start = places[points], offsets(np.bincount(labels[points]))
    one_box = np.array([[0, 0], [0, 1]])
    # Past this size most groups share a place with others, and measuring soon hits on a gap of 0.
    if len(points) * (count + space.place_count) > _MOST_LOOKUPS:
        return points, one_box, np.zeros((count, 0, 2), np.int64)
    ends = np.full((count, _CLOSEST_PAIRS, 2), -1)
    for group, (begin, end) in enumerate(pairwise(start.tolist())):
        watch.check()
        own = places[begin:end]
        reach = functools.reduce(np.minimum, (from_place(space, place) for place in own))[places]
        reach[begin:end] = np.inf
        listed = min(_CLOSEST_PAIRS, len(points) - len(own))
        others = np.argpartition(reach, listed)[:listed]
        askers = begin + distances(space, points[begin:end, None], points[others]).argmin(axis=0)
        ends[group, :listed] = points[np.column_stack((askers, others))]
    return points, one_box, ends


def _list_neighbours(groups: Records, labels: Ints, ends: Ints, lengths: Floats) -> Records:
    """Keep the shortest of the pairs of points between any two groups, and list it under both."""
    ends, lengths = np.concatenate((ends, ends[:, ::-1])), np.tile(lengths, 2)
    order = np.argsort(lengths, kind="stable")
    pairs, first = np.unique(labels[ends[order]] @ (len(groups), 1), return_index=True)
    near, shortest = np.empty(len(pairs), _NEAR), order[first]
    near["group"], near["gap"], near["ends"] = (
        pairs % len(groups),
        lengths[shortest],
        ends[shortest],
    )
    start = offsets(np.bincount(pairs // len(groups), minlength=len(groups)))
    groups["near_begin"], groups["near_end"] = start[:-1], start[1:]
    return near


def closest_points(gaps: Gaps, one: int, other: int) -> tuple[float, Ints]:
    """Return the gap of two groups, and the two points that make it."""
    near = _neighbours(gaps, one)
    for listed in near[near["group"] == other]:
        return float(listed["gap"]), listed["ends"]
    length = _measure_now(gaps, one, other)
    return length, gaps.points[[gaps.found["asker"][0], gaps.found["row"][0]]]


def _neighbours(gaps: Gaps, group: int) -> Records:
    return gaps.near[gaps.groups["near_begin"][group] : gaps.groups["near_end"][group]]


@kernel
def _measure_now(gaps: Gaps, one: int, other: int) -> float:
    return _measure(gaps, one, other)


def gaps_within_nearest(gaps: Gaps, group: int, targets: Flags) -> Floats:
    """Return a group's gap to each other one. Those past the nearest target may be infinite."""
    near = _neighbours(gaps, group)
    row = np.full(len(targets), np.inf)
    row[near["group"]] = near["gap"]
    _fill_row(gaps, group, np.argsort(~targets, kind="stable"), targets, row, row[targets].min())
    return row


@kernel
def _fill_row(
    gaps: Gaps, group: int, others: Ints, targets: Flags, row: Floats, nearest: float
) -> None:
    for other in others:
        if (
            other != group
            and row[other] == np.inf
            and gap_floor(gaps.groups, group, other) < nearest
        ):
            row[other] = gap(gaps, group, other)
            if targets[other]:
                nearest = min(nearest, row[other])


@inline
def gap_floor(groups: Records, one: int, other: int) -> float:
    """Return a floor under the gap of two groups that don't list each other."""
    square = 0.0
    for axis in range(3):
        apart = max(
            groups[one].low[axis] - groups[other].high[axis],
            groups[other].low[axis] - groups[one].high[axis],
        )
        square += apart * apart if apart > 0.0 else 0.0
    return max(math.sqrt(square), max(groups[one].clear, groups[other].clear))


@helper
def gap(gaps: Gaps, one: int, other: int) -> float:
    pair = min(one, other) * len(gaps.groups) + max(one, other)
    memo = gaps.memo[pair % len(gaps.memo)]
    if memo.pair != pair:
        memo.pair, memo.gap = pair, _measure(gaps, one, other)
    return memo.gap


@helper
def _measure(gaps: Gaps, one: int, other: int) -> float:
    """Return the gap, and leave its two rows in `found`. The smaller group does the asking."""
    small, large = gaps.groups[min(one, other)], gaps.groups[max(one, other)]
    if small.end - small.begin > large.end - large.begin:
        small, large = large, small
    best = gaps.found[0]
    best.square, best.asker, best.row = np.inf, -1, -1
    for asker in range(small.begin, small.end):
        if is_straight(gaps.space):
            query = Query(asker, UNLABELLED, large.begin, large.end, ROOT)
            search(gaps.boxes, gaps.space.points[asker], query, gaps.found, gaps.stack)
        else:
            _search_places(gaps.space, asker, large, best)
        if best.square == 0.0:
            break
    return distance(gaps.space, best.asker, best.row)


@inline
def _search_places(space: Space, asker: int, group: Records, best: Records) -> None:
    place = int(space.points[asker, PLACE])
    for row in range(group.begin, group.end):
        length = between_places(space, place, int(space.points[row, PLACE]))
        if length * length < best.square:
            best.square, best.asker, best.row = length * length, asker, row
