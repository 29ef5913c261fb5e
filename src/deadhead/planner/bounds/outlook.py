"""A floor under what it costs to finish a trip, from each request and each reading of the gauge.

The search runs backwards from the stations, and remembers no request. Ways that leave a request
about as much room are merged into one that is as cheap and as roomy as any of them.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import helper, inline, kernel

TICKS = 64  # twice as many take twice as long, and prune little more
_MOST_WAYS = 4 * TICKS  # for each request: a round that takes no time could be gone for ever
_SHORTEST = 1e-30  # of a gauge, so that its ticks have a length

# A way to finish: what it costs, and the most that the gauge may show where it begins.
_WAY = record(cost=np.float64, most=np.float64)


class Network(NamedTuple):
    """A squad's nodes at some prices. Requests come first, and then the stations."""

    legs: Floats
    legs_into: Floats  # the same, with a row for each target
    steps: Records
    drain: float
    rate: float  # what a trip pays for a unit of empty travel,
    entering: Floats  # for coming to each node,
    leaving: Floats  # and for setting out from each station


class Outlook(NamedTuple):
    costs: Floats  # by tick and node, on arriving there
    first: float  # the reading at which the ticks begin
    scale: float  # ticks for a unit of the gauge


class _Sweep(NamedTuple):
    waiting: Records  # by tick and request
    cheapest: Records  # of the ways from each node that have been led to
    beaten: Floats  # from this cost on, a way from each request is no better than a roomier one
    hopefuls: Ints


def look_ahead(network: Network) -> tuple[Outlook, int]:
    """Return the outlook, and how many legs were tried."""
    steps, count = network.steps, len(network.steps) - len(network.leaving)
    first = float(steps["least"][count:].min())
    span = steps["most"].max(where=steps["most"] < np.inf, initial=first) - first
    costs = np.full((TICKS, len(steps)), -np.inf)
    costs[:, count:] = network.entering[count:]
    outlook = Outlook(costs, first, TICKS / max(float(span), _SHORTEST))
    waiting, cheapest = np.empty((TICKS, count), _WAY), np.empty(len(steps), _WAY)
    for ways in waiting, cheapest:
        ways["cost"], ways["most"] = np.inf, -np.inf
    cheapest["cost"][count:] = network.entering[count:]
    cheapest["most"][count:] = steps["most"][count:]
    sweep = _Sweep(waiting, cheapest, np.full(count, np.inf), np.empty(count, np.int64))
    return outlook, count * _sweep(network, outlook, sweep)


@inline
def tick_of(outlook: Outlook, reading: float) -> int:
    """No higher reading has a lower tick."""
    return int(min(max((reading - outlook.first) * outlook.scale, 0.0), len(outlook.costs) - 1.0))


@inline
def ahead(network: Network, outlook: Outlook, here: int, reading: float, node: int) -> float:
    """Return a floor under the cost of going on to a node, and of finishing from there."""
    leg = network.legs[here, node]
    arrival = reading + network.drain * leg
    if leg == np.inf or arrival > network.steps[node].most:
        return np.inf
    return network.rate * leg + outlook.costs[tick_of(outlook, arrival), node]


@inline
def reading_after(network: Network, here: int, reading: float, node: int) -> float:
    step = network.steps[node]
    return max(reading + network.drain * network.legs[here, node] + step.adds, step.least)


@kernel
def _sweep(network: Network, outlook: Outlook, sweep: _Sweep) -> int:
    """Go down the ticks, and count the ways. Ticks that are not reached keep a floor of -inf."""
    count, ways = len(sweep.beaten), 0
    for station in range(count, len(network.steps)):
        _lead_to(network, outlook, sweep, station)
    for tick in range(len(sweep.waiting) - 1, -1, -1):
        before = -1
        while before < ways:  # a short step stays within its tick
            before = ways
            if ways > _MOST_WAYS * count:
                return ways
            for request in range(count):
                way, best = sweep.waiting[tick, request], sweep.cheapest[request]
                if way.cost < best.cost or way.most > best.most:
                    best.cost, best.most = min(best.cost, way.cost), way.most
                    way.cost, way.most, ways = np.inf, -np.inf, ways + 1
                    _lead_to(network, outlook, sweep, request)
        for request in range(count):
            outlook.costs[tick, request] = sweep.beaten[request] = sweep.cheapest[request].cost
    return ways


@helper
def _lead_to(network: Network, outlook: Outlook, sweep: _Sweep, target: int) -> None:
    """Put each request before the cheapest way from a node."""
    legs, rate, entering = network.legs_into[target], network.rate, network.entering
    onward, most, found = sweep.cheapest[target].cost, sweep.cheapest[target].most, np.uint64(0)
    # This loop has no branch to guess wrong, and its unsigned indices need no test for their sign.
    for request in range(np.uint64(len(sweep.beaten))):
        sweep.hopefuls[found] = request
        cost = onward + rate * legs[request] + entering[request]
        found += np.uint64(cost < sweep.beaten[request])
    for index in range(found):
        source = np.uint64(sweep.hopefuls[index])
        step, room = network.steps[source], most - network.drain * legs[source]
        if step.least <= room:
            room = min(room - step.adds, step.most)
            way = sweep.waiting[np.uint64(tick_of(outlook, room)), source]
            way.cost = min(way.cost, onward + rate * legs[source] + entering[source])
            way.most = max(way.most, room)
