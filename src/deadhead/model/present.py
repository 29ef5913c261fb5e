"""What a day in progress adds to the tables: the time, the loads' status, and what was seen."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Ints

# Where a stop is: a place's name, or two coordinates. None stands for the vehicle's home.
Spot = str | tuple[float, float] | None

# A request's status. An empty cell says nothing, so the earlier plan is believed.
UNSTATED, OPEN, ABOARD, DONE, CANCELLED = range(5)
# The causes of requests that are listed although nobody waits for them.
SETTLED = {DONE: "done", CANCELLED: "cancelled"}
GONE = "vehicle_gone"  # the cause of one whose vehicle has left the fleet

# A vehicle's "current" place and "charge" are the fleet table's. "reckoned" is a charge that was
# worked out, and "rested" the length of a break that it took by standing idle. A request's
# "carrier" is the vehicle that has it aboard and can't deliver it.
Matter = Literal["current", "charge", "reckoned", "rested", "carrier", "inflow"]
INFLOW: tuple[str, Matter] = ("", "inflow")  # of the whole fleet: see `replanning.inflow`


def as_keys(spots: Floats) -> NDArray[np.complex128]:
    """Return one number for each row of one or two coordinates, to sort and to compare by."""
    return spots[:, 0] + 1j * spots[:, -1]


class Sighting(NamedTuple):
    """Plans keep these, to tell news in a table from a cell that nobody has touched since."""

    value: Any
    since: float


Sightings = dict[tuple[str, Matter], Sighting]  # by the id of a vehicle or a request


@dataclass(frozen=True, eq=False)
class Present:
    now: float
    status: Ints  # of each request
    strangers: dict[int, str]  # by request: the vehicle that it names, if that is not in the fleet
    is_stated: bool = True  # or else `now` is only what the plan under check says of itself
