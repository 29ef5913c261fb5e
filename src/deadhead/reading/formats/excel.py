"""Workbooks. Each cell becomes the text that a CSV file would hold."""

import io
import re
import zipfile

import fastexcel
import polars as pl

from deadhead.errors import InputError
from deadhead.reading import caps
from deadhead.reading.formats.archives import check_unpacked, is_zip
from deadhead.reading.formats.heading import SEARCHED_ROWS, Heading, Rating, find_heading
from deadhead.reading.table import ROW, Table, unreadable_as
from deadhead.reading.wording import listed, printable, quoted

_FAR_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')
_ERROR_CELL = re.compile(rb' t="e"([^>/]*>)')


def read_workbook(data: bytes, name: str, rate: Rating, warnings: list[str]) -> Table:
    """Read the visible sheet whose header fits best, so one workbook can hold all the tables."""
    with unreadable_as(name, "a workbook"):
        book = fastexcel.read_excel(_vetted(data, name) if is_zip(data) else data)
        texts, headings = {}, {}
        for title in book.sheet_names:
            sheet = _load(book, title, "string")
            if sheet.visible == "visible" and sheet.width:
                caps.check_columns(name, sheet.width)
                texts[title] = sheet.to_polars()
                headings[title] = find_heading(texts[title].head(SEARCHED_ROWS).rows(), rate)
        if not headings:
            raise InputError(f"{name} is empty. It needs a row of headers.")
        best = max(map(_fit, headings.values()))
        title, *rivals = [title for title in headings if _fit(headings[title]) == best]
        cells = _restore_cells(texts[title], book, title)
    if rivals:
        warnings.append(
            f"{name}: the sheet {quoted(title)} was read, not {listed(rivals)}. "
            "To use another sheet, move it to the front."
        )
    if len(headings) > 1:
        name = f"{name} (sheet {printable(title)})"
    body = cells.with_row_index(ROW, offset=1).slice(headings[title].height)
    return Table(name, headings[title].headers, body.lazy(), len(body), warnings)


def _fit(heading: Heading) -> tuple[int, bool]:
    """Where no header is known, a sheet of notes still loses to one with several columns."""
    return heading.rating, sum(map(bool, heading.headers)) > 1


def _load(book: fastexcel.ExcelReader, title: str, kind: fastexcel.DType) -> fastexcel.ExcelSheet:
    # Skipping 0 rows keeps the empty ones at the top, and so the rows' numbers.
    return book.load_sheet(title, header_row=None, skip_rows=0, dtypes=kind)


def _restore_cells(texts: pl.DataFrame, book: fastexcel.ExcelReader, title: str) -> pl.DataFrame:
    columns = texts.get_columns()
    # Reading the sheet again doubles the time, so it is done only where rounding may matter.
    if any(column.str.contains(r"\.[0-9]{8}|^-?0(?:\.000|$)").any() for column in columns):
        columns = list(map(_restore_digits, columns, _load(book, title, "float").to_polars()))
    return pl.DataFrame({str(i): _restore_times(column) for i, column in enumerate(columns)})


def _restore_digits(text: pl.Series, number: pl.Series) -> pl.Series:
    """As text, a number is rounded to nine decimals. Whole ones stay text: 007 may be an id."""
    is_fraction = (number != number.floor()) & (text.cast(pl.Float64, strict=False) != number)
    return number.cast(pl.String).zip_with(is_fraction.fill_null(False), text)


def _restore_times(text: pl.Series) -> pl.Series:
    """A time of day comes as a date at the start of Excel's calendar, and a date as midnight."""
    text = text.str.strip_prefix("1899-12-31 ")
    if text.str.starts_with("1900-01-").any():
        text = text.str.replace(r"^1900-01-(\d\d) (.*)", "${2}+${1}")
    if text.str.ends_with(" 00:00:00").sum() == text.str.contains(r" \d\d:\d\d:\d\d").sum():
        return text.str.strip_suffix(" 00:00:00")
    return text


def _vetted(data: bytes, name: str) -> bytes:
    """Check a workbook's size, and make text of errors like #N/A, which would be read as empty."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(name, sum(member.file_size for member in archive.infolist()))
        mended = {}
        for part in archive.namelist():
            if part.startswith("xl/worksheets/") and part.endswith(".xml"):
                sheet = archive.read(part)
                _check_extent(sheet, name)
                if b' t="e"' in sheet:
                    mended[part] = _ERROR_CELL.sub(rb' t="str"\1', sheet)
        if not mended:
            return data
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as rewritten:
            for part in dict.fromkeys(archive.namelist()):
                rewritten.writestr(part, mended.get(part) or archive.read(part))
        return copy.getvalue()


def _check_extent(sheet: bytes, name: str) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away could exhaust memory."""
    letters = {cell[1] for cell in _FAR_CELL.finditer(sheet)} | {b"Z"}
    last = max(letters, key=lambda column: (len(column), column))
    width = sum((letter - 64) * 26**power for power, letter in enumerate(last[::-1]))
    last_value = max(sheet.rfind(b"</v>"), sheet.rfind(b"</is>"), 0)
    row = re.compile(rb'<row r="(\d+)"').match(sheet, max(sheet.rfind(b"<row ", 0, last_value), 0))
    if row and width * int(row[1]) > caps.MOST_SHEET_CELLS:
        raise InputError(
            f"{name} has a sheet that reaches to column {last.decode()} and row {int(row[1])}, "
            f"which is more than {caps.MOST_SHEET_CELLS:,} cells. Delete stray cells, or use CSV."
        )
