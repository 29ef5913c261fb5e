"""Put requests in however late they are, anneal the lateness away, and take out what stays late."""

import numpy as np

from deadhead.kernels.arrays import Ints, Records
from deadhead.kernels.intrinsics import by_reference
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.model.fields import NONE
from deadhead.planner.search.chance import draw, exponential, uniform
from deadhead.planner.search.lateness.routes import (
    Change,
    LateRoutes,
    Part,
    fines_of,
    judge,
    link,
    list_stops,
    time_route,
)
from deadhead.planner.search.state import Search, stop_at

_NOTHING = (NONE, NONE)
# After so many moves for each late stop, its price rises. Much faster, and lateness spreads.
_MOVES_PER_RISE, _RISE = 100, 0.3
_ANYWHERE = 0.1  # of the moves start at any gap, to win slack; the others just before a late stop
_FAR, _OWN_ROUTE = 0.15, 0.15  # of the other gaps; the rest are near on the map
_TAILS = 0.45  # of the swaps between routes
_SUSPECTS = 16  # requests before a late stop, of which one is taken out


@kernel
def put_in(view: Search, room: LateRoutes, requests: Ints) -> None:
    """Give each request the gap where it costs least, if any vehicle may take it."""
    search, routes = by_reference(view), by_reference(room)
    stops, spare = routes.stops, len(routes.stops) - 1
    for name in range(len(search.vehicles)):
        time_route(search, routes, search.vehicles[name])
    for request in requests:
        stops[spare].next = request  # a part is named by a stop before it
        parts, best, least = ((spare, request), _NOTHING, _NOTHING), NONE, np.inf
        for gap in range(len(search.jobs) + len(search.vehicles)):
            if stops[gap].vehicle != NONE:
                now = fines_of(routes, search.vehicles[stops[gap].vehicle])
                late, rest = judge(search, routes, _change(routes, gap, parts, gap), now + least)
                if late - now + rest < least:
                    best, least = gap, late - now + rest
        if best != NONE:
            link(search, routes, 0, list_stops(routes, _change(routes, best, parts, best), 0))


@kernel
def take_out(view: Search, room: LateRoutes) -> None:
    """Drop requests until no route is late, or none of the suspects is to blame."""
    search, routes = by_reference(view), by_reference(room)
    for name in range(len(search.vehicles)):
        vehicle = search.vehicles[name]
        while fines_of(routes, vehicle) > 0:
            request = _culprit(search, routes, vehicle)
            if request == NONE:
                break
            link(search, routes, 0, list_stops(routes, _without(routes, request), 0))
            routes.stops[request].vehicle = NONE


@inline
def _without(routes: LateRoutes, request: int) -> Change:
    return _change(routes, routes.stops[request].previous, (_NOTHING, _NOTHING, _NOTHING), request)


@inline
def _culprit(search: Search, routes: LateRoutes, vehicle: Records) -> int:
    """Return the request, up to the first late stop, that costs most fines for its value."""
    stops, now = routes.stops, fines_of(routes, vehicle)
    request, best, most = stops[vehicle.first].next, NONE, 0.0
    while stops[request].fines == 0 and stops[request].next != vehicle.last:
        request = stops[request].next
    for _ in range(min(_SUSPECTS, stops[request].rank)):
        saved = now - judge(search, routes, _without(routes, request), now)[0]
        if saved > most * search.jobs[request].value:
            best, most = request, saved / search.jobs[request].value
        request = stops[request].previous
    return best


