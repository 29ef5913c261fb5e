"""Read the whole of a plan file that deadhead wrote."""

import os
import re
from dataclasses import fields
from datetime import datetime
from typing import Any, get_args

import polars as pl

from deadhead.errors import InputError
from deadhead.model.extras import Extras
from deadhead.model.instance import SkippedRow, TimeStyle
from deadhead.model.plan import (
    RARE_LEFT_OUT_SCHEMA,
    RARE_STOP_SCHEMA,
    Changes,
    PlanData,
    Route,
    left_out_schema,
    stop_schema,
)
from deadhead.model.polylines import PATTERN
from deadhead.model.units import QUANTITIES, Places, Unit, Units
from deadhead.reading.json_shapes import Misshapen, Node
from deadhead.reading.saved_routes import TOTALS, parse_plan, read_scenery, route_ids

_BOUNDS = ("lower_bound", "empty_bound", "finish_bound", "factor", "dual_value")
_ROUTE_FIGURES = ("speed", "start_time", "finish_time", "loaded_time", "empty_time", "distance")
_LETTERS = {
    "start": "S",
    "pickup": "P",
    "dropoff": "D",
    "recharge": "c",
    "break": "b",
    "return": "R",
}
_MOST_UNIT_RATIO = 1e30  # beyond any two units, yet safe to divide by
_COURSE = re.compile("S(?:PD|c|b)++R?")


def read_plan(path: str | os.PathLike[str]) -> PlanData:
    try:
        return _plan(parse_plan(path, None))
    except Misshapen as error:
        raise InputError(
            f"{path} is not a whole plan as deadhead saves it: {error}. Bare routes can still be "
            "used with `deadhead check` and with --start-from."
        ) from None


def _plan(plan: Node) -> PlanData:
    """Keys that are read with `get` are missing from the plans of earlier releases."""
    routes, units = plan["routes"].items(), _units(plan["units"], plan.get("stated_units", {}))
    figures: dict[str, Any] = {key: plan[key].amount() for key in (*TOTALS, "seconds")}
    figures |= {key: plan[key].unless_null(Node.number) for key in _BOUNDS}
    figures |= {key: plan.get(key).unless_null(Node.amount) for key in ("cost", "cost_bound")}
    figures["vehicles_bound"] = plan.get("vehicles_bound").unless_null(Node.count)
    stops = _stops(routes, units, figures["finish_time"])
    scenery = plan.get("scenery").unless_null(read_scenery)
    if "path" in stops and not (scenery and stops["path"].str.contains(PATTERN).all()):
        raise Misshapen("routes[].stops[].path should be encoded polylines, with a scenery")
    return PlanData(
        method=plan["method"].text(),
        objective=plan["objective"].text(),
        **figures,
        phases={name: seconds.number() for name, seconds in plan["phases"].entries()},
        interrupted=plan["interrupted"].one_of(False, True),
        changes=plan["changes"].unless_null(_changes),
        columns={
            table: {name: header.text() for name, header in columns.entries()}
            for table, columns in plan["columns"].entries()
        },
        unused_columns={
            table: headers.texts() for table, headers in plan.get("unused_columns", {}).entries()
        },
        ignored_limits=plan.get("ignored_limits", []).texts(),
        warnings=plan["warnings"].texts(),
        notes=plan["notes"].texts(),
        routes=[_route(route, figures["finish_time"]) for route in routes],
        idle=plan["idle"].ids(),
        skipped=[_skipped_row(row) for row in plan["skipped"].items()],
        _units=units,
        _stops=stops,
        _scenery=scenery,
        _left_out=_frame(plan["unassigned"], left_out_schema(units), RARE_LEFT_OUT_SCHEMA),
        _extras=_extras(plan.get("extras", {})),
    )


def _units(units: Node, stated: Node) -> Units:
    form, origin = units["time_form"].one_of("number", "clock", "datetime"), None
    if form == "datetime":
        try:
            origin = datetime.fromisoformat(units["time_origin"].text())
        except ValueError:
            raise units["time_origin"].should_be("a date and time") from None
    known = {quantity: _unit(unit) for quantity, unit in stated.entries() if quantity in QUANTITIES}
    return Units(units["places"].one_of(*get_args(Places)), TimeStyle(form, origin), known)


