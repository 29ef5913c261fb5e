"""What a planning method returns."""

from dataclasses import dataclass, field
from enum import IntEnum, auto

from deadhead.model.routes import Routes


class Obstacle(IntEnum):
    """Why a request is left out. `Refusal.needs` and `Refusal.has` give the numbers.

    They are tried in this order, each among the vehicles that passed the earlier ones.
    """

    IN_ZONE = auto()  # this and the next are set aside before any method runs
    OFF_ROAD = auto()
    OFF_DUTY = auto()  # likewise: in a re-plan, no vehicle that it may have can work any more
    UNREACHABLE = auto()  # infinite if the load itself has no way; else it is the depots
    NO_SKILL = auto()
    TOO_HEAVY = auto()  # its weight; the largest payload
    TAKES_NONE = auto()  # `max_requests` is 0
    OUT_OF_RANGE = auto()  # the drain on the vehicle that comes closest; its range
    PICKUP_TOO_LATE = auto()  # the earliest possible loading; its `pickup_by`
    TOO_LATE = auto()  # the earliest possible arrival at the drop-off; its `due`
    SHIFT_TOO_SHORT = auto()  # when the closest vehicle would finish; its shift's end
    RECHARGING = auto()  # no way to it and on to the end has the charge, or is in time
    BREAK = auto()  # only a vehicle that missed its break would be in time
    NO_ROOM = auto()  # its time alone; how many vehicles could serve it, or 0 if uncounted
    NO_TIME = auto()  # as NO_ROOM, but planning stopped early. Its time is NaN if it is untried

    @property
    def cause(self) -> str:
        """The word for it in a plan."""
        return _COUNTS_AS.get(self, self).name.lower()


_COUNTS_AS = {
    Obstacle.OFF_DUTY: Obstacle.SHIFT_TOO_SHORT,
    Obstacle.TAKES_NONE: Obstacle.NO_ROOM,
    Obstacle.PICKUP_TOO_LATE: Obstacle.TOO_LATE,
    Obstacle.RECHARGING: Obstacle.OUT_OF_RANGE,
    Obstacle.BREAK: Obstacle.SHIFT_TOO_SHORT,
}


@dataclass(frozen=True)
class Refusal:
    obstacle: Obstacle
    needs: float = 0.0
    has: float = 0.0


@dataclass(frozen=True)
class Solution:
    routes: Routes
    refusals: dict[int, Refusal] = field(default_factory=dict)  # by request
    # No plan that serves the same requests does better than any of these.
    lower_bound: float | None = None
    empty_bound: float | None = None
    finish_bound: float | None = None
    cost_bound: float | None = None
    vehicles_bound: int | None = None
    factor: float | None = None  # the approximation factor that is proven for this very plan
    dual_value: float | None = None  # of the primal-dual step, where the method is built on it
