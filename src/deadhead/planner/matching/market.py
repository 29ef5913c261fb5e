"""The transport problem behind the matching, at the detail of one set of cells."""

import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.model.problem import Problem
from deadhead.run import Run
from deadhead.space.cells import Cells, Groups
from deadhead.space.distance import Space, distances
from deadhead.space.priced import PricedTargets

MOST_CELLS = 300_000  # a market of so many takes most of a minute


@dataclass(frozen=True, eq=False)
class Market:
    """Sources that offer an empty vehicle and sinks that need one, numbered sources first.

    A source with a `stretch` above 1 is the depot of a slower vehicle. Costs are distances at top
    speed, so it pays that factor on its first leg, and the excess on the sink's shortest load.
    """

    space: Space
    points: Ints  # where each node stands
    stretch: Floats  # of each source
    shortest_load: Floats  # of each sink
    cell: Ints  # of each node

    @property
    def sources(self) -> slice:
        return slice(0, len(self.stretch))

    @property
    def sinks(self) -> slice:
        return slice(len(self.stretch), len(self.points))

    @cached_property
    def at_top_speed(self) -> Ints:
        return np.flatnonzero(self.stretch == 1)

    @cached_property
    def priced_sinks(self) -> PricedTargets:
        return PricedTargets(self.space, self.points[self.sinks])

    @cached_property
    def priced_sources(self) -> PricedTargets:
        """The sources at top speed."""
        return PricedTargets(self.space, self.points[self.at_top_speed])

    def costs(self, sources: Ints, sinks: Ints) -> Floats:
        stretch = self.stretch[sources]
        legs = distances(self.space, self.points[sources], self.points[sinks])
        return stretch * legs + (stretch - 1) * self.shortest_load[sinks - self.sinks.start]


class _Survey(NamedTuple):
    """What holds for each cell, whichever of its points are present."""

    centres: Ints
    shortest_load: Floats


class Ends:
    """The points that the matching joins: tails (drop-offs and depots) and heads (pickups)."""

    def __init__(self, problem: Problem, stretch: Floats, run: Run | None = None) -> None:
        """Take each vehicle's stretch; an infinite one keeps its depot out of the matching."""
        self.problem = problem
        self.stretch = stretch
        self.slow = np.flatnonzero((stretch > 1) & np.isfinite(stretch))
        self._points = np.concatenate(
            (problem.pickups, problem.dropoffs, problem.depots[stretch == 1])
        )
        self._cells = Cells(problem.space.points.take(self._points, axis=0), MOST_CELLS, run)
        self.place_count = self._cells.place_count
        self.order = self._points[self._cells.order]
        self._surveys: dict[int, _Survey] = {}  # by number of cells; hiring asks again and again
        self.present: Flags = np.ones(len(problem.space.points), np.bool_)
        self.present[problem.depots[np.isinf(stretch)]] = False

    def without(self, points: Ints) -> "Ends":
        return self._marked(points, present=False)

    def including(self, points: Ints) -> "Ends":
        return self._marked(points, present=True)

    def _marked(self, points: Ints, present: bool) -> "Ends":
        ends = copy.copy(self)
        ends.present = self.present.copy()
        ends.present[points] = present
        return ends

    def cut(self, count: int) -> Groups:
        """Return cells of points. Each slower vehicle's depot is one more, at the end."""
        start = self._cells.cut(count).start
        return Groups(
            np.concatenate((start, start[-1] + 1 + np.arange(len(self.slow)))),
            np.concatenate((self.order, self.problem.depots[self.slow])),
        )

    def count(self, cells: Groups) -> tuple[Ints, Ints]:
        """Return how many tails and how many heads are present in each cell."""
        present, starts = self.present[cells.members], cells.start[:-1]
        is_head = present & (cells.members < self.problem.request_count)
        heads = np.add.reduceat(is_head, starts, dtype=np.int64)
        return np.add.reduceat(present, starts, dtype=np.int64) - heads, heads

    def survey(self, cells: Groups) -> _Survey:
        if len(cells.start) not in self._surveys:
            loads = np.append(self.problem.loaded, np.inf)
            loads = loads[np.minimum(cells.members, self.problem.request_count)]
            self._surveys[len(cells.start)] = _Survey(
                _central_members(self.problem.space, cells),
                np.minimum.reduceat(loads, cells.start[:-1]),
            )
        return self._surveys[len(cells.start)]

    def is_finest(self, cells: Groups) -> bool:
        return len(cells.sizes) == self.place_count + len(self.slow)

    def market(self, cells: Groups) -> Market:
        """Return the market of these cells. In a cell of several places only the surplus trades."""
        tails, heads = self.count(cells)
        if self.is_finest(cells):
            sources, sinks = np.flatnonzero(tails), np.flatnonzero(heads)
        else:
            sources, sinks = np.flatnonzero(tails > heads), np.flatnonzero(tails < heads)
        stretch = np.ones(len(tails))
        stretch[len(tails) - len(self.slow) :] = self.stretch[self.slow]
        cell, (centres, loads) = np.concatenate((sources, sinks)), self.survey(cells)
        return Market(self.problem.space, centres[cell], stretch[sources], loads[sinks], cell)

    def supply(self, cells: Groups, market: Market) -> Ints:
        """Return what each node of the market offers; a sink's is negative."""
        tails, heads = self.count(cells)
        if not self.is_finest(cells):
            tails, heads = np.maximum(tails - heads, 0), np.maximum(heads - tails, 0)
        return np.concatenate(
            (tails[market.cell[market.sources]], -heads[market.cell[market.sinks]])
        )


def _central_members(space: Space, cells: Groups) -> Ints:
    """Return the member nearest each cell's mean: only real points have distances in a table."""
    starts, sizes = cells.start[:-1], cells.sizes
    away = np.zeros(len(cells.members))
    for along in space.points.take(cells.members, axis=0).T[:3]:
        away += (along - np.repeat(np.add.reduceat(along, starts) / sizes, sizes)) ** 2
    nearest = np.flatnonzero(away == np.repeat(np.minimum.reduceat(away, starts), sizes))
    return cells.members[nearest[np.searchsorted(nearest, starts)]]
