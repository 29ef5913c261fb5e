"""Tolls on the hours in which fast vehicles are scarce.

Let a vehicle pay its class's toll for each moment that it is busy, and get back the tolls of its
whole shift. That makes no plan dearer. Each request then costs at least what it would at the
cheapest time and class open to it, and so does each empty leg.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, record
from deadhead.kernels.jit import inline, kernel
from deadhead.model.problem import Problem
from deadhead.model.rounding import loosened
from deadhead.planner.bounds.fleet import ROUNDING
from deadhead.planner.bounds.times import extreme_times, hours, rounded_down

_TICKS = 96
_SAMPLE = 2000  # requests from which the tolls are set
_STEPS, _COOLING = 120, 0.96  # of the subgradient method; twice as many steps gain 0.02%
# A request, as one class of vehicles would serve it. It starts at `first`, `last` or between.
_JOB = record(first=np.float64, last=np.float64, lasts=np.float64, travel=np.float64)


class _Day(NamedTuple):
    opens: float
    tick: float
    paid: Floats  # for each class: the tolls up to each tick


class Tolls:
    """`rates[c, t]` is what class c pays for a unit of time in tick t. Any, from 0 up, will do."""

    def __init__(self, problem: Problem, best_pace: Floats) -> None:
        self._problem, self._best_pace = problem, best_pace
        self._paces, classes = np.unique(rounded_down(problem.pace), return_inverse=True)
        self._classes = [np.flatnonzero(classes == each) for each in range(len(self._paces))]
        self._jobs = np.column_stack([self._jobs_of(vehicles) for vehicles in self._classes])
        latest = self._jobs["last"] + self._jobs["lasts"]
        opens = float(self._jobs["first"].min())
        closes = float(latest.max(where=np.isfinite(latest), initial=opens))
        self._edges = opens + ((closes - opens) / _TICKS or 1.0) * np.arange(_TICKS + 1)
        self._supply = np.array([self._hours_on_duty(vehicles) for vehicles in self._classes])
        self.rates = np.zeros_like(self._supply)

    def fit(self) -> None:
        """Raise the tolls where more vehicles are wanted than are on duty, and lower the others."""
        if len(self._paces) == 1:
            return
        sample = np.arange(0, len(self._jobs), 1 + len(self._jobs) // _SAMPLE)
        jobs, weight = self._jobs[sample], len(self._jobs) / len(sample)
        scale = self._supply.max(axis=1, keepdims=True) + np.finfo(np.float32).tiny
        rates, best, step = self.rates, -np.inf, 0.25 * (self._paces[-1] / self._paces[0] - 1)
        for _ in range(_STEPS):
            costs, busy = self._charges(jobs, sample, rates)
            bound = weight * costs.sum() - (rates * self._supply).sum()
            if bound > best:
                self.rates, best = rates, bound
            excess = np.minimum((weight * busy - self._supply) / scale, 1.0)
            rates, step = np.maximum(rates + step * excess, 0.0), step * _COOLING
            if not (rates.any() or self.rates.any()):
                return

    def loaded_time(self) -> float:
        """Return the least that all loads cost with their tolls, less all that is paid back."""
        if not self.rates.any():
            return float((self._problem.loaded * self._best_pace).sum()) * (1 - ROUNDING)
        costs = float(self._charges(self._jobs, self._problem.pickups, self.rates)[0].sum())
        refunds = float((self.rates * self._supply).sum())
        # Times far from 0 are rounded coarsely, and each request and vehicle reads some.
        readings = len(self._jobs) + self._problem.vehicle_count
        doubt = readings * np.abs(self._edges).max() * self.rates.max()
        return costs - refunds - ROUNDING * (costs + refunds + doubt)

    def on_empty_legs(self) -> tuple[Floats, Flags]:
        """Return the least pace, with tolls, of a leg after each request, and the pickups spared.

        A leg may be put off until its pickup closes. So the latest pickups are spared the tolls,
        or the quiet hour that they allow would count for every leg.
        """
        times = extreme_times(self._problem, self._best_pace, hours(self._problem))
        # Ticks count from 1 here, since before the first and after the last there is no toll.
        paces = (self._paces[:, None] * (1 + np.pad(self.rates, ((0, 0), (1, 1))))).min(axis=0)
        begins = np.searchsorted(self._edges, times.first_finish)
        ends = np.searchsorted(self._edges, times.last_start, side="right")
        begun, ended = (np.bincount(ticks, minlength=len(paces)) for ticks in (begins, ends))

        def least_until(last: int) -> Floats:
            least = np.minimum.accumulate(paces[last::-1])[::-1]
            return np.pad(least, (0, len(paces) - len(least)), constant_values=paces.min())

        def gain(last: int) -> float:
            return ((least_until(last) - paces.min()) * begun).sum() * ended[: last + 1].sum()

        last = max(range(len(paces)), key=gain) if self.rates.any() else len(paces) - 1
        return least_until(last)[begins] * (1 - ROUNDING), ends > last

    def _jobs_of(self, vehicles: Ints) -> Records:
        problem, jobs = self._problem, np.empty(self._problem.request_count, _JOB)
        pace = np.maximum(problem.pace[vehicles].min(), self._best_pace)
        jobs["first"], jobs["last"], _ = extreme_times(problem, pace, hours(problem, vehicles))
        jobs["travel"] = problem.loaded * pace
        jobs["lasts"] = jobs["travel"] + problem.handling
        return jobs

    def _hours_on_duty(self, vehicles: Ints) -> Floats:
        fleet = self._problem.fleet[vehicles]
        starts, ends = fleet["shift_start"][:, None], loosened(fleet["shift_end"])[:, None]
        return np.diff(np.clip(self._edges, starts, np.maximum(starts, ends)), axis=1).sum(axis=0)

    def _charges(self, jobs: Records, requests: Ints, rates: Floats) -> tuple[Floats, Floats]:
        """Return each request's least cost, and the hours that they then take of each tick."""
        tick = float(self._edges[1] - self._edges[0])
        paid = np.pad(np.cumsum(rates * np.diff(self._edges), axis=1), ((0, 0), (1, 0)))
        costs, busy = np.empty(len(jobs)), np.zeros_like(rates)
        _charge(_Day(float(self._edges[0]), tick, paid), jobs, costs, busy)
        untolled = (self._problem.loaded * self._best_pace)[requests]
        return np.where(np.isfinite(costs), costs, untolled), busy


