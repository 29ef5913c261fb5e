"""Workbooks. Each cell becomes the text that a CSV file would hold."""

from collections.abc import Callable

import fastexcel
import polars as pl

from deadhead.errors import InputError
from deadhead.reading import caps
from deadhead.reading.formats.archives import is_zip
from deadhead.reading.formats.heading import SEARCHED_ROWS, Heading, Rating, find_heading
from deadhead.reading.formats.mending import mended
from deadhead.reading.table import ROW, Table, unreadable_as
from deadhead.reading.wording import listed, printable, quoted

_BINARY_PART = b"xl/workbook.bin"


def read_workbook(data: bytes, name: str, rate: Rating, warnings: list[str]) -> Table:
    """Read the visible sheet whose header fits best, so one workbook can hold all the tables."""
    with unreadable_as(name, "a workbook"):
        texts, restore = _open_sheets(data, name, warnings)
        headings = {
            title: find_heading(cells.head(SEARCHED_ROWS).rows(), rate)
            for title, cells in texts.items()
        }
        if not headings:
            raise InputError(f"{name} is empty. It needs a row of headers.")
        best = max(map(_fit, headings.values()))
        title, *rivals = [title for title in headings if _fit(headings[title]) == best]
        cells = restore(title)
    if rivals:
        warnings.append(
            f"{name}: the sheet {quoted(title)} was read, not {listed(rivals)}. "
            "To use another sheet, move it to the front."
        )
    if len(headings) > 1:
        name = f"{name} (sheet {printable(title)})"
    body = cells.with_row_index(ROW, offset=1).slice(headings[title].height)
    return Table(name, headings[title].headers, body.lazy(), len(body), warnings)


def _open_sheets(
    data: bytes, name: str, warnings: list[str]
) -> tuple[dict[str, pl.DataFrame], Callable[[str], pl.DataFrame]]:
    """Return the visible sheets as rough text, and a function that gives one of them exactly."""
    if not is_zip(data):
        from deadhead.reading.formats.old_excel import read_old_sheets

        sheets = read_old_sheets(data)
        return sheets, sheets.__getitem__
    if is_binary := _BINARY_PART in data:
        warnings.append(
            f"{name} is a binary workbook, in which an error such as #N/A is read as an empty "
            "cell, and midnight can't be told from a date alone. Save it as .xlsx."
        )
    book, texts = fastexcel.read_excel(mended(data, name)), {}
    for title in book.sheet_names:
        sheet = _load(book, title, "string")
        if sheet.visible == "visible" and sheet.width:
            caps.check_columns(name, sheet.width)
            texts[title] = sheet.to_polars()
    return texts, lambda title: _restore_cells(texts[title], book, title, is_binary)


def _fit(heading: Heading) -> tuple[int, bool]:
    """Where no header is known, a sheet of notes still loses to one with several columns."""
    return heading.rating, sum(map(bool, heading.headers)) > 1


def _load(book: fastexcel.ExcelReader, title: str, kind: fastexcel.DType) -> fastexcel.ExcelSheet:
    # Skipping 0 rows keeps the empty ones at the top, and so the rows' numbers.
    return book.load_sheet(title, header_row=None, skip_rows=0, dtypes=kind)


def _restore_cells(
    texts: pl.DataFrame, book: fastexcel.ExcelReader, title: str, is_binary: bool
) -> pl.DataFrame:
    columns = texts.get_columns()
    # Reading the sheet again doubles the time, so it is done only where rounding may matter.
    if any(column.str.contains(r"\.[0-9]{8}|^-?0(?:\.000|$)").any() for column in columns):
        columns = list(map(_restore_digits, columns, _load(book, title, "float").to_polars()))
    columns = list(map(_restore_times, columns))
    columns = list(map(_restore_dates, columns)) if is_binary else columns
    return pl.DataFrame({str(i): column for i, column in enumerate(columns)})


def _restore_digits(text: pl.Series, number: pl.Series) -> pl.Series:
    """As text, a number is rounded to nine decimals. Whole ones stay text: 007 may be an id."""
    is_fraction = (number != number.floor()) & (text.cast(pl.Float64, strict=False) != number)
    return number.cast(pl.String).zip_with(is_fraction.fill_null(False), text)


def _restore_times(text: pl.Series) -> pl.Series:
    """A time of day or a duration comes as a date at the start of the workbook's calendar."""
    text = text.str.strip_prefix("1899-12-31 ")
    for month, first_day in (("1900-01-", 0), ("1904-01-", 1)):
        if text.str.starts_with(month).any():
            parts = text.str.extract_groups(rf"^{month}(\d\d) (\d\d)(.*)").struct
            hours = 24 * (parts["1"].cast(pl.Int32) - first_day) + parts["2"].cast(pl.Int32)
            text = (hours.cast(pl.String).str.zfill(2) + parts["3"]).fill_null(text)
    return text


def _restore_dates(text: pl.Series) -> pl.Series:
    """With no formats to go by, a column of nothing but midnights is one of dates."""
    if text.str.ends_with(" 00:00:00").sum() == text.str.contains(r" \d\d:\d\d:\d\d").sum():
        return text.str.strip_suffix(" 00:00:00")
    return text
