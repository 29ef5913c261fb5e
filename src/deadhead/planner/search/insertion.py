"""Find the cheapest gap for a request. Each gap is judged in constant time."""

import numpy as np

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE
from deadhead.planner.search.chance import draw
from deadhead.planner.search.editing import attach, leads_to, settle, up_to, way_in_tally
from deadhead.planner.search.foresight import insertion_cost
from deadhead.planner.search.loyalty import move_cost, order_cost
from deadhead.planner.search.recharging import judge_recharges
from deadhead.planner.search.state import (
    MOST_GAPS,
    Search,
    fetch_gap,
    fetch_stop,
    gap_at,
    route_tally,
)
from deadhead.planner.search.ways import DIRECT, direct, go, is_idle_gap, leg
from deadhead.rules import access, totals
from deadhead.rules.stretch import Stretch, best_way, from_ceilings, holds, join, serve

_RANDOM_VEHICLES = 2  # whose ends are tried for any request: that is how far, idle ones get work


@inline
def forget_best(crew: Records) -> None:
    crew.best_cost, crew.best_gap = np.inf, NONE
    crew.gap_count, crew.wanted_way_in, crew.tries_relays = 0, DIRECT, False


@inline
def propose(crew: Records, gap: int) -> None:
    crew.gaps[crew.gap_count] = gap
    crew.gap_count += gap != NONE


@helper
def propose_nearby(search: Search, request: int) -> None:
    """Propose the gaps at both ends of a request, the holes of a ruin, and a few at random."""
    crew, dropoff = search.crew, len(search.jobs) + request
    for rank in range(search.near.shape[1]):
        fetch_stop(search, search.near[request, rank])
        fetch_stop(search, search.near[dropoff, rank])
    is_spot = search.jobs[request].load == 0  # then both its ends have the same neighbours
    for at_head in range(is_spot, 2):
        for point in search.near[request if at_head else dropoff]:
            gap = gap_at(search, point, at_head)
            if gap != NONE:
                fetch_gap(search, gap, point)
                propose(crew, gap)
    for hole in range(crew.hole_count):
        if search.stops[crew.holes[hole]].vehicle != NONE:
            propose(crew, crew.holes[hole])
    for _ in range(_RANDOM_VEHICLES):
        vehicle = search.vehicles[search.fleet[draw(crew, len(search.fleet))]]
        propose(crew, vehicle.first)
        propose(crew, search.stops[vehicle.last].previous)
    crew.work += search.near.shape[1]


@helper
def judge_route_ends(search: Search, request: int, most: int) -> None:
    """Try the last gap of this many vehicles."""
    crew, first = search.crew, draw(search.crew, len(search.fleet))
    for turn in range(min(most, len(search.fleet))):
        vehicle = search.vehicles[search.fleet[(first + turn) % len(search.fleet)]]
        propose(crew, search.stops[vehicle.last].previous)
        if crew.gap_count == MOST_GAPS:
            judge_proposals(search, request)
    judge_proposals(search, request)


@inline
def candidate(search: Search, job: Records, turn: int) -> Records:
    """Return one of the crew's vehicles, or the job's own if it is pinned to one of them."""
    own = access.only_vehicle(job)
    is_ours = own != NONE and search.owner[search.vehicles[own].first] == search.crew.name
    return search.vehicles[own if is_ours else search.fleet[turn % len(search.fleet)]]


@helper
def judge_routes(search: Search, request: int, most_work: int) -> None:
    """Try every gap of one vehicle after another, for about this much work."""
    crew, job = search.crew, search.jobs[request]
    first, last_work = draw(crew, len(search.fleet)), crew.work + most_work
    crew.tries_relays = crew.best_gap == NONE
    for turn in range(len(search.fleet) if access.only_vehicle(job) == NONE else 1):
        vehicle = candidate(search, job, first + turn)
        gap = vehicle.first if could_carry(search, vehicle, job) else vehicle.last
        while gap != vehicle.last and crew.work < last_work:
            before = search.stops[gap]
            route = _at_best(vehicle, before, job)
            if not holds(route):  # and it only gets later from here on
                break
            if _might_lead_to(vehicle, route, search.stops[before.next]):
                propose(crew, gap)
            if crew.gap_count == MOST_GAPS:
                judge_proposals(search, request)
            gap = before.next
            crew.work += 1
        crew.work += 1
        if crew.work >= last_work:
            break
    judge_proposals(search, request)


