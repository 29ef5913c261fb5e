"""The run sheet: a row for each stop, then one for everything that was left out."""

from collections.abc import Iterable
from itertools import chain, count
from pathlib import Path

import polars as pl

from deadhead.model.plan import RARE_STOP_SCHEMA, PlanData
from deadhead.writing.links import map_links
from deadhead.writing.measures import for_people, unit_of
from deadhead.writing.times import as_moment, as_written, with_moments

# A spreadsheet would run such a cell. A plain signed number is harmless.
_FORMULA = r"^[\s\x00]*[=+\-@]"
_SIGNED_NUMBER = r"^[+\-][0-9]+(\.[0-9]+)?$"
_ID_COLUMNS = {"requests": "request", "fleet": "vehicle"}


def run_sheet(plan: PlanData) -> pl.DataFrame:
    """Return the sheet with clock times as durations since midnight, and dates as datetimes."""
    rows = _for_programs(plan)
    return beside(with_moments(plan, rows, as_moment), own_columns(plan, rows))


def write_csv(plan: PlanData, path: Path) -> None:
    rows = _for_programs(plan)
    own = own_columns(plan, rows)
    headers = _inert(pl.Series([header for header, _ in own], dtype=pl.String))
    cells = [_inert(column) for _, column in own]
    texts = [_inert(column) for column in rows if column.dtype == pl.String]
    sheet = with_moments(plan, rows.with_columns(texts), as_written)
    beyond_ascii = any(
        each.str.contains(r"[^\x00-\x7f]").any() for each in (*texts, *cells, headers)
    )
    with path.open("wb") as file:
        beside(sheet, zip(headers, cells, strict=True)).write_csv(
            file,
            include_bom=beyond_ascii,  # without it, Excel garbles accents
        )


def _inert(text: pl.Series) -> pl.Series:
    if not (runs := text.str.contains(_FORMULA)).any():
        return text
    return ("'" + text).zip_with(runs & ~text.str.contains(_SIGNED_NUMBER), text).alias(text.name)


def _for_programs(plan: PlanData) -> pl.DataFrame:
    """Programs rely on the plan file's units, so any others are in columns of their own."""
    rows = sheet_rows(plan)
    added = [for_people(plan, each) for each in rows if unit_of(plan, each.name).size != 1.0]
    links = map_links(plan, rows)
    return rows.hstack(added if links is None else [*added, links])


def sheet_rows(plan: PlanData) -> pl.DataFrame:
    """Return the rows in the plan file's numbers. New columns go last: programs count them."""
    # Named places have only sketched coordinates, which would mislead a driver.
    places = ("place",) if plan._units.places == "names" else plan._units.axes
    stops = named_stops(plan)
    pickups = {name: f"pickup_{name}" for name in (*places, "name")}
    unassigned = plan._left_out.select(
        "request", "reason", **{name: key for name, key in pickups.items() if key in plan._left_out}
    )
    parts = [
        stops,
        unassigned.with_columns(action=pl.lit("unassigned")),
        skipped_reasons(plan).to_frame().with_columns(action=pl.lit("skipped")),
    ]
    rows = pl.concat(parts, how="diagonal")
    return rows.select(
        *("vehicle", "order", "request", "action", *places, "arrive", "wait", "depart", "distance"),
        "reason",
        *(name for name in RARE_STOP_SCHEMA if name in rows and name != "path"),
    )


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


def own_columns(plan: PlanData, rows: pl.DataFrame) -> list[tuple[str, pl.Series]]:
    """Return the user's own headers and columns, for each row's `request` and `vehicle`."""
    return [
        column
        for role, extras in plan._extras.items()
        if _ID_COLUMNS[role] in rows
        for column in extras.of(rows[_ID_COLUMNS[role]]).items()
    ]


def beside(table: pl.DataFrame, columns: Iterable[tuple[str, pl.Series]]) -> pl.DataFrame:
    """Add the columns under their headers. One that is taken gets a number, as in "Notes (2)"."""
    taken, added = {header.casefold() for header in table.columns}, []
    for header, column in columns:
        spellings = chain([header], (f"{header} ({number})" for number in count(2)))
        added.append(column.alias(next(each for each in spellings if each.casefold() not in taken)))
        taken.add(added[-1].name.casefold())
    return table.hstack(added)
