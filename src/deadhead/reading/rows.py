"""A table's cells by field, and a record of the rows that can't be used."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Flags, Ints
from deadhead.reading.headers.columns import Column
from deadhead.reading.headers.fields import LIMITS, PLACE_FIELDS
from deadhead.reading.table import ROW, SURPLUS, Table
from deadhead.reading.wording import column_option, counted, listed, quoted

_ROWS_EXPLAINED = 3
_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "totale"}


class _Flaw(NamedTuple):
    rows: Ints
    describe: Callable[[int], str]
    cure: str


class Rows:
    def __init__(self, table: Table, role: str, columns: Mapping[str, Column]) -> None:
        self.table, self.role, self.columns = table, role, columns
        cells = table.read([0, *(column.position for column in columns.values())])
        self._cells = _without_totals(_without_repeated_header(cells, columns), columns, table)
        self.numbers: Ints = self._cells[ROW].to_numpy()  # as the user's editor shows them
        self.bad: Flags = np.zeros(len(self), bool)
        self._flaws: list[_Flaw] = []
        if table.separator:
            self.reject(
                self._cells[SURPLUS].is_not_null().to_numpy(),
                lambda _: "there are more cells than headers",
                f"Put quotation marks around a cell that holds {quoted(table.separator)}, "
                "or give each column a header.",
            )

    def __len__(self) -> int:
        return len(self._cells)

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def __getitem__(self, field: str) -> pl.Series:
        return self._cells[str(self.columns[field].position)]

    def reject(self, mask: Flags, describe: Callable[[int], str], cure: str) -> None:
        """Mark rows as bad. Each keeps the first reason that it is given."""
        if len(rows := np.flatnonzero(mask & ~self.bad)):
            self.bad[rows] = True
            self._flaws.append(_Flaw(rows, describe, cure))

    def reject_cells(self, mask: Flags, field: str, complaint: str, cure: str) -> None:
        """Mark rows as bad for their cell in one column. `complaint` follows "which"."""
        if len(self) > 1 and field in LIMITS[self.role] and field != "speed" and mask.all():
            cure += f" If the column means something else, add {column_option(field)}"
        self.reject(mask, lambda row: f"{self.cite(field, row)}, which {complaint}", cure)

    def reject_empty(self, mask: Flags, field: str) -> None:
        self.reject(mask, lambda _: f"{self.columns[field].label} is empty", "Fill it in.")

    def cite(self, field: str, row: int) -> str:
        cell = self[field][row]
        return f"{self.columns[field].label} is {'empty' if cell is None else quoted(cell)}"

    def warn(self, field: str, remark: str) -> None:
        self.table.warnings.append(self._about(field, remark))

    def refusal(self, field: str, remark: str) -> InputError:
        """Return the error for a fault of a whole column, which skipping rows would not cure."""
        return InputError(self._about(field, remark))

    def reasons(self) -> Iterator[tuple[int, str]]:
        """Yield the number of each bad row, in order, and what is wrong with it."""
        for row, flaw in self._flaws_in_order(len(self)):
            yield int(self.numbers[row]), flaw.describe(row)

    def complaint(self) -> str:
        """Count the bad rows, and explain the first few."""
        numbers = self.numbers[self.bad]
        heading = f"{self.table.name} has {counted(len(numbers), 'bad row')}"
        if len(numbers) > _ROWS_EXPLAINED:
            heading += f" (rows {listed(numbers.tolist(), 8)})"
        lines, cures = [heading + ":"], set()
        for row, flaw in self._flaws_in_order(_ROWS_EXPLAINED):
            cure = "" if flaw.cure in cures else " " + flaw.cure
            cures.add(flaw.cure)
            lines.append(f"  row {self.numbers[row]}: {flaw.describe(row)}.{cure}".rstrip())
        return "\n".join(lines)

    def _about(self, field: str, remark: str) -> str:
        return f"{self.table.name}, column {quoted(self.columns[field].header)}: {remark}"

    def _flaws_in_order(self, most: int) -> list[tuple[int, _Flaw]]:
        found = [(row, flaw) for flaw in self._flaws for row in flaw.rows[:most].tolist()]
        return sorted(found, key=lambda pair: pair[0])[:most]


def _without_totals(
    cells: pl.DataFrame, columns: Mapping[str, Column], table: Table
) -> pl.DataFrame:
    """A last row of sums would otherwise pass for one more request or vehicle."""
    if len(cells) < 2:
        return cells
    last = cells.row(-1, named=True)
    labels = [last[str(position)] for position in (0, columns.get("id", (0,))[0])]
    places = [last[str(columns[field].position)] for field in PLACE_FIELDS if field in columns]
    is_place = bool(places) and all(places)  # a place may be called Total
    if is_place or not any(map(is_total, labels)):
        return cells
    table.warnings.append(f"{table.name}, row {last[ROW]}: this row of totals was left out.")
    return cells.head(-1)


def is_total(label: object) -> bool:
    return str(label).lower().strip(" :") in _TOTALS


def _without_repeated_header(cells: pl.DataFrame, columns: Mapping[str, Column]) -> pl.DataFrame:
    """Files that were joined, or printed in pages, repeat their header among the rows."""
    named = [(str(position), header) for position, header in columns.values()]
    if not named or any(cells.schema[position] != pl.String for position, _ in named):
        return cells
    is_header = pl.all_horizontal(pl.col(position).eq_missing(header) for position, header in named)
    return cells.filter(~is_header) if cells.select(is_header.any()).item() else cells
