"""Workbooks in Excel's old format, whose errors and number formats only xlrd brings out."""

import io

import polars as pl
import xlrd

from deadhead.reading.formats.cell_text import Shown, day_text, moment_text, percent_text, shown_as


def read_old_sheets(data: bytes) -> dict[str, pl.DataFrame]:
    """Return the visible sheets as text."""
    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    styles = [shown_as(each.format_key, each.format_str) if each else "other" for each in formats]
    return {
        sheet.name: pl.DataFrame(
            pl.Series(
                str(position),
                [_text(cell, styles[cell.xf_index], book.datemode) for cell in sheet.col(position)],
                pl.String,
            )
            for position in range(sheet.ncols)
        )
        for sheet in book.sheets()
        if sheet.visibility == 0 and sheet.ncols
    }


def _text(cell: xlrd.sheet.Cell, shown: Shown, from_1904: bool) -> str | None:
    value = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "true" if value else "false"
    if isinstance(value, str):
        return value or None
    if shown == "date" and value % 1 == 0:
        return day_text(int(value), from_1904)
    if shown in ("date", "moment"):
        return moment_text(value, from_1904)
    return percent_text(value) if shown == "percent" else repr(value).removesuffix(".0")
