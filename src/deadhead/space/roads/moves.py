"""The graph whose paths are exactly the legal ways through the streets.

A *vertex* is a state at a junction. Where it doesn't matter how a junction was reached, it is one
vertex. Elsewhere it is split into one for each arc that leads in, and one more for each beginning
of a longer banned sequence. A *move* turns into an arc and drives to its end.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, record
from deadhead.space.roads.streets import (
    NONE,
    Arcs,
    Lists,
    Streets,
    arcs_by_tail,
    end_corners,
    xyz,
)

# `after` is the arc before the turn, if the source remembers it. The turn costs `delay`.
MOVE = record(source=np.int32, target=np.int32, arc=np.int32, after=np.int32, delay=np.int32)
_SHARPEST = 2.0  # times the delay of a right angle


class Traffic(NamedTuple):
    """What driving costs, in km or in minutes, and what is banned. Arrays are by arc."""

    costs: Floats  # infinite if closed
    is_local: Flags  # closed to through traffic
    banned: set[Arcs]
    waits: Floats  # at its end, to drive on
    turn: float  # through a right angle
    u_turn: float


class Graph(NamedTuple):
    moves: Records
    exits: Ints  # for each arc: the vertex reached by starting on it, or NONE if it is of no use
    remembers: bool  # whether a stop, where all is forgotten, could open a shorter way


def make_graph(streets: Streets, traffic: Traffic, ticks: float) -> Graph:
    """Return the largest part in which all can reach all. Delays are in `ticks` per unit."""
    is_open, head = np.isfinite(traffic.costs), streets.head
    is_split = np.full(streets.junction_count, bool(traffic.turn or traffic.waits.any()))
    is_split[head[[arc for arcs in traffic.banned for arc in arcs[:-1]]]] = True
    # Vertices are numbered junction by junction, since junctions are in the map's order.
    states = np.where(is_split[head], np.arange(len(head)) + 1, 0)
    exits = np.unique(head * (len(head) + 1) + states, return_inverse=True)[1]
    leaving = arcs_by_tail(streets, is_open)
    moves = _free_moves(streets, leaving, is_split, exits)
    moves = _obey(moves, traffic.banned, streets, leaving, exits)
    moves["delay"] = np.rint(ticks * _delays(streets, traffic, moves))

    is_main = _largest_component(moves, _count(moves, exits))
    is_usable = np.zeros(len(exits), np.bool_)
    is_usable[moves["arc"][is_main[moves["source"]] & is_main[moves["target"]]]] = True
    # A way may begin or end in a state that no round trip has, so it is arcs that are left out.
    moves = moves[is_usable[moves["arc"]] & (is_usable[moves["after"]] | (moves["after"] == NONE))]
    exits[~is_usable] = NONE
    is_local = traffic.is_local[moves["arc"]]
    if is_local.any():
        moves = _without_through_traffic(moves, is_local, len(is_main))
    return Graph(moves, exits, bool(is_split.any() or is_local.any()))


def _count(moves: Records, exits: Ints) -> int:
    return int(max(exits.max(), moves["target"].max(initial=0), moves["source"].max(initial=0))) + 1


def _free_moves(streets: Streets, leaving: Lists, is_split: Flags, exits: Ints) -> Records:
    head = streets.head
    arriving = leaving.items[is_split[head[leaving.items]]]
    askers, turned_into = leaving.pairs(head[arriving])
    plain = leaving.items[~is_split[streets.tail[leaving.items]]]
    moves = np.zeros(len(askers) + len(plain), MOVE)
    moves["arc"] = np.concatenate((turned_into, plain))
    moves["after"] = np.concatenate((arriving[askers], np.full(len(plain), NONE)))
    moves["source"] = exits[np.concatenate((arriving[askers], plain ^ 1))]
    moves["target"] = exits[moves["arc"]]
    return moves


def _obey(
    moves: Records, banned: set[Arcs], streets: Streets, leaving: Lists, exits: Ints
) -> Records:
    """Redo the moves from every beginning of a ban, as Aho and Corasick match many words."""
    beginnings = sorted({arcs[:size] for arcs in banned for size in range(1, len(arcs))})
    spare = _count(moves, exits)
    vertices = {
        arcs: exits[arcs[0]] if len(arcs) == 1 else spare + number
        for number, arcs in enumerate(beginnings)
    }
    redone = []
    for driven, source in vertices.items():
        for arc in leaving.of(streets.head_of(driven[-1])):
            endings = [(*driven[skip:], arc) for skip in range(len(driven))]
            if banned.isdisjoint(endings):
                target = next((vertices[each] for each in endings if each in vertices), exits[arc])
                redone.append((source, target, arc, driven[-1], 0))
    is_redone = np.isin(moves["after"], [arcs[0] for arcs in beginnings])
    return np.concatenate((moves[~is_redone], np.array(redone, MOVE)))


def _delays(streets: Streets, traffic: Traffic, moves: Records) -> Floats:
    if not (traffic.turn or traffic.waits.any()):
        return np.zeros(len(moves))
    arc, after = moves["arc"], moves["after"]
    first = end_corners(streets.start)
    second = first + np.tile((1, -1), len(first) // 2)
    headings = xyz(streets.corners[second]) - xyz(streets.corners[first])
    headings /= np.maximum(np.linalg.norm(headings, axis=1, keepdims=True), 1e-12)
    cosines = -np.einsum("ij,ij->i", headings[after ^ 1], headings[arc])
    right_angles = np.arccos(np.clip(cosines, -1.0, 1.0)) / (np.pi / 2)
    is_fork = np.bincount(streets.tail)[streets.tail[arc]] > 2  # a mere bend is part of the road
    turns = traffic.turn * np.minimum(right_angles**2, _SHARPEST) * is_fork
    return traffic.waits[after] + np.where(arc == after ^ 1, traffic.u_turn, turns)


def _largest_component(moves: Records, count: int) -> Flags:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    sources, targets = moves["source"], moves["target"]
    links = csr_array((np.ones(len(moves), np.bool_), (sources, targets)), (count, count))
    labels = connected_components(links, connection="strong")[1]
    inside = labels[sources][labels[sources] == labels[targets]]
    return labels == np.bincount(inside, minlength=1).argmax()


def _without_through_traffic(moves: Records, is_local: Flags, count: int) -> Records:
    """Let a way use local roads, and what lies behind them, only as it begins and as it ends.

    The vertices out there get twins, for ways that are ending. From those, none leads back.
    """
    is_core = _largest_component(moves[~is_local], count)
    from_core, is_outward = is_core[moves["source"]], is_local | ~is_core[moves["target"]]
    if (is_outward | ~from_core).all():  # there is no public network to keep to
        return moves
    ending = moves[is_outward]
    ending["source"] += count * ~from_core[is_outward]
    ending["target"] += count
    return np.concatenate((moves[~(from_core & is_outward)], ending))
