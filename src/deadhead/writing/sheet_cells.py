"""A worksheet's cells as Excel's XML, made a column at a time.

XlsxWriter takes cells one by one, which for a large plan is ten times slower than all else. So it
lays out a workbook of empty sheets, and the cells are put into that.
"""

import io
import re
import tempfile
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import polars as pl
from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

from deadhead.ahead import map_ahead

_ROWS_AT_ONCE = 10_000
_MOST_CHARACTERS = 32_767  # in a cell
_COMPRESSION = 3  # the usual 6 would take longer than all else, to save a fifth
# Excel spells what XML can't hold as _xHHHH_.
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"} | {
    chr(code): f"_x{code:04X}_" for code in (*range(32), 0xFFFE, 0xFFFF) if chr(code) not in "\t\n"
}
_EMPTY_SHEET = re.compile(
    rb'(.*<dimension ref=")[^"]*(".*)<sheetData(?:/>|>.*</sheetData>)(.*)', re.S
)


class Cells(NamedTuple):
    """Rows of texts and numbers. A text is never taken for a formula or a link."""

    columns: list[pl.Series]
    styles: list[int]  # of each column, by their numbers in the workbook
    heights: pl.Series  # of each row in points, or null for the usual
    # Each row may have one cell in another style: its column's number or null, and that style.
    marked: tuple[pl.Series, int] | None = None


def fill_workbook(empty: io.BytesIO, sheets: list[list[Cells]]) -> bytes:
    """Return the closed workbook with these blocks of cells, one below the other, in its sheets."""
    blocks = {f"xl/worksheets/sheet{number}.xml": each for number, each in enumerate(sheets, 1)}
    with (
        io.BytesIO() as filled,
        zipfile.ZipFile(empty) as source,
        tempfile.TemporaryDirectory() as scratch,
    ):
        with zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED, True, _COMPRESSION) as archive:
            for name in source.namelist():
                if name not in blocks:
                    archive.writestr(name, source.read(name))
                    continue
                # Only from a file can `zipfile` tell if it needs Zip64, which some programs lack.
                with Path(scratch, "sheet").open("wb") as file:
                    file.writelines(_sheet(source.read(name), blocks[name]))
                archive.write(file.name, name)
        return filled.getvalue()


def _sheet(empty: bytes, blocks: list[Cells]) -> Iterator[bytes]:
    _, before, between, after, _ = _EMPTY_SHEET.split(empty)
    last = xl_rowcol_to_cell(sum(len(b.heights) for b in blocks) - 1, len(blocks[0].columns) - 1)
    yield before + f"A1:{last}".encode() + between + b"<sheetData>"
    above = 0
    for cells in blocks:
        firsts = range(0, len(cells.heights), _ROWS_AT_ONCE)
        yield from map_ahead(partial(_rows, cells, above), firsts)
        above += len(cells.heights)
    yield b"</sheetData>" + after


def _rows(cells: Cells, above: int, first: int) -> bytes:
    columns = {str(index): column for index, column in enumerate(cells.columns)}
    columns |= {"height": cells.heights} | ({"marked": cells.marked[0]} if cells.marked else {})
    rows = pl.DataFrame({key: each.slice(first, _ROWS_AT_ONCE) for key, each in columns.items()})
    rows = rows.with_columns(row=(pl.int_range(pl.len()) + above + first + 1).cast(pl.String))
    parts = [
        pl.format('<row r="{}"', "row"),
        pl.format(' ht="{}" customHeight="1"', "height"),
        pl.lit(">"),
        *(_cell(cells, index) for index in range(len(cells.columns))),
        pl.lit("</row>"),
    ]
    return rows.select(pl.concat_str(parts, ignore_nulls=True).str.join("")).item().encode()


def _cell(cells: Cells, index: int) -> pl.Expr:
    """Return null for an empty cell."""
    value, style = pl.col(str(index)), pl.lit(str(cells.styles[index]))
    if cells.marked and (cells.marked[0] == index).any():
        other = pl.lit(str(cells.marked[1]))
        style = pl.when(pl.col("marked") == index).then(other).otherwise(style)
    opening = f'<c r="{xl_col_to_name(index)}{{}}" s="{{}}"'
    if cells.columns[index].dtype != pl.String:
        number = value.cast(pl.String).str.strip_suffix(".0")
        return pl.format(opening + "><v>{}</v></c>", "row", style, number)
    text = value.str.slice(0, _MOST_CHARACTERS).str.replace_all("(_x[0-9a-fA-F]{4}_)", "_x005F${1}")
    inline = ' t="inlineStr"><is><t xml:space="preserve">{}</t></is></c>'
    return pl.format(opening + inline, "row", style, text.str.replace_many(_ESCAPES))
