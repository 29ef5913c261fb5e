"""The earliest and latest that any plan could serve each request."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats
from deadhead.model.problem import Problem
from deadhead.model.rounding import loosened
from deadhead.planner.bounds.fleet import ROUNDING

_CLASSES = 4  # of speed, each of which costs a pass of its own


class Times(NamedTuple):
    first_start: Floats  # of loading
    last_start: Floats
    first_finish: Floats  # of unloading


def extreme_times(
    problem: Problem, pace: Floats | float, fleet_hours: tuple[float, float]
) -> Times:
    """Return them for vehicles that are no faster than `pace`, and work within these hours."""
    requests = problem.requests
    ride = (requests["service"] + problem.loaded * pace) * (1 - ROUNDING)
    last_unloading = loosened(fleet_hours[1]) - requests["dropoff_service"]
    last_unloading = np.minimum(last_unloading, loosened(requests["due"]))
    last_start = np.minimum(loosened(requests["pickup_by"]), last_unloading - ride)
    first_start = np.maximum(requests["ready"], fleet_hours[0])
    finish = np.maximum(first_start + ride, requests["dropoff_from"]) + requests["dropoff_service"]
    return Times(
        first_start, last_start + ROUNDING * np.abs(last_start), finish - ROUNDING * np.abs(finish)
    )


def hours(problem: Problem, vehicles: slice | np.ndarray = slice(None)) -> tuple[float, float]:
    fleet = problem.fleet[vehicles]
    return float(fleet["shift_start"].min()), float(fleet["shift_end"].max())


def rounded_down(rates: Floats) -> Floats:
    """Round each down to one of a few of them."""
    leaders = np.unique(rates)
    if len(leaders) > _CLASSES:
        leaders = np.unique(np.quantile(rates, np.arange(_CLASSES) / _CLASSES, method="lower"))
    return leaders[np.searchsorted(leaders, rates, side="right") - 1]
