"""Routes by id, as anyone's plan file gives them, and how they fit today's tables."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from deadhead.collector import collector_paused
from deadhead.model.instance import Instance
from deadhead.model.logbook import Logbook
from deadhead.model.plan import PlanData
from deadhead.model.present import Spot
from deadhead.model.routes import AT_END, HOME, Routes, make_recharges
from deadhead.model.scenery import Scenery

# A plan file may round its coordinates: to a metre on the globe, or a thousandth on the plane.
_SAME_DEGREES, _SAME_XY = 1e-5, 1e-3


class Hours(NamedTuple):
    """The times that a route's own stops state."""

    start: float
    finish: float
    breaks: list[tuple[float, float]]  # when each begins and ends


@dataclass(frozen=True)
class Duty:
    vehicle: str
    requests: list[str]
    # Where it recharges on its way to each of these requests, or with None to its end.
    recharges: dict[str | None, list[Spot]] = field(default_factory=dict)
    hours: Hours | None = None


@dataclass(frozen=True)
class Roster:
    duties: list[Duty]
    unassigned: list[str] = field(default_factory=list)
    claims: dict[str, float] = field(default_factory=dict)  # the totals that the file states
    # These tell which roads or zones the plan was made with.
    notes: list[str] = field(default_factory=list)
    scenery: Scenery | None = None
    searched_for: str | None = None  # the objective, if `auto` made the plan and was not stopped
    now: float | None = None  # that it was made with
    log: Logbook | None = None  # if it has its stops as deadhead writes them, and they are wanted

    @staticmethod
    def of(plan: PlanData) -> "Roster":
        units, duties = plan._units, [Duty(route.vehicle, route.requests) for route in plan.routes]
        upcoming = pl.col("request").backward_fill().over("route")
        place = ("place",) if units.places == "names" else units.axes
        stops = plan._stops.with_columns(upcoming).filter(action="recharge")
        for route, request, *spot in stops.select("route", "request", *place).iter_rows():
            duties[route].recharges.setdefault(request, []).append(
                spot[0] if len(spot) == 1 else tuple(spot)
            )
        left_out, log = plan._left_out["request"].to_list(), Logbook.of(plan)
        aim = plan.objective if plan.method == "auto" and not plan.interrupted else None
        return Roster(duties, left_out, {}, plan.notes, plan._scenery, aim, plan.now, log)


@collector_paused()
def respell(roster: Roster, instance: Instance) -> Roster:
    """Tidy unknown ids as the tables' were tidied: another program may have copied them raw."""
    vehicles, requests = set(instance.vehicle_ids), set(instance.request_ids)

    named = {name for duty in roster.duties for name in (*duty.requests, *duty.recharges)}
    strangers = named.union(roster.unassigned) - requests
    strangers |= {duty.vehicle for duty in roster.duties} - vehicles
    if all(name is None or name == _tidy(name) for name in strangers):
        return roster

    def tidied(names: Iterable[str], known: set[str] = requests) -> list[str]:
        return [name if name in known else _tidy(name) for name in names]

    duties = [
        Duty(
            tidied([duty.vehicle], vehicles)[0],
            tidied(duty.requests),
            {name and tidied([name])[0]: spots for name, spots in duty.recharges.items()},
            duty.hours,
        )
        for duty in roster.duties
    ]
    return replace(roster, duties=duties, unassigned=tidied(roster.unassigned))


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").strip()


def fit_roster(roster: Roster, instance: Instance) -> Routes:
    """Return the routes by number, without unknown ids and without any request's second visit.

    A recharge at a place where there is no charger moves to the vehicle's home.
    """
    waiting = {name: request for request, name in enumerate(instance.request_ids)}
    fleet = {name: vehicle for vehicle, name in enumerate(instance.vehicle_ids)}
    vehicles, requests, recharges = [], [], list[tuple[int, int, int]]()
    last_spots: dict[int, list[Spot]] = {}

    def recharge(vehicle: int, before: int, spots: list[Spot]) -> Iterator[tuple[int, int, int]]:
        for spot in spots:
            charger = charger_at(instance, vehicle, spot)
            yield vehicle, before, HOME if charger is None else charger

    for duty in roster.duties:
        if duty.vehicle not in fleet:
            continue
        vehicle, spots = fleet[duty.vehicle], list[Spot]()
        for name in duty.requests:
            spots = duty.recharges.get(name, spots)  # they outlive a request that has vanished
            if name in waiting:
                vehicles.append(vehicle)
                requests.append(waiting.pop(name))
                if spots:
                    recharges += recharge(vehicle, requests[-1], spots)
                    spots = []
        last_spots[vehicle] = duty.recharges.get(None, [])
    for vehicle, spots in last_spots.items():
        recharges += recharge(vehicle, AT_END, spots)
    visits = np.array(vehicles, np.int64), np.array(requests, np.int64)
    return Routes.from_visits(len(fleet), *visits, make_recharges(recharges))


def charger_at(instance: Instance, vehicle: int, spot: Spot) -> int | None:
    """Return the charger at a spot, or HOME; or None if this vehicle can't recharge there."""
    if spot is None:
        return HOME
    problem = instance.problem
    points = problem.points_of(np.append(problem.fleet["home"][vehicle], problem.chargers))
    if instance.place_names is not None:
        names = [instance.place_names[row] for row in problem.space.place_numbers(points)]
        return names.index(spot) - 1 if spot in names else None
    if isinstance(spot, str):
        return None
    apart = np.abs(instance.coordinates[points] - spot).max(axis=1)
    is_there = apart.min() <= (_SAME_DEGREES if problem.space.places == "lat_lon" else _SAME_XY)
    return int(apart.argmin()) - 1 if is_there else None
