"""Give slower vehicles the few requests on which they save more empty travel than they lose.

Prices say what one hire saves, but each hire lowers the worth of the next. So hires come in
batches, which grow while the matching confirms their promise and shrink when it doesn't.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.planner.matching.levels import Level, solve_level
from deadhead.planner.matching.market import Ends
from deadhead.run import OutOfTime, Run
from deadhead.space.priced import Offers, PricedTargets

_MOST_ROUNDS = 16  # a quarter as many leave 0.05% on city trips
_FIRST_BATCH = 64  # hundreds at once take requests that are worth little once the others are gone
_BATCH_SHARE = 0.3  # at most, of the vehicles that have something to gain: all at once lose more
_WORTHWHILE = 1e-5  # of all travel, that a batch must promise: less only puts more vehicles to work


class _Batch(NamedTuple):
    takers: Ints  # counted among the slower vehicles
    requests: Ints
    promise: float  # the saving at today's prices


def hire(
    ends: Ends, level: Level, pickups: PricedTargets, run: Run, until: float
) -> tuple[Ends, Level, list[tuple[int, int]]]:
    """Return what is left for the fastest vehicles, its level, and each (vehicle, request) taken.

    `ends` and `level` must be without the slower vehicles' depots.
    """
    problem, size = ends.problem, _FIRST_BATCH
    positions, stretch = problem.depots[ends.slow], ends.stretch[ends.slow]
    hires: list[tuple[int, int]] = []
    with suppress(OutOfTime):
        for _ in range(_MOST_ROUNDS):
            relief = _relief(ends, level, run, until)
            offers = pickups.cheapest(
                -relief,
                positions,
                run,
                below=0.0,
                stretch=stretch,
                surcharges=problem.loaded,
            )
            takers, requests, promise = _best_batch(offers, ends.present, size)
            if promise <= _WORTHWHILE * problem.loaded.sum():
                break
            rest = ends.without(np.append(requests, problem.dropoffs[requests]))
            relieved = solve_level(rest, level.cell_count, level, run, until)
            saving = promise - relief[requests].sum() + level.cost - relieved.cost
            size = 2 * len(takers) if saving > promise / 2 else len(takers) // 2 + 1
            if saving > 0:
                ends, level, positions[takers] = rest, relieved, problem.dropoffs[requests]
                hires += zip(ends.slow[takers].tolist(), requests.tolist(), strict=True)
    return ends, level, hires


def _relief(ends: Ends, level: Level, run: Run, until: float) -> Floats:
    """Return how much less the fastest vehicles travel empty if they are spared each request."""
    problem, cells = ends.problem, level.cells
    prices = np.zeros(len(problem.space.points))
    by_cell = level.likely_prices(ends.survey(cells).centres, run, until)
    prices[cells.members] = np.repeat(by_cell, cells.sizes)
    relief = prices[problem.pickups] - prices[problem.dropoffs]
    return np.where(ends.present[problem.pickups], relief, 0.0)


def _best_batch(offers: Offers, is_free: Flags, size: int) -> _Batch:
    """Give each request that is wanted to the keenest vehicle, and take the best of those hires."""
    requests, values = offers.targets[:, 0], offers.values[:, 0]
    keen = np.flatnonzero((requests >= 0) & is_free[requests])
    keen = keen[np.argsort(values[keen], kind="stable")]
    takers = keen[np.sort(np.unique(requests[keen], return_index=True)[1])]
    takers = takers[: min(size, 1 + int(_BATCH_SHARE * len(keen)))]
    return _Batch(takers, requests[takers], -float(values[takers].sum()))
