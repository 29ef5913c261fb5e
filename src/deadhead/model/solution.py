"""What a planning method returns."""

from dataclasses import dataclass, field
from enum import Enum

from deadhead.model.routes import Routes


class Obstacle(Enum):
    """Why a request is left out. `Refusal.needs` and `Refusal.has` give the numbers."""

    UNREACHABLE = "unreachable"  # infinite if the load itself has no way; else it is the depots
    TOO_HEAVY = "too_heavy"  # its weight; the largest payload
    OUT_OF_RANGE = "out_of_range"  # the round trip of the vehicle that comes closest; its range
    TOO_LATE = "too_late"  # the earliest possible arrival at the drop-off; its `due`
    SHIFT_TOO_SHORT = "shift_too_short"  # when the closest vehicle would finish; its shift's end
    NO_ROOM = "no_room"  # its time alone; how many vehicles could serve it, or 0 if uncounted
    NO_TIME = "no_time"  # as NO_ROOM, but planning was stopped before every place was tried


@dataclass(frozen=True)
class Refusal:
    """The obstacles are tried in order, each among the vehicles that passed the earlier ones."""

    obstacle: Obstacle
    needs: float = 0.0
    has: float = 0.0


@dataclass(frozen=True)
class Solution:
    routes: Routes
    refusals: dict[int, Refusal] = field(default_factory=dict)  # by request
    # No plan that serves the same requests has less total time, less empty time, an earlier finish.
    lower_bound: float | None = None
    empty_bound: float | None = None
    finish_bound: float | None = None
    factor: float | None = None  # the approximation factor that is proven for this very plan
    dual_value: float | None = None  # of the primal-dual step, where the method is built on it
