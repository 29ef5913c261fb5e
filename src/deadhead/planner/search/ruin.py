"""Ruin and recreate: Christiaens and Vanden Berghe's string removals, then cheapest insertion."""

import numpy as np

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import helper, inline
from deadhead.planner.search.editing import attach, commit, release, roll_back, settle, way_in_time
from deadhead.planner.search.insertion import (
    could_carry,
    forget_best,
    insert_at_best,
    judge_proposals,
    judge_routes,
    propose_nearby,
    spare_time,
)
from deadhead.planner.search.state import (
    MOST_REMOVED,
    NONE,
    Search,
    draw,
    exponential,
    uniform,
    way,
)

_MOST_STRINGS = 4
_LONGEST_STRING = 5
_MOST_ABSENT = 3  # unassigned requests that join one recreation
_SCAN_WORK = 600  # for a request that finds no gap nearby
_SCAN_CHANCE = 0.02  # for one that does
_BLINK = 0.05  # the chance that a gap is overlooked, which breaks the habits of greed


@helper
def ruin_and_recreate(search: Search, seed: int, temperature: float) -> None:
    """Replan around a request. Keep the result if it serves more, or as many cheaply enough."""
    crew = search.crew
    crew.removed_count = crew.hole_count = 0
    seed_is_absent = search.stops[seed].vehicle == NONE
    absent = _gather_absent(search, seed)
    if seed_is_absent and uniform(crew) < 0.5:
        _make_room(search, seed)
    _ruin(search, seed)
    _order_removed(search, seed if seed_is_absent and uniform(crew) < 0.7 else NONE)
    if _recreate(search, absent, temperature * exponential(crew)):
        _list_absent(search)
        commit(search)
    else:
        roll_back(search)
    if search.stops[seed].vehicle == NONE:
        search.stops[seed].absence += 1.0


@inline
def _add_removed(crew: Records, request: int) -> None:
    crew.removed[crew.removed_count] = request
    crew.removed_count += 1


@helper
def _gather_absent(search: Search, seed: int) -> int:
    """Let the seed and requests near it try for a place, if they have none. Return how many."""
    crew, count = search.crew, search.crew.request_count
    for rank in range(-1, search.near.shape[1] if crew.absent else 0):
        point = seed if rank < 0 else search.near[seed, rank]
        if rank >= 0 and (point >= count or point == seed or uniform(crew) < 0.5):
            continue
        is_absent = search.owner[point] == crew.name and search.stops[point].vehicle == NONE
        if is_absent and crew.removed_count < _MOST_ABSENT:
            _add_removed(crew, point)
            crew.cost -= crew.patience * search.stops[point].absence
    return crew.removed_count


@helper
def _make_room(search: Search, request: int) -> None:
    """Remove a string from some vehicle that might serve the request, at about the right time."""
    crew, stop = search.crew, search.stops[request]
    for _ in range(32):
        vehicle = search.vehicles[search.fleet[draw(crew, len(search.fleet))]]
        name, last = search.stops[vehicle.start].next, search.stops[vehicle.end].previous
        if name != vehicle.end and could_carry(vehicle, stop):
            skips = draw(crew, 2) if stop.due < np.inf else draw(crew, 32)
            while name != last and (crew.has_windows and search.stops[name].depart < stop.ready):
                name = search.stops[name].next
                crew.work += 1
            for _ in range(skips):
                name = search.stops[vehicle.start if name == last else name].next
            _remove_string(search, name, 1 + draw(crew, _LONGEST_STRING), 0)
            return


@helper
def _ruin(search: Search, seed: int) -> None:
    crew, count = search.crew, search.crew.request_count
    centre = seed + count * draw(crew, 2)
    strings, longest = 2 + draw(crew, _MOST_STRINGS - 1), 1 + draw(crew, _LONGEST_STRING)
    skip = 0.5 * uniform(crew)
    for rank in range(-1, search.near.shape[1]):
        point = centre if rank < 0 else search.near[centre, rank]
        name = point if point < count else point - count
        if name >= count or search.owner[name] != crew.name or search.stops[name].vehicle == NONE:
            continue
        if crew.hole_count < strings and (rank < 0 or uniform(crew) > skip):
            length = 1 + draw(crew, longest)
            _remove_string(search, name, length, draw(crew, length))


