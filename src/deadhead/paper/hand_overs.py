"""Schedules in which a package passes between drones, and Algorithm 1, which undoes that."""

import copy
import math
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from deadhead.errors import InputError
from deadhead.paper.arguments import numbers, read_distances, read_speeds

_ROUNDING = 1e-9

Place = Any  # a pair of coordinates, or a row of the distance table


class Carry(NamedTuple):
    """A drone picks a package up at `origin` at `time`, and flies it straight to `target`."""

    drone: int
    package: int
    origin: Place
    target: Place
    time: float


class HandOverSchedule:
    """A schedule in which a package may be put down on the way, for any drone to take on.

    Args:
        packages: Each package's pickup and drop-off.
        depots: Where each drone is at time 0.
        speeds: Each drone's speed.
        carries: In any order, a `Carry` or a plain tuple for each stretch that is flown loaded.
            Drones and packages are numbered from 0.
        distances: A symmetric table. With it a place is a row number; without, an (x, y) pair.

    Raises:
        InputError: If an argument is malformed. A schedule that merely can't be flown is
            accepted, and `faults` says why.
    """

    def __init__(
        self,
        packages: Iterable[Sequence[Place]],
        depots: Iterable[Place],
        speeds: ArrayLike,
        carries: Iterable[Sequence[Any]],
        *,
        distances: ArrayLike | None = None,
    ) -> None:
        self._table = None if distances is None else read_distances(distances)
        self._speeds = read_speeds(speeds).tolist()
        self._depots = [self._read_place(*depot) for depot in _named("depots", depots)]
        if len(self._depots) != len(self._speeds):
            raise InputError(
                f"depots has {len(self._depots)} entries and speeds has {len(self._speeds)}. "
                "Give one of each for every drone."
            )
        self._packages = [
            [self._read_place(*end) for end in _named(name, ends, ("pickup", "dropoff"))]
            for name, ends in _named("packages", packages)
        ]
        self._carries = [self._read_carry(*carry) for carry in _named("carries", carries)]
        self._carries.sort(key=lambda carry: (carry.time, self._arrival(carry)))

    def __repr__(self) -> str:
        return f"<HandOverSchedule with cost={self.cost!r} and carries={self.carries!r}>"

    @property
    def carries(self) -> tuple[Carry, ...]:
        """The carries in order of time."""
        return tuple(self._carries)

    @property
    def cost(self) -> float:
        """The sum over the drones of when each finishes. So waiting counts."""
        return math.fsum({carry.drone: self._arrival(carry) for carry in self._carries}.values())

    def faults(self) -> list[str]:
        """Say what is impossible or left undone. An empty list means that the schedule is valid."""
        return [*self._drone_faults(), *self._package_faults()]

    def without_hand_overs(self) -> "HandOverSchedule":
        """Apply Algorithm 1: the fastest drone that touches a package takes it all the way.

        In a metric space the result costs at most three times as much.

        Raises:
            InputError: If this schedule has faults.
        """
        if faults := self.faults():
            raise InputError(f"Only a valid schedule can be converted. {faults[0]}")
        free = [(depot, 0.0) for depot in self._depots]
        direct: dict[int, Carry] = {}
        for drone, package, *_ in sorted(
            self._carries, key=lambda carry: (-self._speeds[carry.drone], carry.drone)
        ):
            if package not in direct:
                (place, time), (pickup, dropoff) = free[drone], self._packages[package]
                time += self._distance(place, pickup) / self._speeds[drone]
                direct[package] = Carry(drone, package, pickup, dropoff, time)
                free[drone] = dropoff, self._arrival(direct[package])
        schedule = copy.copy(self)
        schedule._carries = sorted(direct.values(), key=lambda carry: carry.time)
        return schedule

    def _drone_faults(self) -> Iterator[str]:
        free = [(depot, 0.0) for depot in self._depots]
        for carry in self._carries:
            place, time = free[carry.drone]
            time += self._distance(place, carry.origin) / self._speeds[carry.drone]
            if carry.time < time * (1.0 - _ROUNDING):
                yield f"{_describe(carry)}, but can't be there and free before {time:.10g}."
            free[carry.drone] = carry.target, self._arrival(carry)

    def _package_faults(self) -> Iterator[str]:
        left: dict[int, tuple[Place, float]] = {}
        for carry in self._carries:
            place, time = left.get(carry.package, (self._packages[carry.package][0], 0.0))
            if not self._coincide(place, carry.origin, carry.package):
                yield f"{_describe(carry)}, but the package is at {place}."
            elif carry.time < time * (1.0 - _ROUNDING):
                yield f"{_describe(carry)}, but the package only arrives at {time:.10g}."
            left[carry.package] = carry.target, self._arrival(carry)
        for package, (_, dropoff) in enumerate(self._packages):
            if package not in left:
                yield f"Package {package} is never picked up."
            elif not self._coincide(left[package][0], dropoff, package):
                yield f"Package {package} ends at {left[package][0]}, not at {dropoff}."

    def _arrival(self, carry: Carry) -> float:
        return carry.time + self._distance(carry.origin, carry.target) / self._speeds[carry.drone]

    def _distance(self, one: Place, other: Place) -> float:
        return math.dist(one, other) if self._table is None else float(self._table[one, other])

    def _coincide(self, one: Place, other: Place, package: int) -> bool:
        return self._distance(one, other) <= _ROUNDING * self._distance(*self._packages[package])

    def _read_place(self, name: str, place: Any) -> Place:
        if self._table is not None:
            return _read_index(name, place, len(self._table), "rows of distances")
        xy = numbers(name, place)
        if xy.shape != (2,):
            raise InputError(f"{name} must be an (x, y) pair, not {place!r}.")
        return tuple(xy.tolist())

    def _read_carry(self, name: str, carry: Any) -> Carry:
        drone, package, origin, target, (time_name, time) = _named(name, carry, Carry._fields)
        if np.ndim(numbers(time_name, time)) or float(time) < 0:
            raise InputError(f"{time_name} must be one number, 0 or more, not {time!r}.")
        return Carry(
            _read_index(*drone, len(self._speeds), "drones"),
            _read_index(*package, len(self._packages), "packages"),
            self._read_place(*origin),
            self._read_place(*target),
            float(time),
        )


def _named(name: str, values: Any, fields: Sequence[str] = ()) -> list[tuple[str, Any]]:
    """Pair each entry of a list, or each field of a tuple, with its name in messages."""
    entries = list(values) if np.iterable(values) else None
    if entries is None or (fields and len(entries) != len(fields)):
        shape = f"({', '.join(fields)})" if fields else "a list"
        raise InputError(f"{name} must be {shape}, not {values!r}.")
    return [
        (f"{name}.{fields[index]}" if fields else f"{name}[{index}]", entry)
        for index, entry in enumerate(entries)
    ]


def _read_index(name: str, index: Any, count: int, things: str) -> int:
    if isinstance(index, bool) or not isinstance(index, Integral) or not 0 <= int(index) < count:
        raise InputError(f"{name} must number one of the {count} {things}, from 0, not {index!r}.")
    return int(index)


def _describe(carry: Carry) -> str:
    return (
        f"Drone {carry.drone} picks up package {carry.package} at {carry.origin} "
        f"at time {carry.time:.10g}"
    )
