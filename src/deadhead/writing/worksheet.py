"""Lay a table out as a worksheet, for the screen and for paper."""

import math
from datetime import datetime

import numpy as np
import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from deadhead.kernels.arrays import Floats
from deadhead.writing.sheet_cells import Cells

FONT = {"font_name": "Arial", "font_size": 10}  # most systems have it, or one of its widths
_HEADING = {"bold": True, "bottom": 1, "bg_color": "#e8edf3", "text_wrap": True}
_LINK = {"font_color": "#1a56c4", "underline": 1}
_LINE_POINTS, _HEADING_LINES = 13.5, 3  # the last line is for the filter's button
_TALLEST_POINTS = 409
_NARROWEST, _WIDEST_TEXT, _WIDEST_PROSE = 4, 28, 90  # in digits
_PADDING = 0.71  # what Excel adds to a column's width
_PROSE = ("reason", "value")
_COORDINATES = ("lat", "lon", "x", "y")
_DAY_ZERO, _DAY_SECONDS = datetime(1899, 12, 30), 86_400  # of Excel's calendar

_MARGIN_INCHES = 0.4
# What fits across Letter, which is shorter than A4, less some for systems with a wider font.
_DIGITS_ACROSS = 0.92 * (11 - 2 * _MARGIN_INCHES) * 96 / 7
_SMALLEST_SCALE = 50  # percent. A wider table goes on over a second page
_MOST_PAGE_BREAKS = 1023


def add_sheet(
    book: Workbook, name: str, table: pl.DataFrame, links: tuple[int, pl.Series] | None = None
) -> tuple[Worksheet, list[Cells]]:
    """Add an empty sheet that fits the table, and return it with the cells that go into it.

    `links` are a column's number, and where its cells lead.
    """
    sheet, styles = book.add_worksheet(name), [_style(column) for column in table]
    plain = [book.add_format(style) for style in styles]
    bold = [_number(book.add_format(style | _HEADING)) for style in styles]
    for index, column in enumerate(table):
        sheet.set_column(index, index, _width(column), plain[index])
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), table.width - 1)
    _set_up_pages(sheet)
    headings = [pl.Series([header]) for header in table.columns]
    columns = [_serials(each) if each.dtype.is_temporal() else each for each in table]
    linked = links and _link(sheet, table, *links, book.add_format(styles[links[0]] | _LINK))
    return sheet, [
        Cells(headings, bold, pl.Series([_HEADING_LINES * _LINE_POINTS])),
        Cells(columns, list(map(_number, plain)), _heights(table, styles), linked),
    ]


def _number(style: Format) -> int:
    """Enter a style in its workbook. XlsxWriter has no public way to learn the number it gets."""
    return style._get_xf_index()


def _link(
    sheet: Worksheet, table: pl.DataFrame, column: int, addresses: pl.Series, style: Format
) -> tuple[pl.Series, int]:
    """Return each row's linked column. A place without a name has its link on the next cell."""
    linked = table.to_series(column).is_null().cast(pl.Int64) + column
    for row, (at, address) in enumerate(zip(linked, addresses, strict=True), start=1):
        if address:
            sheet.write_url(row, at, address, style, string=" ")
    return linked.set(addresses.is_null(), None), _number(style)


def _set_up_pages(sheet: Worksheet) -> None:
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.set_margins(_MARGIN_INCHES, _MARGIN_INCHES, _MARGIN_INCHES, 0.6)
    sheet.set_footer("&L&A&RPage &P of &N")
    sheet.hide_gridlines(0)  # so they are printed too
    sheet.fit_to_pages(1, 0)


def print_apart(sheet: Worksheet, printed: pl.DataFrame, first_rows: list[int]) -> None:
    """Print the table's first columns, and start a page at each of these rows, counted from 0.

    Excel ignores page breaks in a sheet that is fitted to its pages, so the scale is set here.
    """
    scale = 100 * _DIGITS_ACROSS / sum(_width(column) + _PADDING for column in printed)
    sheet.set_print_scale(max(_SMALLEST_SCALE, min(math.floor(scale), 100)))
    sheet.print_area(0, 0, len(printed), printed.width - 1)
    sheet.repeat_columns(0, 1)
    sheet.print_across()  # the two halves of a wide page follow each other
    sheet.set_h_pagebreaks([row + 1 for row in first_rows if row][:_MOST_PAGE_BREAKS])


