"""Minimum spanning trees, by exact searches.

A triangulation would be quicker, but would lose points that are too close, or in line.
"""

from collections.abc import Callable

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records
from deadhead.kernels.jit import inline, kernel
from deadhead.space.base import Space
from deadhead.space.boxes import closest_pairs, make_boxes, refit, sort_in_space
from deadhead.space.distance import from_place
from deadhead.watch import Watch


def spanning_edges(space: Space, points: Ints, root_count: int, watch: Watch) -> Ints:
    """Return the pairs of points in a least forest that joins each to one of the first few."""
    if space.is_straight:
        return points[_boruvka(space.points[points], root_count, watch)]
    places = space.place_numbers(points)
    return points[prim(lambda place: from_place(space, place), places, root_count, watch)]


def prim(row_of: Callable[[int], Floats], rows: Ints, root_count: int, watch: Watch) -> Ints:
    """Span these rows of a matrix from the first few. Return parents and children, as they join."""
    reach, parent = np.full(len(rows), np.inf), np.zeros(len(rows), np.int64)
    waiting = np.arange(len(rows)) >= root_count
    joined = np.arange(len(rows))
    for step in range(len(rows)):
        watch.check()
        if step >= root_count:
            joined[step] = reach.argmin()
        newest = joined[step]
        waiting[newest], reach[newest] = False, np.inf
        lengths = row_of(rows[newest])[rows]
        closer = np.flatnonzero((lengths < reach) & waiting)
        reach[closer], parent[closer] = lengths[closer], newest
    return np.column_stack((parent[joined], joined))[root_count:]


def _boruvka(points: Floats, root_count: int, watch: Watch) -> Ints:
    """Join every component to its nearest one, until one is left. The roots start as one."""
    tree = sort_in_space(points)
    count = len(points) - root_count + 1
    labels = np.maximum(tree.order - root_count + 1, 0)
    boxes = make_boxes(points[tree.order], labels, tree.span)
    edges = np.empty((count - 1, 2), np.int64)
    while count > 1:
        shortest = closest_pairs(boxes, count, 1, watch)
        count = _join(shortest, labels, edges, np.arange(count), np.full(count, -1))
        refit(boxes)
    return tree.order[edges]


@kernel
def _join(shortest: Records, labels: Ints, edges: Ints, leader: Ints, renamed: Ints) -> int:
    """Add each component's shortest edge, number the components afresh, and count them."""
    left = len(leader)
    for component in range(len(leader)):
        edge = shortest[component, 0]
        one, other = _find(leader, component), _find(leader, labels[edge.row])
        if one != other:  # shortest edges can close a cycle only if all on it are equally long
            leader[one], left = other, left - 1
            edges[left - 1, 0], edges[left - 1, 1] = edge.asker, edge.row
    count = 0
    for row in range(len(labels)):
        component = _find(leader, labels[row])
        if renamed[component] < 0:
            renamed[component], count = count, count + 1
        labels[row] = renamed[component]
    return count


@inline
def _find(leader: Ints, component: int) -> int:
    while leader[component] != component:
        leader[component] = leader[leader[component]]
        component = leader[component]
    return component
