"""Give each round to a vehicle whose home lies by its way."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import kernel
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.rules import energy
from deadhead.run import Run
from deadhead.space.cells import Groups
from deadhead.space.distance import distances
from deadhead.space.priced import PricedTargets

_HOMES = 6  # tried on each empty leg: the nearest to the pickup that it leads to

VISIT = record(vehicle=np.int64, request=np.int64, is_after_recharge=np.bool_)
# `weighed` sums each load's distance times its weight, and `weight` is the heaviest.
_ROUND = record(distance=np.float64, weighed=np.float64, weight=np.float64, handling=np.float64)
# Of a vehicle: `used` is of its charge, and it has the `hours` and the `requests` left.
_STATE = record(sag=np.float64, used=np.float64, hours=np.float64, requests=np.float64)
_SORTIE = record(vehicle=np.int64, first=np.int64, recharges=np.bool_)


class _Choices(NamedTuple):
    start: Ints  # of each round, among the rows of the next two
    vehicles: Ints
    detours: Floats


def send_from_homes(problem: Problem, rounds: Groups, crew: Ints, run: Run) -> Records:
    """Return the visits of the rounds that fit a vehicle of this crew, in their order."""
    requests, firsts, sizes = rounds.members, rounds.start[:-1], rounds.sizes
    before = np.roll(requests, 1)
    before[firsts] = requests[rounds.start[1:] - 1]
    origins, space = problem.dropoffs[before], problem.space
    offers = PricedTargets(space, problem.homes[crew]).cheapest(
        np.zeros(len(crew)), requests, run, count=min(_HOMES, len(crew)), inbound=True
    )
    vehicles, legs = crew[offers.targets], distances(space, origins, requests)
    detours = distances(space, origins[:, None], problem.homes[vehicles]) + offers.values
    choices = _Choices(rounds.start, vehicles, detours - legs[:, None])
    sorties = np.full(len(sizes), NONE, _SORTIE)
    _choose(problem.fleet, _states(problem), _sums(problem, rounds, legs), choices, sorties)
    return _visits(rounds, sorties)


def _visits(rounds: Groups, sorties: Records) -> Records:
    """Turn each round so that it begins after the leg that passes home."""
    own, size = np.repeat(sorties, rounds.sizes), np.repeat(rounds.sizes, rounds.sizes)
    first = np.repeat(rounds.start[:-1], rounds.sizes)
    rank, visits = np.arange(len(own)) - first, np.empty(len(own), VISIT)
    visits["vehicle"], visits["is_after_recharge"] = own["vehicle"], own["recharges"] & (rank == 0)
    visits["request"] = rounds.members[first + (own["first"] + rank) % size]
    return visits[visits["vehicle"] != NONE]


def _sums(problem: Problem, rounds: Groups, legs: Floats) -> Records:
    requests, firsts = rounds.members, rounds.start[:-1]
    loads, weights = problem.loaded[requests], problem.requests["weight"][requests]
    sums = np.empty(len(firsts), _ROUND)
    sums["distance"] = np.add.reduceat(loads + legs, firsts)
    sums["weighed"] = np.add.reduceat(loads * weights, firsts)
    sums["weight"] = np.maximum.reduceat(weights, firsts)
    sums["handling"] = np.add.reduceat(problem.handling[requests], firsts)
    return sums


def _states(problem: Problem) -> Records:
    fleet, states = problem.fleet, np.empty(problem.vehicle_count, _STATE)
    drains = energy.terms(problem)
    is_at_home = fleet["home"] == np.arange(len(fleet))
    states["sag"] = drains["weight_drain"]
    states["used"] = np.where(is_at_home, drains["first_drain"], np.inf)
    states["hours"] = fleet["shift_end"] - fleet["shift_start"]
    states["requests"] = fleet["max_requests"]
    return states


@kernel
def _choose(
    fleet: Records, states: Records, rounds: Records, choices: _Choices, sorties: Records
) -> None:
    """Take the shortest detour to a vehicle that has room, which recharges first if it must."""
    for name in range(len(rounds)):
        sums, sortie = rounds[name], sorties[name]
        begin, end = choices.start[name], choices.start[name + 1]
        least, used, time = np.inf, 0.0, 0.0
        for row in range(begin, end):
            for column in range(choices.vehicles.shape[1]):
                each, detour = choices.vehicles[row, column], choices.detours[row, column]
                vehicle, state, distance = fleet[each], states[each], sums.distance + detour
                drain = distance + state.sag * sums.weighed
                recharges = state.used + drain > vehicle.range
                takes = distance * vehicle.pace + sums.handling + recharges * vehicle.recharge
                has_room = takes <= state.hours and end - begin <= state.requests
                is_able = drain <= vehicle.range and sums.weight <= vehicle.payload
                if detour < least and has_room and is_able:
                    sortie.vehicle, sortie.first, sortie.recharges = each, row - begin, recharges
                    least, used, time = detour, drain + (0.0 if recharges else state.used), takes
        if least < np.inf:
            state = states[sortie.vehicle]
            state.used, state.hours = used, state.hours - time
            state.requests -= end - begin
