"""The other solvers. Nothing here imports deadhead, whose start-up must not be charged to them."""

from typing import TypeVar

Value = TypeVar("Value")

# A setting is some of these words, joined by "+". With none, a peer runs at its best all-round.
MODEL_WORDS = ("shipments", "fastest", "full-cost")
SOLVER_WORDS = {
    "pyvrp": ("stock", "neighbours-150", "neighbours-400", "neighbours-all", "optional"),
    "vroom": tuple(f"level-{level}" for level in range(6)),
    "ortools": ("path", "insertion", "local-insertion", "savings", "tabu", "annealing"),
}


def chosen(options: dict[str, Value], words: set[str], default: Value) -> Value:
    """Return the option that one of the words names."""
    return next((value for word, value in options.items() if word in words), default)
