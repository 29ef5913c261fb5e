"""The problem as algorithms see it: arrays, with no ids, files or units."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, record
from deadhead.model.fields import NONE, REQUEST_FIELDS, VEHICLE_FIELDS, Field
from deadhead.space.distance import Space, distances

REQUEST = record(
    **{name: each.dtype for name, each in REQUEST_FIELDS.items()},
    is_anchor=np.bool_,  # a pinned load of no length, which keeps a vehicle with a past in use
)
VEHICLE = record(
    pace=np.float64,  # time per unit of distance
    home=np.int32,  # this and `end` are sites
    end=np.int32,
    is_at_work=np.bool_,  # since before `break_from`, so that no late start spares it its break
    rush=np.float32,  # from 0 to 1: how far requests that are not known yet will need its hours
    **{name: each.dtype for name, each in VEHICLE_FIELDS.items()},
)


def make_requests(count: int, **given: ArrayLike) -> Records:
    """Return requests with these fields. What is missing or NaN gets its default."""
    return _filled(np.zeros(count, REQUEST), REQUEST_FIELDS, given)


def make_fleet(
    pace: Floats, home: ArrayLike = NONE, end: ArrayLike = NONE, **given: ArrayLike
) -> Records:
    """As `make_requests`. With NONE, a vehicle's home is its start, and it has no other end."""
    fleet = _filled(np.zeros(len(pace), VEHICLE), VEHICLE_FIELDS, given)
    has_end = np.not_equal(end, NONE)
    fleet["pace"] = pace
    fleet["home"] = np.where(np.equal(home, NONE), np.arange(len(pace)), home)
    fleet["end"] = np.where(has_end, end, fleet["home"])
    fleet["returns"] |= np.isfinite(fleet["range"]) | has_end
    return fleet


def _filled(table: Records, fields: Mapping[str, Field], given: Mapping[str, ArrayLike]) -> Records:
    if strangers := given.keys() - fields.keys():
        raise TypeError(f"no such fields: {sorted(strangers)}")
    for name, each in fields.items():
        default = _default(table, each)
        table[name] = (
            np.where(np.isnan(given[name]), default, given[name]) if name in given else default
        )
    return table


def _default(table: Records, each: Field) -> Floats | float:
    return table[each.default] if isinstance(each.default, str) else each.default


@dataclass(frozen=True, eq=False)
class Problem:
    """n requests and k vehicles, in a space whose points are n pickups, n drop-offs and the sites.

    So request r runs from point r to point n + r, and site s is point 2n + s. The first k sites
    are the depots, where the vehicles start. Any others are homes, ends and chargers.
    """

    space: Space
    requests: Records
    fleet: Records
    chargers: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # sites
    # Whether each set of skills meets each set of needs.
    qualified: Flags = field(default_factory=lambda: np.ones((1, 1), np.bool_))

    @property
    def request_count(self) -> int:
        return len(self.requests)

    @property
    def vehicle_count(self) -> int:
        return len(self.fleet)

    @property
    def pickups(self) -> Ints:
        return np.arange(self.request_count)

    @property
    def dropoffs(self) -> Ints:
        return self.request_count + self.pickups

    @property
    def depots(self) -> Ints:
        return self.points_of(np.arange(self.vehicle_count))

    @property
    def homes(self) -> Ints:
        return self.points_of(self.fleet["home"])

    @property
    def ends(self) -> Ints:
        """Where each vehicle finishes, if it returns."""
        return self.points_of(self.fleet["end"])

    def points_of(self, sites: Ints) -> Ints:
        return 2 * self.request_count + sites.astype(np.int64)

    @cached_property
    def pace(self) -> Floats:
        return np.ascontiguousarray(self.fleet["pace"])

    @cached_property
    def loaded(self) -> Floats:
        """Each request's distance from pickup to drop-off."""
        return distances(self.space, self.pickups, self.dropoffs)

    @property
    def handling(self) -> Floats:
        """Each request's service at both ends together."""
        return self.requests["service"] + self.requests["dropoff_service"]

    @cached_property
    def typical_work(self) -> float:
        """The mean time of a load and its service, at the usual pace."""
        is_real = ~self.requests["is_anchor"] & (self.loaded < self.space.no_way)
        work = self.loaded[is_real] * np.median(self.pace) + self.handling[is_real]
        return float(work.mean()) if len(work) else 0.0

    @cached_property
    def limits(self) -> frozenset[str]:
        """The limits that some request or vehicle has. With none, this is the paper's problem."""
        fleet = self.fleet
        has = {
            name: (table[name] != _default(table, each)).any()
            for table, fields in ((self.requests, REQUEST_FIELDS), (fleet, VEHICLE_FIELDS))
            for name, each in fields.items()
            if each.is_limit
        }
        has["end"] = (fleet["returns"] & (fleet["end"] != np.arange(len(fleet)))).any()
        return frozenset(name for name, is_given in has.items() if is_given)

    @property
    def is_free(self) -> bool:
        """Whether any vehicle can serve any requests, in any order."""
        return not (self.limits or self.space.has_gaps)

    def has_short_loads(self, total_time: float) -> bool:
        """Tell whether a plan of this much travel is more like a tour of stops than of loads."""
        return bool(2 * self.loaded.sum() * self.pace.min() < total_time)

    def take(self, requests: Ints) -> "Problem":
        """Return the problem of these requests, numbered from 0."""
        sites = np.arange(2 * self.request_count, len(self.space.points))
        points = np.concatenate((requests, self.dropoffs[requests], sites))
        return replace(self, space=self.space.take(points), requests=self.requests[requests])

    def without_limits(self) -> "Problem":
        """Return the paper's problem: only the loads, the depots and the speeds."""
        space, count = self.space, 2 * self.request_count + self.vehicle_count
        if len(space.points) > count:
            space = space.take(np.arange(count))
        elif not self.limits:
            return self
        requests = make_requests(self.request_count, value=self.requests["value"])
        costs = {name: self.fleet[name] for name in ("fixed_cost", "distance_cost")}
        return Problem(space, requests, make_fleet(self.pace, **costs))
