"""GeoJSON (RFC 7946): a feature for each landmark, each leg, and all that was left out."""

import json
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import polars as pl

from deadhead.model.plan import PlanData
from deadhead.model.units import Units
from deadhead.space.ways import Polylines
from deadhead.writing.drawing import leg_shapes
from deadhead.writing.geometries import line_texts, zone_features
from deadhead.writing.landmarks import landmark_rows
from deadhead.writing.plan_file import BATCH, write_items
from deadhead.writing.sheet import named_stops, skipped_reasons
from deadhead.writing.times import as_written

Position = tuple[pl.Expr, pl.Expr]  # east, north

_NOWHERE = pl.lit("null")
_LEGS_AT_ONCE = BATCH // 2  # so their geometries are those of one batch of features


def write_geojson(plan: PlanData, path: Path) -> None:
    stops, skipped = named_stops(plan), skipped_reasons(plan).to_frame()
    features = chain(
        zone_features(plan),
        _landmarks(plan, stops),
        _legs(plan, stops),
        _unassigned(plan),
        _features(skipped, _NOWHERE, pl.lit("skipped"), "reason"),
    )
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('{"type": "FeatureCollection", ')
        if plan._scenery and plan._scenery.attribution:
            file.write(f'"attribution": {json.dumps(plan._scenery.attribution)}, ')
        file.write('"features": [')
        write_items(file, features, "")
        file.write("\n]}\n")


def _landmarks(plan: PlanData, stops: pl.DataFrame) -> Iterator[str]:
    units = plan._units
    point = _geometry("Point", _text(_position(units, "")))
    geometry = _NOWHERE if units.places == "names" else point
    derived = {
        "begin": as_written(plan, pl.col("arrive") + pl.col("wait")),
        "charger": pl.col("charger") if "charger" in stops else pl.lit(None, pl.String),
    }
    details = {"charger": ["charger"], "break": ["vehicle", "begin"]}
    for kind, rows in landmark_rows(plan).items():
        properties = (*details.get(kind, ["vehicle"]), *_place_names(units, ""))
        marked = stops[rows].with_columns(**derived)
        yield from _features(marked, geometry, pl.lit(kind), *properties)


def _legs(plan: PlanData, stops: pl.DataFrame) -> Iterator[str]:
    units, ends = plan._units, ("from_", "to_")
    legs = stops.with_columns(
        pl.selectors.by_name("place", require_all=False).shift().name.prefix("from_"),
        pl.selectors.by_name("place", require_all=False).name.prefix("to_"),
        depart=as_written(plan, pl.col("depart").shift()),
        arrive=as_written(plan, pl.col("arrive")),
    ).filter(is_leg := stops["action"] != "start")
    kind = pl.when(action="dropoff").then(pl.lit("loaded")).otherwise(pl.lit("empty"))
    properties: tuple[str, ...] = (
        "vehicle",
        "order",
        "request",
        "action",
        "depart",
        "arrive",
        "distance",
    )
    properties += tuple(name for name in ("name", "charger") if name in stops)
    properties += tuple(_place_names(units, *ends))
    positions, rows = stops[_east_north(units)].to_numpy(), is_leg.arg_true().to_numpy().astype(int)
    for begin in range(0, len(rows), _LEGS_AT_ONCE):
        lines = _lines(
            units, leg_shapes(plan, positions, rows[begin : begin + _LEGS_AT_ONCE], None)
        )
        yield from _features(legs.slice(begin, _LEGS_AT_ONCE), lines, kind, *properties)


def _unassigned(plan: PlanData) -> Iterator[str]:
    units, ends = plan._units, ("pickup_", "dropoff_")
    properties = ("request", "cause", "reason", *_place_names(units, *ends))
    for batch in plan._left_out.iter_slices(_LEGS_AT_ONCE):
        corners = batch[[end + axis for end in ends for axis in _east_north(units)]].to_numpy()
        lines = Polylines(2 * np.arange(len(batch) + 1), corners.reshape(-1, 2))
        yield from _features(batch, _lines(units, lines), pl.lit("unassigned"), *properties)


def _east_north(units: Units) -> list[str]:
    return list(units.axes[::-1] if units.geographic else units.axes)


def _features(
    rows: pl.DataFrame, geometry: pl.Expr, kind: pl.Expr, *properties: str
) -> Iterator[str]:
    described = pl.struct(kind.alias("kind"), *properties).struct.json_encode()
    parts = ('{"type":"Feature","geometry":', geometry, ',"properties":', described, "}")
    for batch in rows.iter_slices(BATCH):
        yield from batch.select(_join(*parts)).to_series().to_list()


def _place_names(units: Units, *prefixes: str) -> list[str]:
    return [f"{prefix}place" for prefix in prefixes if units.places == "names"]


def _position(units: Units, prefix: str) -> Position:
    first, second = (pl.col(prefix + axis) for axis in units.axes)
    if not units.geographic:
        return first, second
    wrapped = ((second + 180.0) % 360.0 - 180.0).round(10)
    return pl.when(second.abs() > 180.0).then(wrapped).otherwise(second), first


def _lines(units: Units, lines: Polylines) -> pl.Expr:
    if units.places == "names":
        return _NOWHERE  # a sketch is no position
    return pl.lit(line_texts(lines, units.geographic))


def _geometry(kind: str, coordinates: pl.Expr) -> pl.Expr:
    return _join(f'{{"type":"{kind}","coordinates":', coordinates, "}")


def _text(position: Position) -> pl.Expr:
    return _list(position[0].cast(pl.String), position[1].cast(pl.String))


def _list(first: pl.Expr, second: pl.Expr) -> pl.Expr:
    return _join("[", first, ",", second, "]")


def _join(*parts: str | pl.Expr) -> pl.Expr:
    return pl.concat_str(pl.lit(part) if isinstance(part, str) else part for part in parts)
