"""All the rules that depend on the order of the stops, as one.

A rule is a module in `RULES`. It says whether it `binds` under a problem's limits, which `terms` it
adds to each vehicle, and how many of its gauges are `CLOCKS`. It gives the summary of each piece
of a route: `opening`, `travel`, `recharge`, `serve` and `closing`, and of the `best_way` that an
unknown empty leg could be. It can `join` two summaries, and judge a request `alone`.

A `Stretch` is the summaries of the rules that bind, side by side. Which those are is written into
the type of the vehicles' records, so a kernel is compiled for just them and pays for no other.
Join from a route's opening forwards, or from its closing backwards.
"""

import functools
from collections.abc import Callable
from types import ModuleType, SimpleNamespace
from typing import Any, TypeAlias

import numpy as np

from deadhead.kernels.arrays import Floats, Records
from deadhead.kernels.intrinsics import replaced
from deadhead.kernels.jit import chosen_by_type, inline
from deadhead.rules import breaks, energy, windows
from deadhead.rules.alone import first_of, passed
from deadhead.rules.span import Span, ceiling, reset

RULES: tuple[ModuleType, ...] = (breaks, windows, energy)  # those with clocks first

Stretch: TypeAlias = tuple[Span, ...]
_PIECES = ("opening", "closing", "travel", "best_way", "recharge", "serve")


def binding(limits: frozenset[str]) -> list[ModuleType]:
    rules = [rule for rule in RULES if rule.binds(limits)]
    covered = [getattr(rule, "REPLACES", None) for rule in rules]
    return [rule for rule in rules if rule not in covered]


def flag(rule: ModuleType) -> str:
    """Return the field whose presence in a vehicle's record says that a rule binds."""
    return "keeps_" + rule.__name__.rpartition(".")[2]


def gauge_count(rules: list[Any]) -> int:
    return sum(len(rule.Summary.__args__) for rule in rules) or 1


@inline
def _unmoved(*_: Any) -> Stretch:
    return (Span(0.0, 0.0, np.inf),)


# Where no rule binds, one idle gauge stands in: Numba can't loop over an empty tuple.
_NO_RULE = SimpleNamespace(
    **dict.fromkeys((*_PIECES, "join"), _unmoved), alone=inline(lambda *_: passed())
)


@functools.cache
def _together(*rules: Any) -> Any:
    """Return one rule that keeps all of these."""
    if len(rules) < 2:
        return rules[0] if rules else _NO_RULE
    one, rest, cut = rules[0], _together(*rules[1:]), gauge_count([rules[0]])
    join_one, join_rest, alone_one, alone_rest = one.join, rest.join, one.alone, rest.alone
    return SimpleNamespace(
        **{name: _side_by_side(getattr(one, name), getattr(rest, name)) for name in _PIECES},
        join=inline(lambda a, b: join_one(a[:cut], b[:cut]) + join_rest(a[cut:], b[cut:])),
        alone=inline(lambda *given: first_of(alone_one(*given), alone_rest(*given))),
    )


def _side_by_side(one: Callable[..., Any], other: Callable[..., Any]) -> Callable[..., Any]:
    return inline(lambda *given: one(*given) + other(*given))


def _rules_of(vehicle_type: Any) -> list[ModuleType]:
    return [rule for rule in RULES if flag(rule) in vehicle_type.fields]


def _asking(name: str) -> Callable[..., Any]:
    """Return the function that asks the binding rules, which its first argument tells."""
    return chosen_by_type(lambda vehicle, *_: getattr(_together(*_rules_of(vehicle)), name))


opening = _asking("opening")  # (vehicle)
closing = _asking("closing")  # (vehicle)
travel = _asking("travel")  # (vehicle, distance)
best_way = _asking("best_way")  # (vehicle)
recharge = _asking("recharge")  # (vehicle)
serve = _asking("serve")  # (vehicle, job)
alone = _asking("alone")  # (vehicle, job, trip)


@chosen_by_type
def join(vehicle: Any, first: Any, second: Any) -> Callable[..., Stretch]:
    joined = _together(*_rules_of(vehicle)).join
    return lambda vehicle, first, second: joined(first, second)


@chosen_by_type
def has_gauges(vehicle: Any) -> Callable[..., bool]:
    answer = bool(_rules_of(vehicle))
    return lambda vehicle: answer


@chosen_by_type
def clocks(vehicle: Any) -> Callable[..., int]:
    """Return how many of the first gauges are clocks: from the freest to the one that finishes."""
    answer = sum(rule.CLOCKS for rule in _rules_of(vehicle))
    return lambda vehicle: answer


def only_with(rule: ModuleType, otherwise: Callable[..., Any]) -> Callable[..., Any]:
    """Decorate a function of a vehicle that isn't even compiled unless this rule binds."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        return chosen_by_type(lambda first, *_: function if rule in _rules_of(first) else otherwise)

    return decorate


@inline
def holds(stretch: Stretch) -> bool:
    """Tell whether a stretch that begins with its route's opening breaks no rule so far."""
    is_whole = True
    for span in stretch:
        is_whole &= span.least < np.inf
    return is_whole


# Of a stretch that begins a route, only the readings at its end matter. Of one that ends a route,
# only the highest readings at which it can be entered. So one number for each gauge is stored.


@inline
def from_readings(vehicle: Records, readings: Floats) -> Stretch:
    stretch = opening(vehicle)
    for gauge in range(len(stretch)):
        stretch = replaced(stretch, gauge, reset(readings[gauge], np.inf))
    return stretch


@inline
def from_ceilings(vehicle: Records, ceilings: Floats) -> Stretch:
    stretch = opening(vehicle)
    for gauge in range(len(stretch)):
        stretch = replaced(stretch, gauge, ceiling(ceilings[gauge]))
    return stretch


@inline
def keep_readings(stretch: Stretch, readings: Floats) -> bool:
    """Store them, and tell whether they have changed."""
    has_changed = False
    for gauge in range(len(stretch)):
        has_changed |= readings[gauge] != stretch[gauge].least
        readings[gauge] = stretch[gauge].least
    return has_changed


@inline
def keep_ceilings(stretch: Stretch, ceilings: Floats) -> bool:
    has_changed = False
    for gauge in range(len(stretch)):
        has_changed |= ceilings[gauge] != stretch[gauge].most
        ceilings[gauge] = stretch[gauge].most
    return has_changed
