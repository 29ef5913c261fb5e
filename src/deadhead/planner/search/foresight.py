"""In a rush, the search also pays for what its plan would cost the requests that are yet to come.

Least travel for the known requests alone queues them on the best-placed vehicles while others
stand idle, and puts off whatever ends far away, since a route's last leg looks free. Hours that
pass unused are then missing when the next requests arrive.
"""

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import inline
from deadhead.planner.search.state import Search, route_tally
from deadhead.rules import totals
from deadhead.rules.totals import Tally


@inline
def queue_cost(vehicle: Records, tally: Tally) -> float:
    """Each further minute of a long queue costs more than the one before."""
    if not vehicle.haste:
        return 0.0
    return vehicle.haste * max(totals.finish(vehicle, tally) - vehicle.calm_until, 0.0) ** 2


@inline
def end_cost(search: Search, vehicle: Records, before: int, after: int) -> float:
    """Return what it costs to end a route with one stop, if the other is indeed its end."""
    if not vehicle.onward or after != vehicle.last:
        return 0.0
    return vehicle.onward * search.remoteness[before]


@inline
def insertion_cost(
    search: Search, vehicle: Records, before: Records, request: int, detour: float
) -> float:
    """Return what both grow by, with a request after a stop and so much more empty travel."""
    if not vehicle.haste:
        return 0.0
    old, more = route_tally(search, vehicle), totals.of_job(search.jobs[request])
    new = totals.plus(old, totals.plus(more, totals.of_way(detour, 0)))
    cost = queue_cost(vehicle, new) - queue_cost(vehicle, old)
    cost += end_cost(search, vehicle, request, before.next)
    return cost - end_cost(search, vehicle, before.name, before.next)
