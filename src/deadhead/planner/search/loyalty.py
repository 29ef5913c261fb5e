"""What the search pays for changing the plan that the user started from.

A request that is away from its home vehicle is one change. So is each step back in the old order
among the requests that are at home.
"""

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE
from deadhead.planner.search.state import Search

# Stops, past which a request's old neighbours are not looked for. `changes_in` misses nothing.
_FURTHEST = 12


@inline
def move_cost(crew: Records, stop: Records, vehicle: int) -> float:
    return crew.move_cost * stop.loyalty if stop.home != vehicle else 0.0


@inline
def order_cost(search: Search, before: Records, request: int, after: int) -> float:
    """Return what a request costs between two stops by being out of its old order."""
    if search.stops[request].home != before.vehicle:
        return 0.0
    earlier, later = _nearest_at_home(search, before, after)
    steps = _step(search, earlier, request) + _step(search, request, later)
    return search.crew.move_cost * (steps - _step(search, earlier, later))


@inline
def step_cost(search: Search, before: Records, after: int) -> float:
    """Return what it costs if one stop is followed by another of the same route."""
    earlier, later = _nearest_at_home(search, before, after)
    return search.crew.move_cost * _step(search, earlier, later)


@inline
def _step(search: Search, earlier: int, later: int) -> int:
    """A step back costs as much as a move of the request that has been put off."""
    is_back = earlier != NONE and later != NONE and search.ranks[earlier] > search.ranks[later]
    return search.stops[later].loyalty if is_back else 0


@helper
def _nearest_at_home(search: Search, before: Records, after: int) -> tuple[int, int]:
    """Return the nearest requests that are at home, or NONE: up to one stop, and from another."""
    count, stops, name = len(search.jobs), search.stops, before.name
    earlier = later = NONE
    for _ in range(_FURTHEST):
        if name >= count or stops[name].home == before.vehicle:
            earlier = name if name < count else NONE
            break
        name = stops[name].previous
    for _ in range(_FURTHEST):
        if after >= count or stops[after].home == before.vehicle:
            later = after if after < count else NONE
            break
        after = stops[after].next
    return earlier, later


@helper
def changes_in(search: Search, vehicle: Records) -> int:
    changes, earlier, name = 0, NONE, search.stops[vehicle.first].next
    while name != vehicle.last:
        stop = search.stops[name]
        if stop.home == vehicle.name:
            changes, earlier = changes + _step(search, earlier, name), name
        else:
            changes += stop.loyalty
        name = stop.next
    return changes
