"""Find the cheapest gap for a request. Each gap is judged in constant time, recharging included."""

import numpy as np

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import helper, inline
from deadhead.planner.search.editing import (
    attach,
    delivery_time,
    move_cost,
    settle,
    way_in_time,
)
from deadhead.planner.search.state import (
    MOST_GAPS,
    NONE,
    Search,
    draw,
    fetch_gap,
    fetch_stop,
    gap_at,
    way,
)

RECHARGE_BEFORE, RECHARGE_AFTER = 1, 2
_RANDOM_VEHICLES = 2


@inline
def forget_best(crew: Records) -> None:
    crew.best_cost, crew.best_gap = np.inf, NONE
    crew.gap_count = crew.must_recharge = 0


@inline
def propose(crew: Records, gap: int) -> None:
    crew.gaps[crew.gap_count] = gap
    crew.gap_count += gap != NONE


@helper
def propose_nearby(search: Search, request: int) -> None:
    """Propose the gaps at both ends of a request, the holes of a ruin, and a few at random."""
    crew, stop = search.crew, search.stops[request]
    for rank in range(search.near.shape[1]):
        fetch_stop(search, search.near[stop.head, rank])
        fetch_stop(search, search.near[stop.tail, rank])
    for at_head in range(2):
        for point in search.near[stop.head if at_head else stop.tail]:
            gap = gap_at(search, point, at_head)
            if gap != NONE:
                fetch_gap(search, gap, point)
                propose(crew, gap)
    for hole in range(crew.hole_count):
        if search.stops[crew.holes[hole]].vehicle != NONE:
            propose(crew, crew.holes[hole])
    for _ in range(_RANDOM_VEHICLES):
        vehicle = search.vehicles[search.fleet[draw(crew, len(search.fleet))]]
        propose(crew, vehicle.start)
        propose(crew, search.stops[vehicle.end].previous)
    crew.work += search.near.shape[1]


@helper
def judge_route_ends(search: Search, request: int, most: int) -> None:
    """Try the last gap of this many vehicles."""
    crew, first = search.crew, draw(search.crew, len(search.fleet))
    for turn in range(min(most, len(search.fleet))):
        vehicle = search.vehicles[search.fleet[(first + turn) % len(search.fleet)]]
        propose(crew, search.stops[vehicle.end].previous)
        if crew.gap_count == MOST_GAPS:
            judge_proposals(search, request)
    judge_proposals(search, request)


@helper
def judge_routes(search: Search, request: int, most_work: int) -> None:
    """Try every gap of one vehicle after another, for about this much work."""
    crew, stop = search.crew, search.stops[request]
    first, last_work = draw(crew, len(search.fleet)), crew.work + most_work
    for turn in range(len(search.fleet)):
        vehicle = search.vehicles[search.fleet[(first + turn) % len(search.fleet)]]
        gap = vehicle.start if could_carry(vehicle, stop) else vehicle.end
        while gap != vehicle.end and search.stops[gap].depart <= stop.due and crew.work < last_work:
            after = search.stops[gap].next
            if not crew.has_windows or search.stops[after].latest >= stop.ready:
                propose(crew, gap)
            if crew.gap_count == MOST_GAPS:
                judge_proposals(search, request)
            gap = after
            crew.work += 1
        crew.work += 1
        if crew.work >= last_work:
            break
    judge_proposals(search, request)


@inline
def could_carry(vehicle: Records, stop: Records) -> bool:
    """A quick test that only rules vehicles out."""
    delivery = delivery_time(vehicle, stop, vehicle.shift_start)
    is_on_time = delivery <= min(stop.due, vehicle.shift_end)
    return is_on_time and stop.weight <= vehicle.payload and stop.load <= vehicle.range


@helper
def judge_proposals(search: Search, request: int) -> None:
    """Keep the cheapest feasible one as the crew's best."""
    crew, stop = search.crew, search.stops[request]
    for proposal in range(crew.gap_count):
        before = search.stops[crew.gaps[proposal]]
        vehicle, after = search.vehicles[before.vehicle], search.stops[before.next]
        if stop.weight > vehicle.payload:
            continue
        if crew.has_windows and (before.depart > stop.due or after.latest < stop.ready):
            continue
        crew.work += 1
        way_in, way_out = way(search, before.name, request), way(search, request, after.name)
        if vehicle.range == np.inf:
            _judge(search, before, stop, way_in, way_out, 0)
        else:
            _judge_with_recharges(search, before, stop, way_in, way_out)
    crew.work += crew.gap_count
    crew.gap_count = 0


@inline
def _judge_with_recharges(
    search: Search, before: Records, stop: Records, way_in: float, way_out: float
) -> None:
    """Try a recharge on either side, both or neither. That also starts, splits and joins trips."""
    vehicle, after = search.vehicles[before.vehicle], search.stops[before.next]
    outward, homeward = way(search, vehicle.start, stop.name), way(search, stop.name, vehicle.end)
    before_home, home_after = (
        way(search, before.name, vehicle.end),
        way(search, vehicle.start, after.name),
    )
    search.crew.work += 3
    for recharges in range(search.crew.must_recharge, 4):
        first, second = recharges & RECHARGE_BEFORE, recharges & RECHARGE_AFTER
        if first and (before.name == vehicle.start or before.drained + before_home > vehicle.range):
            continue
        if second and (after.name == vehicle.end or home_after + after.needs > vehicle.range):
            continue
        trip = outward if first else before.drained + way_in
        trip += stop.load + (homeward if second else way_out + after.needs)
        if trip <= vehicle.range:
            leg_in = before_home + outward if first else way_in
            leg_out = homeward + home_after if second else way_out
            _judge(search, before, stop, leg_in, leg_out, recharges)


@inline
def _judge(
    search: Search, before: Records, stop: Records, leg_in: float, leg_out: float, recharges: int
) -> None:
    crew, vehicle, after = search.crew, search.vehicles[before.vehicle], search.stops[before.next]
    cost = (leg_in + stop.load + leg_out - after.leg) * vehicle.rate
    cost += move_cost(crew, stop, before.vehicle)
    if cost >= crew.best_cost or max(leg_in, stop.load, leg_out) >= search.space.no_way:
        return
    time_in = leg_in * vehicle.pace + (vehicle.recharge if recharges & RECHARGE_BEFORE else 0.0)
    time_out = leg_out * vehicle.pace + (vehicle.recharge if recharges & RECHARGE_AFTER else 0.0)
    if crew.has_windows:
        delivery = delivery_time(vehicle, stop, before.depart + time_in)
        if delivery > stop.due or delivery + stop.service + time_out > after.latest:
            return
    else:
        added = time_in + stop.load * vehicle.pace + 2 * stop.service + time_out
        if added - way_in_time(vehicle, after) > spare_time(search, vehicle):
            return
    crew.best_cost, crew.best_gap, crew.best_recharges = cost, before.name, recharges


@inline
def spare_time(search: Search, vehicle: Records) -> float:
    return vehicle.shift_end - vehicle.shift_start - search.stops[vehicle.start].busy


@helper
def link_at_best(search: Search, request: int) -> int:
    """Put a request into the crew's best gap, and return the stop after it."""
    before, recharges = search.crew.best_gap, search.crew.best_recharges
    after = search.stops[before].next
    attach(search, before, request, recharges & RECHARGE_BEFORE != 0)
    attach(search, request, after, recharges & RECHARGE_AFTER != 0)
    return after


@helper
def insert_at_best(search: Search, request: int) -> None:
    settle(search, search.crew.best_gap, link_at_best(search, request))