@inline
def _in_ticks(day: _Day, time: float) -> float:
    return min(max((time - day.opens) / day.tick, 0.0), _TICKS)


@inline
def _paid_by(day: _Day, kind: int, time: float) -> float:
    ticks = _in_ticks(day, time)
    whole = min(int(ticks), _TICKS - 1)
    before = day.paid[kind, whole]
    return before + (ticks - whole) * (day.paid[kind, whole + 1] - before)


@inline
def _cheapest_start(day: _Day, kind: int, job: Records) -> tuple[float, float]:
    """The toll is least with the start at an end of its window, or with either end at a tick."""
    least, best = np.inf, 0.0
    for shift in (0.0, job.lasts):
        first, last = _in_ticks(day, job.first + shift), _in_ticks(day, job.last + shift)
        for edge in range(int(first), int(last) + 2):
            start = min(max(day.opens + edge * day.tick - shift, job.first), job.last)
            toll = _paid_by(day, kind, start + job.lasts) - _paid_by(day, kind, start)
            if toll < least:
                least, best = toll, start
    return least, best


@kernel
def _charge(day: _Day, jobs: Records, costs: Floats, busy: Floats) -> None:
    for request in range(len(jobs)):
        costs[request], chosen, begins, ends = np.inf, 0, 0.0, 0.0
        for kind in range(jobs.shape[1]):
            job = jobs[request, kind]
            if job.first <= job.last and job.travel < costs[request]:
                toll, start = _cheapest_start(day, kind, job)
                if job.travel + toll < costs[request]:
                    costs[request], chosen = job.travel + toll, kind
                    begins, ends = _in_ticks(day, start), _in_ticks(day, start + job.lasts)
        for tick in range(int(begins), min(int(ends) + 1, _TICKS)):
            busy[chosen, tick] += (min(ends, tick + 1) - max(begins, tick)) * day.tick
