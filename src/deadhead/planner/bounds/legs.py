"""The empty legs that some plan could have, and what any prices prove about their cost.

A leg runs from a *tail*, which is a drop-off or a depot, to a *head*, which is a pickup or the end
of a vehicle that returns. It must fit in time, and no request follows itself. Tails and heads are
numbered by request first, and then by vehicle.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.rounding import loosened
from deadhead.planner.bounds.fleet import ROUNDING
from deadhead.planner.bounds.times import extreme_times, hours, rounded_down
from deadhead.run import Run
from deadhead.space.distance import distances
from deadhead.space.priced import Offers, Reach, TimedTargets


class Fares(NamedTuple):
    """A leg costs its length times the stretch of its tail, and from a depot the vehicle's fee.

    From a drop-off to a pickup that is `spared`, or to a vehicle's end, the stretch is 1.
    """

    after_requests: Floats
    spared: Flags
    from_depots: Floats
    fees: Floats

    @staticmethod
    def plain(problem: Problem) -> "Fares":
        count, vehicles = problem.request_count, problem.vehicle_count
        return Fares(np.ones(count), np.zeros(count, bool), np.ones(vehicles), np.zeros(vehicles))


class _Pass(NamedTuple):
    """The legs from some tails that have one stretch."""

    tails: Ints
    heads: Flags
    stretch: float


class Legs:
    def __init__(self, problem: Problem, best_pace: Floats, fares: Fares, run: Run) -> None:
        self.problem, self._run, self._count = problem, run, problem.request_count
        fleet, returning = problem.fleet, np.flatnonzero(problem.fleet["returns"])
        self.tails = np.append(problem.dropoffs, problem.depots)  # points
        self.heads = np.append(problem.pickups, problem.ends[returning])
        self.width = map_width(problem)
        # A vehicle that stays unused fills its own end, for nothing.
        self.stays = self._count + returning, self._count + np.arange(len(returning))
        if _are_alike(problem, fares):  # some vehicle must work, and the first can stand for it
            self.stays = self.stays[0][1:], self.stays[1][1:]

        self.stretch = np.append(
            rounded_down(fares.after_requests), rounded_down(fares.from_depots)
        )
        self.fees = np.append(np.zeros(self._count), fares.fees)
        self._spared = np.append(fares.spared, np.ones(len(returning), np.bool_))
        self._passes = self._plan_passes()

        # Times are held as the distance that the fastest vehicle covers in them.
        times, top_pace = extreme_times(problem, best_pace, hours(problem)), problem.pace.min()
        last_arrivals = np.append(times.last_start, loosened(fleet["shift_end"][returning]))
        self.free = np.append(times.first_finish, fleet["shift_start"]) / top_pace
        self.closes = (last_arrivals + ROUNDING * np.abs(last_arrivals)) / top_pace
        self._targets = TimedTargets(problem.space, self.heads, self.closes)

    @staticmethod
    def are_direct(problem: Problem) -> bool:
        """Tell whether no way by a recharge beats the direct leg. All here rests on that."""
        return not (problem.space.has_shortcuts and "range" in problem.limits)

    def are_legs(self, tails: Ints, heads: Ints) -> Flags:
        """Tell the pairs from a request with itself, and a depot with an end. Time is not asked."""
        return np.where(tails < self._count, tails != heads, heads < self._count)

    def lengths(self, tails: Ints, heads: Ints) -> Floats:
        return distances(self.problem.space, self.tails[tails], self.heads[heads])

    def costs(self, tails: Ints, heads: Ints) -> Floats:
        stretch = np.where(self._spared[heads] & (tails < self._count), 1.0, self.stretch[tails])
        return stretch * self.lengths(tails, heads) + self.fees[tails]

    def onward(self, prices: Floats, count: int, below: float, until: float) -> Offers:
        """For each tail, find the heads with the least cost less price, if it is `below` this."""
        shape = len(self.tails), count
        offers = Offers(np.full(shape, NONE), np.full(shape, below))
        for tails, heads, stretch in self._passes:
            fees = self.fees[tails]
            found = self._targets.cheapest(
                np.where(heads, -prices / stretch, np.inf),
                self.tails[tails],
                self._reach(tails),
                self._run,
                count=count,
                below=(offers.values[tails, -1] - fees) / stretch,
                until=until,
            )
            _merge(offers, tails, found._replace(values=stretch * found.values + fees[:, None]))
        return offers

    def proven(self, prices: Floats, offers: Offers) -> float:
        """Return a cost that no plan's legs beat, from any prices and their offers `onward`."""
        ceilings, (depots, ends) = np.maximum(-offers.values[:, 0], 0.0), self.stays
        ceilings[depots] = np.maximum(ceilings[depots], prices[ends])
        size = np.abs(prices).sum() + ceilings.sum() + self.fees.sum()
        return float(prices.sum() - ceilings.sum() - ROUNDING * size)

    def fewest_vehicles(self, chosen: Flags, until: float) -> int:
        """Each chosen request follows a drop-off that can reach it, or else starts a route."""
        prices, tails = np.full(len(self.heads), np.inf), np.arange(self._count)
        prices[: self._count][chosen] = 0.0
        reach = self._reach(tails)
        found = self._targets.cheapest(prices, self.tails[tails], reach, self._run, until=until)
        return int(chosen.sum() - (found.targets >= 0).sum())

    def _reach(self, tails: Ints) -> Reach:
        return Reach(-self.free[tails], np.where(tails < self._count, tails, NONE))

    def _plan_passes(self) -> list[_Pass]:
        """A vehicle that goes straight to its end is unused, so no depot has a leg to one."""
        is_depot = np.arange(len(self.tails)) >= self._count
        is_pickup = np.arange(len(self.heads)) < self._count
        is_stretched = ~is_depot & (self.stretch > 1)
        passes = [
            _Pass(np.flatnonzero(tails & (self.stretch == stretch)), heads, stretch)
            for tails, heads in ((is_depot, is_pickup), (is_stretched, ~self._spared))
            for stretch in np.unique(self.stretch[tails]).tolist()
        ]
        passes += [
            _Pass(np.flatnonzero(is_stretched), self._spared, 1.0),
            _Pass(np.flatnonzero(~is_depot & ~is_stretched), is_pickup | self._spared, 1.0),
        ]
        return [each for each in passes if len(each.tails) and each.heads.any()]


def map_width(problem: Problem) -> float:
    """Return the scale of the longest legs. No proof rests on it."""
    return float(np.ptp(problem.space.sketch, axis=0).max()) or 1.0


def _are_alike(problem: Problem, fares: Fares) -> bool:
    """Tell whether all vehicles have the same legs, at the same costs."""
    points, fleet = problem.space.points, problem.fleet
    times = fleet["shift_start"], fleet["shift_end"], fleet["returns"]
    traits = points[problem.depots], points[problem.ends], *times, fares.from_depots, fares.fees
    return all((trait == trait[0]).all() for trait in traits)


def _merge(offers: Offers, askers: Ints, found: Offers) -> None:
    """Keep for each of these askers the cheapest of what it had and what was found."""
    targets = np.hstack((offers.targets[askers], found.targets))
    values = np.hstack((offers.values[askers], np.where(found.targets < 0, np.inf, found.values)))
    best = np.argsort(values, axis=1, kind="stable")[:, : found.values.shape[1]]
    offers.targets[askers] = np.take_along_axis(targets, best, axis=1)
    offers.values[askers] = np.take_along_axis(values, best, axis=1)
