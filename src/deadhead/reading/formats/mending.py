"""Make text of the cells of .xlsx and .ods that the parser would misread, or read as empty."""

import html
import io
import re
import zipfile
from collections.abc import Callable
from functools import partial

from deadhead.errors import InputError
from deadhead.reading import caps
from deadhead.reading.formats.archives import check_unpacked
from deadhead.reading.formats.cell_text import Shown, clock_text, day_text, percent_text, shown_as
from deadhead.reading.table import UNCALCULATED

_FAR_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')
_ERROR_CELL = re.compile(rb' t="e"([^>/]*>)')
_PREFIX = re.compile(rb"<(\w+):worksheet\b")
_FORMULA = rb"<f\b[^>]*?(?:/>|>[^<]*</f>)\s*"
_FORMULA_CELL = re.compile(rb"<c\b([^>]*)>\s*" + _FORMULA + rb"(?:<v\s*/>|<v>([^<]*)</v>)?\s*</c>")
_ODS_CELL = re.compile(
    rb"<table:table-cell\b([^>]*?(?:value-type=\"(?:time|date|percentage)\"|table:formula=)[^>]*?)"
    rb"(?:/>|>(.*?)</table:table-cell>)",
    re.DOTALL,
)
_ODS_TIME = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def mended(data: bytes, name: str) -> bytes:
    """Check a workbook's size, and return it with those cells as text."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(name, sum(member.file_size for member in archive.infolist()))
        parts = dict.fromkeys(archive.namelist())
        changed = {}
        for part, mend in _menders(archive, name).items():
            content = archive.read(part)
            if (better := mend(content)) != content:
                changed[part] = better
        if not changed:
            return data
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as rewritten:
            for part in parts:
                rewritten.writestr(part, changed.get(part) or archive.read(part))
        return copy.getvalue()


def _menders(archive: zipfile.ZipFile, name: str) -> dict[str, Callable[[bytes], bytes]]:
    parts = archive.namelist()
    if "content.xml" in parts:
        return {"content.xml": partial(_ODS_CELL.sub, _ods_cell)}
    book, styles = (
        archive.read(part) if part in parts else b""
        for part in ("xl/workbook.xml", "xl/styles.xml")
    )
    mend = partial(_mend_sheet, name=name, book=book, styles=_styles(styles))
    return {part: mend for part in parts if re.fullmatch(r"xl/worksheets/[^/]+\.xml", part)}


def _mend_sheet(sheet: bytes, name: str, book: bytes, styles: list[Shown]) -> bytes:
    if prefix := _PREFIX.search(sheet[:2000]):
        sheet = re.sub(b"(</?)%s:" % prefix[1], rb"\1", sheet)
    _check_extent(sheet, name)
    sheet = _ERROR_CELL.sub(rb' t="str"\1', sheet) if b' t="e"' in sheet else sheet
    if b"</f>" in sheet:
        # A library that can't calculate may write 0 for every result, and ask Excel to redo them.
        results = {cell[2] or b"0" for cell in _FORMULA_CELL.finditer(sheet)}
        is_stale = results == {b"0"} and _is_set(book, "fullCalcOnLoad")
        sheet = _FORMULA_CELL.sub(partial(_formula_cell, is_stale=is_stale), sheet)
    from_1904 = _is_set(book, "date1904")
    # Only its format tells a bare date from midnight.
    sheet = _as_text(
        sheet, styles, "date", rb"(\d+)(?:\.0+)?", lambda n: day_text(int(n), from_1904)
    )
    return _as_text(sheet, styles, "percent", rb"([\d.eE+-]+)", percent_text)


def _formula_cell(cell: re.Match[bytes], is_stale: bool) -> bytes:
    is_text = b' t="str"' in cell[1]  # whose result may well be empty
    return (
        _text_cell(cell[1], UNCALCULATED) if not is_text and (is_stale or not cell[2]) else cell[0]
    )


def _as_text(
    sheet: bytes, styles: list[Shown], shown: Shown, value: bytes, spell: Callable[[float], str]
) -> bytes:
    if not (numbers := b"|".join(b"%d" % at for at, each in enumerate(styles) if each == shown)):
        return sheet
    cells = rb'<c\b(?![^>]* t="[^n])([^>]* s="(?:%s)"[^>]*)>\s*(?:%s)?<v>%s</v>\s*</c>'
    pattern = cells % (numbers, _FORMULA, value)
    return re.sub(pattern, lambda cell: _text_cell(cell[1], spell(float(cell[2]))), sheet)


def _text_cell(attributes: bytes, text: str) -> bytes:
    return b'<c%s t="str"><v>%s</v></c>' % (re.sub(rb' t="\w+"', b"", attributes), text.encode())


def _styles(styles: bytes) -> list[Shown]:
    formats = map(_attributes, re.findall(rb'<(?:\w+:)?numFmt\b(?:[^>"]|"[^"]*")*>', styles))
    codes = {each.get("numFmtId"): each.get("formatCode") for each in formats}
    used = re.search(rb"cellXfs\b(.*)cellXfs>", styles, re.DOTALL)
    entries = re.findall(rb"<(?:\w+:)?xf\b[^>]*>", used[1]) if used else []
    numbers = (_attributes(entry).get("numFmtId", "0") for entry in entries)
    return [shown_as(int(number), codes.get(number)) for number in numbers]


def _attributes(tag: bytes) -> dict[str, str]:
    pairs = re.findall(r'([\w:-]+)="([^"]*)"', tag.decode(errors="replace"))
    return {key: html.unescape(value) for key, value in pairs}


def _is_set(book: bytes, attribute: str) -> bool:
    return bool(re.search(rf'{attribute}="(?:1|true)"'.encode(), book))


def _ods_cell(cell: re.Match[bytes]) -> bytes:
    own = _attributes(cell[1])
    paragraph = re.search(rb"<text:p>([^<]*)</text:p>\s*$", cell[2] or b"")
    if (text := _ods_text(own, paragraph[1].decode() if paragraph else None)) is None:
        return cell[0]
    repeats = int(own.get("table:number-columns-repeated", 1))
    return (
        f'<table:table-cell table:number-columns-repeated="{repeats}" office:value-type="string">'
        f"<text:p>{text}</text:p></table:table-cell>"
    ).encode()


def _ods_text(cell: dict[str, str], shown: str | None) -> str | None:
    kind = cell.get("office:value-type")
    if cell.get("calcext:value-type") == "error":
        return shown or "#N/A"
    if kind == "time" and (parts := _ODS_TIME.fullmatch(cell.get("office:time-value", ""))):
        sign, *amounts = parts.groups("0")
        seconds = sum(map(float.__mul__, map(float, amounts), (86_400.0, 3600.0, 60.0, 1.0)))
        return sign + clock_text(round(seconds))
    if kind == "date" and (moment := cell.get("office:date-value")):
        day, _, clock = html.escape(moment).partition("T")
        if not clock.strip("0:.") and shown is not None:
            clock = "00:00:00" if re.search(r"\d:\d\d", shown) else ""
        return f"{day} {clock}".strip()
    if kind == "percentage" and "office:value" in cell:
        return percent_text(float(cell["office:value"]))
    return (shown if shown is not None else UNCALCULATED) if kind is None else None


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
