"""The stops that no plan can change any more, as a plan holds stops."""

from typing import Any

import numpy as np
import polars as pl

from deadhead.model.logbook import Call
from deadhead.model.plan import ACTION, PlanData
from deadhead.model.polylines import decode, encode
from deadhead.model.scenery import Scenery
from deadhead.model.stops import ACTIONS, START
from deadhead.replanning.handover import Handover


def fixed_stops(handover: Handover, scenery: Scenery | None) -> pl.DataFrame:
    """Return those of the past and of the loads aboard, each with its `vehicle` and `travel`."""
    deliveries = stops_of(handover.deliveries, scenery).filter(pl.col("action") != "pickup")
    if not handover.past.calls:
        return with_travel(deliveries)
    past = _with_paths_for(_past_stops(handover), handover.earlier.scenery, scenery)
    return pl.concat([with_travel(past), with_travel(deliveries)], how="diagonal")


def stops_of(plan: PlanData, scenery: Scenery | None) -> pl.DataFrame:
    vehicles = pl.Series([route.vehicle for route in plan.routes], dtype=pl.String)
    stops = plan._stops.with_columns(vehicle=vehicles.gather(plan._stops["route"]))
    return _with_paths_for(stops, plan._scenery, scenery)


def with_travel(stops: pl.DataFrame) -> pl.DataFrame:
    """A leg's time is read from the clock: its vehicle may be gone, or have another speed now."""
    travel = (pl.col("arrive") - pl.col("depart").shift()).clip(0.0)
    is_leg = (pl.col("action") != "start") & (pl.col("distance") > 0)
    return stops.with_columns(travel=pl.when(is_leg).then(travel).otherwise(0.0))


def _past_stops(handover: Handover) -> pl.DataFrame:
    log = handover.earlier.log
    assert log is not None
    calls = [call for own in handover.past.calls.values() for call in own]
    stops = log.stops[np.array([call.row for call in calls])]
    stops = stops.with_columns(vehicle=pl.Series(log.vehicles).gather(stops["route"]))
    altered = {at: call for at, call in enumerate(calls) if call.is_altered}
    return _with_alterations(stops, altered) if altered else stops


def _with_alterations(stops: pl.DataFrame, altered: dict[int, Call]) -> pl.DataFrame:
    calls = altered.values()
    cells: dict[str, Any] = {
        "action": pl.Series([ACTIONS[call.action] for call in calls], dtype=ACTION),
        "request": pl.Series([call.request for call in calls], dtype=pl.String),
        "arrive": [call.arrive for call in calls],
        "wait": [call.begin - call.arrive for call in calls],
        "stay": [call.depart - call.done for call in calls],
        "depart": [call.depart for call in calls],
        "distance": [call.distance for call in calls],
    }
    rows = stops[list(altered)].with_columns(
        pl.Series(name, values) for name, values in cells.items() if name in stops
    )
    if "slack" in rows:
        rows = rows.with_columns(
            slack=(pl.col("latest") - pl.col("arrive") - pl.col("wait")).clip(0.0)
        )
    of_loads = pl.selectors.by_name("earliest", "latest", "slack", "path", require_all=False)
    rows = rows.with_columns(
        pl.when(pl.Series([call.action != START for call in calls])).then(of_loads)
    )
    order = np.arange(len(stops))
    order[list(altered)] = len(stops) + np.arange(len(rows))
    return pl.concat([stops, rows])[order]


def _with_paths_for(
    stops: pl.DataFrame, own: Scenery | None, wanted: Scenery | None
) -> pl.DataFrame:
    """Return the stops with their legs' shapes to as many decimals as the whole plan has."""
    if "path" not in stops or (own and wanted and own.digits == wanted.digits):
        return stops
    if not (own and wanted):
        return stops.drop("path")
    paths = encode(decode(stops["path"], own.digits), wanted.digits)
    return stops.with_columns(path=paths.replace("", None))
