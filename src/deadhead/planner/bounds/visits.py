"""What the visits to stations add, that a fleet's distance forces on it. It is cheap at any size.

A station is a depot, an end, a home or a charger, and a trip serves requests between two. Each trip
has a first pickup and a last drop-off of its own, and only so many of those lie near a station.
"""

import numpy as np

from deadhead.kernels.arrays import Floats
from deadhead.model.problem import Problem
from deadhead.model.rounding import loosened
from deadhead.planner.bounds.fleet import ROUNDING, capacities
from deadhead.planner.bounds.ledger import Ledger
from deadhead.rules import energy

_TRIES = 10  # of the price of a trip, and of the price of distance


def bound_by_visits(problem: Problem, ledger: Ledger, best_pace: Floats) -> float:
    """Return a bound on `total_time` for vehicles that all return, or raise `OutOfTime`."""
    visits = _Visits(problem, ledger, best_pace)
    # The best price is the detour of the last trip that is needed, whichever that is.
    ranks = np.unique(np.geomspace(1, len(visits.detours), _TRIES).astype(np.int64))
    prices = np.maximum(visits.detours[ranks - 1], 0.0)
    best = int(np.argmax([visits.bound(price) for price in prices]))
    nearby = prices[max(best - 1, 0) : best + 2]
    return max(map(visits.bound, [prices[best], *np.linspace(nearby[0], nearby[-1], _TRIES)]))


class _Visits:
    def __init__(self, problem: Problem, ledger: Ledger, best_pace: Floats) -> None:
        fleet, chargers = problem.fleet, problem.points_of(problem.chargers)
        places = np.stack((problem.depots, problem.ends, problem.homes))
        heights, inward, outward = ledger.stations(np.append(places, chargers))
        self.detours = np.sort(inward) + np.sort(outward)  # the least that one more trip adds
        own, of_chargers = heights[: places.size].reshape(3, -1), heights[places.size :]
        spread = np.maximum(own.max(axis=0), of_chargers.max(initial=-np.inf))
        spread -= np.minimum(own.min(axis=0), of_chargers.min(initial=np.inf))
        self._reach = loosened(np.maximum(fleet["range"], fleet["charge"])) + spread
        self._end_legs, self._pace, self._most = own[0] - own[1], problem.pace, capacities(problem)
        self._sag = energy.terms(problem)["weight_drain"]
        self._weighed = float(problem.loaded @ problem.requests["weight"])
        sizes = problem.loaded.sum() + np.abs(inward).sum() + np.abs(outward).sum()
        sizes += (problem.request_count + len(fleet)) * np.abs(heights).max()
        self._travel = float(problem.loaded.sum() + ledger.directly - ROUNDING * sizes)
        # The loads for which each vehicle is the fastest that might do.
        self._order = np.argsort(problem.pace, kind="stable")
        fastest = np.searchsorted(problem.pace[self._order], best_pace).clip(max=len(fleet) - 1)
        self._loads = np.bincount(fastest, problem.loaded, len(fleet))

    def bound(self, trip_price: float) -> float:
        """Each vehicle loses a share of its distance to its trips, and the rest must cover all."""
        lost = np.minimum(trip_price / np.maximum(self._reach, np.finfo(np.float32).tiny), 1.0)
        travel = self._travel - np.maximum(trip_price - self.detours, 0.0).sum()
        travel += (lost * self._sag).min() * self._weighed
        paces = np.unique(self._pace[lost < 1] / (1 - lost[lost < 1]))
        if not len(paces):
            return 0.0
        paces = paces[np.linspace(0, len(paces) - 1, _TRIES).astype(np.int64)]
        return max(self._share_out(travel, 1 - lost, pace) for pace in np.unique(paces))

    def _share_out(self, travel: float, kept: Floats, pace: float) -> float:
        """Charge one pace, refund faster vehicles, and charge the loads that need slower ones."""
        pace *= 1 - 4 * ROUNDING  # or the last bit could make an endless shift seem faster
        excess = self._pace - pace * kept
        refunds = np.where(excess < 0, self._most, 0.0) * np.maximum(-excess, 0.0)
        credit = np.maximum(refunds - pace * kept * self._end_legs, 0.0).sum()
        least = np.minimum.accumulate(np.maximum(excess, 0.0)[self._order][::-1])[::-1]
        slowed = least @ self._loads
        size = pace * abs(travel) + slowed + credit
        return float(pace * travel + slowed - credit - ROUNDING * size)
