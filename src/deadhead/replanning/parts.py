"""Instances of some requests, for vehicles that start where their past has left them."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from deadhead.assembly import assemble_plan
from deadhead.errors import InputError
from deadhead.kernels.arrays import Ints, Records
from deadhead.model.fields import NONE
from deadhead.model.instance import Instance
from deadhead.model.plan import PlanData
from deadhead.model.present import Spot, as_keys
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.model.solution import Solution
from deadhead.options import Options


class Loads(NamedTuple):
    rows: Ints  # in the whole instance, or NONE
    ids: list[str]
    records: Records
    pickups: Ints  # this and the next are points of the whole instance
    dropoffs: Ints

    @staticmethod
    def of(whole: Instance, rows: Ints) -> "Loads":
        problem, ids = whole.problem, [whole.request_ids[row] for row in rows.tolist()]
        return Loads(rows, ids, problem.requests[rows], rows, problem.request_count + rows)

    def plus(self, other: "Loads") -> "Loads":
        return Loads(
            np.append(self.rows, other.rows),
            self.ids + other.ids,
            np.concatenate((self.records, other.records), dtype=self.records.dtype),
            np.append(self.pickups, other.pickups),
            np.append(self.dropoffs, other.dropoffs),
        )


def make_part(whole: Instance, loads: Loads, fleet: Records, depots: Ints) -> Instance:
    """Every vehicle keeps its number, its home and its end, and starts at its point in `depots`."""
    problem, fleet, own = whole.problem, fleet.copy(), np.arange(len(fleet))
    sites = [depots]
    for name in ("home", "end"):
        points = problem.points_of(fleet[name])
        is_away = (problem.space.points[points] != problem.space.points[depots]).any(axis=1)
        fleet[name] = np.where(is_away, sum(map(len, sites)) + np.cumsum(is_away) - 1, own)
        sites.append(points[is_away])
    fleet["end"] = np.where(problem.homes == problem.ends, fleet["home"], fleet["end"])
    chargers = sum(map(len, sites)) + np.arange(len(problem.chargers))
    points = np.concatenate(
        (loads.pickups, loads.dropoffs, *sites, problem.points_of(problem.chargers))
    )
    extras, rows = whole.request_extras, pl.Series(loads.rows).replace(NONE, None)
    return replace(
        whole,
        problem=Problem(
            problem.space.take(points), loads.records, fleet, chargers, problem.qualified
        ),
        request_ids=loads.ids,
        coordinates=whole.coordinates[points],
        request_extras=None if extras is None else extras.select(pl.all().gather(rows)),
        terrain=whole.terrain and whole.terrain.take(points),
    )


def spot_at(instance: Instance, point: int) -> Spot:
    if instance.place_names is None:
        first, second = instance.coordinates[point].tolist()
        return first, second
    return instance.place_names[instance.problem.space.place_numbers(np.array([point]))[0]]


def points_at(instance: Instance, spots: list[Spot], otherwise: Ints | None = None) -> Ints:
    """Return a point at each spot. The reader has added those that only the earlier plan has."""
    if not spots:
        return np.zeros(0, np.int64)
    keys: NDArray[Any]
    if instance.place_names is None:
        keys = as_keys(instance.coordinates)
        wanted = as_keys(np.array(spots, np.float64).reshape(-1, 2))
    else:
        keys = instance.problem.space.place_numbers(np.arange(len(instance.coordinates)))
        numbers: dict[Spot, int] = {name: row for row, name in enumerate(instance.place_names)}
        wanted = np.array([numbers.get(spot, NONE) for spot in spots], np.int64)
    # Sorting complex numbers is slow, so only the likely ones are.
    likely = np.append(np.flatnonzero(np.isin(keys.real, wanted.real)), 0)
    order = likely[np.argsort(keys[likely], kind="stable")]
    points = order[np.minimum(np.searchsorted(keys[order], wanted), len(order) - 1)]
    is_lost = keys[points] != wanted
    if otherwise is not None:
        return np.where(is_lost, otherwise, points)
    if is_lost.any():
        raise InputError(
            f"The earlier plan leaves a vehicle at {spots[is_lost.argmax()]}, a place that the "
            "tables no longer have. Put it back, or give that vehicle's current place."
        )
    return points


def timed(part: Instance, routes: Routes) -> PlanData:
    """Return the plan of routes that are given, and serve all, whatever rules they break."""
    everyone = range(part.problem.vehicle_count)
    return assemble_plan(part, Solution(routes), Options(), excused=everyone)
