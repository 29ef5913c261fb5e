"""The other solvers. Nothing here imports deadhead, whose start-up must not be charged to them."""

from collections.abc import Iterable
from typing import TypeVar

Value = TypeVar("Value")

# A setting is some of these words, joined by "+". With none, a peer runs at its best all-round.
MODEL_WORDS = ("shipments", "fastest", "full-cost")
SOLVER_WORDS = {
    "pyvrp": (
        "stock",
        "neighbours-150",
        "neighbours-400",
        "neighbours-all",
        "optional",
        "required",
    ),
    "vroom": (*(f"level-{level}" for level in range(6)), "deep", "loose-breaks", "short-routes"),
    "ortools": ("path", "insertion", "local-insertion", "savings", "tabu", "annealing"),
}

# The rules that each model keeps, named as in `Problem.limits`. Any other is refused, so that a
# rule which deadhead gains is never ignored here. `recharge` means nothing without a range.
_KEPT_BY_ALL = {
    *("ready", "pickup_by", "dropoff_from", "due", "service", "dropoff_service", "weight"),
    *("shift_start", "shift_end", "payload", "returns", "end", "recharge"),
}
_KEPT = {
    "pyvrp": _KEPT_BY_ALL,
    "vroom": _KEPT_BY_ALL | {"needs", "vehicle", "max_requests", "break_length", "value"},
    "ortools": _KEPT_BY_ALL | {"needs", "vehicle"},
}
_SPOKEN = {"needs": "skills", "vehicle": "pins", "break_length": "breaks"}


def unmodelled(peer: str, rules: Iterable[str]) -> list[str]:
    """Return those of an instance's rules that this peer's model would not keep."""
    return sorted(_SPOKEN.get(rule, rule) for rule in rules if rule not in _KEPT[peer])


def chosen(options: dict[str, Value], words: set[str], default: Value) -> Value:
    """Return the option that one of the words names."""
    return next((value for word, value in options.items() if word in words), default)
