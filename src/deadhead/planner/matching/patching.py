"""Splice the matching's loose cycles into its routes, by swapping two tails' successors (Karp)."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.kernels.jit import inline, kernel
from deadhead.model.fields import NONE
from deadhead.model.routes import Routes
from deadhead.planner.matching.market import Ends
from deadhead.planner.matching.pairing import predecessors
from deadhead.run import OutOfTime, Run
from deadhead.space.distance import Space, distance
from deadhead.space.priced import PricedTargets

_ROUTED = 0  # the label that all routes share: they need no joining
_SAMPLE = 20_000  # tails on cycles that look for their best partners, which caps the time
_PARTNERS = 8  # for each of those: with one, a tour of many short loads is 4% longer
_CAREFUL_ROUNDS = 24  # in which a swap that got dearer waits; that saves 0.5% on such a tour


class _Tours(NamedTuple):
    successors: Ints
    predecessors: Ints
    labels: Ints  # of each tail: the cycle that it first lay on
    leaders: Ints  # of each label: a union-find forest


def patch(
    ends: Ends, successors: Ints, pickups: PricedTargets, prices: Floats, run: Run, until: float
) -> None:
    """Join every cycle to a route, in place. `prices` of the pickups point to cheap swaps."""
    problem = ends.problem
    labels = np.full(len(successors), NONE)
    cycles = _label_cycles(successors, problem.request_count, labels)
    tours = _Tours(
        successors, predecessors(successors, problem.request_count), labels, np.arange(cycles + 1)
    )
    swaps = _neighbouring_swaps(ends, tours)
    if cycles and not run.expired(until):
        with suppress(OutOfTime):
            swaps = np.vstack((swaps, _promising_swaps(ends, tours, pickups, prices, run, until)))
    round_number = 0
    while len(swaps):
        costs = np.empty(len(swaps))
        _price_swaps(problem.space, tours, swaps, costs)
        order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        swaps, costs = swaps[order], costs[order]
        if round_number >= _CAREFUL_ROUNDS or run.expired(until):
            costs[:] = np.inf
        _make_swaps(problem.space, tours, swaps, costs, np.zeros(cycles + 1, np.bool_))
        round_number += 1


def follow(successors: Ints, vehicle_count: int) -> Routes:
    """Return the routes that start at the depots."""
    count = len(successors) - vehicle_count
    start, requests = np.zeros(vehicle_count + 1, np.int64), np.empty(count, np.int64)
    _walk(successors, start, requests)
    return Routes(start, requests[: start[-1]])


def _neighbouring_swaps(ends: Ends, tours: _Tours) -> Ints:
    """Pair points that are close in k-d order. That alone connects everything."""
    points = ends.order[ends.present[ends.order]]
    tails = np.append(tours.predecessors, np.arange(len(tours.labels)))[points]
    labels = tours.labels[tails]
    apart = [(np.flatnonzero(labels[:-step] != labels[step:]), step) for step in (1, 2)]
    return np.vstack([np.column_stack((points[at], points[at + step])) for at, step in apart])


def _promising_swaps(
    ends: Ends, tours: _Tours, pickups: PricedTargets, prices: Floats, run: Run, until: float
) -> Ints:
    """Pair a sample of each cycle with its cheapest other successors, and with routes' ends."""
    problem, count = ends.problem, ends.problem.request_count
    looped = np.flatnonzero(tours.labels > _ROUTED)
    sizes = np.bincount(tours.labels[looped])
    quota = max(_SAMPLE // (len(sizes) - 1), 2)
    chance = quota / sizes[tours.labels[looped]]
    looped = looped[np.random.default_rng(run.seed).random(len(looped)) < chance]

    heads = pickups.cheapest(-prices, count + looped, run, count=_PARTNERS, until=until).targets
    askers, ranks = np.nonzero((heads >= 0) & ends.present[heads])
    is_last = (tours.successors == NONE) | (tours.successors >= count)
    stops = count + np.flatnonzero(is_last & ends.present[count:][: len(tours.labels)])
    nearest = PricedTargets(problem.space, stops).cheapest(
        np.zeros(len(stops)), looped, run, inbound=True, until=until
    )
    return np.vstack(
        (
            np.column_stack((count + looped[askers], heads[askers, ranks])),
            np.column_stack((looped, stops[nearest.targets[:, 0]])),
        )
    )


@inline
def _next_request(successors: Ints, tail: int, request_count: int) -> int:
    return successors[tail] if successors[tail] < request_count else NONE


@kernel
def _label_cycles(successors: Ints, request_count: int, labels: Ints) -> int:
    """Number the cycles from 1, and return how many there are."""
    cycles = 0
    for first in range(len(successors) - 1, -1, -1):  # depots first
        if first < request_count:
            if labels[first] != NONE or successors[first] == NONE:
                continue
            cycles += 1
        tail = first
        while tail != NONE and labels[tail] == NONE:
            labels[tail], tail = cycles, _next_request(successors, tail, request_count)
    return cycles


@kernel
def _walk(successors: Ints, start: Ints, requests: Ints) -> None:
    served = 0
    for vehicle in range(len(start) - 1):
        request = _next_request(successors, len(requests) + vehicle, len(requests))
        while request != NONE:
            requests[served], served = request, served + 1
            request = _next_request(successors, request, len(requests))
        start[vehicle + 1] = served


@inline
def _tail_at(tours: _Tours, point: int) -> int:
    """Return the tail of the empty leg that starts or ends at this point."""
    count = len(tours.predecessors)
    return tours.predecessors[point] if point < count else point - count


@inline
def _leader(tours: _Tours, tail: int) -> int:
    label, leaders = tours.labels[tail], tours.leaders
    while leaders[label] != label:
        leaders[label] = leaders[leaders[label]]
        label = leaders[label]
    return label


@inline
def _change(space: Space, tours: _Tours, tail: int, head: int) -> float:
    point, now = len(tours.predecessors) + tail, tours.successors[tail]
    new = 0.0 if head == NONE else distance(space, point, head)
    return new if now == NONE else new - distance(space, point, now)


@inline
def _swap_cost(space: Space, tours: _Tours, one: int, other: int) -> float:
    return _change(space, tours, one, tours.successors[other]) + _change(
        space, tours, other, tours.successors[one]
    )


@kernel
def _price_swaps(space: Space, tours: _Tours, swaps: Ints, costs: Floats) -> None:
    """Find what each swap adds. One within a tour joins nothing, and costs infinity."""
    for swap in range(len(swaps)):
        one, other = _tail_at(tours, swaps[swap, 0]), _tail_at(tours, swaps[swap, 1])
        joins = _leader(tours, one) != _leader(tours, other)
        costs[swap] = _swap_cost(space, tours, one, other) if joins else np.inf


@kernel
def _make_swaps(space: Space, tours: _Tours, swaps: Ints, costs: Floats, waits: Flags) -> None:
    """Go through the swaps, cheapest first. A cycle whose swap has got dearer waits a round."""
    for swap in range(len(swaps)):
        one, other = _tail_at(tours, swaps[swap, 0]), _tail_at(tours, swaps[swap, 1])
        first, second = _leader(tours, one), _leader(tours, other)
        kept, joined = min(first, second), max(first, second)
        if kept == joined:
            continue
        if waits[kept] or waits[joined] or _swap_cost(space, tours, one, other) > costs[swap]:
            waits[joined], waits[kept] = True, kept != _ROUTED
            continue
        tours.leaders[joined] = kept
        successors = tours.successors
        successors[one], successors[other] = successors[other], successors[one]
        for tail in (one, other):
            if _next_request(successors, tail, len(tours.predecessors)) != NONE:
                tours.predecessors[successors[tail]] = tail
