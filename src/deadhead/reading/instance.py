"""Put the requests, the fleet, and any distances and chargers together into one instance."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal, NamedTuple, Unpack, cast

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.instance import Instance, SkippedRow
from deadhead.model.logbook import Logbook
from deadhead.model.present import ABOARD, Present
from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.roster import Roster
from deadhead.options import Description, is_address
from deadhead.reading.bearings import note_pair_order, warn_of_places
from deadhead.reading.cells.status import read_status
from deadhead.reading.distances.places import read_distances
from deadhead.reading.eligibility import Skills, doubt_pins, named_vehicles, read_pins, read_skills
from deadhead.reading.ground import Ground
from deadhead.reading.headers.catalogue import RECORD_NAMES
from deadhead.reading.headers.fields import rate_headers
from deadhead.reading.headers.wishes import sort_wishes, wished_headers
from deadhead.reading.ids import read_ids
from deadhead.reading.limits import Limits, read_limits, read_paces
from deadhead.reading.loading import reject_broken_cells
from deadhead.reading.now import AS_PLANNED, place_now
from deadhead.reading.roads.fleet import (
    check_road_options,
    read_road_paces,
    require_earth,
    warn_of_idle_factors,
)
from deadhead.reading.rows import Rows, with_trials
from deadhead.reading.selection import select_rows
from deadhead.reading.sightings import read_sightings, with_former_spots
from deadhead.reading.sites import Sites, lay_out_sites, locate_fleet, warn_of_open_routes
from deadhead.reading.sources import open_table
from deadhead.reading.stated import stated_units
from deadhead.reading.units import Scale
from deadhead.reading.unused.extras import extras_of, name_column
from deadhead.reading.unused.warnings import account_for
from deadhead.space.distance import Space


class _Cells(NamedTuple):
    """What was read with columns on trial, for good rows and bad."""

    fleet_spots: dict[str, Floats]
    paces: Floats
    limits: Limits
    skills: Skills
    vehicle_ids: pl.Series
    pins: Floats
    status: Ints


def read_instance(
    requests: Any,
    fleet: Any,
    announce: Callable[[str], None] = lambda _: None,
    earlier: Roster | None = None,
    **described: Unpack[Description],
) -> Instance:
    """Read the tables, which may be paths, frames, dicts of columns or lists of records.

    Steps that may take long are passed to `announce`. With `now`, the instance has room for the
    times and places of the `earlier` plan.
    """
    _refuse_rivals(described)
    check_road_options(described)
    ground, rows = _open_tables(requests, fleet, described)
    earlier = earlier or Roster([])
    if not ground.on_roads:
        return _read_tables(ground, rows, described, earlier)
    require_earth(ground)
    instance, profile = _read_tables(ground, rows, described, earlier), described.get("profile")
    if is_address(roads := described["roads"]):
        from deadhead.reading.osrm.driving import on_server

        return on_server(instance, roads, profile, ground.at_road_speeds, announce)
    from deadhead.reading.roads.driving import on_extract

    return on_extract(instance, roads, profile, ground.at_road_speeds, announce)


def _read_tables(
    ground: Ground, rows: dict[str, Rows], described: Description, earlier: Roster
) -> Instance:
    loads, vehicles, skip = ground.loads, ground.vehicles, described.get("skip_bad_rows", False)
    trips = {end: ground.locate_all(loads, end) for end in ("pickup", "dropoff")}
    former = None if described.get("now") is None else [duty.vehicle for duty in earlier.duties]
    cells = with_trials([loads, vehicles], lambda: _read_cells(ground, skip, former))
    request_ids = read_ids(loads)
    skipped = _settle_bad_rows(loads, vehicles, skip)
    charger_spots, charger_ids = _read_chargers(rows.get("chargers"), ground, trips["pickup"])

    located = {
        each: {location: each.good(values) for location, values in spots.items()}
        for each, spots in ((loads, trips), (vehicles, cells.fleet_spots))
    } | ({rows["chargers"]: {"place": charger_spots}} if charger_ids else {})
    sites = lay_out_sites(located[vehicles], charger_spots)
    spots = np.concatenate((*located[loads].values(), sites.spots))
    cells, present = _with_present(cells, loads, described.get("now"), earlier.log)
    if present and earlier.log:
        log = earlier.log.in_style(cells.limits.time_style)
        spots = with_former_spots(spots, ground, log, present.now, request_ids)
    space, coordinates, place_names = ground.space_of(spots)

    account = account_for(rows, ground, coordinates)
    units = stated_units(loads, vehicles, cells.limits.scale)
    warnings = [*_warnings_in_reading(rows, ground), *account.warnings]
    vehicle_ids = cells.vehicle_ids.filter(~vehicles.bad).to_list()
    charges = vehicles.good(cells.limits.fleet["charge"]) if "charge" in vehicles else None
    instance = Instance(
        problem=_problem(space, sites, cells, loads, vehicles),
        request_ids=request_ids.filter(~loads.bad).to_list(),
        vehicle_ids=vehicle_ids,
        coordinates=coordinates,
        place_names=place_names,
        time_style=cells.limits.time_style,
        skipped=skipped,
        columns={
            role: {f: c.title for f, c in each.columns.items()} for role, each in rows.items()
        },
        warnings=list(dict.fromkeys(warnings + warn_of_places(ground, located, space))),
        notes=note_pair_order(ground, list(located), coordinates),
        charger_ids=charger_ids,
        needs=cells.skills.needed_words,
        unused_columns=account.unused_columns,
        ignored_limits=account.ignored_limits,
        request_extras=extras_of(loads),
        vehicle_extras=extras_of(vehicles),
        pickup_name_column=name_column(loads, "pickup"),
        dropoff_name_column=name_column(loads, "dropoff"),
        depot_name_column=name_column(vehicles, "depot"),
        stated_units=units.stated,
        unit_sizes=units.sizes,
        own_units=units.own,
        present=present,
        sightings=read_sightings(ground, vehicle_ids, located[vehicles], charges),
    )
    return _among_zones(instance, described, cells.limits.scale)


def _with_present(
    cells: _Cells, loads: Rows, given: object, log: Logbook | None
) -> tuple[_Cells, Present | None]:
    if given is None:
        return cells, None
    now, limits = place_now(given, cells.limits, log)
    names = named_vehicles(loads).filter(~loads.bad)
    rows = np.flatnonzero(names.is_not_null().to_numpy() & np.isnan(loads.good(cells.pins)))
    strangers = dict(zip(rows.tolist(), names.gather(rows), strict=True))
    present = Present(now, loads.good(cells.status), strangers, given is not AS_PLANNED)
    return cells._replace(limits=limits), present


def _among_zones(instance: Instance, described: Description, scale: Scale) -> Instance:
    avoid, clearance = described.get("avoid"), described.get("clearance")
    if avoid is None or (isinstance(avoid, list | tuple) and not avoid):
        if clearance not in (None, 0, "0"):
            raise InputError("--clearance is the distance to keep from zones. Add --avoid FILE.")
        return instance
    from deadhead.reading.zones.avoiding import avoid_zones  # Shapely is slow to import

    return avoid_zones(instance, avoid, clearance, scale)


def _refuse_rivals(described: Description) -> None:
    given = [
        f"--{keyword}"
        for keyword in ("distances", "roads", "avoid")
        if (value := described.get(keyword)) is not None
        and not (isinstance(value, list | tuple) and not value)
    ]
    if len(given) > 1:
        raise InputError(
            f"{given[0]} and {given[1]} can't be combined, as each says how far apart places are. "
            "Keep one of them."
        )


def _open_tables(
    requests: Any, fleet: Any, described: Description
) -> tuple[Ground, dict[str, Rows]]:
    sources = {"requests": requests, "fleet": fleet} | {
        role: source
        for role in ("distances", "chargers")
        if (source := described.get(role)) is not None
    }
    columns, ignore = described.get("columns"), described.get("ignore")
    tables = {
        role: open_table(
            source, role, partial(rate_headers, role=role, wished=wished_headers(columns))
        )
        for role, source in sources.items()
    }
    wishes = sort_wishes(
        {} if columns is None else columns, () if ignore is None else ignore, tables
    )
    if described.get("now") is None:
        headers = {**wishes["requests"].headers, "status": ""}
        wishes["requests"] = wishes["requests"]._replace(headers=headers)
    named = None
    if "distances" in tables:
        named = read_distances(tables["distances"], wishes["distances"])
    on_roads = described.get("roads") is not None
    axes, rows = select_rows(tables, wishes, on_roads)
    return Ground(axes, named, rows["requests"], rows["fleet"], on_roads), rows


def _read_cells(ground: Ground, skip_bad_rows: bool, former: list[str] | None) -> _Cells:
    """`former` are the vehicles of the earlier plan, and None without `--now`."""
    loads, vehicles = ground.loads, ground.vehicles
    if former is None:
        doubt_pins(loads)
    for rows in (loads, vehicles):
        reject_broken_cells(rows, [field for field in rows.columns if rows.columns[field].on_trial])
    spots = locate_fleet(vehicles, ground.locate)
    skills = read_skills(loads, vehicles)
    limits = read_limits(ground)
    if ground.at_road_speeds:
        paces = read_road_paces(vehicles, limits)
    else:
        paces = read_paces(vehicles, limits.scale)
    ids, status = read_ids(vehicles), read_status(loads)
    is_former = named_vehicles(loads).is_in(former or []).fill_null(False).to_numpy()
    pins = read_pins(loads, vehicles, ids, skip_bad_rows, is_former | (status >= ABOARD))
    return _Cells(spots, paces, limits, skills, ids, pins, status)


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


def _warnings_in_reading(rows: Mapping[str, Rows], ground: Ground) -> list[str]:
    tables = [each.table for each in rows.values()] + ([ground.named.table] if ground.named else [])
    warnings = [warning for table in tables for warning in table.warnings]
    vehicles = ground.vehicles
    if "chargers" in rows and not ("range" in vehicles and vehicles.filled("range").any()):
        warnings.append(
            f"{rows['chargers'].table.name} has no effect, since no vehicle in "
            f"{vehicles.table.name} has a range. Add a column range."
        )
    return warnings + warn_of_open_routes(vehicles) + warn_of_idle_factors(ground)
