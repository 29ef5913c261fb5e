"""The problems of a rehearsal. Each leads the planner down a path with kernels of its own."""

import tempfile
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, get_args

import numpy as np

from deadhead.api import check, solve
from deadhead.options import Objective
from deadhead.plan import Plan
from deadhead.reading.roads.driving import KeptMap
from deadhead.rehearsal import LINES, ROADS, ZONES, Kind, town
from deadhead.watching import Standing

_TINY, _SMALL = 4, 30  # requests: solved exactly, and searched
_LARGE = 6000  # matched on several levels
_REPORTS_OF_SEARCH = 6  # some rounds, each of which makes every kind of move

Planner = Callable[..., Plan]


def play(kind: Kind) -> None:
    with tempfile.TemporaryDirectory() as folder:
        described: dict[str, Any] = (
            {"chargers": town.chargers()} if "batteries" in kind.rules else {}
        )
        if kind.space == ROADS:
            described["roads"] = KeptMap(town.write_map(Path(folder, "town.osm")))
        elif kind.space == ZONES:
            described["avoid"] = town.ZONE
        _with_rules(kind.rules, described)
        if not kind.rules:
            _without_rules(partial(_plan_briefly, **described))
        if not kind.rules and kind.space == LINES:
            requests, fleet, links = town.named_places(_SMALL)
            _plan_briefly(requests, fleet, distances=links)


def _with_rules(rules: tuple[str, ...], described: dict[str, Any]) -> None:
    plan = partial(_plan_briefly, **described)
    plan(*town.tables(_TINY, 2, rules))
    plan(*town.tables(_SMALL, 1, rules))
    requests, fleet = town.tables(_SMALL, 4, rules)
    for objective in get_args(Objective):
        earlier = plan(requests, fleet, objective=objective)
    check(requests, fleet, earlier, **described)
    # Too heavy a load, and too short a day for all others.
    requests["weight"] = np.arange(_SMALL)
    fleet |= {"payload": [_SMALL - 2] * 4, "shift_end": [20] * 4}
    plan(requests, fleet, start_from=earlier)


def _without_rules(plan: Planner) -> None:
    for method in ("pd-euler", "pd-greedy", "pd-dgreedy", "greedy", "two-speed"):
        plan(*town.tables(_SMALL, 4), method=method)
    plan(*town.tables(_SMALL, 1), method="single-depot")
    plan(*town.tables(_LARGE, 10), gap=50)


def _plan_briefly(*tables: town.Table, **options: Any) -> Plan:
    """Stop by a count, since a time limit would skip steps on a busy machine."""
    reports = count(1)

    def has_searched(standing: Standing) -> bool:
        return standing.phase == "search" and next(reports) >= _REPORTS_OF_SEARCH

    return solve(*tables, on_progress=has_searched, **options)
