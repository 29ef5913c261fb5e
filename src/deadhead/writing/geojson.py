"""GeoJSON (RFC 7946): a feature for each landmark, each leg, and all that was left out."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import polars as pl

from deadhead.model.plan import PlanData
from deadhead.model.units import Units
from deadhead.writing.drawing import leg_shapes
from deadhead.writing.landmarks import landmark_rows
from deadhead.writing.plan_file import BATCH, write_items
from deadhead.writing.sheet import named_stops, skipped_reasons
from deadhead.writing.times import as_written

Position = tuple[pl.Expr, pl.Expr]  # east, north

_NOWHERE = pl.lit("null")


def write_geojson(plan: PlanData, path: Path) -> None:
    stops, skipped = named_stops(plan), skipped_reasons(plan).to_frame()
    features = chain(
        _landmarks(plan, stops),
        _legs(plan, stops),
        _unassigned(plan),
        _features(skipped, _NOWHERE, pl.lit("skipped"), "reason"),
    )
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('{"type": "FeatureCollection", "features": [')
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
    shapes = leg_shapes(stops[units.axes].to_numpy(), is_leg.arg_true().to_numpy())
    legs = legs.with_columns(
        pl.Series(end + name, shapes[:, corner, axis])
        for corner, end in enumerate(ends)
        for axis, name in enumerate(units.axes)
    )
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
    return _features(legs, _line(units, *ends), kind, *properties, *_place_names(units, *ends))


def _unassigned(plan: PlanData) -> Iterator[str]:
    units, ends = plan._units, ("pickup_", "dropoff_")
    properties = ("request", "cause", "reason", *_place_names(units, *ends))
    return _features(plan._left_out, _line(units, *ends), pl.lit("unassigned"), *properties)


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


def _line(units: Units, origin: str, target: str) -> pl.Expr:
    """Return a leg's geometry, cut in two where it crosses the date line, as the RFC asks."""
    if units.places == "names":
        return _NOWHERE  # a sketch is no position
    start, end = _position(units, origin), _position(units, target)
    whole = _geometry("LineString", _segment(start, end))
    if not units.geographic:
        return whole
    edge = 180.0 * start[0].sign()
    share = ((edge - start[0]) / (end[0] + 2.0 * edge - start[0])).fill_nan(0.0)
    latitude = start[1] + share * (end[1] - start[1])
    halves = _list(_segment(start, (edge, latitude)), _segment((-edge, latitude), end))
    crosses = (end[0] - start[0]).abs() > 180.0
    return pl.when(crosses).then(_geometry("MultiLineString", halves)).otherwise(whole)


def _geometry(kind: str, coordinates: pl.Expr) -> pl.Expr:
    return _join(f'{{"type":"{kind}","coordinates":', coordinates, "}")


def _segment(start: Position, end: Position) -> pl.Expr:
    return _list(_text(start), _text(end))


def _text(position: Position) -> pl.Expr:
    return _list(position[0].cast(pl.String), position[1].cast(pl.String))


def _list(first: pl.Expr, second: pl.Expr) -> pl.Expr:
    return _join("[", first, ",", second, "]")


def _join(*parts: str | pl.Expr) -> pl.Expr:
    return pl.concat_str(pl.lit(part) if isinstance(part, str) else part for part in parts)
