"""Put the past and the plan of the open work together, into a plan of the whole day."""

from dataclasses import replace

import numpy as np
import polars as pl

from deadhead.assembly import left_out_frame
from deadhead.assembly.places import other_extras
from deadhead.assembly.scenery import with_streets_around
from deadhead.collector import collector_paused
from deadhead.model.figures import Figures
from deadhead.model.plan import RARE_STOP_SCHEMA, PastTotals, PlanData, Route, stop_schema
from deadhead.replanning.figures import past_figures
from deadhead.replanning.handover import Handover
from deadhead.replanning.history import fixed_stops, stops_of
from deadhead.replanning.remarks import explain_listed, note_long_waits, note_rush, warn_of_the_past


@collector_paused()
def stitch(handover: Handover, plan: PlanData) -> PlanData:
    """`plan` is that of the open instance."""
    whole, scenery = handover.whole, plan._scenery
    fixed, anchors = fixed_stops(handover, scenery), list(handover.anchors.values())
    new = _without_anchors(stops_of(plan, scenery), anchors)
    vehicles = _vehicles_in_order(handover, {*fixed["vehicle"].unique(), *new["vehicle"].unique()})
    stops = _joined(handover, fixed, new, vehicles)
    routes, before = _routes(handover, plan, fixed, stops, vehicles), past_figures(handover, fixed)
    left_out, begun = plan._left_out, int((fixed["action"] == "dropoff").sum())
    if len(handover.listed):
        listed = left_out_frame(whole, handover.listed, *explain_listed(handover))
        left_out = pl.concat([left_out, listed], how="diagonal")
    plan = replace(
        _with_figures(plan, before),
        finish_time=max((route.finish_time for route in routes), default=0.0),
        now=handover.present.now,
        past=PastTotals(begun, before.total_time, before.empty_time, before.cost),
        warnings=[*warn_of_the_past(handover), *plan.warnings],
        notes=plan.notes + note_long_waits(handover) + note_rush(handover, plan.objective),
        routes=routes,
        idle=[name for name in plan.idle if name not in vehicles],
        _stops=stops,
        _left_out=left_out,
        _extras=other_extras(whole),
        _sightings=handover.past.sightings,
    )
    return with_streets_around(plan, whole)


def _with_figures(plan: PlanData, before: Figures) -> PlanData:
    def plus(figure: float | None, past: float) -> float | None:
        return None if figure is None else figure + past

    has_costs = plan.cost is not None or before.cost > 0
    return replace(
        plan,
        total_time=before.total_time + plan.total_time,
        loaded_time=before.loaded_time + plan.loaded_time,
        empty_time=before.empty_time + plan.empty_time,
        cost=before.cost + (plan.cost or 0.0) if has_costs else None,
        lower_bound=plus(plan.lower_bound, before.total_time),
        empty_bound=plus(plan.empty_bound, before.empty_time),
        cost_bound=plus(plan.cost_bound, before.cost),
        finish_bound=None
        if plan.finish_bound is None
        else max(plan.finish_bound, before.finish_time),
        vehicles_bound=None
        if plan.vehicles_bound is None
        else plan.vehicles_bound + before.vehicles,
        factor=None,
    )


def _without_anchors(stops: pl.DataFrame, anchors: list[str]) -> pl.DataFrame:
    """An anchor takes no time. Any stay there is one at the stop before it."""
    is_anchor = pl.col("request").is_in(anchors).fill_null(False)
    stops = stops.filter(~(is_anchor & (pl.col("action") == "pickup")))
    if "stay" in stops:
        stay = pl.when(is_anchor).then("stay").shift(-1).fill_null(0.0)
        stops = stops.with_columns(pl.col("stay") + stay, pl.col("depart") + stay)
    return stops.filter(~is_anchor)


def _vehicles_in_order(handover: Handover, used: set[str]) -> dict[str, int]:
    """Number the routes: the fleet's, and then those of vehicles that have left it."""
    names = dict.fromkeys([*handover.whole.vehicle_ids, *handover.past.calls])
    return {name: number for number, name in enumerate(filter(used.__contains__, names))}


