"""Put the legs' shapes, and the streets or zones around them, into a plan."""

import math
from dataclasses import replace

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats, offsets
from deadhead.model.instance import Instance
from deadhead.model.plan import PlanData
from deadhead.model.polylines import encode
from deadhead.model.scenery import Scenery, ZoneShape
from deadhead.model.stops import START
from deadhead.model.timetable import Timetable
from deadhead.space.terrain import Backdrop, Terrain
from deadhead.space.ways import Polylines

# In degrees. A street may be drawn 2 m off, but a detour must not seem to cut its zone.
_STREET_DIGITS, _STREET_TOLERANCE, _ZONE_DIGITS = 5, 2e-5, 7
_PLANE_DIGITS, _EXACT_DIGITS = 9, 15  # significant ones: of the places' span, and of a coordinate
_LEGS_AT_ONCE = 10_000  # a city's legs have more corners than would fit in memory
_SURROUNDINGS, _LEAST_SURROUNDINGS = 0.25, 0.01  # as a share of the places' span, and in degrees


def with_scenery(plan: PlanData, instance: Instance, timetable: Timetable) -> PlanData:
    if (terrain := instance.terrain) is None:
        return plan
    backdrop = terrain.backdrop()
    digits, tolerance = _precision(instance, terrain, backdrop)
    zones = [
        ZoneShape(zone.name, encode(_joined(zone.rings), digits).to_list())
        for zone in backdrop.zones
    ]
    places = instance.coordinates[timetable.stops["point"]]
    streets = encode(_around(backdrop.streets, places), digits, tolerance).to_list()
    plan = replace(plan, _scenery=Scenery(digits, backdrop.attribution, zones, streets))
    try:
        paths = _paths(instance, terrain, timetable, digits, tolerance)
    except InputError as error:  # a server may fail now, and that must not cost the plan
        warning = f"The plan is sound, but its legs are drawn straight. {error}"
        return replace(plan, warnings=[*plan.warnings, warning])
    return replace(plan, _stops=plan._stops.with_columns(path=paths)) if paths.count() else plan


def with_streets_around(plan: PlanData, instance: Instance) -> PlanData:
    """Return the plan with the streets around all its stops, which may be more than it had."""
    if plan._scenery is None or instance.terrain is None or instance.terrain.cause != "off_road":
        return plan
    lines = _around(instance.terrain.backdrop().streets, plan._stops[plan._units.axes].to_numpy())
    streets = encode(lines, _STREET_DIGITS, _STREET_TOLERANCE).to_list()
    return replace(plan, _scenery=replace(plan._scenery, streets=streets))


def _precision(instance: Instance, terrain: Terrain, backdrop: Backdrop) -> tuple[int, float]:
    if terrain.cause == "off_road":
        return _STREET_DIGITS, _STREET_TOLERANCE
    if instance.problem.space.places == "lat_lon":
        return _ZONE_DIGITS, 0.0
    spots = np.vstack([instance.coordinates, *(zone.rings[0] for zone in backdrop.zones)])
    span, size = (
        math.ceil(math.log10(max(each, 1e-15)))
        for each in (np.ptp(spots, axis=0).max(), abs(spots).max())
    )
    return min(_PLANE_DIGITS - span, _EXACT_DIGITS - size), 0.0


def _paths(
    instance: Instance, terrain: Terrain, timetable: Timetable, digits: int, tolerance: float
) -> pl.Series:
    """Return the corners on the way to each stop, or null where it has none."""
    space, points = instance.problem.space, timetable.stops["point"].astype(np.int64)
    rows = np.flatnonzero(timetable.stops["action"] != START)
    rows = rows[
        (instance.coordinates[points[rows - 1]] != instance.coordinates[points[rows]]).any(axis=1)
    ]
    parts = [pl.Series([None], dtype=pl.String)]
    for begin in range(0, len(rows), _LEGS_AT_ONCE):
        legs = rows[begin : begin + _LEGS_AT_ONCE]
        parts.append(
            encode(terrain.shapes(space, points[legs - 1], points[legs]), digits, tolerance)
        )
    numbers = np.zeros(len(points), np.int64)
    numbers[rows] = 1 + np.arange(len(rows))
    return pl.concat(parts).gather(numbers).replace("", None)


def _joined(lines: list[Floats]) -> Polylines:
    return Polylines(offsets(np.array([len(line) for line in lines])), np.concatenate(lines))


def _around(streets: Polylines, places: Floats) -> Polylines:
    """Keep the streets near the places: a plan for one district needs no whole state."""
    if not (len(places) and len(streets.corners)):
        return Polylines.empty(0)
    margin = _SURROUNDINGS * np.ptp(places, axis=0).max() + _LEAST_SURROUNDINGS
    low, high = places.min(axis=0) - margin, places.max(axis=0) + margin
    near = offsets(((low <= streets.corners) & (streets.corners <= high)).all(axis=1))
    is_kept, sizes = np.diff(near[streets.start]) > 0, np.diff(streets.start)
    return Polylines(offsets(sizes[is_kept]), streets.corners[np.repeat(is_kept, sizes)])