@inline
def _at_best(vehicle: Records, before: Records, job: Records) -> Stretch:
    """Return a route that goes on with a job, as if the way there were the best that can be."""
    route = join(vehicle, up_to(vehicle, before), best_way(vehicle))
    return join(vehicle, route, serve(vehicle, job))


@inline
def _might_lead_to(vehicle: Records, route: Stretch, after: Records) -> bool:
    route = join(vehicle, route, best_way(vehicle))
    return holds(join(vehicle, route, from_ceilings(vehicle, after.ceilings)))


@inline
def could_carry(search: Search, vehicle: Records, job: Records) -> bool:
    """A quick test that only rules vehicles out."""
    if not access.may_carry(search.qualified, vehicle, job):
        return False
    route = _at_best(vehicle, search.stops[vehicle.first], job)
    is_in_time = _might_lead_to(vehicle, route, search.stops[vehicle.last])
    return is_in_time and totals.allows(vehicle, totals.of_job(job))


@helper
def judge_proposals(search: Search, request: int) -> None:
    """Keep the cheapest feasible one as the crew's best."""
    crew, job, stop = search.crew, search.jobs[request], search.stops[request]
    for proposal in range(crew.gap_count):
        before = search.stops[crew.gaps[proposal]]
        vehicle, after = search.vehicles[before.vehicle], search.stops[before.next]
        if not access.may_carry(search.qualified, vehicle, job):
            continue
        if not _might_lead_to(vehicle, _at_best(vehicle, before, job), after):
            continue
        crew.work += 1
        legs = leg(search, before.name, request), leg(search, request, after.name)
        cost = (legs[0] + job.load + legs[1] - after.leg) * vehicle.rate
        if crew.move_cost:
            cost += move_cost(crew, stop, before.vehicle)
            cost += order_cost(search, before, request, after.name)
            cost += insertion_cost(search, vehicle, before, request, legs[0] + legs[1] - after.leg)
        cost += vehicle.fee if is_idle_gap(search, before.name, after.name) else 0.0
        may_be_direct = cost < crew.best_cost and crew.wanted_way_in == DIRECT
        if may_be_direct and _fits_directly(vehicle, search, before, job, legs):
            crew.best_cost, crew.best_gap = cost, before.name
            crew.best_way_in = crew.best_way_out = DIRECT
        if cost < crew.best_cost or crew.has_shortcuts:
            judge_recharges(vehicle, search, before, request, legs, cost)
    crew.work += crew.gap_count
    crew.gap_count = 0


@inline
def _fits_directly(
    vehicle: Records, search: Search, before: Records, job: Records, legs: tuple[float, float]
) -> bool:
    after = search.stops[before.next]
    route = go(vehicle, search, up_to(vehicle, before), direct(legs[0]))
    route = join(vehicle, route, serve(vehicle, job))
    if not leads_to(vehicle, search, route, direct(legs[1]), after):
        return False
    tally = totals.plus(totals.of_way(legs[0] + legs[1], 0), totals.of_job(job))
    tally = totals.plus(totals.minus(route_tally(search, vehicle), way_in_tally(after)), tally)
    return legs[0] < search.space.no_way and totals.allows(vehicle, tally)


@helper
def link_at_best(search: Search, request: int) -> int:
    """Put a request into the crew's best gap, and return the stop after it."""
    crew = search.crew
    after = search.stops[crew.best_gap].next
    crew.cost += order_cost(search, search.stops[crew.best_gap], request, after)
    attach(search, crew.best_gap, request, crew.best_way_in)
    attach(search, request, after, crew.best_way_out)
    return after


@helper
def insert_at_best(search: Search, request: int) -> None:
    settle(search, search.crew.best_gap, link_at_best(search, request))
