"""Load a table's rows, without those that are only furniture."""

from collections.abc import Iterable, Mapping

import polars as pl

from deadhead.kernels.arrays import Flags
from deadhead.reading import caps
from deadhead.reading.headers.catalogue import OPTIONAL_LOCATIONS, PLACE_FIELDS
from deadhead.reading.headers.column import Column, positions_of
from deadhead.reading.headers.columns import Candidates
from deadhead.reading.rows import Rows
from deadhead.reading.table import ROW, SURPLUS, UNCALCULATED, Table, are_broken
from deadhead.reading.wording import quoted

_NAMED_PLACES = [field for field in PLACE_FIELDS if field not in OPTIONAL_LOCATIONS]
_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "totale"}


def load_rows(found: Candidates, columns: Mapping[str, Column]) -> Rows:
    table = found.table
    kept = range(min(len(table.headers), caps.MOST_COLUMNS_KEPT))
    cells = table.read([*kept, *positions_of(columns.values())])
    cells = _without_totals(_without_repeated_header(cells, columns, table), columns, table)
    rows = Rows(table, found.role, columns, found.wishes, cells)
    if table.separator:
        rows.reject(
            cells[SURPLUS].is_not_null().to_numpy(),
            lambda _: "there are more cells than headers",
            f"Put quotation marks around a cell that holds {quoted(table.separator)}, "
            "or give each column a header.",
        )
    sure = [field for field, column in columns.items() if field != "id" and not column.on_trial]
    reject_broken_cells(rows, sure)
    return rows


def reject_broken_cells(rows: Rows, fields: Iterable[str]) -> None:
    """A spreadsheet's error is never "no limit", nor a word among skills."""
    for field in fields:
        for column in rows.columns[field].pieces:
            if (broken := are_broken(rows.cells_of(column))).any():
                _reject_broken(rows, column, broken)


def _reject_broken(rows: Rows, column: Column, broken: Flags) -> None:
    cells = rows.cells_of(column)
    rows.reject(
        cells.eq_missing(UNCALCULATED).to_numpy(),
        lambda _: f"{column.label} is a formula that was never calculated",
        "Open the workbook in Excel or LibreOffice, recalculate it, and save it.",
    )
    rows.reject(
        broken,
        lambda row: f"{column.label} is {quoted(cells[row])}, which is a spreadsheet's error",
        "Correct the formula, or empty the cell.",
    )


def _without_totals(
    cells: pl.DataFrame, columns: Mapping[str, Column], table: Table
) -> pl.DataFrame:
    """A last row of sums would otherwise pass for one more request or vehicle."""
    if len(cells) < 2:
        return cells
    last = cells.row(-1, named=True)
    labels = [last[str(position)] for position in (0, columns.get("id", (0,))[0])]
    places = [last[str(columns[field].position)] for field in _NAMED_PLACES if field in columns]
    is_place = bool(places) and all(places)  # a place may be called Total
    if is_place or not any(map(is_total, labels)):
        return cells
    table.warnings.append(f"{table.name}, row {last[ROW]}: this row of totals was left out.")
    return cells.head(-1)


def is_total(label: object) -> bool:
    return str(label).lower().strip(" :") in _TOTALS


def _without_repeated_header(
    cells: pl.DataFrame, columns: Mapping[str, Column], table: Table
) -> pl.DataFrame:
    """Files that were joined, or printed in pages, repeat their header among the rows."""
    named = [(str(at), table.headers[at]) for at in positions_of(columns.values())]
    if not named or any(cells.schema[position] != pl.String for position, _ in named):
        return cells
    is_header = pl.all_horizontal(pl.col(position).eq_missing(header) for position, header in named)
    return cells.filter(~is_header) if cells.select(is_header.any()).item() else cells
