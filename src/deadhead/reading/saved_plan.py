"""Read the whole of a plan file that deadhead wrote."""

import os
import re
from dataclasses import fields
from datetime import datetime
from typing import Any, get_args

import polars as pl

from deadhead.errors import InputError
from deadhead.model.instance import SkippedRow, TimeStyle
from deadhead.model.plan import (
    RARE_STOP_SCHEMA,
    Changes,
    PlanData,
    Route,
    left_out_schema,
    stop_schema,
)
from deadhead.model.units import Places, Units
from deadhead.reading.json_shapes import Misshapen, Node
from deadhead.reading.saved_routes import TOTALS, parse_plan, route_ids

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
    routes, units = plan["routes"].items(), _units(plan["units"])
    figures: dict[str, Any] = {key: plan[key].amount() for key in (*TOTALS, "seconds")}
    figures |= {key: plan[key].unless_null(Node.number) for key in _BOUNDS}
    # The first release wrote none of these.
    figures |= {key: plan.get(key).unless_null(Node.amount) for key in ("cost", "cost_bound")}
    figures["vehicles_bound"] = plan.get("vehicles_bound").unless_null(Node.count)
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
        warnings=[warning.text() for warning in plan["warnings"].items()],
        notes=[note.text() for note in plan["notes"].items()],
        routes=[_route(route, figures["finish_time"]) for route in routes],
        idle=plan["idle"].ids(),
        skipped=[_skipped_row(row) for row in plan["skipped"].items()],
        _units=units,
        _stops=_stops(routes, units, figures["finish_time"]),
        _left_out=_on_globe(plan["unassigned"].frame(left_out_schema(units)), plan["unassigned"]),
    )


def _units(units: Node) -> Units:
    form, origin = units["time_form"].one_of("number", "clock", "datetime"), None
    if form == "datetime":
        try:
            origin = datetime.fromisoformat(units["time_origin"].text())
        except ValueError:
            raise units["time_origin"].should_be("a date and time") from None
    return Units(units["places"].one_of(*get_args(Places)), TimeStyle(form, origin))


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
    rare = {name: kind for name, kind in RARE_STOP_SCHEMA.items() if rows and name in rows[0]}
    frame = all_stops.frame(pl.Schema(stop_schema(units) | rare), {"request", *rare} - {"stay"})
    times = pl.col(name for name in ("arrive", "wait", "stay", "depart") if name in frame)
    if not frame.select(pl.all_horizontal(times.is_between(0, finish_time)).all()).item():
        raise all_stops.should_be("timed between 0 and finish_time")
    return _on_globe(frame, all_stops)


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


def _on_globe(frame: pl.DataFrame, source: Node) -> pl.DataFrame:
    for column in frame.iter_columns():
        most = {"lat": 90, "lon": 360}.get(column.name.rpartition("_")[2])
        if most and (column.abs() > most).any():
            raise source.should_be("at latitudes and longitudes that exist")
    return frame
