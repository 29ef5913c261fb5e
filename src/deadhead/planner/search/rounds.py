"""One round of annealing: the fleet is dealt out to crews that work at the same time."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Ints
from deadhead.model.fields import NONE
from deadhead.planner.search.annealing import (
    anneal_by_exchange,
    anneal_by_reordering,
    anneal_by_ruin,
)
from deadhead.planner.search.crossings import make_crossings
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.state import Search

_PRESSED_SHARE = 0.5  # further seeds on the vehicles that should shed work, per ordinary seed
_BY_PLACE = 0.8  # of the deals with windows; the others let any two vehicles meet


class Round(NamedTuple):
    temperature: float
    work: int  # for each crew
    exchange_share: float  # of the work; the rest goes to ruin and recreate
    patience: float
    look: int  # gaps of a route along which one exchange looks for crossings


class Assignment(NamedTuple):
    """One crew's view of the plan, and the requests that its moves start from."""

    search: Search
    seeds: Ints


def deal(draft: Draft, crews: int) -> list[Assignment]:
    """Give each crew its vehicles, with about as many requests as the others have."""
    vehicle, random = np.ascontiguousarray(draft.stops["vehicle"]), draft.random
    sizes = np.bincount(vehicle + 1, minlength=len(draft.vehicles) + 1)[1:]
    order = random.permutation(len(sizes))
    if crews > 1 and draft.has_windows and random.random() < _BY_PLACE:
        order = _across_the_map(draft, vehicle, sizes)
    middles = np.cumsum(sizes[order]) - sizes[order] / 2
    crew_of = np.empty(len(sizes), np.int8)
    crew_of[order] = middles * crews // sizes.sum()
    owner, absent = crew_of[vehicle], np.flatnonzero(vehicle == NONE)
    owner[absent] = random.choice(crew_of, len(absent))
    pins = draft.problem.requests["vehicle"][absent]
    owner[absent[pins != NONE]] = crew_of[pins[pins != NONE]]
    assignments = []
    for name in range(crews):
        seeds = np.flatnonzero(owner[: len(draft.requests)] == name)
        if len(seeds) == 0:
            continue
        if draft.pressed.any() and len(pressed := seeds[draft.pressed[vehicle[seeds]]]):
            seeds = np.append(seeds, random.choice(pressed, int(_PRESSED_SHARE * len(seeds))))
        fleet = order[crew_of[order] == name]
        search = draft.view(owner, name, fleet, absent[owner[absent] == name])
        assignments.append(Assignment(search, seeds))
    return assignments


def _across_the_map(draft: Draft, vehicle: Ints, sizes: Ints) -> Ints:
    """Order the vehicles by where and when they work, along a random line. Idle ones fall anywhere.

    Windows leave a route few partners, and this keeps more of them in its crew.
    """
    random, places = draft.random, draft.vicinity.places
    along = (places * random.normal(size=places.shape[1])).sum(axis=1)
    sums = np.bincount(vehicle[: len(along)] + 1, along, len(sizes) + 1)[1:]
    keys = np.where(sizes > 2, sums / np.maximum(sizes - 2, 1), random.choice(along, len(sizes)))
    return np.argsort(keys, kind="stable")


def work_through(assignment: Assignment, terms: Round) -> None:
    search, seeds = assignment
    search.crew["patience"] = terms.patience
    exchange_work = int(terms.work * terms.exchange_share)
    if len(search.vehicles) == 1:
        anneal_by_reordering(search, seeds, terms.temperature, exchange_work)
    elif exchange_work:
        crossings = make_crossings(search, terms.look)
        anneal_by_exchange(search, crossings, seeds, terms.temperature, exchange_work)
    anneal_by_ruin(search, seeds, terms.temperature, terms.work - exchange_work)