def _joined(
    handover: Handover, fixed: pl.DataFrame, new: pl.DataFrame, vehicles: dict[str, int]
) -> pl.DataFrame:
    """A vehicle that goes straight on from its last stop needs no new start."""
    names = np.array(handover.whole.vehicle_ids, object)[handover.posts.may_run_on].tolist()
    new = new.with_columns(may_go=(pl.col("action") == "start") & pl.col("vehicle").is_in(names))
    route = pl.col("vehicle").replace_strict(vehicles or {"": 0}, return_dtype=pl.UInt32)
    stops = pl.concat([fixed, new], how="diagonal").with_columns(route=route)
    stops = _with_stays_ended(stops.sort("route", maintain_order=True), handover.present.now)
    is_needless = pl.col("may_go") & (pl.col("depart") == pl.col("depart").shift())
    stops = stops.filter(~is_needless.fill_null(False))
    rare = [name for name in RARE_STOP_SCHEMA if name in stops and stops[name].count()]
    rare = [name for name in rare if name != "stay" or (stops[name] > 0).any()]
    return stops.select(*stop_schema(handover.deliveries._units), *rare)


def _with_stays_ended(stops: pl.DataFrame, now: float) -> pl.DataFrame:
    """`may_go` is null at a fixed stop, and true at a new start that the vehicle could skip."""
    stay = pl.col("stay").fill_null(0.0) if "stay" in stops else pl.lit(0.0)
    done, next_start = pl.col("depart") - stay, pl.when("may_go").then("depart").shift(-1)
    # A stay that was to last beyond now ends when the vehicle is needed, or else it never began.
    is_staying = (stay > 0) & (pl.col("depart") >= now) & pl.col("may_go").is_null()
    is_staying &= pl.col("may_go").shift(-1).fill_null(False) | pl.col("route").is_last_distinct()
    depart = pl.when(is_staying).then(next_start.fill_null(done)).otherwise("depart")
    stops = stops.with_columns(
        depart=depart, stay=pl.when(is_staying).then(depart - done).otherwise(stay)
    )
    # Nor does it last beyond the time at which the vehicle is seen elsewhere.
    same_route = pl.col("route") == pl.col("route").shift(-1)
    overlap = pl.when(same_route).then(pl.col("depart") - pl.col("arrive").shift(-1))
    excess = overlap.fill_null(0.0).clip(0.0, pl.col("stay"))
    return stops.with_columns(pl.col("depart") - excess, pl.col("stay") - excess)


def _routes(
    handover: Handover,
    plan: PlanData,
    fixed: pl.DataFrame,
    stops: pl.DataFrame,
    vehicles: dict[str, int],
) -> list[Route]:
    log, is_dropoff = handover.earlier.log, pl.col("action") == "dropoff"
    speeds = dict(zip(log.vehicles, log.speeds, strict=True)) if log else {}
    speeds |= {route.vehicle: route.speed for route in (*handover.deliveries.routes, *plan.routes)}
    times = {route.vehicle: (route.loaded_time, route.empty_time) for route in plan.routes}
    sums = {
        "loaded": pl.col("travel").filter(is_dropoff).sum(),
        "empty": pl.col("travel").filter(~is_dropoff).sum(),
    }
    for name, *past in fixed.group_by("vehicle").agg(**sums).iter_rows():
        loaded, empty = times.get(name, (0.0, 0.0))
        times[name] = (past[0] + loaded, past[1] + empty)
    deeds = stops.filter(pl.col("action").is_in(["recharge", "dropoff"]))
    is_after_recharge = (pl.col("action").shift() == "recharge") & (pl.col("route").diff() == 0)
    recharged = deeds.filter(is_dropoff & is_after_recharge).group_by("route").agg("request")
    recharges = dict(recharged.iter_rows())
    rows = stops.group_by("route", maintain_order=True).agg(
        pl.col("request").filter(is_dropoff),
        pl.col("depart").first().alias("start"),
        pl.col("depart").last(),
        pl.col("distance").sum(),
    )
    return [
        Route(name, requests, recharges.get(route, []), speeds[name], start, end, *times[name], km)
        for name, (route, requests, start, end, km) in zip(vehicles, rows.iter_rows(), strict=True)
    ]
