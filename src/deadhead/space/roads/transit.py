"""The part of the hierarchy that carries all shortest ways from some places to some others."""

import numpy as np

from deadhead.kernels.arrays import Ints
from deadhead.space.roads.hierarchy import IN, OUT
from deadhead.space.roads.labelling import with_higher
from deadhead.space.roads.network import Network
from deadhead.space.roads.paths import Atlas
from deadhead.space.roads.streets import NONE, Lists
from deadhead.space.ways import Transit


def map_order(network: Network, place_count: int) -> Ints:
    """Return the vertices with neighbours on the map side by side, which a cache likes."""
    junctions = np.zeros(len(network.hierarchy.start) // 2, np.int64)
    junctions[network.moves["target"]] = network.streets.head[network.moves["arc"]]
    return np.append(np.argsort(junctions, kind="stable"), len(junctions) + np.arange(place_count))


def make_transit(atlas: Atlas, order: Ints, origins: Ints, targets: Ints) -> Transit:
    """Origins climb to hubs, and targets lie below them. Vertices are numbered in this order."""
    hierarchy, ends = atlas.hierarchy, len(origins) + len(targets)
    count = len(hierarchy.start) // 2
    ramps_of = Lists(atlas.ramps.start, np.arange(len(atlas.ramps.ramps)))
    links_of = Lists(hierarchy.start, np.arange(len(hierarchy.links)))
    sides, reached = [], []
    for side, places, first in ((OUT, origins, 0), (IN, targets, len(origins))):
        askers, rows = ramps_of.pairs(2 * places + side)
        ramps = atlas.ramps.ramps[rows]
        reached.append(with_higher(hierarchy, ramps["vertex"], len(atlas.places), side, side))
        vertices = np.flatnonzero(reached[side][:count])
        lower, rows = links_of.pairs(2 * vertices + side)
        links = hierarchy.links[rows]
        lows = np.append(first + askers, ends + vertices[lower])
        highs = ends + np.append(ramps["vertex"], links["vertex"]).astype(np.int64)
        pair = (lows, highs) if side == OUT else (highs, lows)
        sides.append(np.stack((*pair, np.append(ramps["cost"], links["cost"]))))
    # A place's own vertex leads nowhere higher, so it is of use only if both sides reach it.
    is_kept = reached[OUT] | reached[IN]
    is_kept[count:] = (reached[OUT] & reached[IN])[count:]
    kept = np.append(np.arange(ends), ends + order[is_kept[order]])
    arcs, number = np.hstack(sides), np.full(ends + len(is_kept), NONE)
    number[kept] = np.arange(len(kept))
    tails, heads, costs = arcs[:, (number[arcs[:2]] != NONE).all(axis=0)]
    return Transit(len(kept), number[tails], number[heads], costs * atlas.labels.tick)
