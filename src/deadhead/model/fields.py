"""The optional columns of the requests and the fleet, each declared once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

NONE = -1


class Field(NamedTuple):
    default: float | str  # a value, or the name of an earlier field to take it from
    dtype: DTypeLike = np.float64
    is_ceiling: bool = False  # a value may pass it by rounding
    is_limit: bool = True  # whether, once given, it rules any plan out


REQUEST_FIELDS = {
    "ready": Field(0.0),
    "pickup_by": Field(np.inf, is_ceiling=True),
    "dropoff_from": Field(0.0),
    "due": Field(np.inf, is_ceiling=True),
    "service": Field(0.0),
    "dropoff_service": Field("service"),
    "weight": Field(0.0),
    "value": Field(1.0, is_limit=False),
    "needs": Field(0, np.int32),  # a column of `Problem.qualified`; 0 is no needs
    "vehicle": Field(NONE, np.int32),  # the one that it is pinned to
}
VEHICLE_FIELDS = {
    "shift_start": Field(0.0),
    "shift_end": Field(np.inf, is_ceiling=True),
    "break_length": Field(0.0),
    "break_from": Field(0.0, is_limit=False),
    "break_by": Field(np.inf, is_ceiling=True, is_limit=False),
    "payload": Field(np.inf, is_ceiling=True),
    "range": Field(np.inf, is_ceiling=True),
    "loaded_range": Field("range"),
    "charge": Field("range"),
    "recharge": Field(0.0),
    "max_requests": Field(np.inf),
    "fixed_cost": Field(0.0, is_limit=False),
    "distance_cost": Field(0.0, is_limit=False),
    "skills": Field(0, np.int32, is_limit=False),  # a row of `Problem.qualified`
    "returns": Field(False, np.bool_),  # whether a route goes on from its last drop-off to `end`
}
