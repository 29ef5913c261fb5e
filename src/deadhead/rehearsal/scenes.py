"""The problems of a rehearsal. Each leads the planner down a path with kernels of its own."""

import tempfile
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, get_args

import numpy as np

from deadhead.api import check, solve
from deadhead.options import Method, Objective
from deadhead.plan import Plan
from deadhead.planner.bounds.cuts import weak_sets
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.lateness.squeezing import Attempt
from deadhead.planner.search.tours.ring import ONE_WAY
from deadhead.planner.search.tours.tour import Tour
from deadhead.planner.search.vicinity import find_vicinity
from deadhead.reading import read_instance
from deadhead.reading.roads.driving import KeptMap
from deadhead.reading.roads.preparing import prepare_network
from deadhead.reading.roads.profiles import PROFILES
from deadhead.rehearsal import LINES, ROADS, ZONES, Kind, town
from deadhead.run import Run
from deadhead.space.curve import curve_order
from deadhead.space.gaps import closest_points, make_gaps
from deadhead.watch import Watch
from deadhead.watching import Standing

_TINY, _SMALL = 4, 30  # requests: solved exactly, and searched
_MEDIUM, _LARGE = 1500, 6000  # matched on several levels, and roughly if a wide gap will do
_ANY_GAP = 1000  # percent, at which a first plan will do
_REPORTS_OF_SEARCH = 3  # some rounds, each of which makes every kind of move

Described = dict[str, Any]


def play(kind: Kind) -> None:
    described: Described = {"chargers": town.chargers()} if "batteries" in kind.rules else {}
    if kind.space == ROADS:
        described["roads"] = _roads()
    elif kind.space == ZONES:
        described["avoid"] = town.ZONE
    # Spaces are rehearsed side by side. From opposite ends, each finds half of what they share.
    scenes = _scenes(kind, described)
    for scene in scenes if kind.space == LINES else reversed(scenes):
        scene()


def _scenes(kind: Kind, described: Described) -> list[Callable[[], None]]:
    scenes: list[Callable[[], None]] = [partial(_within_rules, kind.rules, described)]
    if "batteries" not in kind.rules:
        scenes.append(partial(_with_lateness, kind.rules, described))
    if kind.rules == ("deadlines",):
        scenes.append(partial(_with_bookings, described))
    if not kind.rules:
        scenes += [
            partial(each, described) for each in (_without_rules, _as_tour, _as_in_the_paper)
        ]
    if kind == Kind(LINES, ()):
        scenes += [_between_named_places, _along_a_curve]
    if kind == Kind(LINES, ("batteries",)):  # their kernels are the same in every space
        scenes += [_with_close_bounds, _in_sorties]
    return scenes


def _roads() -> KeptMap:
    """Prepare them anew, since roads from the cache would need none of the kernels for that."""
    with tempfile.TemporaryDirectory() as folder:
        path = town.write_map(Path(folder, "town.osm"))
        networks = {
            ("car", is_quickest): prepare_network(
                path, path.name, PROFILES["car"], is_quickest, lambda _: None
            )
            for is_quickest in (False, True)
        }
    return KeptMap(path, networks)


def _within_rules(rules: tuple[str, ...], described: Described) -> None:
    solve(*town.tables(_TINY, 2, rules), **described)
    requests, fleet = town.tables(_SMALL, 4, rules)
    for objective in get_args(Objective):
        earlier = _plan_briefly(requests, fleet, objective=objective, **described)
    check(requests, fleet, earlier, **described)
    # A lone vehicle has moves of its own, and others again in a re-plan.
    for start in (None, earlier):
        _plan_briefly(*town.tables(_SMALL, 1, rules), start_from=start, **described)
    _plan_briefly(requests, fleet, start_from=earlier, now=10, **described)
    # Too heavy a load, and too short a day for all others.
    requests["weight"] = np.arange(_SMALL)
    fleet |= {"payload": [_SMALL - 2] * 4, "shift_end": [20] * 4}
    _plan_briefly(requests, fleet, start_from=earlier, **described)
    if rules == ("batteries",):  # so many begin as sorties
        _plan_briefly(*town.tables(_MEDIUM, 10, rules), **described)


def _with_lateness(rules: tuple[str, ...], described: Described) -> None:
    """A plan gets here only if it has almost enough time, so this is called directly."""
    problem, run = read_instance(*town.tables(_SMALL, 4, rules), **described).usable.problem, Run()
    attempt = Attempt(Draft(problem, find_vicinity(problem, run, 1.0), run), run)
    attempt.work_off(1)
    attempt.on_time()


def _with_bookings(described: Described) -> None:
    """Where times are tight, requests are paired by them."""
    requests, fleet = town.tables(_SMALL, 4)
    requests |= {"ready": 4.0 * np.arange(_SMALL), "pickup_by": 4.0 * np.arange(_SMALL) + 1}
    for objective in ("travel-time", "vehicles"):
        _plan_briefly(requests, fleet, objective=objective, **described)


def _without_rules(described: Described) -> None:
    _plan_briefly(*town.tables(_LARGE, 10), gap=_ANY_GAP, **described)
    if "roads" in described:
        requests, fleet = town.tables(_MEDIUM, 10)
        del fleet["speed"]  # for the quickest ways
        _plan_briefly(requests, fleet, **described)


def _as_tour(described: Described) -> None:
    """A small route may be proven best before it is searched, so this is called directly."""
    problem = read_instance(*town.tables(_SMALL, 1), **described).usable.problem
    for stretch in Tour(problem, 0, problem.pickups, ONE_WAY, Run()).deal():
        stretch.improve(0.0, 1)


def _between_named_places() -> None:
    requests, fleet, links = town.named_places(_SMALL)
    for method in ("auto", "pd-euler"):
        _plan_briefly(requests, fleet, distances=links, method=method)


def _along_a_curve() -> None:
    """Only a matching too large to rehearse is polished more than once."""
    curve_order(np.eye(2), 0.0)


def _in_sorties() -> None:
    _plan_briefly(*town.tables(_MEDIUM, 10, ("batteries",)), gap=_ANY_GAP)


def _with_close_bounds() -> None:
    """Those by trips and by subtours come after the search."""
    solve(*town.tables(_SMALL, 2, ("batteries",)), chargers=town.chargers())
    # Whether subtours get as far as their kernel is chance, so it is given a round trip.
    weak_sets(np.array([0, 1]), np.array([1, 0]), np.ones(2), 1)


def _as_in_the_paper(described: Described) -> None:
    for method in get_args(Method)[1:]:
        solve(
            *town.tables(_SMALL, 1 if method == "single-depot" else 4), method=method, **described
        )
    # Trees that are no neighbours are joined too seldom for any small problem to show it.
    space = read_instance(*town.tables(_SMALL, 1), **described).problem.space
    labels = np.arange(len(space.points))
    gaps = make_gaps(space, labels, Watch(Run()))
    for other in labels[1:].tolist():
        closest_points(gaps, 0, other)


def _plan_briefly(*tables: town.Table, **options: Any) -> Plan:
    """Stop by a count, since a time limit would skip steps on a busy machine."""
    reports = count(1)

    def has_searched(standing: Standing) -> bool:
        return standing.phase == "search" and next(reports) >= _REPORTS_OF_SEARCH

    return solve(*tables, on_progress=has_searched, **options)
