"""The matching from start to end: levels, hiring, pairing, polishing and patching."""

from contextlib import suppress

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.planner.bounds.ledger import Quotes
from deadhead.planner.matching.hiring import hire
from deadhead.planner.matching.levels import Level, refine, solve_level
from deadhead.planner.matching.market import Ends
from deadhead.planner.matching.pairing import pair
from deadhead.planner.matching.patching import follow, patch
from deadhead.planner.matching.polish import polish
from deadhead.run import OutOfTime, Run
from deadhead.space.priced import PricedTargets

_HIRING_CELLS = 5000  # hiring solves its level again and again; a coarser one costs up to 0.06%
_SECONDS_TO_FINISH = 15e-6  # per request, roughly, for all that follows the levels
# Slower vehicles get prices of their own if they could save this share, as that takes a second
# matching.
_SLOW_SHARE = 1e-4
_LONG_SEARCH = 20_000  # requests, from which ceilings save more time than they take


class Matching:
    """Prices for the pickups, which give a bound, and routes that ignore every limit."""

    def __init__(
        self, problem: Problem, stretch: Floats, run: Run, until: float, rough: bool = False
    ) -> None:
        """Find the prices within this share of the time limit; without time, they are 0.

        Routes will start at the vehicles whose stretch is 1. Slower ones get short routes where
        that pays, but only in a problem without limits. A `rough` matching takes a fraction of the
        time, and is usually within a percent.
        """
        self._problem, self._run, self._rough = problem, run, rough
        everyone, self.pickups = run.together(
            lambda: Ends(problem, stretch, run),
            lambda: PricedTargets(problem.space, problem.pickups),
        )
        self._starts = problem.depots[stretch == 1]
        self._everyone = everyone
        everyone = everyone.without(problem.depots[problem.fleet["returns"]])
        self._ends = everyone.without(problem.depots[everyone.slow])
        self._hires: list[tuple[int, int]] = []
        spare = until - _SECONDS_TO_FINISH * problem.request_count / run.time_limit
        least = min(run.seconds / run.time_limit + 0.15 * until, until)
        self._level, priced = self._solve_levels(everyone, max(0.9 * spare, least))
        self.prices = np.zeros(problem.request_count)
        self._pricer: Level | None = None
        if priced:
            with suppress(OutOfTime):
                self.prices = priced.highest_prices(problem.pickups, run, until)
                self._pricer = priced

    def quotes(self, hurried: bool = False) -> Quotes:
        """Return the prices for a bound, or raise `OutOfTime`.

        Drop-offs that are priced like pickups give ceilings, which shorten a long search or in a
        hurry replace it. That rests on the triangle inequality, so a table never gets it.
        """
        problem, hurried = self._problem, hurried or self._rough
        is_long = problem.space.is_straight and problem.request_count > _LONG_SEARCH
        if not (self._pricer and (hurried or is_long)) or problem.space.has_shortcuts:
            return Quotes(self.pickups, self.prices)
        ceilings = self._pricer.highest_prices(problem.dropoffs, self._run, until=1.0)
        return Quotes(self.pickups, self.prices, ceilings, hurried)

    def routes(self, until: float) -> Routes:
        """Route all requests within this share of the time limit, or as soon after as can be."""
        ends, level, run = self._ends, self._level, self._run
        successors = pair(ends, level)
        if not (level and ends.is_finest(level.cells)):
            polish(ends, successors, self.prices, run, 0.9 * until, self._rough)
        patch(ends.including(self._starts), successors, self.pickups, self.prices, run, until)
        return _with_hires(follow(successors, self._problem.vehicle_count), self._hires)

    def patched(self, successors: Ints, prices: Floats, until: float) -> Routes:
        """Return the routes of another matching, which has a predecessor for each request."""
        patch(self._everyone, successors, self.pickups, prices, self._run, until)
        return follow(successors, self._problem.vehicle_count)

    def _solve_levels(self, everyone: Ends, until: float) -> tuple[Level | None, Level | None]:
        """Return the level to pair from, and the one whose prices also know the slower vehicles."""
        run = self._run
        coarse = refine(self._ends, None, run, until, _HIRING_CELLS)
        if self._rough:
            return coarse, coarse
        if not (coarse and _slower_vehicles_matter(everyone, coarse, run)):
            level = refine(self._ends, coarse, run, until)
            return level, level

        def without_slower_vehicles() -> Level | None:
            if self._problem.limits:
                return refine(self._ends, coarse, run, until)
            self._ends, rest, self._hires = hire(self._ends, coarse, self.pickups, run, until)
            return refine(self._ends, rest, run, until)

        return run.together(
            without_slower_vehicles, lambda: _with_slower_vehicles(everyone, coarse, run, until)
        )


def _slower_vehicles_matter(ends: Ends, level: Level, run: Run) -> bool:
    market = level.market
    offers = market.priced_sinks.cheapest(
        -level.prices[market.sinks],
        ends.problem.depots[ends.slow],
        run,
        below=0.0,
        stretch=ends.stretch[ends.slow],
        surcharges=market.shortest_load,
    )
    return bool(-offers.values.sum() > _SLOW_SHARE * ends.problem.loaded.sum())


def _with_slower_vehicles(ends: Ends, level: Level, run: Run, until: float) -> Level | None:
    with suppress(OutOfTime):
        level = solve_level(ends, level.cell_count, level, run, until)
    return refine(ends, level, run, until)


def _with_hires(routes: Routes, hires: list[tuple[int, int]]) -> Routes:
    vehicles, requests = np.array(hires, np.int64).reshape(-1, 2).T
    return Routes.from_visits(
        len(routes.start) - 1,
        np.append(routes.vehicles, vehicles),
        np.append(routes.requests, requests),
    )
