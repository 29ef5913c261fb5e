"""Choose where each route takes its break: wherever it then finishes first, and on time."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, offsets
from deadhead.kernels.jit import inline, kernel
from deadhead.model.fields import NONE
from deadhead.model.problem import Problem
from deadhead.model.rounding import loosened
from deadhead.model.stops import BREAK, DROPOFF, PICKUP, RECHARGE, STOP
from deadhead.space.distance import distances

# Besides these, a choice is 2r for "on arriving at stop r" and 2r + 1 for "after the work there".
_NO_BREAK, _LATE_START = -1, -2


class _Steps(NamedTuple):
    """For each stop: the time to get there, when its work may begin, and how long that takes."""

    action: Ints
    travel: Floats
    opens: Floats
    closes: Floats
    takes: Floats


def add_breaks(problem: Problem, start: Ints, stops: Records) -> tuple[Ints, Records, Floats]:
    """Return the stops with the breaks among them, and the time from which each vehicle may start.

    A vehicle that starts no earlier than `break_from` is owed no break, so it may do that instead.
    """
    fleet, choices = problem.fleet, np.full(problem.vehicle_count, _NO_BREAK)
    _choose(_steps(problem, stops), start, fleet, loosened(fleet["break_by"]), choices)
    resting = np.flatnonzero(choices >= 0)
    rows, is_after = np.divmod(choices[resting], 2)
    breaks = np.zeros(len(resting), STOP)
    breaks["action"], breaks["request"] = BREAK, NONE
    breaks["vehicle"], breaks["point"] = resting, stops["point"][rows]
    late = np.maximum(fleet["shift_start"], fleet["break_from"])
    return (
        start + offsets(np.bincount(resting, minlength=len(fleet))),
        np.insert(stops, rows + is_after, breaks),
        np.where(choices == _LATE_START, late, fleet["shift_start"]),
    )


def _steps(problem: Problem, stops: Records) -> _Steps:
    opens, closes, takes = np.zeros(len(stops)), np.full(len(stops), np.inf), np.zeros(len(stops))
    for action, names in (
        (PICKUP, ("ready", "pickup_by", "service")),
        (DROPOFF, ("dropoff_from", "due", "dropoff_service")),
    ):
        rows = np.flatnonzero(stops["action"] == action)
        for column, name in zip((opens, closes, takes), names, strict=True):
            column[rows] = problem.requests[name][stops["request"][rows]]
    rows = np.flatnonzero(stops["action"] == RECHARGE)
    takes[rows] = problem.fleet["recharge"][stops["vehicle"][rows]]
    lengths = distances(problem.space, np.roll(stops["point"], 1), stops["point"])
    travel = lengths * problem.pace[stops["vehicle"]]
    return _Steps(stops["action"].astype(np.int64), travel, opens, loosened(closes), takes)


@kernel
def _choose(steps: _Steps, start: Ints, fleet: Records, last_begin: Floats, choices: Ints) -> None:
    """Drive each route on three clocks: with no break, from a late start, and with the best one."""
    for name in range(len(fleet)):
        vehicle, by = fleet[name], last_begin[name]
        if vehicle.break_length == 0 or start[name] == start[name + 1]:
            continue
        plain, late = vehicle.shift_start, max(vehicle.shift_start, vehicle.break_from)
        rested, choice = np.inf, _NO_BREAK
        if vehicle.is_at_work:
            late, rested, choice = np.inf, late + vehicle.break_length, 2 * start[name] + 1
        for moment in range(2 * start[name] + 2, 2 * start[name + 1]):
            row, is_work = moment // 2, moment % 2
            if is_work:
                # A stop that is late in any case is a fault of its own, not of the break.
                closes = max(steps.closes[row], plain, steps.opens[row])
                plain = _after_work(steps, row, plain, closes)
                late = _after_work(steps, row, late, closes)
                rested = _after_work(steps, row, rested, closes)
            else:
                travel = steps.travel[row]
                plain, late, rested = plain + travel, late + travel, rested + travel
            is_empty = steps.action[row] != (PICKUP if is_work else DROPOFF)
            back_at_work = max(plain, vehicle.break_from) + vehicle.break_length
            if is_empty and plain <= by and back_at_work < rested:
                rested, choice = back_at_work, moment
        if plain > by:
            choices[name] = _LATE_START if late <= rested and late < np.inf else choice
            if min(late, rested) == np.inf:
                choices[name] = _NO_BREAK


@inline
def _after_work(steps: _Steps, row: int, arrival: float, closes: float) -> float:
    return max(arrival, steps.opens[row]) + steps.takes[row] if arrival <= closes else np.inf
