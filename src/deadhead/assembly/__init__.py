"""Put the user's ids, places and words back on what a method found."""

import math
from collections.abc import Container
from dataclasses import replace
from itertools import compress

import numpy as np
import polars as pl

from deadhead.ahead import in_background
from deadhead.assembly.places import name_column, other_extras, place_columns
from deadhead.assembly.scenery import with_scenery
from deadhead.assembly.stops import stop_frame
from deadhead.errors import InputError
from deadhead.kernels.arrays import Ints
from deadhead.model.faults import faults_in, homeward_faults
from deadhead.model.instance import Instance
from deadhead.model.plan import PlanData, Route, left_out_schema
from deadhead.model.routes import Routes
from deadhead.model.solution import Solution
from deadhead.model.timetable import Timetable, make_timetable
from deadhead.model.units import units_of
from deadhead.options import Options
from deadhead.wording.faults import describe_fault
from deadhead.wording.notes import explain_lopsided
from deadhead.wording.reasons import explain_refusal

# A bound and the total that it meets are sums in different orders, so their last bits differ.
_ROUNDING = 1e-11


def assemble_plan(
    instance: Instance,
    solution: Solution,
    options: Options,
    *,
    seconds: float = 0.0,
    phases: dict[str, float] | None = None,
    interrupted: bool = False,
    excused: Container[int] = (),
) -> PlanData:
    """It is no news if the `excused` vehicles break a rule."""
    problem, units = instance.problem, units_of(instance)
    timetable = make_timetable(problem, solution.routes)
    if not math.isfinite(timetable.total_time + timetable.finish_time):
        raise InputError("The travel times are too large to compute. Check the speeds' unit.")
    request_ids = pl.Series(instance.request_ids, dtype=pl.String)
    driven = _in_lengths(instance, timetable)
    stops = in_background(stop_frame, instance, solution.routes, driven, request_ids, units)
    routes = _routes(instance, solution.routes, timetable, driven, request_ids)
    unused = np.flatnonzero(np.diff(timetable.start) == 0)
    cost = timetable.cost(problem)
    has_costs = problem.fleet["fixed_cost"].any() or problem.fleet["distance_cost"].any()
    plan = PlanData(
        method=options.method,
        objective=options.objective,
        total_time=timetable.total_time,
        loaded_time=timetable.loaded_time,
        empty_time=timetable.empty_time,
        finish_time=timetable.finish_time,
        lower_bound=_settled(solution.lower_bound, timetable.total_time, timetable.total_time),
        empty_bound=_settled(solution.empty_bound, timetable.empty_time, timetable.total_time),
        finish_bound=_settled(solution.finish_bound, timetable.finish_time, timetable.finish_time),
        cost=cost if has_costs or options.objective == "cost" else None,
        cost_bound=_settled(solution.cost_bound, cost, cost),
        vehicles_bound=solution.vehicles_bound,
        factor=None if solution.factor is None else float(solution.factor),
        dual_value=None if solution.dual_value is None else float(solution.dual_value),
        seconds=seconds,
        phases=dict(phases or {}),
        interrupted=interrupted,
        changes=None,
        columns=instance.columns,
        unused_columns=instance.unused_columns,
        ignored_limits=instance.ignored_limits,
        warnings=instance.warnings + _broken_rules(instance, timetable, excused),
        # Of a day in progress, this is only what is left.
        notes=instance.notes
        + ([] if instance.present else explain_lopsided(instance, timetable, options)),
        routes=routes,
        idle=[instance.vehicle_ids[vehicle] for vehicle in unused],
        skipped=instance.skipped,
        _units=units,
        _stops=stops.result(),
        _left_out=_left_out(instance, solution),
        _extras=other_extras(instance),
        _sightings=instance.sightings,
    )
    return with_scenery(plan, instance, timetable)


def _settled(bound: float | None, reached: float, scale: float) -> float | None:
    if bound is None:
        return None
    return reached if abs(reached - bound) <= _ROUNDING * scale else max(float(bound), 0.0)


