"""One route while it is reordered: the Python side of the tour kernel."""

import copy
import math

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.planner.search.tours.candidates import find_candidates, legs
from deadhead.planner.search.tours.chains import MOST_MOVES, MOST_TURNS, improve
from deadhead.planner.search.tours.ring import NODE, ONE_WAY, STATE, Ring
from deadhead.run import Run

# A longer route is kicked in stretches, which threads can share and in which turns are short.
LONGEST_WHOLE = 2000
_LONGEST_STRETCH = 6000
_LONGEST_MENDED = 30_000  # as a whole, before the first kick
_ROUNDING = 1e-12  # of the longest leg at first


def driven(problem: Problem, vehicle: int, requests: Ints) -> float:
    """Return the length of a route's empty legs."""
    nodes, order = _make_nodes(problem, vehicle, requests), np.arange(len(requests) + 1)
    return float(legs(problem.space, nodes, order, order + 1, ONE_WAY).sum())


def _make_nodes(problem: Problem, vehicle: int, requests: Ints) -> Records:
    start = problem.depots[vehicle]
    end = problem.ends[vehicle] if problem.fleet["returns"][vehicle] else NONE
    nodes = np.zeros(len(requests) + 2, NODE)
    nodes["head"] = np.concatenate(([start], requests, [end]))
    nodes["tail"] = np.concatenate(([start], problem.request_count + requests, [end]))
    nodes["is_bonded"][[0, -1]], nodes["is_awake"] = True, True
    return nodes


class Tour:
    """Node 0 is the route's start, and the last node its end. The requests lie between."""

    def __init__(
        self, problem: Problem, vehicle: int, requests: Ints, measure: int, run: Run
    ) -> None:
        self.vehicle, self._requests = vehicle, requests
        self._space, self._measure = problem.space, measure
        self._random = np.random.default_rng([run.seed, vehicle])
        self._nodes = nodes = _make_nodes(problem, vehicle, requests)
        self._near, self._near_legs = find_candidates(
            self._space, nodes, measure, run, self._random
        )
        self._order = self._best_order = np.arange(len(nodes))
        first = self._legs(self._order)
        self.length = float(first.sum())  # of the best order, by the tour's measure
        self._least_gain = _ROUNDING * first.max()
        self._is_mended = False

    def __len__(self) -> int:
        return len(self._requests)

    @property
    def requests(self) -> Ints:
        """In the best order so far."""
        return self._requests[self._best_order[1:-1] - 1]

    def twin(self) -> "Tour":
        """Return the same tour, with another stream of random numbers."""
        twin = copy.copy(self)
        twin._nodes, twin._random = self._nodes.copy(), self._random.spawn(1)[0]
        return twin

    def deal(self) -> list["Stretch"]:
        """Cut the tour, at a new place each time, into stretches that can be worked on at once."""
        size = len(self._order)
        if size <= (LONGEST_WHOLE if self._is_mended else _LONGEST_MENDED):
            return [self._stretch(self._order)]
        cycle = np.roll(self._order, self._random.integers(size))
        count = 2 * math.ceil(size / (2 * _LONGEST_STRETCH))
        return [self._stretch(names) for names in np.array_split(cycle, count)]

    def _stretch(self, names: Ints) -> "Stretch":
        own = np.full(len(self._nodes) + 1, NONE)  # the spare entry is NONE's
        own[names] = order = np.arange(len(names), dtype=np.int32)
        nodes, state = self._nodes[names], np.zeros(1, STATE)[0]
        nodes["is_bonded"][[0, -1]] = True
        awake = self._random.permutation(order[nodes["is_awake"]])
        state["measure"], state["least_gain"] = self._measure, self._least_gain
        state["random"], state["queued"] = self._random.integers(1, 2**63), len(awake)
        lists = own[self._near[names]], self._near_legs[names]
        room = np.empty((MOST_TURNS, 2), np.int64), np.empty((2 * MOST_MOVES, 2), np.int64)
        queue = np.append(awake, order[len(awake) :]).astype(np.int64)
        ring = Ring(self._space, nodes, *lists, order, order.copy(), queue, *room, state)
        scale = self.length / len(self._order)
        return Stretch(ring, names, scale, self._is_mended or len(self._order) <= LONGEST_WHOLE)

    def gather(self, stretches: list["Stretch"]) -> bool:
        """Join what `deal` gave out. Tell whether that is the best order so far."""
        for stretch in stretches:
            self._nodes["is_awake"][stretch.names] = stretch.ring.nodes["is_awake"]
        self._is_mended |= not self._nodes["is_awake"].any()
        cycle = np.concatenate([stretch.in_order() for stretch in stretches])
        self._order = _from_first_to_last(cycle)
        length = float(self._legs(self._order).sum())
        if is_best := length < self.length:
            self.length, self._best_order = length, self._order
        return is_best

    def _legs(self, order: Ints) -> Floats:
        return legs(self._space, self._nodes, order[:-1], order[1:], self._measure)


class Stretch:
    def __init__(self, ring: Ring, names: Ints, usual_leg: float, is_kicked: bool) -> None:
        self.ring, self.names = ring, names
        self._usual_leg, self._is_kicked = usual_leg, is_kicked

    def improve(self, heat: float, work: int) -> None:
        improve(self.ring, heat * self._usual_leg, work, self._is_kicked)

    def in_order(self) -> Ints:
        return self.names[_from_first_to_last(self.ring.order.astype(np.int64))]


def _from_first_to_last(cycle: Ints) -> Ints:
    """Open a cycle of the numbers from 0 up, in which the first and the last are neighbours."""
    path = np.roll(cycle, -cycle.argmin())
    return path if path[-1] == len(path) - 1 else np.roll(path[::-1], 1)
