"""Route planning for fleets that differ in speed and carry one load at a time."""

import importlib
from typing import TYPE_CHECKING, Any

from deadhead.errors import InputError
from deadhead.version import __version__ as __version__

if TYPE_CHECKING:
    from deadhead.api import check, load, solve
    from deadhead.model.plan import Route, Unassigned
    from deadhead.paper.hand_overs import Carry, HandOverSchedule
    from deadhead.paper.own_trees import TreeCombination, combine_trees
    from deadhead.plan import Plan

__all__ = [
    "Carry",
    "HandOverSchedule",
    "InputError",
    "Plan",
    "Route",
    "TreeCombination",
    "Unassigned",
    "check",
    "combine_trees",
    "load",
    "solve",
]

# Where each name lives. Importing them only on use keeps `deadhead --help` instant.
_HOMES = {
    "Carry": "paper.hand_overs",
    "HandOverSchedule": "paper.hand_overs",
    "Plan": "plan",
    "Route": "model.plan",
    "TreeCombination": "paper.own_trees",
    "Unassigned": "model.plan",
    "check": "api",
    "combine_trees": "paper.own_trees",
    "load": "api",
    "solve": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
