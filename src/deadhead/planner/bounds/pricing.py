"""Find a squad's cheapest trip when requests pay prices, by labels in the order of the gauge.

A trip may serve a request again once it has been far enough away to forget it: these are the
ng-routes of Baldacci, Mingozzi and Roberti. Every true trip is one of them.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.planner.bounds.outlook import Network, Outlook, ahead, reading_after, tick_of
from deadhead.planner.bounds.trips import Squad

_MEMORY = 4  # neighbours that a request keeps in mind; seven add 0.2% at most, and take longer
_MOST_LABELS = 400_000  # a tenth of a second
_LABEL_WORK = 100  # legs that can be tried in the time that one label takes
_NO_LABEL = -1

_LABEL = record(cost=np.float64, reading=np.float64, parent=np.int32, node=np.int16, mind=np.int16)
_QUEUED = record(reading=np.float64, label=np.int64)
_FINISH = record(cost=np.float64, label=np.int64, station=np.int64)


class Found(NamedTuple):
    trips: list[Ints]  # the nodes of some that cost less than nothing
    cheapest: float  # the cost of the best of those, or 0
    floor: float  # no trip costs less, and this is at most 0
    work: int


class Minds(NamedTuple):
    neighbours: Ints  # whom each node keeps in mind
    slots: NDArray[np.int16]  # where the first node keeps the second, as a bit; or 0


class _Search(NamedTuple):
    network: Network
    outlook: Outlook
    minds: Minds
    bar: float  # only trips that cost less are looked for
    labels: Records
    queue: Records
    least: Floats  # of the labels settled at each node that have no more than this in mind
    finishes: Records  # the best of the trips that end after each node


def make_minds(squad: Squad, count: int) -> Minds:
    """Each request minds those with which it makes the shortest round."""
    legs, loads = squad.legs[:count, :count], squad.loads[:count]
    near = np.argsort(legs + legs.T + loads, axis=1, kind="stable")[:, :_MEMORY]
    neighbours = np.zeros((len(squad.legs), near.shape[1]), np.int64)
    neighbours[:count] = near
    slots = np.zeros(squad.legs.shape, np.int16)
    slots[np.arange(count)[:, None], near] = 1 << np.arange(near.shape[1])
    return Minds(neighbours, slots)


def improve(found: Found, network: Network, outlook: Outlook, minds: Minds, wanted: int) -> Found:
    """Search all trips that might be cheaper than those found, and raise the floor to the best."""
    if found.floor >= found.cheapest:
        return found._replace(work=0)
    search = _make_search(network, outlook, minds, found.cheapest)
    made, tried = _label(search)
    best = search.finishes[np.argsort(search.finishes["cost"], kind="stable")[:wanted]]
    trips = [_trace(search.labels, each) for each in best[best["cost"] < found.cheapest]]
    cheapest = min(float(best["cost"][0]), found.cheapest)
    floor = cheapest if made < _MOST_LABELS else found.floor
    return Found(found.trips + trips, cheapest, floor, tried + _LABEL_WORK * made)


def _make_search(network: Network, outlook: Outlook, minds: Minds, bar: float) -> _Search:
    nodes, memory = minds.neighbours.shape
    labels, queue = np.empty(_MOST_LABELS, _LABEL), np.empty(_MOST_LABELS, _QUEUED)
    least, finishes = np.full((nodes, 1 << memory), np.inf), np.zeros(nodes, _FINISH)
    return _Search(network, outlook, minds, bar, labels, queue, least, finishes)


def _trace(labels: Records, finish: Records) -> Ints:
    nodes, label = [int(finish["station"])], int(finish["label"])
    while label != _NO_LABEL:
        _, _, label, node, _ = labels[label].item()
        nodes.append(node)
    return np.array(nodes[::-1])


@kernel
def _label(search: _Search) -> tuple[int, int]:
    """Count the labels made and the legs tried. If room runs out, all labels count as made."""
    network, labels = search.network, search.labels
    made: Any = np.int64(0)  # a plain 0 would have each helper compiled once more, for that literal
    queued = tried = made
    count = len(network.steps) - len(network.leaving)
    for station in range(count, len(network.steps)):
        label = labels[made]
        label.cost, label.reading = network.leaving[made], network.steps[station].least
        label.parent, label.node, label.mind = _NO_LABEL, station, 0
        _push(search.queue, queued, label.reading, made)
        made, queued = made + 1, queued + 1
    while queued:
        name, queued = _pop(search.queue, queued), queued - 1
        if not _settle(labels[name], search.least):
            continue
        if made + count >= len(labels):
            return len(labels), tried
        _finish(search, name, count)
        more = _extend(search, name, count, made)
        for new in range(made, more):
            _push(search.queue, queued, labels[new].reading, new)
            queued += 1
        made, tried = more, tried + count
    return made, tried


@inline
def _settle(label: Records, least: Floats) -> bool:
    """Those settled before have no higher reading, so one that is as cheap and as free beats it."""
    costs, mind = least[label.node], label.mind
    if label.cost >= costs[mind]:
        return False
    while mind < len(costs):  # through every mind that holds this one
        costs[mind] = min(costs[mind], label.cost)
        mind = (mind + 1) | label.mind
    return True


@inline
def _finish(search: _Search, name: int, count: int) -> None:
    network, label = search.network, search.labels[name]
    best = search.finishes[label.node]
    for station in range(count, len(network.steps)):
        cost = label.cost + ahead(network, search.outlook, label.node, label.reading, station)
        if cost < best.cost:
            best.cost, best.label, best.station = cost, name, station


@inline
def _extend(search: _Search, name: int, count: int, made: int) -> int:
    """Make the labels that go on to one more request, and return how many there are then."""
    network, outlook, label = search.network, search.outlook, search.labels[name]
    here, so_far, reading = label.node, label.cost, label.reading
    legs, floors = network.legs[here], outlook.costs[tick_of(outlook, reading)]
    for node in range(count):
        cost = so_far + network.rate * legs[node]
        if not cost + floors[node] < search.bar or label.mind & search.minds.slots[here, node]:
            continue
        if so_far + ahead(network, outlook, here, reading, node) >= search.bar:
            continue
        cost, mind = cost + network.entering[node], _mind_at(search.minds, label, node)
        if cost < search.least[node, mind]:
            new, made = search.labels[made], made + 1
            new.cost, new.reading = cost, reading_after(network, here, reading, node)
            new.parent, new.node, new.mind = name, node, mind
    return made


@inline
def _mind_at(minds: Minds, label: Records, node: int) -> int:
    mind = minds.slots[node, label.node]
    for slot in range(minds.neighbours.shape[1]):
        mind |= minds.slots[node, minds.neighbours[label.node, slot]] * (label.mind >> slot & 1)
    return mind


@helper
def _push(queue: Records, size: int, reading: float, label: int) -> None:
    while size and queue[(size - 1) // 2].reading > reading:
        parent = (size - 1) // 2
        queue[size].reading, queue[size].label = queue[parent].reading, queue[parent].label
        size = parent
    queue[size].reading, queue[size].label = reading, label


@helper
def _pop(queue: Records, size: int) -> int:
    first, last = queue[0].label, size - 1
    hole: Any = np.int64(0)
    while 2 * hole + 1 < last:
        child = 2 * hole + 1
        child += queue[child + 1].reading < queue[child].reading
        queue[hole].reading, queue[hole].label = queue[child].reading, queue[child].label
        hole = child
    _push(queue, hole, queue[last].reading, queue[last].label)
    return first
