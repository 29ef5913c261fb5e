"""A timetable's stops as a plan holds them: with ids, places, names and windows."""

import numpy as np
import polars as pl

from deadhead.assembly.places import name_column, place_columns
from deadhead.kernels.arrays import Flags, Floats, Records
from deadhead.model.fields import NONE
from deadhead.model.instance import Instance
from deadhead.model.plan import ACTION, RARE_STOP_SCHEMA, stop_schema
from deadhead.model.problem import Problem
from deadhead.model.routes import HOME, Routes
from deadhead.model.stops import ACTIONS, BREAK, DROPOFF, PICKUP, RECHARGE, RETURN, START
from deadhead.model.timetable import Timetable
from deadhead.model.units import Units

# For each action: whose fields give its window, and the fields that open and close it.
_WINDOWS = {
    START: ("vehicle", "shift_start", None),
    PICKUP: ("request", "ready", "pickup_by"),
    DROPOFF: ("request", "dropoff_from", "due"),
    BREAK: ("vehicle", "break_from", "break_by"),
    RETURN: ("vehicle", None, "shift_end"),
}


def stop_frame(
    instance: Instance, routes: Routes, timetable: Timetable, request_ids: pl.Series, units: Units
) -> pl.DataFrame:
    stops = timetable.stops
    stop_counts = np.diff(timetable.start)[timetable.used]
    columns = {
        "route": np.repeat(np.arange(len(stop_counts), dtype=np.uint32), stop_counts),
        "action": pl.Series(ACTIONS, dtype=ACTION).gather(pl.Series(stops["action"])),
        "request": request_ids.gather(pl.Series(stops["request"]).replace(NONE, None)),
        **place_columns(instance, stops["point"], units, ""),
        **{name: stops[name] for name in ("arrive", "wait", "depart", "distance")},
    }
    rare = _names(instance, stops) | _chargers(instance, routes, stops)
    if instance.problem.limits:
        rare |= _windows(instance.problem, stops, units)
    if stops["stay"].any():
        rare["stay"] = pl.Series(stops["stay"])
    return pl.DataFrame(columns, stop_schema(units)).with_columns(
        rare[name].alias(name)
        for name in RARE_STOP_SCHEMA
        if name in rare and rare[name].count() > 0
    )


def _chargers(instance: Instance, routes: Routes, stops: Records) -> dict[str, pl.Series]:
    if not instance.charger_ids:
        return {}
    chargers = np.full(len(stops), HOME)
    chargers[stops["action"] == RECHARGE] = routes.recharges["charger"]
    names = pl.Series(instance.charger_ids, dtype=pl.String)
    return {"charger": names.gather(pl.Series(chargers).replace(HOME, None))}


def _names(instance: Instance, stops: Records) -> dict[str, pl.Series]:
    """Name each stop by its point, so that a break has the name of the place where it is taken."""
    columns = [name_column(instance, end) for end in ("pickup", "dropoff", "depot")]
    if all(column is None for column in columns):
        return {}
    problem, points = instance.problem, stops["point"]
    sizes = (problem.request_count, problem.request_count, problem.vehicle_count)
    names = pl.concat(
        pl.repeat(None, size, dtype=pl.String, eager=True) if column is None else column
        for column, size in zip(columns, sizes, strict=True)
    )
    # The fleet's column names a vehicle's home, which its start and its end need not be.
    sites, homes = 2 * problem.request_count, problem.homes[stops["vehicle"]]
    is_home = (instance.coordinates[points] == instance.coordinates[homes]).all(axis=1)
    rows = np.where(points < sites, points, np.where(is_home, sites + stops["vehicle"], NONE))
    return {"name": names.gather(pl.Series(rows).replace(NONE, None))}


def _windows(problem: Problem, stops: Records, units: Units) -> dict[str, pl.Series]:
    """Return when the work at each stop may begin, and by how much it could begin later."""
    earliest, latest = np.zeros(len(stops)), np.full(len(stops), np.inf)
    for action, (owner, *fields) in _WINDOWS.items():
        rows = np.flatnonzero(stops["action"] == action)
        table = problem.requests if owner == "request" else problem.fleet
        for column, field in zip((earliest, latest), fields, strict=True):
            if field:
                column[rows] = table[field][stops[owner][rows]]
    # A limit forgives a hair of rounding, which is no lateness.
    slack = np.maximum(latest - (stops["arrive"] + stops["wait"]), 0.0)
    closes = latest < units.horizon
    return {
        "earliest": _only(earliest, (earliest > 0.0) & (earliest < units.horizon)),
        "latest": _only(latest, closes),
        "slack": _only(slack, closes),
    }


def _only(values: Floats, is_kept: Flags) -> pl.Series:
    return pl.Series(np.where(is_kept, values, np.nan), nan_to_null=True)