def _broken_rules(instance: Instance, timetable: Timetable, excused: Container[int]) -> list[str]:
    """No method should ever break a rule. If one did, nobody must drive the plan unwarned."""
    faults = [f for f in faults_in(instance.problem, timetable) if f.vehicle not in excused]
    homeward = homeward_faults(instance.problem, timetable, faults)
    warnings = [
        f"{describe_fault(instance, f)} It must get to its end, so it goes." for f in homeward
    ]
    if faults := [fault for fault in faults if fault not in homeward]:
        first = describe_fault(instance, faults[0])
        warnings.append(
            f"Through a bug in deadhead, this plan has {len(faults):,} faults. The first: {first}"
        )
    return warnings


def _in_lengths(instance: Instance, timetable: Timetable) -> Timetable:
    """At the roads' own speeds a space's distances are minutes, and people want to read km."""
    if instance.terrain is None or instance.terrain.lengths is None:
        return timetable
    stops = timetable.stops.copy()
    rows, points = np.flatnonzero(stops["distance"]), stops["point"].astype(np.int64)
    lengths = instance.terrain.lengths(instance.problem.space, points[rows - 1], points[rows])
    stops["distance"][rows] = lengths
    return replace(timetable, stops=stops)


def _routes(
    instance: Instance, routes: Routes, timetable: Timetable, driven: Timetable, ids: pl.Series
) -> list[Route]:
    # New texts in the routes' order are quicker to make, and to write, than the scattered old ones.
    served, units = ids.gather(routes.requests).to_list(), units_of(instance)
    pace, loaded, empty = timetable.pace, timetable.loaded_distance, timetable.empty_distance
    departures, speeds = timetable.stops["depart"], (60.0 if units.geographic else 1.0) / pace
    distances = driven.distance
    if driven is not timetable:  # the mean speed stands in
        speeds *= distances / np.where(timetable.distance > 0, timetable.distance, 1.0)

    is_after_recharge = np.isin(routes.requests, routes.recharges["before"]).tolist()

    def route(vehicle: int) -> Route:
        visits = slice(routes.start[vehicle], routes.start[vehicle + 1])
        return Route(
            vehicle=instance.vehicle_ids[vehicle],
            requests=served[visits],
            recharge_before=list(compress(served[visits], is_after_recharge[visits])),
            speed=float(f"{speeds[vehicle]:.14g}"),  # undo the rounding of two divisions
            start_time=float(departures[timetable.start[vehicle]]),
            finish_time=float(departures[timetable.start[vehicle + 1] - 1]),
            loaded_time=float(loaded[vehicle] * pace[vehicle]),
            empty_time=float(empty[vehicle] * pace[vehicle]),
            distance=float(distances[vehicle]),
        )

    return [route(vehicle) for vehicle in timetable.used.tolist()]


def _left_out(instance: Instance, solution: Solution) -> pl.DataFrame:
    problem = instance.problem
    visits = np.bincount(solution.routes.requests, minlength=problem.request_count)
    requests = np.flatnonzero((visits == 0) & ~problem.requests["is_anchor"])
    refusals = {request: solution.refusals[request] for request in requests.tolist()}
    causes = [refusal.obstacle.cause for refusal in refusals.values()]
    reasons = [explain_refusal(instance, *refused) for refused in refusals.items()]
    return left_out_frame(instance, requests, causes, reasons)


def left_out_frame(
    instance: Instance, requests: Ints, causes: list[str], reasons: list[str]
) -> pl.DataFrame:
    problem, units = instance.problem, units_of(instance)
    columns = {
        "request": [instance.request_ids[request] for request in requests.tolist()],
        "cause": causes,
        "reason": reasons,
        **place_columns(instance, requests, units, "pickup_"),
        **place_columns(instance, problem.request_count + requests, units, "dropoff_"),
    }
    left_out = pl.DataFrame(columns, left_out_schema(units))
    for end in ("pickup", "dropoff"):
        if (names := name_column(instance, end)) is not None and names.gather(requests).count():
            left_out = left_out.hstack([names.gather(requests).alias(f"{end}_name")])
    return left_out