def _style(column: pl.Series) -> dict[str, object]:
    is_text = column.dtype == pl.String
    return {
        "num_format": _number_format(column),
        "align": "left" if is_text else "right",
        "indent": int(is_text),  # clear of the figures on its left
        "valign": "top",
        "text_wrap": is_text and (_width(column) >= _WIDEST_TEXT or _has_breaks(column)),
    }


def _has_breaks(texts: pl.Series) -> bool:
    return _cells(texts).str.contains("\n", literal=True).any()


def _number_format(column: pl.Series) -> str:
    if column.dtype.is_temporal():
        return ("[hh]:mm" if column.dtype == pl.Duration else "d mmm hh:mm") + _seconds(column)
    if column.dtype.is_float() and column.name not in _COORDINATES:
        return "#,##0.00" if (column.abs() >= 1.0).any() or not column.sum() else "General"
    return "@" if column.dtype == pl.String else "General"


def _seconds(moments: pl.Series) -> str:
    """Seconds take room on paper, so they show only where there are some, and within a day."""
    days = _serials(moments).drop_nulls().to_numpy()
    has_some = ((days * _DAY_SECONDS).round() % 60).any()
    return ":ss" if has_some and days.max() - days.min() < 1.0 else ""


def _width(column: pl.Series) -> int:
    """Return the width in digits. A heading may take two lines."""
    words = column.name.split() or [""]
    heading = max(*map(len, words), len(column.name) // 2) + (column.dtype == pl.String)
    widest = _WIDEST_PROSE if column.name in _PROSE else _WIDEST_TEXT
    return min(max(_NARROWEST, heading, _longest_cell(column)) + 1, widest)


def _longest_cell(column: pl.Series) -> int:
    if column.dtype == pl.String:
        return math.ceil(_lengths(column).max(initial=0)) + 1
    if column.dtype.is_temporal():
        return len(_number_format(column)) + (1 if column.dtype == pl.Datetime else -2)
    largest = column.abs().fill_null(0).to_numpy().max(initial=0)
    if not column.dtype.is_float():
        return len(str(largest))
    # Excel rounds a "General" number to fit its column.
    return len(f"{largest:,.0f}") + (7 if _number_format(column) == "General" else 3)


def _lengths(texts: pl.Series) -> Floats:
    """Return about how many digits wide each text is. Capitals and other scripts take more."""
    cells = _cells(texts).fill_null("")
    wide = cells.str.count_matches("[A-Z]") + cells.str.len_bytes() - cells.str.len_chars()
    return (cells.str.len_chars() + 0.4 * wide).to_numpy()


def _heights(table: pl.DataFrame, styles: list[dict[str, object]]) -> pl.Series:
    """Return the height of each row with wrapped text. LibreOffice doesn't work those out."""
    lines = np.ones(len(table))
    for column, style in zip(table, styles, strict=True):
        if style["text_wrap"]:
            breaks = _cells(column).str.count_matches("\n").fill_null(0).to_numpy()
            lines = np.maximum(lines, np.ceil(_lengths(column) / (_width(column) - 2)) + breaks)
    points = np.minimum(lines * _LINE_POINTS, _TALLEST_POINTS)
    return pl.Series(np.where(lines > 1, points, np.nan), nan_to_null=True)


def _serials(column: pl.Series) -> pl.Series:
    """Return moments as Excel keeps them, in days."""
    elapsed = column - _DAY_ZERO if column.dtype == pl.Datetime else column
    return elapsed.dt.total_seconds() / _DAY_SECONDS


def _cells(texts: pl.Series) -> pl.Series:
    """Return the column without its heading, which Polars might take for a pattern."""
    return texts.alias("")
