"""What it takes of a fleet to cover a distance: time, work, vehicles and money."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.rounding import LAST_BITS, loosened

ROUNDING = LAST_BITS  # what a bound gives up, of the sizes of all terms, which may nearly cancel
_STEPS = 80  # of a search along a line, which then has met the last bit


class Demand(NamedTuple):
    """Any plan covers at least `travel`, plus the `end_legs` of each vehicle that it uses."""

    travel: float
    end_legs: Floats
    vehicles: int = 0  # the fewest that it can use, if that is known


def capacities(problem: Problem, horizon: float = np.inf) -> Floats:
    """Return the farthest that each vehicle can travel in its shift, and by the horizon."""
    fleet, requests = problem.fleet, problem.requests
    last_unloading = (loosened(requests["due"]) + requests["dropoff_service"]).max()
    end = np.minimum(
        loosened(fleet["shift_end"]), np.where(fleet["returns"], np.inf, last_unloading)
    )
    hours = np.maximum(np.minimum(end, horizon) - fleet["shift_start"], 0.0)
    return np.minimum(hours / problem.pace, (hours + fleet["recharge"]) / _lasting_pace(problem))


def _lasting_pace(problem: Problem) -> Floats:
    """Return the time per unit of distance with recharging, which all but the last charge need."""
    fleet = problem.fleet
    # A load that lengthens the range, if a table claims that, lengthens it at most to this.
    reach = loosened(np.maximum(fleet["range"], fleet["loaded_range"]))
    return problem.pace + fleet["recharge"] / np.maximum(reach, np.finfo(np.float32).tiny)


def _with_service(problem: Problem, demand: Demand) -> float:
    """Add the distance that is lost to standing."""
    return demand.travel + float(problem.handling.sum()) / float(_lasting_pace(problem).max())


def _least_peak(
    problem: Problem, demand: Demand, reach: Callable[[float], Floats], latest_start: float
) -> float:
    """Return a peak up to which the vehicles' `reach` can't meet the demand, by bisection."""
    travel, slowest = _with_service(problem, demand), float(_lasting_pace(problem).max())
    low, high = 0.0, latest_start + (travel + demand.end_legs.max()) * slowest
    for _ in range(_STEPS):
        middle = (low + high) / 2
        is_too_low = np.maximum(reach(middle) - demand.end_legs, 0.0).sum() < travel
        low, high = (middle, high) if is_too_low else (low, middle)
    return max(float(low), 0.0) * (1 - ROUNDING)


def earliest_finish(problem: Problem, demand: Demand) -> float:
    latest_start = float(problem.fleet["shift_start"].max())
    return _least_peak(problem, demand, lambda time: capacities(problem, time), latest_start)


def least_peak_work(problem: Problem, demand: Demand) -> float:
    most = capacities(problem)
    return _least_peak(problem, demand, lambda work: np.minimum(most, work / problem.pace), 0.0)


def fewest_vehicles(problem: Problem, demand: Demand) -> float:
    pins, travel = problem.requests["vehicle"], _with_service(problem, demand)
    return max(
        _fewest_to_cover(capacities(problem) - demand.end_legs, travel),
        _fewest_to_cover(np.floor(problem.fleet["max_requests"]), problem.request_count),
        len(np.unique(pins[pins != NONE])),
        _most_at_once(problem),
        demand.vehicles,
    )


def _fewest_to_cover(shares: Floats, whole: float) -> int:
    largest = np.cumsum(np.sort(np.maximum(shares, 0.0))[::-1])
    return min(1 + int(np.searchsorted(largest, whole * (1 - 1e3 * ROUNDING))), len(shares))


def _most_at_once(problem: Problem) -> int:
    """Count the requests that are surely under way at one moment, even at the top speed."""
    requests = problem.requests
    ride = requests["service"] + problem.loaded * problem.pace.min()
    begun = np.minimum(loosened(requests["pickup_by"]), loosened(requests["due"]) - ride)
    done = np.maximum(requests["ready"] + ride, requests["dropoff_from"])
    done = (done + requests["dropoff_service"]) * (1 - ROUNDING)
    begun, done = np.sort(begun[begun < done]), np.sort(done[begun < done])
    under_way = np.arange(1, len(begun) + 1) - np.searchsorted(done, begun, side="right")
    return int(under_way.max(initial=0))


def least_cost(problem: Problem, demand: Demand) -> float:
    """Charge all distance at one rate, and refund what each cheaper vehicle could save at most."""
    fixed, own_rate = problem.fleet["fixed_cost"], problem.fleet["distance_cost"]
    most, fewest = capacities(problem), int(fewest_vehicles(problem, demand))

    def at_rate(rate: float) -> float:
        refunds = np.where(own_rate < rate, most, 0.0) * np.maximum(rate - own_rate, 0.0)
        terms = np.sort(fixed + rate * demand.end_legs - refunds)
        terms = terms[: max(fewest, int(np.searchsorted(terms, 0.0)))]
        size = abs(rate * demand.travel) + np.abs(terms).sum()
        return float(rate * demand.travel + terms.sum() - ROUNDING * size)

    # No higher rate can pay: each vehicle then covers its costs, or one saves without limit.
    low, high = 0.0, float((own_rate + fixed / np.where(most > 0, most, np.inf)).max())
    high = float(own_rate.min(where=np.isinf(most), initial=high))
    for _ in range(_STEPS):  # the bound is concave in the rate
        left, right = low + (high - low) / 3, high - (high - low) / 3
        low, high = (left, high) if at_rate(left) < at_rate(right) else (low, right)
    return max(at_rate(high), 0.0)
