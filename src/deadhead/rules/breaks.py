"""Time windows and a break, which is taken empty, at a stop.

There are two clocks: for a stretch driven without a break, and with the break inside it. Every
piece of a route that ends empty offers the break at its end. Starting once the break may begin,
or finishing before it must, counts as taking it. A vehicle that is at work already can't start
late, but may rest where it stands.
"""

import numpy as np

from deadhead.kernels.arrays import Floats, Records
from deadhead.kernels.jit import inline
from deadhead.model.problem import Problem
from deadhead.rules import windows
from deadhead.rules.span import Span, ceiling, either, reset, then, window

Summary = tuple[Span, Span]

CLOCKS = 2
REPLACES = windows
# Other requests bring more stops to rest at, so no break shows that a request is impossible.
alone = windows.alone


def binds(limits: frozenset[str]) -> bool:
    return "break_length" in limits


def terms(problem: Problem) -> dict[str, Floats]:
    """Return the first time at which each vehicle can leave its start with no break owed."""
    fleet = problem.fleet
    late = np.maximum(fleet["shift_start"], fleet["break_from"] * (fleet["break_length"] > 0))
    return windows.terms(problem) | {"rested": late + fleet["break_length"] * fleet["is_at_work"]}


@inline
def opening(vehicle: Records) -> Summary:
    return windows.opening(vehicle)[0], reset(vehicle.rested, np.inf)


@inline
def closing(vehicle: Records) -> Summary:
    return windows.closing(vehicle)[0], ceiling(min(vehicle.shift_end, vehicle.break_by))


@inline
def _with_break(vehicle: Records, plain: windows.Summary) -> Summary:
    rest = window(vehicle.break_from, vehicle.break_by, vehicle.break_length)
    return plain[0], then(plain[0], rest)


@inline
def travel(vehicle: Records, distance: float) -> Summary:
    return _with_break(vehicle, windows.travel(vehicle, distance))


@inline
def best_way(vehicle: Records) -> Summary:
    return _with_break(vehicle, windows.best_way(vehicle))


@inline
def recharge(vehicle: Records) -> Summary:
    return _with_break(vehicle, windows.recharge(vehicle))


@inline
def serve(vehicle: Records, job: Records) -> Summary:
    return _with_break(vehicle, windows.serve(vehicle, job))


@inline
def join(first: Summary, second: Summary) -> Summary:
    rested = either(then(first[1], second[0]), then(first[0], second[1]))
    return then(first[0], second[0]), rested
