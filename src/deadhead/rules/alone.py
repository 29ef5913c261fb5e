"""The terms in which each rule says why a vehicle can't serve a request even with no other work."""

from typing import NamedTuple

from deadhead.kernels.jit import inline
from deadhead.model.solution import Obstacle

PASSED = int(Obstacle.NO_ROOM)


class Trip(NamedTuple):
    """The least that a vehicle travels empty for one request."""

    outward: float  # from its start to the pickup
    homeward: float  # from the drop-off to its end
    from_charger: float  # to the pickup from any place where it can recharge
    to_charger: float  # from the drop-off to any such place, or to its end


class Finding(NamedTuple):
    """The first obstacle that a vehicle meets, or PASSED, with the numbers of a `Refusal`."""

    obstacle: int
    needs: float
    has: float


@inline
def passed() -> Finding:
    return Finding(PASSED, 0.0, 0.0)


@inline
def first_of(one: Finding, other: Finding) -> Finding:
    return one if one.obstacle <= other.obstacle else other