@helper
def _remove_string(search: Search, name: int, length: int, lead: int) -> None:
    """Remove up to `length` requests in a row, starting `lead` before the named one."""
    crew, stops = search.crew, search.stops
    vehicle = search.vehicles[stops[name].vehicle]
    before = stops[name].previous
    for _ in range(lead):
        before = before if before == vehicle.start else stops[before].previous
    after, freed = stops[before].next, 0.0
    for _ in range(min(length, MOST_REMOVED - crew.removed_count)):
        if after != vehicle.end:
            stop = stops[after]
            freed += way_in_time(vehicle, stop) + stop.load * vehicle.pace + 2 * stop.service
            after = stop.next
    recharges = (
        stops[before].drained + way(search, before, after) + stops[after].needs > vehicle.range
    )
    if not _can_close(search, before, after, recharges, freed):
        return
    name = stops[before].next
    while name != after:
        release(search, name)
        _add_removed(crew, name)
        name = stops[name].next
    attach(search, before, after, recharges)
    settle(search, before, after)
    crew.holes[crew.hole_count] = before
    crew.hole_count += 1


@inline
def _can_close(search: Search, before: int, after: int, recharges: bool, freed: float) -> bool:
    """Skipping stops breaks no rule where detours never save time, but a table may have some."""
    origin, target = search.stops[before], search.stops[after]
    vehicle = search.vehicles[origin.vehicle]
    leg, pause = way(search, before, after), 0.0
    if recharges:
        homeward, outward = way(search, before, vehicle.end), way(search, vehicle.start, after)
        if max(origin.drained + homeward, outward + target.needs) > vehicle.range:
            return False
        leg, pause = homeward + outward, vehicle.recharge
    if leg >= search.space.no_way:
        return False
    time = leg * vehicle.pace + pause
    if search.crew.has_windows:
        return origin.depart + time <= target.latest
    return time - freed - way_in_time(vehicle, target) <= spare_time(search, vehicle)


@helper
def _order_removed(search: Search, first: int) -> None:
    """Sort the removed requests by a rule drawn at random."""
    crew, rule = search.crew, draw(search.crew, 8)
    for index in range(crew.removed_count):
        request = crew.removed[index]
        stop, key = search.stops[request], uniform(crew)
        if request == first:
            key = -np.inf
        elif rule < 2:
            key = -stop.load
        elif rule < 4 and crew.has_windows:
            key = stop.ready + 1e-6 * key
        elif rule == 4:
            key = -stop.weight + 1e-6 * key
        elif rule == 5:
            key = stop.load
        while index > 0 and crew.keys[index - 1] > key:
            crew.keys[index], crew.removed[index] = crew.keys[index - 1], crew.removed[index - 1]
            index -= 1
        crew.keys[index], crew.removed[index] = key, request


@helper
def _recreate(search: Search, absent: int, allowance: float) -> bool:
    """Insert the removed requests, of which `absent` had no place. Tell if that is a gain."""
    crew = search.crew
    for index in range(crew.removed_count):
        request = crew.removed[index]
        forget_best(crew)
        propose_nearby(search, request)
        if uniform(crew) < _BLINK * crew.gap_count:
            crew.gap_count -= 1
            crew.gaps[draw(crew, crew.gap_count + 1)] = crew.gaps[crew.gap_count]
        judge_proposals(search, request)
        if crew.best_gap == NONE or uniform(crew) < _SCAN_CHANCE:
            judge_routes(search, request, _SCAN_WORK)
        if crew.best_gap == NONE:
            absent -= 1
            crew.cost += crew.patience * search.stops[request].absence
        else:
            insert_at_best(search, request)
            crew.holes[crew.hole_count] = request
            crew.hole_count += crew.hole_count < MOST_REMOVED - 1
        if absent < 0 or (absent == 0 and crew.cost > allowance):
            return False
    return True


@helper
def _list_absent(search: Search) -> None:
    """Add the requests that have just lost their place to the crew's list."""
    crew = search.crew
    for entry in range(crew.saved):
        old = search.journal[entry]
        is_new = old.vehicle != NONE and search.stops[old.name].vehicle == NONE
        if is_new and crew.absent < len(search.absent):
            search.absent[crew.absent] = old.name
            crew.absent += 1
