"""The streets that a leg follows: up the hierarchy to its hub, down again, shortcuts unpacked."""

from typing import Any, NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, offsets
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.space.hubs import COSTS, HUBS, PADDING, WIDTH, Labels
from deadhead.space.roads.hierarchy import IN, OUT, Hierarchy
from deadhead.space.roads.labelling import COST_BITS, COST_MASK, VertexLabels, span_of
from deadhead.space.roads.ramps import Ramps
from deadhead.space.roads.streets import NONE, Streets
from deadhead.space.ways import Polylines


class Atlas(NamedTuple):
    streets: Streets
    lengths: Floats  # of each segment
    hierarchy: Hierarchy
    arc_of: Ints  # each plain edge
    places: Records
    ramps: Ramps
    vertices: VertexLabels
    labels: Labels


class _Legs(NamedTuple):
    origins: Ints
    targets: Ints
    lengths: Floats
    counts: Ints  # of corners
    corners: Floats  # with no rows, they are only counted
    arcs: Ints  # of the leg in hand, like the stack of its edges
    stack: Ints


def measure_legs(atlas: Atlas, origins: Ints, targets: Ints) -> Floats:
    """Return the km of the way from each place to its target."""
    return _follow(atlas, origins, targets, 0).lengths


def trace_legs(atlas: Atlas, origins: Ints, targets: Ints) -> Polylines:
    start = offsets(_follow(atlas, origins, targets, 0).counts)
    return Polylines(start, _follow(atlas, origins, targets, start[-1]).corners)


def _follow(atlas: Atlas, origins: Ints, targets: Ints, corner_count: int) -> _Legs:
    count = len(origins)
    arcs, stack = np.empty((2, len(atlas.arc_of) + 2), np.int64)  # no way makes a move twice
    results = np.zeros(count), np.zeros(count, np.int64), np.empty((corner_count, 2))
    legs = _Legs(origins, targets, *results, arcs, stack)
    _follow_each(atlas, legs)
    return legs


@kernel
def _follow_each(atlas: Atlas, legs: _Legs) -> None:
    written = 0
    for leg in range(len(legs.origins)):
        origin, target = atlas.places[legs.origins[leg]], atlas.places[legs.targets[leg]]
        if legs.origins[leg] == legs.targets[leg]:
            continue
        count, first = _find_arcs(atlas, legs, legs.origins[leg], legs.targets[leg]), written
        written = _write(legs, written, origin.lat, origin.lon)
        for index in range(count):
            arc = legs.arcs[index]
            whole = atlas.lengths[arc >> 1]
            begin, end = (whole, 0.0) if arc & 1 else (0.0, whole)
            is_last = index == count - 1
            begin = origin.along if index == 0 and origin.junction == NONE else begin
            end = target.along if is_last and target.junction == NONE else end
            legs.lengths[leg] += abs(end - begin)
            written = _write_corners(atlas.streets, legs, written, arc, begin, end, is_last)
        written = _write(legs, written, target.lat, target.lon)
        legs.counts[leg] = written - first


@inline
def _write(legs: _Legs, row: int, lat: float, lon: float) -> int:
    if len(legs.corners):
        legs.corners[row, 0], legs.corners[row, 1] = lat, lon
    return row + 1


@inline
def _write_corners(
    streets: Streets, legs: _Legs, row: int, arc: int, begin: float, end: float, is_last: bool
) -> int:
    """Write the corners that an arc passes after `begin`. A leg's very end is left out."""
    first, last = streets.start[arc >> 1], streets.start[(arc >> 1) + 1] - 1
    for step in range(1, last - first + 1):
        corner = last - step if arc & 1 else first + step
        is_passed = min(begin, end) < streets.along[corner] < max(begin, end)
        if is_passed or (step == last - first and not is_last):
            row = _write(legs, row, streets.corners[corner, 0], streets.corners[corner, 1])
    return row


@inline
def _find_arcs(atlas: Atlas, legs: _Legs, origin: int, target: int) -> int:
    """List the arcs from one place to another, the first and last perhaps only in part."""
    hub = _best_hub(atlas.labels, origin, target)
    ramps, start = atlas.ramps.ramps, atlas.ramps.start
    out = _best_step(atlas, ramps[start[2 * origin] : start[2 * origin + 1]], OUT, hub)
    back = _best_step(atlas, ramps[start[2 * target + 1] : start[2 * target + 2]], IN, hub)
    legs.arcs[0] = back.arc if out.arc == NONE else out.arc
    if hub >= len(atlas.hierarchy.start) // 2:  # a place: the way stays on one arc
        return 1
    # The stack has the edge to drive next on top: the last edge down goes in first.
    fallen = _climb(atlas, legs.stack, np.int64(0), np.int64(back.vertex), np.int64(IN), hub)
    height = _climb(atlas, legs.stack, fallen, np.int64(out.vertex), np.int64(OUT), hub)
    for index in range((height - fallen) // 2):
        low, high = fallen + index, height - 1 - index
        legs.stack[low], legs.stack[high] = legs.stack[high], legs.stack[low]
    count = 1
    while height:
        edge = atlas.hierarchy.edges[legs.stack[height - 1]]
        if edge.second == NONE:
            legs.arcs[count], count, height = atlas.arc_of[edge.first], count + 1, height - 1
        else:
            legs.stack[height - 1], legs.stack[height] = edge.second, edge.first
            height += 1
    legs.arcs[count] = back.arc
    return count + (back.arc != NONE)


@inline
def _best_hub(labels: Labels, origin: int, target: int) -> int:
    start, blocks, least, best = labels.start, labels.blocks, 2 * PADDING, NONE
    one, other = WIDTH * start[2 * origin], WIDTH * start[2 * target + 1]
    while one < WIDTH * start[2 * origin + 1] and other < WIDTH * start[2 * target + 2]:
        mine = np.int64(blocks[one // WIDTH, HUBS, one % WIDTH])
        theirs = np.int64(blocks[other // WIDTH, HUBS, other % WIDTH])
        cost = np.int64(blocks[one // WIDTH, COSTS, one % WIDTH])
        cost += np.int64(blocks[other // WIDTH, COSTS, other % WIDTH])
        if mine == theirs and cost < least:
            least, best = cost, mine  # type: ignore[assignment]
        one, other = one + (mine <= theirs), other + (theirs <= mine)
    return best


@helper
def _climb(atlas: Atlas, stack: Ints, height: Any, vertex: Any, side: Any, hub: int) -> int:
    start = atlas.hierarchy.start
    while vertex != hub:
        links = atlas.hierarchy.links[start[2 * vertex + side] : start[2 * vertex + side + 1]]
        link = _best_step(atlas, links, side, hub)
        stack[height], height, vertex = link.edge, height + 1, link.vertex
    return height


@inline
def _best_step(atlas: Atlas, steps: Records, side: int, hub: int) -> Records:
    """Return the link or ramp by which a hub is nearest."""
    least, best = 1 << 62, 0
    for index in range(len(steps)):
        entries = atlas.vertices.entries[span_of(atlas.vertices, 2 * steps[index].vertex + side)]
        low, high = 0, len(entries) - 1
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if entries[middle] >> COST_BITS < hub else (low, middle)
        cost = steps[index].cost + (entries[low] & COST_MASK)
        if entries[low] >> COST_BITS == hub and cost < least:
            least, best = cost, index
    return steps[best]