def _unit(unit: Node) -> Unit:
    if not 1 / _MOST_UNIT_RATIO <= unit["size"].number() <= _MOST_UNIT_RATIO:
        raise unit["size"].should_be("the size of a unit")
    return Unit(unit["name"].text(), unit["size"].number())


def _extras(tables: Node) -> dict[str, Extras]:
    extras = {}
    for role in ("requests", "fleet"):
        if (table := tables.get(role)).value is None:
            continue
        ids = pl.Series(table["ids"].ids(), dtype=pl.String)
        columns = {header: cells.text_column() for header, cells in table["columns"].entries()}
        if ids.is_duplicated().any() or any(len(column) != len(ids) for column in columns.values()):
            raise table.should_be("distinct ids, and columns with a cell for each")
        extras[role] = Extras(ids, columns)
    return extras


def _changes(changes: Node) -> Changes:
    return Changes(*(changes[item.name].whole() for item in fields(Changes)))


def _route(route: Node, finish_time: float) -> Route:
    if not route["start_time"].amount() <= route["finish_time"].amount() <= finish_time:
        raise route.should_be("timed between 0 and the plan's finish_time")
    return Route(*route_ids(route), *(route[key].amount() for key in _ROUTE_FIGURES))


def _skipped_row(row: Node) -> SkippedRow:
    table = row["table"].one_of("requests", "fleet")
    return SkippedRow(row["row"].whole(), row["reason"].text(), table)


def _stops(routes: list[Node], units: Units, finish_time: float) -> pl.DataFrame:
    rows: list[Any] = []
    for number, route in enumerate(routes):
        stops = route["stops"].value
        if not (isinstance(stops, list) and len(stops) > 1 and set(map(type, stops)) == {dict}):
            raise route["stops"].should_be("a list of stops")
        if not _follows_its_stops(route, stops):
            raise route["stops"].should_be("the stops of that route's requests, in their order")
        for stop in stops:
            stop["route"] = number
        rows += stops
    all_stops = Node(rows, "routes[].stops")
    frame = _frame(all_stops, stop_schema(units), RARE_STOP_SCHEMA, optional=("request",))
    for names, last in (
        (("arrive", "wait", "stay", "depart"), finish_time),
        (("earliest", "latest", "slack"), units.horizon),
    ):
        if not all(frame[name].is_between(0, last).all() for name in names if name in frame):
            raise all_stops.should_be("timed between 0 and finish_time, and within the calendar")
    return frame


def _follows_its_stops(route: Node, stops: list[dict[str, Any]]) -> bool:
    """Tell whether a route's requests and recharges are those of its stops. Edits part them."""
    _, requests, recharge_before = route_ids(route)
    course = "".join([_LETTERS.get(str(stop.get("action")), "?") for stop in stops])
    if not _COURSE.fullmatch(course) or not 0 < course.count("P") == len(requests):
        return False
    ends = (request for request in requests for _ in "PD")
    named = [next(ends) if letter in "PD" else None for letter in course]
    recharged = {named[found.end()] for found in re.finditer("cb*(?=P)", course)}
    return named == [stop.get("request") for stop in stops] and recharged == {*recharge_before}


def _frame(
    source: Node, schema: pl.Schema, rare: pl.Schema, optional: tuple[str, ...] = ()
) -> pl.DataFrame:
    """Read a list of things with places. Its first has each of the `rare` keys that any has."""
    first = source.value[0] if isinstance(source.value, list) and source.value else None
    more = {name: kind for name, kind in rare.items() if isinstance(first, dict) and name in first}
    frame = source.frame(pl.Schema(schema | more), {*optional, *more} - {"stay"})
    for column in frame.iter_columns():
        most = {"lat": 90, "lon": 360}.get(column.name.rpartition("_")[2])
        if most and (column.abs() > most).any():
            raise source.should_be("at latitudes and longitudes that exist")
    return frame
