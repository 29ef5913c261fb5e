"""What a kind of space answers if its legs bend: along roads, say, or round obstacles.

Such a space lies on the plane or the sphere, and has its own data in `Space.ways`. That is a named
tuple of what kernels read, so its type picks their code, and no other space compiles any of it.
What only Python needs is an attribute of a subclass, which kernels don't see.

To add a kind, give it a package here, and enter its tuple and its kernel in `distance._BETWEEN`.
"""

from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from deadhead.kernels.arrays import Floats, Ints


class Polylines(NamedTuple):
    """Line i runs through `corners[start[i]:start[i + 1]]`, in the tables' two coordinates."""

    start: Ints
    corners: Floats

    @classmethod
    def empty(cls, count: int) -> "Polylines":
        return cls(np.zeros(count + 1, np.int64), np.zeros((0, 2)))


@runtime_checkable
class Obstructed(Protocol):
    """Ways that are straight unless `distance.is_hidden` says otherwise."""

    def offer_bent_ways(
        self, targets: Ints, prices: Floats, askers: Ints, rows: Ints, offers: Any
    ) -> None:
        """For these rows of the askers, enter every hidden target that belongs in the offers."""


class Offers(NamedTuple):
    """For each asker, the cheapest targets in rising order of value; -1 where there are none."""

    targets: Ints
    values: Floats

    @property
    def pairs(self) -> tuple[Ints, Ints]:
        """The asker and the target of each offer."""
        askers, ranks = np.nonzero(self.targets >= 0)
        return askers, self.targets[askers, ranks]


class Enquiry(NamedTuple):
    """The arguments of `PricedTargets.cheapest`, with places for points."""

    targets: Ints
    prices: Floats
    surcharges: Floats
    askers: Ints
    stretch: Floats
    inbound: bool


class Reach(NamedTuple):
    """What holds for each asker of `TimedTargets`."""

    allowance: Floats
    barred: Ints  # a target that doesn't count, or -1


class TimedOffers(Protocol):
    def find_offers(self, prices: Floats, askers: Ints, reach: Reach, offers: Offers) -> None:
        """Enter targets that beat the values in `offers`, and the cheapest without fail."""


class Transit(NamedTuple):
    """A sparse graph. Its nodes are some origins, then some targets, then others to pass through.

    The shortest path from an origin to a target is as long as their distance.
    """

    node_count: int
    tails: Ints
    heads: Ints
    costs: Floats


@runtime_checkable
class Networked(Protocol):
    """Ways along a network. One distance is dear, but questions about many are cheap."""

    def transit(self, origins: Ints, targets: Ints) -> Transit:
        """No arc leads into an origin, or out of a target."""

    def find_offers(self, enquiry: Enquiry, offers: Offers) -> None:
        """Enter the targets that beat the values in `offers`."""

    def timed_targets(self, targets: Ints, grace: Floats, inbound: bool) -> TimedOffers:
        """See `TimedTargets`. Targets and askers are places."""


class Ways(Protocol):
    """The shortest ways between numbered places."""

    @property
    def has_shortcuts(self) -> bool:
        """See `Space.has_shortcuts`. A stop may turn where passing traffic can't."""

    @property
    def is_symmetric(self) -> bool: ...

    @property
    def follows_lines(self) -> bool:
        """See `Space.follows_lines`. Kernels read it from the class, so it is a constant there."""

    @property
    def place_count(self) -> int: ...

    def from_place(self, origin: int) -> Floats:
        """Return the distance from one place to every place."""

    def shapes(self, origins: Ints, targets: Ints) -> Polylines:
        """Return the corners that the way passes, from each of these places to its target."""
