"""Plan sorties for each speed of vehicle, from the requests that no faster one can serve."""

from collections.abc import Iterator

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.routes import HOME, RECHARGE, Routes
from deadhead.planner.bounds.travel import stretches
from deadhead.planner.matching.matcher import Matching
from deadhead.planner.sorties.homing import VISIT, send_from_homes
from deadhead.planner.sorties.rounds import find_rounds
from deadhead.rules import energy
from deadhead.run import Run
from deadhead.space.cells import Groups, group_equal
from deadhead.space.distance import distances

_FEWEST_REQUESTS = 1000  # with fewer, the search does as well from any start
_SMALLEST_TIER = 100
_AS_FAST = 1.05  # paces within this factor make one tier
_USABLE = 0.92  # of a charge: the rest is for the detour home, and for the width of cells
_MATCHING_SHARE = 0.7  # of a tier's time
_LAST_START = 0.85  # of a time limit: until then even a tier in haste is quicker than insertion


def suit_sorties(problem: Problem) -> bool:
    """Sorties recharge only at home, which is a poor choice where chargers outnumber homes."""
    homes = problem.homes[np.isfinite(problem.fleet["range"])]
    if problem.request_count < _FEWEST_REQUESTS or not len(homes):
        return False
    return len(group_equal(problem.space.points[homes]).leaders) > len(problem.chargers)


def plan_sorties(problem: Problem, best_pace: Floats, run: Run, until: float) -> Routes:
    """Return routes for most requests. They are likely to keep the limits, but not sure to."""
    tiers, found = list(_tiers(problem, best_pace)), [np.zeros(0, VISIT)]
    left = sum(len(tier) for tier, _ in tiers)
    for tier, crew in tiers:
        if run.expired(_LAST_START):
            break
        now = run.seconds / run.time_limit
        share, left = max(until - now, 0.0) * len(tier) / left, left - len(tier)
        part, matched_by = problem.take(tier), now + _MATCHING_SHARE * share
        chain = Matching(part, stretches(part), run, matched_by).routes(matched_by).requests
        rounds = _rounds_of(problem, tier[chain], crew, run, now + share)
        if len(rounds.members):
            found.append(send_from_homes(problem, rounds, crew, run))
    visits = np.concatenate(found)
    recharged = visits[visits["is_after_recharge"]]
    recharges = np.full(len(recharged), HOME, RECHARGE)
    recharges["vehicle"], recharges["before"] = recharged["vehicle"], recharged["request"]
    return Routes.from_visits(
        problem.vehicle_count, visits["vehicle"], visits["request"], recharges
    )


def _tiers(problem: Problem, best_pace: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Yield requests that are tied to no vehicle, with the vehicles that are best for them."""
    is_waiting = (problem.requests["vehicle"] == NONE) & (problem.requests["needs"] == 0)
    has_range = np.isfinite(problem.fleet["range"])
    while is_waiting.any():
        pace = best_pace[is_waiting].min()
        tier = np.flatnonzero(is_waiting & (best_pace <= _AS_FAST * pace))
        crew = np.flatnonzero(
            has_range & (pace <= problem.pace) & (problem.pace <= _AS_FAST * pace)
        )
        is_waiting[tier] = False
        if len(tier) >= _SMALLEST_TIER and len(crew):
            yield tier, crew


def _rounds_of(problem: Problem, chain: Ints, crew: Ints, run: Run, until: float) -> Groups:
    """Return rounds of these requests, for a usual vehicle of the crew."""
    sag = np.median(energy.terms(problem)["weight_drain"][crew])
    lengths = problem.loaded[chain] * (1 + sag * problem.requests["weight"][chain])
    lengths += distances(problem.space, problem.dropoffs[chain], np.roll(chain, -1))
    reach = _USABLE * float(np.median(problem.fleet["range"][crew]))
    rounds = find_rounds(problem.space.points[chain], lengths, reach, run, until)
    return rounds._replace(members=chain[rounds.members])
