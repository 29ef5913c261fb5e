"""The plan as the page's script reads it: columns of JSON, gzipped, in base 64."""

import base64
import gzip
import json
import math
from datetime import UTC
from typing import Any

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Floats
from deadhead.model.plan import PlanData
from deadhead.model.scenery import Scenery
from deadhead.model.units import QUANTITIES
from deadhead.writing.drawing import (
    STREET_COLOUR,
    UNASSIGNED_COLOUR,
    ZONE_COLOUR,
    Layout,
    Palette,
    longer_side,
)
from deadhead.writing.landmarks import landmark_rows
from deadhead.writing.links import MAP_ADDRESS
from deadhead.writing.measures import unit_of
from deadhead.writing.sheet import skipped_reasons
from deadhead.writing.times import time_form

_SKETCH_SIDE = 256.0  # pixels at zoom 0, for places that are not on the globe
_TIME_DIGITS = 7  # of the time from the first start to the last finish
_ROUTE_FIGURES = ("speed", "distance", "start_time", "finish_time", "loaded_time", "empty_time")
_STOP_TIMES = ("arrive", "wait", "stay", "depart", "earliest", "latest")


def packed_data(plan: PlanData) -> str:
    layout = Layout.of(plan)
    view = layout.view()

    def on_map(points: Floats) -> Floats:
        if plan._units.geographic:
            return points.round(6)
        return ((points - view[0]) / (longer_side(view) or 1.0) * _SKETCH_SIDE).round(4)

    left_out = plan._unserved.select("request", "reason", pl.selectors.ends_with("_name", "_place"))
    left_out = left_out.with_columns(
        **_positions(on_map(layout.pickups), ""), **_positions(on_map(layout.dropoffs), "to_")
    )
    scenery = vars(plan._scenery or Scenery(0, "", [], [])) | {
        "shift": view[0].tolist(),  # this and the next do for its lines what `on_map` does
        "stretch": _SKETCH_SIDE / (longer_side(view) or 1.0),
    }
    parts = {
        "about": json.dumps(_about(plan) | {"view": on_map(view).tolist()}),
        "stops": _by_column(_stops(plan).with_columns(**_positions(on_map(layout.stops), ""))),
        "leftOut": _by_column(left_out),
        "scenery": json.dumps(scenery),
    }
    text = "{" + ",".join(f'"{name}":{part}' for name, part in parts.items()) + "}"
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=2, mtime=0)).decode()


def _about(plan: PlanData) -> dict[str, Any]:
    units, palette = plan._units, Palette.of(plan)
    origin = units.time_style.origin
    stop_counts = plan._stops["route"].unique_counts()
    sizes = {name: unit_of(plan, name).size for name in _ROUTE_FIGURES}
    return {
        "places": units.places,
        "units": {quantity: units.shown(quantity).name for quantity in QUANTITIES},
        "timeForm": time_form(plan),
        # The page prints it as UTC, which shows the tables' clock wherever the reader is.
        "origin": origin and origin.replace(tzinfo=UTC).timestamp(),
        "colours": vars(palette)
        | {"unassigned": UNASSIGNED_COLOUR, "zone": ZONE_COLOUR, "street": STREET_COLOUR},
        "mapAddress": MAP_ADDRESS,
        "routes": [
            {name: getattr(route, name) / size for name, size in sizes.items()}
            | {"vehicle": route.vehicle, "requests": len(route.requests), "stops": stop_count}
            for route, stop_count in zip(plan.routes, stop_counts, strict=True)
        ],
        "landmarks": {kind: rows.to_list() for kind, rows in landmark_rows(plan).items()},
        "now": None if plan.now is None else plan.now / units.shown("time").size,
        "moves": [vars(move) for move in plan.moves],
        "skipped": skipped_reasons(plan).to_list(),
        "extras": {role: extras.to_dict() for role, extras in plan._extras.items()},
    }


def _stops(plan: PlanData) -> pl.DataFrame:
    """Return the stops with their times in the unit that people read."""
    size = plan._units.shown("time").size
    start = min((route.start_time for route in plan.routes), default=0.0)
    span = (plan.finish_time - start) / size
    decimals = int(np.clip(_TIME_DIGITS - math.log10(span), 3, 100)) if span > 0.0 else 3
    return plan._stops.select(
        pl.col("action").to_physical(),
        pl.when(pl.col("action").shift() != "pickup").then("request"),  # else it is the pickup's
        (pl.selectors.by_name(_STOP_TIMES, require_all=False) / size).round(decimals),
        pl.selectors.by_name("place", "name", "charger", "path", require_all=False),
    )


def _positions(points: Floats, prefix: str) -> dict[str, pl.Series]:
    return {prefix + name: pl.Series(points[:, axis]) for axis, name in enumerate(("x", "y"))}


def _by_column(table: pl.DataFrame) -> str:
    return table.select(pl.all().implode()).write_ndjson()
