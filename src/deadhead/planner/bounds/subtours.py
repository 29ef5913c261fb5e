"""Better and better bounds from legs that must hang together: Held and Karp's, for a fleet.

Each request is entered once and left once, and no set of them may be a round of its own. The
programme starts with a few legs and no such set, and takes in those that it turns out to need.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.model.problem import Problem
from deadhead.planner.bounds.cuts import weak_sets
from deadhead.planner.bounds.fleet import ROUNDING
from deadhead.planner.bounds.linear import SLACK, Programme, allowed, worth
from deadhead.planner.bounds.steps import Step
from deadhead.planner.bounds.trips import Muster, alike
from deadhead.run import Run

_FIRST_LEGS = 5  # into each node, and out of it
_LEG_WORK = 20  # legs that a kernel tries in the time that NumPy takes over one
_ROUND_WORK = 2_000_000  # and in the time that Python takes over a round
_FEE = 10  # times the longest leg, for a node that the first legs can't serve


class LegRows:
    """The nodes are the requests and then the squads. A leg's time includes the load it leads to.

    The rows count the legs out of each node, those into it, and those within each of some sets.
    A squad's second row is its legs in less its legs out.
    """

    def __init__(self, problem: Problem, run: Run, until: float) -> None:
        muster, groups = Muster(problem, by_clock=True), alike(problem)
        count = problem.request_count
        self.count, self.times = count, np.full((count + len(groups),) * 2, np.inf)
        for node, vehicles in enumerate(groups, count):
            run.check(until)
            squad = muster.squad(vehicles)
            times, between = squad.pace * (squad.legs + squad.loads), self.times[:count, :count]
            np.minimum(between, times[:count, :count], out=between)
            self.times[node, :count], self.times[:count, node] = times[-1, :-1], times[:-1, -1]
        self._most_out = np.append(np.ones(count), [len(vehicles) for vehicles in groups])
        is_request = (np.arange(len(self.times)) < count).astype(np.float64)
        self.low, self.high = np.tile(is_request, 2), np.append(self._most_out, is_request)
        self._sets = np.zeros((0, len(self.times)), np.bool_)

    def add_sets(self, sets: list[Flags]) -> slice:
        """Give each of these sets of requests a row, and return those rows."""
        new = np.zeros((len(sets), len(self.times)), np.bool_)
        new[:, : self.count] = sets
        self._sets = np.vstack((self._sets, new))
        self.low = np.append(self.low, np.full(len(sets), -np.inf))
        self.high = np.append(self.high, new.sum(axis=1) - 1.0)
        return slice(len(self.low) - len(sets), None)

    def columns(self, tails: Ints, heads: Ints) -> sparse.csc_array:
        """Return what these legs add to each row."""
        nodes = sparse.eye_array(len(self.times), format="csc")
        is_squad = sparse.diags_array(1.0 * (np.arange(len(self.times)) >= self.count))
        entries = nodes[:, tails], nodes[:, heads] - is_squad @ nodes[:, tails]
        within = self.within(slice(2 * len(self.times), None), tails, heads)
        return sparse.csc_array(sparse.vstack((*entries, within)))

    def within(self, rows: slice, tails: Ints, heads: Ints) -> sparse.csr_array:
        sets = self._sets[rows.start - 2 * len(self.times) :]
        return sparse.csr_array(sets[:, tails] & sets[:, heads])

    def costs(self, prices: Floats) -> Floats:
        """Return each leg's time, less the prices of its rows."""
        outward, inward, of_sets = np.split(prices, (len(self.times), 2 * len(self.times)))
        outward = outward - np.where(np.arange(len(inward)) < self.count, 0.0, inward)
        sets = self._sets[of_sets != 0]
        priced = sparse.csr_array(sets.T * of_sets[of_sets != 0])
        return self.times - outward[:, None] - inward - priced @ sets.astype(np.float64)

    def bound(self, prices: Floats, costs: Floats) -> float:
        """Return a bound on `total_time`, given the `costs` at these prices."""
        terms = worth(prices, self.low, self.high)
        floors = np.minimum(costs.min(axis=1), 0.0) * self._most_out
        size = np.abs(terms).sum() + self.count * np.abs(prices).sum()
        return float(terms.sum() + floors.sum() - ROUNDING * size)


def bounds_by_subtours(problem: Problem, order: Ints, run: Run, until: float) -> Iterator[Step]:
    """Yield a step after each solution of the programme, until it needs nothing more.

    `order` lists the requests as some plan serves them, whose legs are good ones to start with.
    """
    legs = LegRows(problem, run, until)
    finite, fees, work = legs.times[legs.times < np.inf], len(legs.low), 0
    unit = float(finite.mean()) if finite.any() else 1.0
    programme = Programme(legs.low, legs.high, unit, grows_by_columns=False)
    fee = _FEE * finite.max(initial=unit)
    programme.add_columns(np.full(fees, fee), sparse.eye_array(fees, format="csc"))
    is_taken, taken = np.zeros(legs.times.shape, np.bool_), np.zeros((2, 0), np.int64)
    # Without this, all nodes would break their ties in favour of the same few.
    whim = np.random.default_rng(0).uniform(0, SLACK * unit, legs.times.shape)
    is_wanted = _cheapest(_reduced(legs.times) + whim, _FIRST_LEGS, np.inf)
    is_wanted[order[:-1], order[1:]] = legs.times[order[:-1], order[1:]] < np.inf
    while True:
        new = np.nonzero(is_wanted)
        programme.add_columns(legs.times[new], legs.columns(*new))
        is_taken[new], taken = True, np.hstack((taken, new))
        _, amounts, prices = programme.solve(run, until)
        prices = allowed(prices, legs.low, legs.high)
        costs = legs.costs(prices)
        sets, cutting = weak_sets(taken[0], taken[1], amounts[fees:], legs.count)
        work += cutting + _LEG_WORK * costs.size + _ROUND_WORK
        yield Step(legs.bound(prices, costs), np.inf, work + programme.work)
        is_wanted = _cheapest(np.where(is_taken, np.inf, costs + whim), 1, -SLACK * unit)
        if sets and amounts[:fees].max() < SLACK:
            rows = legs.add_sets(sets)
            entries = sparse.csr_array((len(sets), fees)), legs.within(rows, *taken)
            programme.add_rows(legs.low[rows], legs.high[rows], sparse.hstack(entries, "csr"))
        elif not is_wanted.any():
            return


def _reduced(times: Floats) -> Floats:
    """Take the least off each column, or a short load would seem the best one after any other."""
    least = times.min(axis=0)
    return times - np.where(least < np.inf, least, 0.0)


def _cheapest(costs: Floats, count: int, below: float) -> Flags:
    """Mark the cheapest few legs out of each node and into it, if they cost less than `below`."""
    marks, count = np.zeros(costs.shape, np.bool_), min(count, len(costs) - 1)
    for axis in range(2):
        if count == 1:
            best = costs.argmin(axis, keepdims=True)
        else:
            best = np.argsort(costs, axis, kind="stable").take(range(count), axis)
        np.put_along_axis(marks, best, True, axis)
    return marks & (costs < below)