@kernel
def work_off(view: Search, room: LateRoutes, temperature: float, work: int) -> bool:
    """Anneal for so much work. Tell whether that has left no route late."""
    search, routes = by_reference(view), by_reference(room)
    crew = search.crew
    crew.work = 0
    count = _list_late(search, routes)
    while count and crew.work < work:
        for _ in range(_MOVES_PER_RISE * count + len(search.vehicles) // 4):
            gap = _stepped(search, routes, routes.late[draw(crew, count)], -1 - _few(crew))
            if uniform(crew) < _ANYWHERE:
                gap = draw(crew, len(search.jobs) + len(search.vehicles))
            if routes.stops[gap].vehicle != NONE:
                _try_swap(search, routes, gap, temperature * exponential(crew))
            crew.work += 4
            if crew.work >= work:
                break
        count = _list_late(search, routes)
    return count == 0


@helper
def _list_late(search: Search, routes: LateRoutes) -> int:
    """List the stops that are late. Lateness gets dearer where it stays, and so moves on."""
    stops, count = routes.stops, 0
    for name in range(len(search.vehicles)):
        vehicle = search.vehicles[name]
        stop = vehicle.last
        while stops[stop].fines > 0:
            if stops[stop].fines > stops[stops[stop].previous].fines:
                routes.late[count], count = stop, count + 1
                stops[stop].price += _RISE
            stop = stops[stop].previous
        if stop != vehicle.last:
            time_route(search, routes, vehicle)
    return count


@inline
def _few(crew: Records) -> int:
    """Draw a count that is mostly 0, 1 or 2, and now and then some dozens."""
    return int(1 / max(uniform(crew), 0.02)) - 1


@helper
def _stepped(search: Search, routes: LateRoutes, name: int, steps: int) -> int:
    """Return the gap so many stops further on or back, or the route's last or first."""
    stops, vehicle = routes.stops, search.vehicles[routes.stops[name].vehicle]
    for _ in range(min(steps, stops[vehicle.last].rank - 1 - stops[name].rank)):
        name = stops[name].next
    for _ in range(min(-steps, stops[name].rank)):
        name = stops[name].previous
    return name


@inline
def _other_gap(search: Search, routes: LateRoutes, gap: int) -> int:
    """Draw a gap near this one on the map, or near it in its route, or any."""
    crew, count, chance = search.crew, len(search.jobs), uniform(search.crew)
    if chance < _FAR or not search.near.shape[1]:
        return draw(crew, count + len(search.vehicles))
    if chance < _FAR + _OWN_ROUTE:
        return _stepped(search, routes, gap, (1 + _few(crew)) * (2 * draw(crew, 2) - 1))
    following = routes.stops[gap].next
    centre = count + gap
    if following < count and uniform(crew) < 2 / 3:
        centre = following + count * draw(crew, 2)
    point = search.near[centre, draw(crew, search.near.shape[1])]
    is_served_pickup = point < count and routes.stops[point].vehicle != NONE
    return routes.stops[point].previous if is_served_pickup else stop_at(search, point)


@inline
def _try_swap(search: Search, routes: LateRoutes, gap: int, allowance: float) -> None:
    """Swap what follows this gap and another: a few requests or none, or all the rest."""
    crew, stops, other = search.crew, routes.stops, _other_gap(search, routes, gap)
    if other == gap or stops[other].vehicle == NONE:
        return
    me, they = search.vehicles[stops[gap].vehicle], search.vehicles[stops[other].vehicle]
    if me.name != they.name and uniform(crew) < _TAILS:
        mine, theirs = _tail(routes, me, gap), _tail(routes, they, other)
    else:
        mine = gap, _stepped(search, routes, gap, _few(crew) + draw(crew, 2))
        theirs = other, _stepped(search, routes, other, _few(crew) + (mine[1] == gap))
    if me.name != they.name:
        _swap_between(search, routes, mine, theirs, allowance)
    elif stops[gap].rank < stops[other].rank:
        _swap_within(search, routes, mine, theirs, allowance)
    else:
        _swap_within(search, routes, theirs, mine, allowance)


@inline
def _tail(routes: LateRoutes, vehicle: Records, gap: int) -> Part:
    return gap, int(np.int64(routes.stops[vehicle.last].previous))


@inline
def _change(routes: LateRoutes, before: int, parts: tuple[Part, Part, Part], last: int) -> Change:
    return Change(before, parts, int(np.int64(routes.stops[last].next)))


@inline
def _freed(routes: LateRoutes, vehicle: Records, part: Part) -> float:
    """Return the time of the two legs that hold a part: about the most that a swap can save."""
    stops = routes.stops
    return (stops[stops[part[0]].next].leg + stops[stops[part[1]].next].leg) * vehicle.pace


@helper
def _swap_within(
    search: Search, routes: LateRoutes, first: Part, second: Part, allowance: float
) -> None:
    stops, vehicle = routes.stops, search.vehicles[routes.stops[first[0]].vehicle]
    if stops[first[1]].rank > stops[second[0]].rank:
        first = first[0], second[0]
    change = _change(routes, first[0], (second, (first[1], second[0]), first), second[1])
    allowance += fines_of(routes, vehicle)
    late, rest = judge(search, routes, change, allowance + _freed(routes, vehicle, first))
    if late + rest < allowance:
        link(search, routes, 0, list_stops(routes, change, 0))


@inline
def _swap_between(
    search: Search, routes: LateRoutes, mine: Part, theirs: Part, allowance: float
) -> None:
    me = search.vehicles[routes.stops[mine[0]].vehicle]
    they = search.vehicles[routes.stops[theirs[0]].vehicle]
    my_change = _change(routes, mine[0], (theirs, _NOTHING, _NOTHING), mine[1])
    their_change = _change(routes, theirs[0], (mine, _NOTHING, _NOTHING), theirs[1])
    allowance += fines_of(routes, me) + fines_of(routes, they)
    most = allowance + _freed(routes, me, mine) + _freed(routes, they, theirs)
    their_late, their_rest = judge(search, routes, their_change, most)
    if their_late > most:
        return
    my_late, my_rest = judge(search, routes, my_change, most - their_late)
    if my_late + my_rest + their_late + their_rest < allowance:
        middle = list_stops(routes, my_change, 0)
        end = list_stops(routes, their_change, middle)
        link(search, routes, 0, middle)
        link(search, routes, middle, end)
