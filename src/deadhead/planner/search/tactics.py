"""What a round of annealing is told, from the kind of problem and how far cooling has come."""

import numpy as np

from deadhead.kernels.arrays import Floats, Records
from deadhead.model.problem import Problem
from deadhead.planner.search.crossings import WIDEST_LOOK
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.rounds import Round
from deadhead.rules import access, energy

_COLD = 0.012  # heat is temperature in units of the cost of a step to a neighbour
_COLD_WITH_LIMITS = 0.03  # windows and batteries freeze a plan sooner
_HOTTEST_WITH_WINDOWS = 1.0  # more only loses what the first plan knew
_LATE = 0.8  # the phase of a cooling from which it only polishes
_EXCHANGE_SHARE = 0.6  # of the work; ruin and recreate alone ends some percent dearer with windows
_REORDERING_SHARE = 0.2  # in its place, for a lone vehicle
_LOOK, _NARROWEST_LOOK = 0.5, 3  # of a typical route's gaps, and gaps
_FEW = 500  # requests, up to which routes are so short that insertion pays at any heat
# The share of its hours at which a part of the fleet counts as having none to spare. Premiums for
# vehicles that are not full cost 4% with drones.
_FULL = 0.85
_PREMIUM = 0.95  # of the marginal rate: it saves 0.7%, and below 1 the faster vehicle wins a tie


def has_misfits(problem: Problem) -> bool:
    """Tell whether a vehicle may be unable to take a request even with time to spare."""
    return access.binds(problem.limits) or energy.binds(problem.limits)


def starting_heat(draft: Draft, effort: float) -> float:
    """The more work there is for each request, the more disorder can be cooled out again."""
    heat = float(np.clip(0.4 * (effort / 1e4) ** 0.6, 0.02, 2.0))
    if draft.has_windows:
        return min(heat, _HOTTEST_WITH_WINDOWS)
    if has_misfits(draft.problem):
        return heat
    # These plans come from the matching. Once melted, a large one never sets as well again.
    return min(heat, 0.8 * (1000 / len(draft.requests)) ** 0.6)


def plan_round(draft: Draft, spacing: float, hot: float, phase: float, work: int) -> Round:
    """`phase` runs from 0 to 1 over a cooling."""
    cold = _COLD if draft.is_order_free else _COLD_WITH_LIMITS
    figures = draft.figures
    temperature = hot * min(cold / hot, 0.5) ** phase * spacing * _usual_rate(draft, figures)
    # A request that has often failed may push others out, which are then easier to place.
    patience = 0.1 * temperature if phase < _LATE else 0.0
    return Round(temperature, work, _exchange_share(draft, phase), patience, _look(draft, figures))


def scarcity_premiums(draft: Draft) -> Floats:
    """Return what a unit of each vehicle's travel costs others, by using up its hours.

    When the fast vehicles are full, each unit that they waste falls to a slower one. A search that
    charged them only their own time would fill them with detours.
    """
    order = np.argsort(draft.rates, kind="stable")
    vehicles, busy = draft.vehicles[order], draft.figures["busy"][order]
    travel = np.cumsum(busy / vehicles["pace"])
    marginal = np.searchsorted(travel, 0.95 * travel[-1])
    # Windows hide how full a vehicle is, but slow ones work for a reason: that, or their build.
    if not draft.has_windows or has_misfits(draft.problem):
        hours = np.cumsum(vehicles["shift_end"] - vehicles["shift_start"])
        full = np.flatnonzero(np.cumsum(busy) >= _FULL * hours)
        marginal = min(marginal, full[-1] + 1 if len(full) else 0)
    return _PREMIUM * np.maximum(draft.rates[order[marginal]] - draft.rates, 0.0)


def rates(draft: Draft, premiums: Floats, phase: float) -> Floats:
    """The premiums fade late and fast, so that the last spare hours go to the best bargains."""
    return draft.rates + premiums * max(1 - phase / 0.96, 0.0) ** 0.3


def _usual_rate(draft: Draft, figures: Records) -> float:
    """Return what a unit of distance costs on the vehicles that do most of the work."""
    vehicles = draft.vehicles
    travel = figures["busy"] / vehicles["pace"] * ~draft.pressed
    if travel.sum() <= 0:
        return float(vehicles["rate"].min())
    return float((vehicles["rate"] * travel).sum() / travel.sum())


def _look(draft: Draft, figures: Records) -> int:
    """With windows, crossings that lie far apart seldom make a swap, and more steps pay better."""
    if not draft.has_windows:
        return WIDEST_LOOK
    gaps = 1 + len(draft.requests) / max(int(figures["is_used"].sum()), 1)
    return int(np.clip(round(_LOOK * gaps), _NARROWEST_LOOK, WIDEST_LOOK))


def _exchange_share(draft: Draft, phase: float) -> float:
    if len(draft.vehicles) == 1:
        return _REORDERING_SHARE
    if draft.is_rush:  # only insertion looks for short queues
        return _EXCHANGE_SHARE / 2
    if energy.binds(draft.problem.limits) and not draft.has_windows:
        return _EXCHANGE_SHARE / 2  # only insertion chooses recharges: 0.4% with drones
    has_only_shifts = not (draft.has_windows or has_misfits(draft.problem))
    if has_only_shifts and "shift_end" in draft.problem.limits and phase < _LATE:
        # Greedy insertion would spend the slack that swaps need to get anywhere.
        return _EXCHANGE_SHARE if len(draft.unassigned) or len(draft.requests) <= _FEW else 1.0
    return _EXCHANGE_SHARE
