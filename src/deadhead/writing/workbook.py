"""The Excel workbook: the run sheet, the vehicles, what was left out, and the summary."""

import io
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

import polars as pl
import xlsxwriter

from deadhead.model.plan import PlanData, Route
from deadhead.wording.summary import all_warnings, summary_rows
from deadhead.writing.links import map_links
from deadhead.writing.measures import for_people
from deadhead.writing.sheet import beside, own_columns, sheet_rows, skipped_reasons
from deadhead.writing.sheet_cells import Cells, fill_workbook
from deadhead.writing.times import as_moment, with_moments
from deadhead.writing.worksheet import FONT, add_sheet, print_apart

MOST_ROWS = 1_048_575  # in one of Excel's sheets, below the header
_DEED = ("vehicle", "order", "request", "action")  # the columns before the place


def write_xlsx(plan: PlanData, path: Path) -> None:
    lines = summary_rows(plan) + [("Warning", warning) for warning in all_warnings(plan)]
    tables = {
        "Vehicles": _readable(plan, _vehicles(plan)),
        "Unassigned": _readable(plan, _left_out(plan)),
        "Summary": pl.DataFrame(lines, {"item": pl.String, "value": pl.String}, orient="row"),
    }
    empty = io.BytesIO()
    book = xlsxwriter.Workbook(empty, {"in_memory": True, "default_format_properties": FONT})
    sheets = [_add_run_sheet(book, plan, *part) for part in _parts("Run sheet", sheet_rows(plan))]
    for title, table in tables.items():
        sheets += [add_sheet(book, name, rows)[1] for name, rows in _parts(title, table)]
    book.close()
    path.write_bytes(fill_workbook(empty, sheets))


def _parts(name: str, table: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    """Yield the table with its sheet's name, or its parts where Excel's rows run out."""
    for part, first in enumerate(range(0, max(len(table), 1), MOST_ROWS)):
        yield f"{name} {part + 1}" if part else name, table.slice(first, MOST_ROWS)


def _readable(plan: PlanData, rows: pl.DataFrame) -> pl.DataFrame:
    """Return the rows in Excel's times and the user's units, with the user's own columns."""
    table = pl.DataFrame([for_people(plan, each) for each in with_moments(plan, rows, as_moment)])
    return beside(table, own_columns(plan, table))


def _add_run_sheet(
    book: xlsxwriter.Workbook, plan: PlanData, name: str, rows: pl.DataFrame
) -> list[Cells]:
    rows = _names_first(rows)
    printed = _readable(plan, rows)
    aside = [printed.drop_in_place(column) for column in _not_for_drivers(plan, rows)]
    links = map_links(plan, rows)
    sheet, cells = add_sheet(
        book, name, printed.hstack(aside), None if links is None else (len(_DEED), links)
    )
    print_apart(sheet, printed, rows["vehicle"].is_first_distinct().arg_true().to_list())
    return cells


def _names_first(rows: pl.DataFrame) -> pl.DataFrame:
    """Put a place's name, which for a charger is its id, before its coordinates."""
    if not (names := [name for name in ("charger", "name") if name in rows]):
        return rows
    return rows.select(*_DEED, pl.coalesce(names).alias("name"), pl.exclude(*_DEED, *names))


def _not_for_drivers(plan: PlanData, rows: pl.DataFrame) -> list[str]:
    """Return the columns that go last and are not printed, so that the rest can be larger."""
    is_all_named = (
        "name" in rows and rows["name"].filter(rows["action"] != "skipped").is_not_null().all()
    )
    return [*(axis for axis in plan._units.axes if is_all_named and axis in rows), "reason"]


def _left_out(plan: PlanData) -> pl.DataFrame:
    places = pl.selectors.ends_with("_name") | pl.selectors.ends_with("_place")
    parts = [
        plan._left_out.select("request", pl.lit("unassigned").alias("action"), "reason", places),
        skipped_reasons(plan).to_frame().with_columns(action=pl.lit("skipped")),
    ]
    return pl.concat(parts, how="diagonal")


def _vehicles(plan: PlanData) -> pl.DataFrame:
    def column(name: str) -> pl.Series:
        values = [getattr(route, name) for route in plan.routes]
        if name in ("requests", "recharge_before"):
            return pl.Series(name, map(len, values), pl.Int64)
        return pl.Series(name, values, pl.String if name == "vehicle" else pl.Float64)

    used = pl.DataFrame([column(item.name) for item in fields(Route)])
    idle = pl.DataFrame({"vehicle": plan.idle}, {"vehicle": pl.String})
    idle = idle.with_columns(requests=pl.lit(0, pl.Int64))
    return pl.concat([used, idle], how="diagonal").rename({"recharge_before": "recharges"})
