"""Find cheap trips quickly, by always taking the leg with the best outlook."""

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import inline, kernel
from deadhead.planner.bounds.outlook import Network, Outlook, ahead, reading_after
from deadhead.planner.bounds.pricing import Found

_TRIES = 5  # for each trip that is wanted
_STEP_WORK = 3  # legs that an outlook tries in the time that one takes here


def guess(network: Network, outlook: Outlook, wanted: int) -> Found:
    """Follow the most hopeful first legs. The floor is the outlook's."""
    nodes, stations = len(network.steps), len(network.leaving)
    hopes = np.empty((stations, nodes))
    _hope(network, outlook, hopes)
    firsts = np.argsort(hopes, axis=None, kind="stable")[: _TRIES * wanted]
    firsts = firsts[hopes.flat[firsts] < 0]
    trips, costs = np.empty((len(firsts), nodes + 2), np.int64), np.zeros(len(firsts))
    trips[:, 0], trips[:, 1] = nodes - stations + firsts // nodes, firsts % nodes
    lengths = np.zeros(len(firsts), np.int64)
    steps = _follow_all(network, outlook, trips, lengths, costs, np.full(nodes, -1))
    best = np.argsort(costs, kind="stable")[:wanted]
    found = [trips[row, : lengths[row]] for row in best[costs[best] < 0]]
    work = _STEP_WORK * (steps + stations) * nodes
    return Found(found, float(costs.min(initial=0.0)), min(float(hopes.min()), 0.0), work)


@kernel
def _hope(network: Network, outlook: Outlook, hopes: Floats) -> None:
    """Put down a floor under the trips that go from each station straight to each node."""
    for row in range(len(hopes)):
        station = len(network.steps) - len(hopes) + row
        for node in range(len(network.steps)):
            rest = ahead(network, outlook, station, network.steps[station].least, node)
            hopes[row, node] = network.leaving[row] + rest


@kernel
def _follow_all(
    network: Network, outlook: Outlook, trips: Ints, lengths: Ints, costs: Floats, taken_by: Ints
) -> int:
    """Go on from each trip's first two nodes, and end it where that is best. Count the steps."""
    count, steps = len(network.steps) - len(network.leaving), 0
    for row in range(len(trips)):
        trip, last = trips[row], trips[row, 1]
        cost, reading = network.leaving[trip[0] - count], network.steps[trip[0]].least
        for at in range(1, len(trip) - 1):
            here = trip[at]
            cost += network.rate * network.legs[trip[at - 1], here] + network.entering[here]
            if here >= count:
                lengths[row], costs[row] = 2, cost
                break
            reading = reading_after(network, trip[at - 1], reading, here)
            taken_by[here], steps = row, steps + 1
            station, rest = _best_of(
                network, outlook, here, reading, taken_by, count, len(taken_by)
            )
            if cost + rest < costs[row]:
                lengths[row], costs[row], last = at + 2, cost + rest, station
            trip[at + 1], rest = _best_of(network, outlook, here, reading, taken_by, 0, count)
            if cost + rest >= costs[row]:
                break
        trip[lengths[row] - 1] = last
    return steps


@inline
def _best_of(
    network: Network,
    outlook: Outlook,
    here: int,
    reading: float,
    taken_by: Ints,
    begin: int,
    end: int,
) -> tuple[int, float]:
    best, least = begin, np.inf
    for node in range(begin, end):
        cost = ahead(network, outlook, here, reading, node)
        if cost < least and taken_by[node] != taken_by[here]:
            best, least = node, cost
    return best, least
