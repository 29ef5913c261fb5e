"""Put the requests, the fleet, and any distances and chargers together into one instance."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Literal, NamedTuple, Unpack, cast

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats
from deadhead.model.instance import Instance, SkippedRow
from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.options import Description
from deadhead.reading import oddities
from deadhead.reading.distances.places import read_distances
from deadhead.reading.eligibility import Skills, read_pins, read_skills
from deadhead.reading.ground import Ground
from deadhead.reading.headers.catalogue import RECORD_NAMES
from deadhead.reading.headers.columns import sort_wishes
from deadhead.reading.headers.fields import rate_headers
from deadhead.reading.ids import read_ids
from deadhead.reading.limits import Limits, read_limits, read_paces
from deadhead.reading.rows import Rows, with_trials
from deadhead.reading.selection import select_rows
from deadhead.reading.sites import Sites, is_given, lay_out_sites, locate_fleet
from deadhead.reading.sources import open_table
from deadhead.reading.table import Table
from deadhead.reading.wording import quoted
from deadhead.space.distance import Space


class _Cells(NamedTuple):
    """What was read with columns on trial, for good rows and bad."""

    fleet_spots: dict[str, Floats]
    paces: Floats
    limits: Limits
    skills: Skills
    vehicle_ids: pl.Series
    pins: Floats


def read_instance(requests: Any, fleet: Any, **described: Unpack[Description]) -> Instance:
    """Read the tables, which may be paths, frames, dicts of columns or lists of records."""
    columns, skip = described.get("columns"), described.get("skip_bad_rows", False)
    sources = {"requests": requests, "fleet": fleet} | {
        role: source
        for role in ("distances", "chargers")
        if (source := described.get(role)) is not None
    }
    tables = {role: _open(source, role, columns) for role, source in sources.items()}
    wishes = sort_wishes({} if columns is None else columns, tables)
    named = None
    if "distances" in tables:
        named = read_distances(tables["distances"], wishes["distances"])
    axes, rows = select_rows(tables, wishes)
    loads, vehicles = rows["requests"], rows["fleet"]
    ground = Ground(axes, named, loads, vehicles)

    trips = {end: ground.locate_all(loads, end) for end in ("pickup", "dropoff")}
    cells = with_trials([loads, vehicles], lambda: _read_cells(loads, vehicles, ground, skip))
    request_ids = read_ids(loads)
    skipped = _settle_bad_rows(loads, vehicles, skip)
    charger_spots, charger_ids = _read_chargers(rows.get("chargers"), ground, trips["pickup"])

    trips = {end: loads.good(spots) for end, spots in trips.items()}
    fleet_spots = {name: vehicles.good(spots) for name, spots in cells.fleet_spots.items()}
    sites = lay_out_sites(fleet_spots, charger_spots)
    space, coordinates, place_names = ground.space_of(
        np.concatenate((*trips.values(), sites.spots))
    )
    problem = _problem(space, sites, cells, loads, vehicles)

    located = {"requests": trips, "fleet": fleet_spots, "chargers": {"place": charger_spots}}
    warnings = [note for table in tables.values() for note in table.warnings]
    warnings += [
        f"{each.table.name}: the column {quoted(aside.column.header)} is not used as "
        f"{aside.field}: {aside.reason}"
        for each in rows.values()
        for aside in each.set_aside
    ]
    if not named:
        warnings += oddities.find(_groups(rows, located), ground.on_earth)
    if charger_ids and "range" not in problem.limits:
        warnings.append(
            f"{tables['chargers'].name} has no effect, since no vehicle in {vehicles.table.name} "
            "has a range. Add a column range."
        )
    return Instance(
        problem,
        request_ids.filter(~loads.bad).to_list(),
        cells.vehicle_ids.filter(~vehicles.bad).to_list(),
        coordinates,
        place_names,
        cells.limits.time_style,
        skipped,
        {role: {f: c.header for f, c in each.columns.items()} for role, each in rows.items()},
        list(dict.fromkeys(warnings)),
        charger_ids,
        cells.skills.needed_words,
    )


def _open(source: Any, role: str, columns: object) -> Table:
    wished = columns.values() if isinstance(columns, Mapping) else ()
    headers = frozenset(str(header).strip().casefold() for header in wished if header)
    return open_table(source, role, partial(rate_headers, role=role, wished=headers))


def _read_cells(loads: Rows, vehicles: Rows, ground: Ground, skip_bad_rows: bool) -> _Cells:
    scale = ground.scale()
    spots = locate_fleet(vehicles, ground.locate)
    paces = read_paces(vehicles, scale)
    skills = read_skills(loads, vehicles)
    limits = read_limits(loads, vehicles, scale)
    ids = read_ids(vehicles)
    return _Cells(spots, paces, limits, skills, ids, read_pins(loads, vehicles, ids, skip_bad_rows))


def _read_chargers(rows: Rows | None, ground: Ground, like: Floats) -> tuple[Floats, list[str]]:
    if rows is None:
        return like[:0], []
    spots, ids = ground.locate_all(rows, "place"), read_ids(rows)
    if rows.bad.any():
        # Leaving a charger out would silently change other routes, so these are never skipped.
        raise InputError(rows.complaint())
    return spots, ids.to_list()


def _problem(space: Space, sites: Sites, cells: _Cells, loads: Rows, vehicles: Rows) -> Problem:
    def fields(rows: Rows, values: Mapping[str, Any]) -> dict[str, Any]:
        return {RECORD_NAMES[name]: rows.good(values[name]) for name in values if name in rows}

    skills = cells.skills
    requests = cells.limits.requests | {"needs": skills.needs, "vehicle": cells.pins}
    fleet = fields(vehicles, cells.limits.fleet | {"skills": skills.skills})
    return Problem(
        space,
        make_requests(int((~loads.bad).sum()), **fields(loads, requests)),
        make_fleet(vehicles.good(cells.paces), sites.home, sites.end, **fleet),
        sites.chargers,
        skills.qualified,
    )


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


def _groups(
    tables: Mapping[str, Rows], located: Mapping[str, Mapping[str, Floats]]
) -> list[oddities.Points]:
    groups = []
    for role, rows in tables.items():
        for location, spots in located[role].items():
            numbers = rows.good(rows.numbers)
            if not (given := is_given(spots)).all():
                numbers, spots = numbers[given], spots[given]
            groups.append(oddities.Points(location, rows.table.name, numbers, spots))
    return groups
