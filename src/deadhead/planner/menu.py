"""What each vehicle can do with every set of a few requests, for the exact solver to pick from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes, make_recharges
from deadhead.planner.labels import Router
from deadhead.planner.objectives import Objective
from deadhead.planner.stability import Stability


class Offer(NamedTuple):
    """One vehicle's figures for each set. Even the empty set costs something, with an anchor."""

    scores: Floats
    times: Floats


class Menu:
    """The sets are of `requests`. An anchor is none of them, but is in all sets of its vehicle."""

    def __init__(
        self, problem: Problem, router: Router, objective: Objective, stability: Stability | None
    ) -> None:
        self.problem, self.objective, self.stability = problem, objective, stability
        self._router, self._tariff = router, objective.tariff(problem)
        self._worth_of_time = objective.worth_of_time(problem)
        is_anchor = problem.requests["is_anchor"]
        self.requests, anchors = np.flatnonzero(~is_anchor), np.flatnonzero(is_anchor)
        self._anchors = dict(
            zip(problem.requests["vehicle"][anchors].tolist(), anchors, strict=True)
        )
        sets = np.arange(1 << len(self.requests))
        self.members = sets[:, None] >> np.arange(len(self.requests)) & 1

    def _own(self, vehicle: int) -> tuple[Ints, int]:
        """Return the requests that a vehicle is asked about, and the set of its anchor alone."""
        if vehicle not in self._anchors:
            return self.requests, 0
        return np.append(self.requests, self._anchors[vehicle]), len(self.members)

    def offer(self, vehicle: int, successors: Ints | None = None) -> Offer:
        requests, anchor = self._own(vehicle)
        results = self._router.label(vehicle, requests, successors)[anchor:]
        times = results["distance"] * self.problem.pace[vehicle]
        if self.objective.peak:
            scores = results[self.objective.peak].copy()
        else:
            distance = np.where(np.isfinite(times), results["distance"], 0.0)
            scores = self._tariff.fixed[vehicle] + self._tariff.per_distance[vehicle] * distance
        if times[0] == np.inf:  # it has no anchor, or none that it can serve alone
            scores[0] = times[0] = 0.0
        return Offer(scores, times)

    def steadiest(self, vehicle: int, free: Offer) -> tuple[Offer, Flags]:
        """Count the changes into an offer, and tell for which sets the old order is best kept."""
        stability = self.stability
        assert stability is not None
        moves = stability.cost * (self.members @ stability.is_moved(self.requests, vehicle))
        successors = stability.successors(vehicle, self._own(vehicle)[0])
        kept = self._charged(self.offer(vehicle, successors) if successors.any() else free, moves)
        changed = self._charged(free, moves + stability.cost)
        is_kept = np.where(
            kept.scores == changed.scores, kept.times <= changed.times, kept.scores < changed.scores
        )
        is_kept &= np.isfinite(kept.times)
        return Offer(*np.where(is_kept, kept, changed)), is_kept

    def _charged(self, offer: Offer, costs: Floats) -> Offer:
        scores = offer.scores + costs * self._worth_of_time
        return Offer(np.zeros(len(costs)) if self.objective.peak else scores, offer.times + costs)

    def routes(self, shares: NDArray[np.int16], served: int) -> Routes:
        routes, recharges = [list[int]() for _ in shares], list[tuple[int, int, int]]()
        for vehicle in reversed(range(len(shares))):
            share, (requests, anchor) = int(shares[vehicle, served]), self._own(vehicle)
            successors, served = None, served - share
            if share and self.stability and self.steadiest(vehicle, self.offer(vehicle))[1][share]:
                successors = self.stability.successors(vehicle, requests)
            if share + anchor and (
                course := self._router.course(vehicle, requests, share + anchor, successors)
            ):
                routes[vehicle] = course.requests
                recharges[:0] = course.recharges
        return Routes.from_lists(routes)._replace(recharges=make_recharges(recharges))
