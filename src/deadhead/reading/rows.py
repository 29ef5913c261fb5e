"""A table's cells by field, and a record of the rows that can't be used."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Flags, Ints
from deadhead.reading.headers.catalogue import (
    LIMITS,
    LOCATIONS,
    location_fields,
)
from deadhead.reading.headers.column import Column, columns_of, positions_of
from deadhead.reading.headers.fields import is_own_name
from deadhead.reading.headers.wishes import Wishes
from deadhead.reading.table import PLACEHOLDER, ROW, Table, are_broken, matching
from deadhead.reading.wording import column_option, counted, listed, quoted

_ROWS_EXPLAINED = 3
_REHEARSED_ROWS = 500


Result = TypeVar("Result")


class Misfit(InputError):
    """A column on trial turns out to mean something else, or can't be used as it stands."""

    def __init__(self, rows: "Rows", field: str, reason: str) -> None:
        super().__init__(rows.about(field, reason))
        self.rows, self.field, self.reason = rows, field, reason


class SetAside(NamedTuple):
    field: str
    column: Column
    reason: str


class _Flaw(NamedTuple):
    rows: Ints
    describe: Callable[[int], str]
    cure: str


class Rows:
    def __init__(
        self,
        table: Table,
        role: str,
        columns: Mapping[str, Column],
        wishes: Wishes,
        cells: pl.DataFrame,
    ) -> None:
        self.table, self.role, self.columns, self.wishes = table, role, dict(columns), wishes
        self.numbers: Ints = cells[ROW].to_numpy()  # as the user's editor shows them
        self.bad: Flags = np.zeros(len(cells), bool)
        self.set_aside: list[SetAside] = []
        self._cells = cells
        self._derived: dict[str, pl.Series] = {}
        self._flaws: list[_Flaw] = []
        self._misfits: dict[str, Flags] = {}

    def __len__(self) -> int:
        return len(self._cells)

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def __getitem__(self, field: str) -> pl.Series:
        if field in self._derived:
            return self._derived[field]
        return self.cells_of(self.columns[field])

    def derive(self, field: str, cells: pl.Series) -> None:
        """Let a field have other cells than its column's, such as one end of each window."""
        self._derived[field] = cells

    def holds(self, column: Column) -> bool:
        return all(str(piece.position) in self._cells for piece in column.pieces)

    def cells_of(self, column: Column) -> pl.Series:
        """Of a very wide table's last columns, only the first rows are at hand."""
        name = str(column.position)
        return (self._cells if name in self._cells else self.table.preview)[name]

    def unused(self, ignored: bool = True) -> list[Column]:
        """Return the columns that no field is read from, but for padding with no header."""
        taken = positions_of(self.columns.values()).union(() if ignored else self.wishes.ignored)
        return [
            column
            for column in columns_of(self.table)
            if column.position not in taken and (column.header or self.cells_of(column).count())
        ]

    def rehearsal(self, columns: Mapping[str, Column], whole: bool = False) -> "Rows":
        """Return some good rows with these columns too, to try them out without a trace."""
        wanted = ~self.bad
        for column in columns.values():
            wanted &= self.cells_of(column).is_not_null().to_numpy()
        rows = np.flatnonzero(wanted)
        cells = self._cells[rows if whole else rows[:: len(rows) // _REHEARSED_ROWS + 1]]
        table = replace(self.table, warnings=[])
        return Rows(table, self.role, self.columns | dict(columns), self.wishes, cells)

    def reject(self, mask: Flags, describe: Callable[[int], str], cure: str) -> None:
        """Mark rows as bad. Each keeps the first reason that it is given."""
        if len(rows := np.flatnonzero(mask & ~self.bad)):
            self.bad[rows] = True
            self._flaws.append(_Flaw(rows, describe, cure))

    def reject_cells(self, mask: Flags, field: str, complaint: str, cure: str) -> None:
        """Mark rows as bad for their cell in one column. `complaint` follows "which"."""
        if not mask.any():
            return
        if self.columns[field].on_trial:
            self._misfits[field] = mask | self._misfits.get(field, False)
            self.doubt(self._misfits[field], field, mask, f"{complaint}. {cure}")
        # Skipping the row would lose a good request over a column that was never meant as a limit.
        is_doubtful = self.columns[field].on_trial or (len(self) > 1 and mask.all())
        if is_doubtful and field in LIMITS[self.role] and field != "speed":
            cure += f" If the column means something else, add {column_option(field)}"
        self.reject(mask, lambda row: f"{self.cite(field, row)}, which {complaint}", cure)

    def doubt(self, misfits: Flags, field: str, examples: Flags, complaint: str) -> None:
        """End a column's trial if most of its cells don't fit. A few are only bad rows."""
        filled, column = self.filled(field), self.columns[field]
        # A sheet's "Revenue" is no reason to refuse it, even for one refund.
        is_casual = field in LIMITS[self.role] and LIMITS[self.role][field].cell == "money"
        most = 0 if is_casual and not is_own_name(column.header, field) else filled.sum() / 2
        if column.on_trial and (misfits & filled).sum() > most and (examples & filled).any():
            row = int((examples & filled).argmax())
            cell = quoted(self[field][row])
            raise Misfit(self, field, f"row {self.numbers[row]} has {cell}, which {complaint}")

    def filled(self, field: str) -> Flags:
        cells = self[field]
        filled = cells.is_not_null().to_numpy()
        if cells.dtype != pl.String:
            return filled
        return filled & ~matching(cells, PLACEHOLDER) & ~are_broken(cells)

    def good(self, values: Any) -> Any:
        """Return the entries of an array that belong to good rows."""
        return values[~self.bad] if self.bad.any() else values

    def reject_empty(self, mask: Flags, field: str) -> None:
        self.reject(mask, lambda _: f"{self.columns[field].label} is empty", "Fill it in.")

    def cite(self, field: str, row: int) -> str:
        cell = self[field][row]
        return f"{self.columns[field].label} is {'empty' if cell is None else quoted(cell)}"

    def warn(self, field: str, remark: str) -> None:
        self.table.warnings.append(self.about(field, remark))

    def refusal(self, field: str, remark: str) -> InputError:
        """Return the error for a fault of a whole column, which skipping rows would not cure."""
        if self.columns[field].on_trial:
            return Misfit(self, field, remark)
        return InputError(self.about(field, remark))

    def checkpoint(self) -> Callable[[], None]:
        """Return a function that forgets the bad rows and the warnings that are found from now."""
        bad, flaws, warnings = self.bad.copy(), len(self._flaws), len(self.table.warnings)

        def roll_back() -> None:
            self.bad, self._misfits = bad.copy(), {}
            del self._flaws[flaws:], self.table.warnings[warnings:]

        return roll_back

    def put_aside(self, field: str, reason: str) -> None:
        """Stop reading a field. One coordinate, or one end of a window, takes the other with it."""
        groups = [location_fields(name, self.role) for name in LOCATIONS[self.role]]
        position = self.columns[field].position
        sharing = [name for name, column in self.columns.items() if column.position == position]
        for each in next((group for group in groups if field in group), sharing):
            if each in self:
                self.set_aside.append(SetAside(each, self.columns.pop(each), reason))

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

    def about(self, field: str, remark: str) -> str:
        return f"{self.table.name}, column {quoted(self.columns[field].header)}: {remark}"

    def _flaws_in_order(self, most: int) -> list[tuple[int, _Flaw]]:
        found = [(row, flaw) for flaw in self._flaws for row in flaw.rows[:most].tolist()]
        return sorted(found, key=lambda pair: pair[0])[:most]


def with_trials(tables: Sequence[Rows], read: Callable[[], Result]) -> Result:
    """Read, and read again without each column that fails its trial."""
    checkpoints = [rows.checkpoint() for rows in tables]
    while True:
        try:
            return read()
        except Misfit as misfit:
            for roll_back in checkpoints:
                roll_back()
            misfit.rows.put_aside(misfit.field, misfit.reason)
