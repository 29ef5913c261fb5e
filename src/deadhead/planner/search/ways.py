"""The empty way from one stop to the next: direct, or through one or more chargers."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Ints, Records
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE
from deadhead.model.routes import HOME
from deadhead.planner.search.state import MOST_RECHARGES, Search
from deadhead.rules import energy, totals
from deadhead.rules.book import charger_point
from deadhead.rules.stretch import Stretch, join, only_with, recharge, travel
from deadhead.rules.totals import Tally
from deadhead.space.distance import distance

DIRECT = 0
_BITS = 15  # for each of two chargers in a `via`


class Way(NamedTuple):
    via: int  # DIRECT, or its first and last charger in one number
    recharges: int
    length: float  # at least the space's `no_way` if it can't be travelled
    first_leg: float
    last_leg: float


@inline
def via_chargers(first: int | Ints, last: int | Ints) -> int | Ints:
    return (first - HOME + 1) + ((last - HOME + 1) << _BITS)


@inline
def _ends_of(via: int) -> tuple[int, int]:
    return (via & (1 << _BITS) - 1) + HOME - 1, (via >> _BITS) + HOME - 1


@inline
def is_idle_gap(search: Search, origin: int, target: int) -> bool:
    return min(origin, target) >= len(search.jobs)


@inline
def leg(search: Search, origin: int, target: int) -> float:
    """Return the direct distance from one stop to another. An idle vehicle stays where it is."""
    head = search.stops[target].head
    if head == NONE or is_idle_gap(search, origin, target):
        return 0.0
    return distance(search.space, len(search.jobs) + origin, head)


@inline
def direct(length: float) -> Way:
    return Way(DIRECT, 0, length, length, length)


@inline
def tally_of(way: Way) -> Tally:
    return totals.of_way(way.length, way.recharges)


def _direct_way(vehicle: Records, search: Search, origin: int, target: int, via: int) -> Way:
    return direct(leg(search, origin, target))


@only_with(energy, otherwise=_direct_way)
def way_via(vehicle: Records, search: Search, origin: int, target: int, via: int) -> Way:
    if via == DIRECT or vehicle.range == np.inf or is_idle_gap(search, origin, target):
        return direct(leg(search, origin, target))
    first, last = _ends_of(via)
    tail, head = len(search.jobs) + origin, search.stops[target].head
    first_leg = distance(search.space, tail, charger_point(search, vehicle, first))
    last_leg = distance(search.space, charger_point(search, vehicle, last), head)
    if origin == vehicle.first and first == last and first_leg == vehicle.first_drain == 0:
        return direct(last_leg)  # it is full already
    recharges, between = (1, 0.0) if first == last else trace_relay(vehicle, search, via)
    return Way(via, recharges, first_leg + between + last_leg, first_leg, last_leg)


@inline
def way_to(vehicle: Records, search: Search, origin: int, target: int) -> Way:
    """Return the way to a stop from a new origin, through the chargers that come before it now."""
    return way_via(vehicle, search, origin, target, search.stops[target].via)


def _direct_way_into(vehicle: Records, search: Search, stop: Records) -> Way:
    return direct(stop.leg)


@only_with(energy, otherwise=_direct_way_into)
def way_into(vehicle: Records, search: Search, stop: Records) -> Way:
    """Return the way by which a stop is reached now, as this vehicle would go."""
    if stop.via == DIRECT:
        return direct(stop.leg)
    return way_via(vehicle, search, stop.previous, stop.name, stop.via)


@helper
def trace_relay(vehicle: Records, search: Search, via: int) -> tuple[int, float]:
    """Put a way's chargers into the crew's `relay`. Return their number, and the length between.

    Each is the one within reach that is nearest to the last. So a stop need only name two.
    """
    relay, count, length = search.crew.relay, 1, 0.0
    relay[0], last = _ends_of(via)
    while relay[count - 1] != last:
        here = charger_point(search, vehicle, relay[count - 1])
        following = _next_charger(vehicle, search, here, last)
        if following < HOME or count == MOST_RECHARGES:
            return count, np.inf
        relay[count], count = following, count + 1
        length += _hop(vehicle, search, count - 1)
    return count, length


@inline
def _next_charger(vehicle: Records, search: Search, here: int, last: int) -> int:
    space, goal = search.space, charger_point(search, vehicle, last)
    best, least = HOME - 1, distance(space, here, goal)
    if least < space.no_way and energy.reaches(vehicle, least):
        return last
    for charger in range(HOME, len(search.chargers)):
        point = charger_point(search, vehicle, charger)
        left, hop = distance(space, point, goal), distance(space, here, point)
        if left < least and hop < space.no_way and energy.reaches(vehicle, hop):
            best, least = charger, left
    search.crew.work += len(search.chargers)
    return best


@inline
def _hop(vehicle: Records, search: Search, index: int) -> float:
    """Return the distance to a charger of the crew's relay from the one before."""
    relay = search.crew.relay
    origin = charger_point(search, vehicle, relay[index - 1])
    return distance(search.space, origin, charger_point(search, vehicle, relay[index]))


def _go_direct(vehicle: Records, search: Search, before: Stretch, way: Way) -> Stretch:
    return join(vehicle, before, travel(vehicle, way.length))


@only_with(energy, otherwise=_go_direct)
def go(vehicle: Records, search: Search, before: Stretch, way: Way) -> Stretch:
    """Return the beginning of a route, with a way added to it."""
    before = join(vehicle, before, travel(vehicle, way.first_leg))
    if way.recharges > 1:
        trace_relay(vehicle, search, way.via)
    for index in range(1, way.recharges + 1):
        onward = _hop(vehicle, search, index) if index < way.recharges else way.last_leg
        before = join(vehicle, join(vehicle, before, recharge(vehicle)), travel(vehicle, onward))
    return before


def _come_direct(vehicle: Records, search: Search, way: Way, after: Stretch) -> Stretch:
    return join(vehicle, travel(vehicle, way.length), after)


@only_with(energy, otherwise=_come_direct)
def come(vehicle: Records, search: Search, way: Way, after: Stretch) -> Stretch:
    """Return the end of a route, with a way put before it."""
    after = join(vehicle, travel(vehicle, way.last_leg), after)
    if way.recharges > 1:
        trace_relay(vehicle, search, way.via)
    for index in range(way.recharges - 1, -1, -1):
        inward = _hop(vehicle, search, index) if index else way.first_leg
        after = join(vehicle, travel(vehicle, inward), join(vehicle, recharge(vehicle), after))
    return after
