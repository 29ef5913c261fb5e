"""The Excel workbook: the run sheet, the vehicles, what was left out, and the summary."""

import contextlib
import io
import tempfile
import traceback
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

import polars as pl
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from deadhead.model.plan import PlanData, Route
from deadhead.wording.summary import all_warnings, summary_rows
from deadhead.writing.sheet import run_sheet
from deadhead.writing.times import as_moment

MOST_ROWS = 1_048_575  # in one of Excel's sheets, below the header
_MOST_PAGE_BREAKS = 1023
_NARROWEST, _WIDEST = 14, 70
_HEADING = {"bold": True, "bottom": 1, "bg_color": "#e8edf3"}


def write_xlsx(plan: PlanData, path: Path) -> None:
    stops = run_sheet(plan)
    left_out = stops.filter(pl.col("vehicle").is_null()).select("request", "action", "reason")
    lines = summary_rows(plan) + [("Warning", warning) for warning in all_warnings(plan)]
    summary = pl.DataFrame(lines, {"item": pl.String, "value": pl.String}, orient="row")
    with _new_workbook(path) as book:
        _add_table(book, "Run sheet", stops, page_for_each_vehicle=True)
        _add_table(book, "Vehicles", _vehicles(plan))
        _add_table(book, "Unassigned", left_out)
        _add_table(book, "Summary", summary)


@contextlib.contextmanager
def _new_workbook(path: Path) -> Iterator[xlsxwriter.Workbook]:
    """Yield a workbook, and save it.

    On a full disk XlsxWriter leaves its files open. They would fail again, each with a traceback,
    whenever they were collected. So the archive is made in memory, and the rest is closed here.
    """
    with tempfile.TemporaryDirectory() as scratch, io.BytesIO() as archive:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        book = xlsxwriter.Workbook(archive, options)
        try:
            yield book
            book.close()
        except FileCreateError as error:
            traceback.clear_frames(error.args[0].__traceback__)  # they hold the half-made archive
            raise error.args[0] from None  # the OSError behind it
        finally:
            _close_scratch_files(book)
        path.write_bytes(archive.getvalue())


def _close_scratch_files(book: xlsxwriter.Workbook) -> None:
    for sheet in book.worksheets():
        for file in (sheet.fh, sheet.row_data_fh):
            with contextlib.suppress(OSError):
                file.close()


def _vehicles(plan: PlanData) -> pl.DataFrame:
    def column(name: str) -> pl.Series:
        values = [getattr(route, name) for route in plan.routes]
        if name in ("requests", "recharge_before"):
            return pl.Series(name, map(len, values), pl.Int64)
        return pl.Series(name, values, pl.String if name == "vehicle" else pl.Float64)

    used = pl.DataFrame([column(item.name) for item in fields(Route)]).with_columns(
        as_moment(plan, pl.col(name)).alias(name) for name in ("start_time", "finish_time")
    )
    idle = pl.DataFrame({"vehicle": plan.idle}, {"vehicle": pl.String})
    idle = idle.with_columns(requests=pl.lit(0, pl.Int64))
    return pl.concat([used, idle], how="diagonal").rename({"recharge_before": "recharges"})


def _add_table(
    book: xlsxwriter.Workbook, name: str, table: pl.DataFrame, page_for_each_vehicle: bool = False
) -> None:
    """Add the table as a sheet, or as several where Excel's rows run out."""
    for part, first in enumerate(range(0, max(len(table), 1), MOST_ROWS)):
        rows = table.slice(first, MOST_ROWS)
        sheet = book.add_worksheet(f"{name} {part + 1}" if part else name)
        _lay_out(book, sheet, rows)
        _fill(book, sheet, rows)
        if page_for_each_vehicle:
            breaks = (rows["vehicle"].is_first_distinct().arg_true() + 1).to_list()[1:]
            sheet.set_h_pagebreaks(breaks[:_MOST_PAGE_BREAKS])


def _lay_out(book: xlsxwriter.Workbook, sheet: Worksheet, table: pl.DataFrame) -> None:
    for index, column in enumerate(table.iter_columns()):
        style = _style(column)
        sheet.set_column(index, index, _width(column), book.add_format(style))
        sheet.write_string(0, index, column.name, book.add_format(style | _HEADING))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), table.width - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _style(column: pl.Series) -> dict[str, object]:
    is_text = column.dtype == pl.String
    return {
        "num_format": _number_format(column),
        "align": "left" if is_text else "right",
        "indent": 1 if is_text else 2,  # clear of the filter's button
        "valign": "top",
        "text_wrap": _width(column) == _WIDEST,
    }


def _number_format(column: pl.Series) -> str:
    if column.dtype == pl.Duration:
        return "[hh]:mm:ss"
    if column.dtype == pl.Datetime:
        return "yyyy-mm-dd hh:mm:ss"
    if column.dtype.is_float() and column.name not in ("lat", "lon", "x", "y"):
        return "#,##0.00" if (column.abs() >= 1.0).any() else "General"
    return "@" if column.dtype == pl.String else "General"


def _width(column: pl.Series) -> int:
    longest = len("2000-01-01 00:00:00") if column.dtype == pl.Datetime else 0
    if column.dtype == pl.String:
        longest = int(column.str.len_chars().fill_null(0).to_numpy().max(initial=0))
    return min(max(_NARROWEST, len(column.name) + 5, longest + 4), _WIDEST)


def _fill(book: xlsxwriter.Workbook, sheet: Worksheet, table: pl.DataFrame) -> None:
    """Write each cell by its column's type, so that no text is taken for a formula or a link."""

    def write_text(row: int, column: int, text: str) -> None:
        if text.startswith("<r>"):  # XlsxWriter would copy it into the file as markup
            sheet.write_rich_string(row, column, text[0], text[1], text[2:])
        else:
            sheet.write_string(row, column, text)

    def write_moment(row: int, column: int, moment: object) -> None:
        sheet.write_datetime(row, column, moment, styles[column])

    styles = [book.add_format(_style(each)) for each in table]
    special = {pl.String: write_text, pl.Duration: write_moment, pl.Datetime: write_moment}
    writers = [special.get(kind.base_type(), sheet.write_number) for kind in table.dtypes]
    for row, cells in enumerate(table.iter_rows(), start=1):
        for column, cell in enumerate(cells):
            if cell is not None:
                writers[column](row, column, cell)
