"""Nearest neighbours when each target also has a price: the least distance plus price.

The search is exact over all targets, which is what makes a lower bound built on it true. It can be
held to the targets that an asker reaches in time.
"""

import math

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.run import Run
from deadhead.space.base import PLACE, Space
from deadhead.space.cells import Tree, build_tree, strip_order
from deadhead.space.price_tree import Askers, make_index, search_all
from deadhead.space.ways import Enquiry, Networked, Obstructed, Offers, Reach, TimedOffers

__all__ = ["Offers", "PricedTargets", "Reach", "TimedTargets"]

_LEAF_SIZE = 100  # a vectorised scan of so many costs as much as a few steps in the tree
_TIME_WEIGHT = 0.2  # of time against distance, in splitting a tree; at 1 a search takes half more
_UNLIMITED = np.zeros(0)


class PricedTargets:
    """An asker with stretch s pays `s * distance + price + (s - 1) * surcharge`, with s >= 1."""

    def __init__(self, space: Space, targets: Ints) -> None:
        self._space = space
        self._tree, self._points = _sorted(space, targets, space.points[targets])

    def cheapest(
        self,
        prices: Floats,
        askers: Ints,
        run: Run,
        *,
        count: int = 1,
        below: Floats | float = math.inf,
        stretch: Floats | None = None,
        surcharges: Floats | None = None,
        tolerance: float = 0.0,
        enough: Floats = _UNLIMITED,
        inbound: bool = False,
        until: float | None = None,
    ) -> Offers:
        """Find each asker's `count` cheapest targets with a value `below` the given one.

        No target that is left out is cheaper than the last value less `tolerance`, unless that
        value is at most the asker's `enough`, where its search may end. With `inbound` distances
        run from target to asker, which matters in a one-way table. Once the share `until` of the
        run is used up, `OutOfTime` is raised.
        """
        order = self._tree.order
        surcharges = np.zeros(len(order)) if surcharges is None else surcharges[order]
        offers = _no_offers(len(askers), count, below)
        stretch = np.ones(len(askers)) if stretch is None else stretch
        if isinstance(ways := self._space.ways, Networked):
            if until is not None:
                run.check(until)
            targets = self._points[PLACE].astype(np.int64)
            places = self._space.place_numbers(askers)
            enquiry = Enquiry(targets, prices[order], surcharges, places, stretch, inbound)
            ways.find_offers(enquiry, offers)
            return Offers(np.append(order, -1)[offers.targets], offers.values)

        index = make_index(self._tree, self._points, prices[order], surcharges, _UNLIMITED)
        everywhere = Reach(_UNLIMITED, np.zeros(0, np.int64))
        points = self._space.points.take(askers, axis=0)
        asking = Askers(points, stretch, float(tolerance), enough, inbound, everywhere)
        turns = strip_order(points[:, :3])
        if isinstance(ways := self._space.ways, Obstructed):
            targets = np.empty(len(order), np.int64)
            targets[order] = self._points[PLACE]
            places, rows = self._space.place_numbers(askers), turns[stretch[turns] == 1.0]
            ways.offer_bent_ways(targets, prices, places, rows, offers)
        search_all(self._space, index, asking, offers, turns, run, until)
        return offers


class TimedTargets:
    """Targets that count only within reach: the asker's `allowance` plus the target's `grace`.

    Both are times, as distances. From a vehicle that is free at 3 to a load that can wait until 8,
    they are -3 and 8. With `inbound`, distances run from target to asker.
    """

    def __init__(self, space: Space, targets: Ints, grace: Floats, inbound: bool = False) -> None:
        self._space, self._inbound = space, inbound
        if isinstance(ways := space.ways, Networked):
            self._network: TimedOffers = ways.timed_targets(
                space.place_numbers(targets), grace, inbound
            )
            return
        layout = _in_space_and_time(space.sketch[targets], grace)
        self._tree, self._points = _sorted(space, targets, layout)
        self._grace = grace[self._tree.order]

    def cheapest(
        self,
        prices: Floats,
        askers: Ints,
        reach: Reach,
        run: Run,
        *,
        count: int = 1,
        below: Floats | float = math.inf,
        until: float | None = None,
    ) -> Offers:
        """As for `PricedTargets`, but only each asker's first offer is sure to be the cheapest."""
        space, offers = self._space, _no_offers(len(askers), count, below)
        if space.is_network:
            if until is not None:
                run.check(until)
            self._network.find_offers(prices, space.place_numbers(askers), reach, offers)
            return offers
        order, points = self._tree.order, space.points[askers]
        index = make_index(
            self._tree, self._points, prices[order], np.zeros(len(order)), self._grace
        )
        asking = Askers(points, np.ones(len(askers)), 0.0, _UNLIMITED, self._inbound, reach)
        search_all(space, index, asking, offers, strip_order(points[:, :3]), run, until)
        return offers


def _sorted(space: Space, targets: Ints, layout: Floats) -> tuple[Tree, Floats]:
    """Return a tree that is split by the `layout`, and the targets' points in its order."""
    points = space.points[targets]
    tree = build_tree(layout, _LEAF_SIZE if space.follows_lines else len(points) + 1)
    if not space.follows_lines:  # one leaf, read in the order that the places are stored
        tree.order[:] = np.argsort(points[:, PLACE], kind="stable")
    return tree, np.ascontiguousarray(points[tree.order].T)


def _in_space_and_time(places: Floats, grace: Floats) -> Floats:
    """Return two axes of the ground and one of time. Only speed depends on how they are chosen."""
    places = places - places.mean(axis=0)
    ground = np.einsum(
        "ij,jk", places, np.linalg.eigh(np.einsum("ij,ik", places, places))[1][:, 1:]
    )
    finite = grace[np.isfinite(grace)]
    times = np.minimum(grace, finite.max()) if len(finite) else np.zeros(len(grace))
    return np.column_stack((ground, _TIME_WEIGHT * times))


def _no_offers(askers: int, count: int, below: Floats | float) -> Offers:
    offers = Offers(np.full((askers, count), -1), np.empty((askers, count)))
    offers.values.T[:] = below
    return offers
