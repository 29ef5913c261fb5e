"""The few legs into each node of a route that are worth trying."""

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Ints, Records
from deadhead.model.fields import NONE
from deadhead.planner.search.tours.ring import AVERAGED, ONE_WAY
from deadhead.run import Run
from deadhead.space.distance import Space, distances
from deadhead.space.neighbours import adjoining, nearest, scatter_crowds
from deadhead.space.priced import PricedTargets

_WIDTH, _ONE_WAY_WIDTH = 8, 12
_CHEAPEST, _ONE_WAY_CHEAPEST = 5, 8  # of those, by true distance; the others come from the sketch


def legs(space: Space, nodes: Records, origins: Ints, targets: Ints, measure: int) -> Floats:
    """As the ring's `leg`, for arrays."""
    if measure == AVERAGED:
        there = legs(space, nodes, origins, targets, ONE_WAY)
        return (there + legs(space, nodes, targets, origins, ONE_WAY)) / 2
    tails, heads = nodes["tail"][origins], nodes["head"][targets]
    lengths = distances(space, tails.clip(0), heads.clip(0))
    return np.where((tails == NONE) | (heads == NONE), 0.0, lengths)


def find_candidates(
    space: Space, nodes: Records, measure: int, run: Run, random: np.random.Generator
) -> tuple[NDArray[np.int32], Floats]:
    """Return a ring's `near` and `near_legs`, or raise `OutOfTime`. The last node ends a route."""
    is_open = nodes["head"][-1] == NONE
    placed = nodes[:-1] if is_open else nodes
    heads, tails = placed["head"].astype(np.int64), placed["tail"].astype(np.int64)
    if measure == ONE_WAY:
        tails = tails[: len(nodes) - 1]  # no leg leaves the end
        width, pairs = _ONE_WAY_WIDTH, _one_way_pairs(space, heads, tails, run, random)
    else:
        width, pairs = _WIDTH, _two_way_pairs(space, heads, tails, run, random)
        if is_open:  # any node may be the last, for nothing
            pairs.append(_pairs_of(np.full((len(placed), 1), len(placed))))
    origins, targets = np.hstack(pairs)
    is_leg = (origins != targets) & (origins != NONE)
    targets, origins = np.divmod(np.unique((targets * len(nodes) + origins)[is_leg]), len(nodes))
    lengths = legs(space, nodes, origins, targets, measure)
    order = np.lexsort((lengths, targets))
    ranks = np.arange(len(order)) - np.searchsorted(targets, targets)
    order, ranks = order[ranks < width], ranks[ranks < width]
    near = np.full((len(nodes), width), NONE, np.int32)
    near_legs = np.full(near.shape, np.inf)
    near[targets[order], ranks], near_legs[targets[order], ranks] = origins[order], lengths[order]
    return near, near_legs


def _pairs_of(lists: NDArray[np.integer]) -> Ints:
    """Return a row of origins and one of targets, given a list of origins for each target."""
    return np.stack((lists.ravel(), np.arange(len(lists)).repeat(lists.shape[1])))


def _two_way_pairs(
    space: Space, heads: Ints, tails: Ints, run: Run, random: np.random.Generator
) -> list[Ints]:
    """The nearest nodes never lead out of a cluster, but those that adjoin on a map do."""
    cheapest = PricedTargets(space, tails).cheapest(
        np.zeros(len(tails)), heads, run, count=_CHEAPEST + 1, inbound=True, until=1.0
    )
    middles = scatter_crowds((space.sketch[heads] + space.sketch[tails]) / 2, random)
    return [_pairs_of(cheapest.targets), adjoining(middles)]


def _one_way_pairs(
    space: Space, heads: Ints, tails: Ints, run: Run, random: np.random.Generator
) -> list[Ints]:
    """A node that is dear to leave must be left all the same, so only a leg's excess counts."""
    onward = PricedTargets(space, heads).cheapest(
        np.zeros(len(heads)), tails, run, count=3, until=1.0
    )
    is_other = onward.targets != np.arange(len(tails))[:, None]
    least = onward.values.min(axis=1, where=is_other, initial=np.inf)
    least = np.where(least < space.no_way, least, 0.0)
    cheapest = PricedTargets(space, tails).cheapest(
        least.max() - least, heads, run, count=_ONE_WAY_CHEAPEST + 1, inbound=True, until=1.0
    )
    # Where many legs are equally long, all nodes would get the same list without these.
    spots = scatter_crowds(space.sketch[np.append(heads, tails)], random)
    count = _ONE_WAY_WIDTH - _ONE_WAY_CHEAPEST
    close = nearest(spots[len(heads) :], spots[: len(heads)], count, run, 1.0)
    return [_pairs_of(cheapest.targets), _pairs_of(close)]
