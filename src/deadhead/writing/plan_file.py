"""The JSON plan, format 1. It is streamed, a stop to a line, so no size needs much memory."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from itertools import chain, islice
from pathlib import Path
from typing import Any, TextIO

import polars as pl

from deadhead.ahead import map_ahead
from deadhead.model.plan import FORMAT, PlanData
from deadhead.writing.times import as_written, time_form

BATCH = 20_000
_BUFFER_BYTES = 1 << 20  # a route is about as large as the usual buffer
# `reading.saved_lines` is quick only with this layout.
_BETWEEN_STOPS, _ROUTE_END = ",\n      ", "\n    ]}"

_encode = json.JSONEncoder(allow_nan=False).encode


def write_json(plan: PlanData, path: Path) -> None:
    with path.open("w", _BUFFER_BYTES, encoding="utf-8", newline="\n") as file:
        stream_json(plan, file)


def stream_json(plan: PlanData, file: TextIO) -> None:
    file.write("{\n")
    for key, value in _head(plan).items():
        file.write(f'  "{key}": {_encode(value)},\n')
    file.write('  "routes": [')
    _write_routes(plan, file)
    file.write('\n  ],\n  "unassigned": [')
    write_items(file, json_rows(plan._left_out), "    ")
    file.write('\n  ],\n  "skipped": [')
    write_items(file, (_encode(vars(row)) for row in plan.skipped), "    ")
    file.write('\n  ],\n  "extras": {')
    extras = (f'"{role}": {_encode(each.to_dict())}' for role, each in plan._extras.items())
    write_items(file, extras, "    ")
    file.write("\n  }")
    if scenery := plan._scenery:
        zones = [zone._asdict() for zone in scenery.zones]
        file.write(f',\n  "scenery": {_encode(vars(scenery) | {"zones": zones})}')
    file.write("\n}\n")


def _head(plan: PlanData) -> dict[str, Any]:
    units = plan._units
    origin = units.time_style.origin
    figures = (
        *("method", "objective", "total_time", "loaded_time", "empty_time", "finish_time"),
        *("lower_bound", "gap", "empty_bound", "finish_bound", "factor", "dual_value"),
        *("cost", "cost_bound", "vehicles_bound", "seconds", "phases", "interrupted"),
    )
    return {
        "format": FORMAT,
        **{name: getattr(plan, name) for name in figures},
        "changes": plan.changes and asdict(plan.changes),
        "moves": [vars(move) for move in plan.moves],
        "reordered": plan.reordered,
        "now": plan.now,
        "past": asdict(plan.past),
        "sightings": [
            {"id": name, "matter": matter, **seen._asdict()}
            for (name, matter), seen in plan._sightings.items()
        ],
        "units": {
            "places": units.places,
            "distance": units.distance,
            "time": units.time,
            "time_form": units.time_style.form,
            "time_origin": origin and origin.isoformat(),
        },
        "stated_units": {quantity: unit._asdict() for quantity, unit in units.stated.items()},
        "columns": plan.columns,
        "unused_columns": plan.unused_columns,
        "ignored_limits": plan.ignored_limits,
        "warnings": plan.warnings,
        "notes": plan.notes,
        "idle": plan.idle,
    }


def _write_routes(plan: PlanData, file: TextIO) -> None:
    batches = plan._stops.with_columns(written_times(plan)).iter_slices(BATCH)
    begun = -1
    for number, lines in chain.from_iterable(map_ahead(_lines_by_route, batches)):
        if number == begun:
            file.write(_BETWEEN_STOPS)
        else:
            opening = _encode(vars(plan.routes[number])).removesuffix("}")
            file.write(f'{_ROUTE_END + "," if number else ""}\n    {opening}, "stops": [\n      ')
        file.write(lines)
        begun = number
    file.write(_ROUTE_END if plan.routes else "")


def _lines_by_route(stops: pl.DataFrame) -> list[tuple[Any, ...]]:
    """Return each route's number with the lines of those of its stops that are among these."""
    lines = stops.select("route", line=pl.struct(pl.exclude("route")).struct.json_encode())
    by_route = lines.group_by("route", maintain_order=True).agg("line")
    return by_route.with_columns(pl.col("line").list.join(_BETWEEN_STOPS)).rows()


def written_times(plan: PlanData) -> list[pl.Expr]:
    if time_form(plan) == "number":
        return []
    return [as_written(plan, pl.col(name)).alias(f"{name}_at") for name in ("arrive", "depart")]


def json_rows(frame: pl.DataFrame) -> Iterator[str]:
    """Return each row as a JSON object, encoding a batch at a time."""
    batches = (batch.to_struct().struct.json_encode() for batch in frame.iter_slices(BATCH))
    return chain.from_iterable(batch.to_list() for batch in batches)


def write_items(file: TextIO, items: Iterator[str], indent: str) -> None:
    """Write the inside of a JSON array or object, an item to a line."""
    separator = f"\n{indent}"
    while batch := list(islice(items, BATCH)):
        file.write(separator + f",\n{indent}".join(batch))
        separator = f",\n{indent}"
