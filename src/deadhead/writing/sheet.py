"""The run sheet: a row for each stop, then one for everything that was left out."""

from pathlib import Path

import polars as pl

from deadhead.model.plan import RARE_STOP_SCHEMA, PlanData
from deadhead.writing.times import as_moment, as_written

MOMENTS = ("arrive", "depart")

# A spreadsheet would run such a cell. A plain signed number is harmless.
_FORMULA = r"^[\s\x00]*[=+\-@]"
_SIGNED_NUMBER = r"^[+\-][0-9]+(\.[0-9]+)?$"


def run_sheet(plan: PlanData) -> pl.DataFrame:
    """Return the sheet with clock times as durations since midnight, and dates as datetimes."""
    return _rows(plan).with_columns(as_moment(plan, pl.col(name)).alias(name) for name in MOMENTS)


def write_csv(plan: PlanData, path: Path) -> None:
    rows = _rows(plan).with_columns(_inert(pl.col(pl.String)))
    beyond_ascii = pl.any_horizontal(pl.col(pl.String).str.contains(r"[^\x00-\x7f]").any())
    with path.open("wb") as file:
        rows.with_columns(as_written(plan, pl.col(name)).alias(name) for name in MOMENTS).write_csv(
            file,
            include_bom=rows.select(beyond_ascii).item(),  # without it, Excel garbles accents
        )


def _inert(text: pl.Expr) -> pl.Expr:
    runs = text.str.contains(_FORMULA) & ~text.str.contains(_SIGNED_NUMBER)
    return pl.when(runs).then("'" + text).otherwise(text).name.keep()


def named_stops(plan: PlanData) -> pl.DataFrame:
    """Return the stops with their vehicle's id, and their order along its route."""
    vehicles = pl.Series([route.vehicle for route in plan.routes], dtype=pl.String)
    row = pl.int_range(pl.len())
    first_row = pl.when(pl.col("route").is_first_distinct()).then(row).forward_fill()
    return plan._stops.with_columns(
        pl.col("action").cast(pl.String),
        vehicle=vehicles.gather(plan._stops["route"]),
        order=row - first_row + 1,
    )


def skipped_reasons(plan: PlanData) -> pl.Series:
    reasons = [f"{bad.table} row {bad.row}: {bad.reason}" for bad in plan.skipped]
    return pl.Series("reason", reasons, pl.String)


def _rows(plan: PlanData) -> pl.DataFrame:
    # Named places have only sketched coordinates, which would mislead a driver.
    places = ("place",) if plan._units.places == "names" else plan._units.axes
    stops = named_stops(plan).select(
        *("vehicle", "order", "request", "action", *places, "arrive", "wait", "depart", "distance"),
        pl.lit(None, pl.String).alias("reason"),
        *(name for name in RARE_STOP_SCHEMA if name in plan._stops),
    )
    pickups = {name: f"pickup_{name}" for name in places}
    unassigned = plan._left_out.select("request", "reason", **pickups)
    skipped = skipped_reasons(plan).to_frame()
    return pl.concat(
        [
            stops,
            unassigned.with_columns(action=pl.lit("unassigned")),
            skipped.with_columns(action=pl.lit("skipped")),
        ],
        how="diagonal",
    )
