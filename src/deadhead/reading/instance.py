"""Put the requests, the fleet and any distances together into one instance."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Literal, cast

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats, Records
from deadhead.model.instance import Instance, SkippedRow, TimeStyle
from deadhead.model.problem import (
    Problem,
    make_fleet,
    make_requests,
)
from deadhead.reading import limits, oddities
from deadhead.reading.cells.locations import DEGREES, Axes, choose_axes, read_points
from deadhead.reading.cells.measures import read_answers, stated_unit
from deadhead.reading.cells.times import has_clock_times, read_times
from deadhead.reading.distances.places import Distances, find_places, read_distances, space_of
from deadhead.reading.headers.columns import Candidates, sort_wishes
from deadhead.reading.headers.fields import LIMITS, LOCATIONS, rate_headers
from deadhead.reading.rows import Rows
from deadhead.reading.sources import open_table
from deadhead.reading.table import Table
from deadhead.reading.units import EARTH, Scale
from deadhead.space.distance import Space, plane, sphere

_PLURALS = {"pickup": "pickups", "dropoff": "drop-offs", "depot": "depots"}


def read_instance(
    requests: Any,
    fleet: Any,
    *,
    distances: Any = None,
    columns: Mapping[str, str] | None = None,
    skip_bad_rows: bool = False,
) -> Instance:
    """Read the tables, which may be paths, frames, dicts of columns or lists of records.

    `columns` gives the header of a field, or "" to leave the field out.
    """
    sources = {"requests": requests, "fleet": fleet}
    if distances is not None:
        sources["distances"] = distances
    tables = {role: _open(source, role, columns) for role, source in sources.items()}
    wishes = sort_wishes({} if columns is None else columns, tables)
    named = None if distances is None else read_distances(tables["distances"], wishes["distances"])
    axes, loads, vehicles = _select_rows(tables, wishes)
    scale = _scale(loads, vehicles, axes, named)

    located = [(rows, location) for rows in (loads, vehicles) for location in LOCATIONS[rows.role]]
    spots: list[Any] = [
        find_places(*where, named) if named else read_points(*where, cast(Axes, axes), scale)
        for where in located
    ]
    request_records, fleet_records, time_style = _read_records(loads, vehicles, scale)
    request_ids, vehicle_ids = _unique_ids(loads), _unique_ids(vehicles)
    skipped = _settle_bad_rows(loads, vehicles, skip_bad_rows)

    spots = [_good(spot, rows) for spot, (rows, _) in zip(spots, located, strict=True)]
    place_names, remarks = None, []
    if named:
        space, place_names = space_of(np.concatenate(spots), named)
        coordinates = space.points[:, :2].copy()
    else:
        coordinates = np.concatenate(spots)
        space = sphere(coordinates) if scale.on_earth else plane(coordinates)
        remarks = _remarks(located, spots, space, scale)
    return Instance(
        Problem(space, _good(request_records, loads), _good(fleet_records, vehicles)),
        request_ids.filter(~loads.bad).to_list(),
        vehicle_ids.filter(~vehicles.bad).to_list(),
        coordinates,
        place_names,
        time_style,
        skipped,
        {
            rows.role: {field: column.header for field, column in rows.columns.items()}
            for rows in (loads, vehicles)
        },
        list(
            dict.fromkeys([note for table in tables.values() for note in table.warnings] + remarks)
        ),
    )


def _open(source: Any, role: str, columns: object) -> Table:
    wished = columns.values() if isinstance(columns, Mapping) else ()
    headers = frozenset(str(header).strip().casefold() for header in wished if header)
    return open_table(source, role, partial(rate_headers, role=role, wished=headers))


def _select_rows(
    tables: Mapping[str, Table], wishes: Mapping[str, Mapping[str, str]]
) -> tuple[Axes | None, Rows, Rows]:
    """Choose the columns of both tables before reading either, so a wrong header fails fast."""
    requests, fleet = (Candidates(tables[role], role, wishes[role]) for role in LOCATIONS)
    has_pickups = any(field.startswith("pickup") for field in requests.by_field)
    if not has_pickups and "speed" in Candidates(requests.table, "fleet", {}).by_field:
        raise InputError(
            f"{requests.table.name} looks like a fleet. Give the requests first, then the fleet."
        )
    axes, request_fields, fleet_fields = None, ["pickup", "dropoff"], ["depot"]
    if "distances" not in tables:
        axes, request_fields, fleet_fields = choose_axes(requests, fleet)
    chosen = []
    for table, required in ((requests, request_fields), (fleet, [*fleet_fields, "speed"])):
        optional = [field for field in LIMITS[table.role] if field not in required]
        chosen.append(table.choose(["id"]) | table.require(required) | table.choose(optional))
        table.warn_of_lookalikes(chosen[-1].values())
    vehicles = Rows(fleet.table, "fleet", chosen[1])
    if not len(vehicles):
        raise InputError(f"{fleet.table.name} has no vehicles. Add a row for each.")
    return axes, Rows(requests.table, "requests", chosen[0]), vehicles


def _scale(loads: Rows, vehicles: Rows, axes: Axes | None, named: Distances | None) -> Scale:
    if axes == DEGREES:
        return EARTH
    lengths = (
        [named.unit]
        if named
        else [
            stated_unit(rows, field, "length")
            for rows in (loads, vehicles)
            for field in rows.columns
            if field.rpartition("_")[2] in ("x", "y", *LOCATIONS[rows.role])
        ]
    )
    scale = Scale.stated_by(
        next(filter(None, lengths), ""), stated_unit(vehicles, "speed", "speed")
    )
    if scale.time and (has_clock_times(loads) or has_clock_times(vehicles)):
        return Scale(scale.length, time=1.0)
    return scale


def _read_records(loads: Rows, vehicles: Rows, scale: Scale) -> tuple[Records, Records, TimeStyle]:
    speeds = limits.read_speeds(vehicles, scale)
    times, style = read_times([loads, vehicles], scale)
    request_limits, fleet_limits = (
        limits.read_limits(rows, scale, times, style) for rows in (loads, vehicles)
    )
    if "return" in vehicles:
        fleet_limits["returns"] = read_answers(vehicles, "return").astype(np.float64)
    limits.compare_mass_units(loads, vehicles)
    # On the Earth, speeds are per hour but times are minutes.
    pace = (60.0 if scale.on_earth else 1.0) / np.where(vehicles.bad, 1.0, speeds)
    return make_requests(len(loads), **request_limits), make_fleet(pace, **fleet_limits), style


def _unique_ids(rows: Rows) -> pl.Series:
    ids = limits.read_ids(rows)
    limits.reject_repeats(rows, ids)
    return ids


def _settle_bad_rows(loads: Rows, vehicles: Rows, skip: bool) -> list[SkippedRow]:
    flawed = [rows for rows in (loads, vehicles) if rows.bad.any()]
    has_rest = not any(rows.bad.all() for rows in flawed)
    if flawed and not (skip and has_rest):
        way_out = (
            "Correct this, or add --skip-bad-rows to plan the rest."
            if has_rest
            else "No good row is left there, so --skip-bad-rows can't help."
        )
        raise InputError("\n".join([*(rows.complaint() for rows in flawed), way_out]))
    return [
        SkippedRow(number, reason, cast(Literal["requests", "fleet"], rows.role))
        for rows in flawed
        for number, reason in rows.reasons()
    ]


def _good(values: Any, rows: Rows) -> Any:
    return values[~rows.bad] if rows.bad.any() else values


def _remarks(
    located: list[tuple[Rows, str]], spots: list[Floats], space: Space, scale: Scale
) -> list[str]:
    groups = [
        oddities.Points(_PLURALS[location], rows.table.name, _good(rows.numbers, rows), spot)
        for (rows, location), spot in zip(located, spots, strict=True)
    ]
    swapped = oddities.swapped_axes(groups) if scale.on_earth else []
    return swapped or oddities.far_outliers(groups, space.points, scale.on_earth)
