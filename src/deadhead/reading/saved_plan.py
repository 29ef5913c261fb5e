"""Read the whole of a plan file that deadhead wrote."""

import os
from dataclasses import fields
from typing import Any

import numpy as np
import polars as pl

from deadhead.collector import collector_paused
from deadhead.errors import InputError
from deadhead.kernels.arrays import offsets
from deadhead.model.extras import Extras
from deadhead.model.instance import SkippedRow
from deadhead.model.plan import (
    RARE_LEFT_OUT_SCHEMA,
    Changes,
    Move,
    PastTotals,
    PlanData,
    Route,
    left_out_schema,
)
from deadhead.reading.json_shapes import Misshapen, Node
from deadhead.reading.saved_routes import TOTALS, parse_plan, read_scenery, route_ids
from deadhead.reading.saved_stops import (
    out_of_order,
    read_frame,
    read_sightings,
    read_stops,
    read_units,
)

_BOUNDS = ("lower_bound", "empty_bound", "finish_bound", "factor", "dual_value")
_ROUTE_FIGURES = ("speed", "start_time", "finish_time", "loaded_time", "empty_time", "distance")


@collector_paused()
def read_plan(path: str | os.PathLike[str]) -> PlanData:
    try:
        return _plan(*parse_plan(path, None))
    except Misshapen as error:
        raise InputError(
            f"{path} is not a whole plan as deadhead saves it: {error}. Bare routes can still be "
            "used with `deadhead check` and with --start-from."
        ) from None


def _plan(plan: Node, lined: pl.DataFrame | None) -> PlanData:
    """Keys that are read with `get` are missing from the plans of earlier releases."""
    entries, units = plan["routes"].items(), read_units(plan)
    figures: dict[str, Any] = {key: plan[key].amount() for key in (*TOTALS, "seconds")}
    figures |= {key: plan[key].unless_null(Node.number) for key in _BOUNDS}
    figures |= {key: plan.get(key).unless_null(Node.amount) for key in ("cost", "cost_bound")}
    figures["vehicles_bound"] = plan.get("vehicles_bound").unless_null(Node.count)
    figures["now"] = plan.get("now").unless_null(Node.amount)
    figures["past"] = plan.get("past").unless_null(_past) or PastTotals()
    stops = read_stops(plan, lined, units)
    routes = [_route(entry, figures["finish_time"]) for entry in entries]
    _mind_edits(routes, stops)
    return PlanData(
        method=plan["method"].text(),
        objective=plan["objective"].text(),
        **figures,
        phases={name: seconds.number() for name, seconds in plan["phases"].entries()},
        interrupted=plan["interrupted"].one_of(False, True),
        changes=plan["changes"].unless_null(_changes),
        moves=[
            Move(*(move[f.name].id() for f in fields(Move)))
            for move in plan.get("moves", []).items()
        ],
        reordered=plan.get("reordered", []).ids(),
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
        routes=routes,
        idle=plan["idle"].ids(),
        skipped=[_skipped_row(row) for row in plan["skipped"].items()],
        _units=units,
        _stops=stops,
        _scenery=plan.get("scenery").unless_null(read_scenery),
        _sightings=read_sightings(plan, units),
        _left_out=read_frame(plan["unassigned"], left_out_schema(units), RARE_LEFT_OUT_SCHEMA),
        _extras=_extras(plan.get("extras", {})),
    )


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


def _past(past: Node) -> PastTotals:
    amounts = (past[key].amount() for key in ("total_time", "empty_time", "cost"))
    return PastTotals(past["requests"].count(), *amounts)


def _route(route: Node, finish_time: float) -> Route:
    if not route["start_time"].amount() <= route["finish_time"].amount() <= finish_time:
        raise route.should_be("timed between 0 and the plan's finish_time")
    return Route(*route_ids(route), *(route[key].amount() for key in _ROUTE_FIGURES))


def _skipped_row(row: Node) -> SkippedRow:
    table = row["table"].one_of("requests", "fleet")
    return SkippedRow(row["row"].whole(), row["reason"].text(), table)


def _mind_edits(routes: list[Route], stops: pl.DataFrame) -> None:
    """A route's requests and recharges are those of its stops, unless an edit has parted them."""
    action, route = pl.col("action"), pl.col("route")
    deeds = stops.select(route, action, "request").filter(action.is_in(["recharge", "dropoff"]))
    is_recharged = (action.shift() == "recharge") & (route.shift() == route)
    served = deeds.with_columns(is_recharged=is_recharged).filter(action == "dropoff")
    recharged: list[set[str]] = [set() for _ in routes]
    for number, request in served.filter("is_recharged").select(route, "request").iter_rows():
        recharged[number].add(request)
    counts, requests = np.bincount(served["route"], minlength=len(routes)), served["request"]
    for number, (each, first) in enumerate(zip(routes, offsets(counts), strict=False)):
        stated = each.requests, {*each.recharge_before}
        if (requests.slice(first, counts[number]).to_list(), recharged[number]) != stated:
            raise out_of_order(number)
