"""One column of a table, and the ways in which the user may name it."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from deadhead.reading.headers.parts import Header, parse_header
from deadhead.reading.table import Table
from deadhead.reading.wording import printable

_REMARK = re.compile(r"(.*\S)\s*\(([^()]+)\)")


class Column(NamedTuple):
    position: int
    header: str  # with any remark that the user added to it
    on_trial: bool = False  # it is left unused if most of its cells don't fit
    day: "Column | None" = None  # the dates that go with its clock times

    @property
    def parts(self) -> Header:
        return parse_header(self.header)

    @property
    def title(self) -> str:
        return f"{self.day.header}+{self.header}" if self.day else self.header

    @property
    def label(self) -> str:
        return printable(self.title) or f"column {self.position + 1}"

    @property
    def pieces(self) -> list["Column"]:
        return [self.day, self._replace(day=None)] if self.day else [self]

    def remarked(self, remark: str) -> "Column":
        return self._replace(header=f"{self.header} ({remark})")

    def spelt(self, table: Table) -> str:
        """Return what `columns_called` finds this column by."""
        own = table.headers[self.position]
        is_typable = own and own == printable(own, 150).strip() and table.headers.count(own) == 1
        name = (own if is_typable else f"#{self.position + 1}") + self.header.removeprefix(own)
        return f"{self.day.spelt(table)}+{name}" if self.day else name


def columns_of(table: Table) -> list[Column]:
    return [Column(*numbered) for numbered in enumerate(table.headers)]


def positions_of(columns: Iterable[Column]) -> set[int]:
    return {piece.position for column in columns for piece in column.pieces}


def columns_called(name: str, table: Table) -> list[Column]:
    """Find a column by its header or its number, "#3".

    "Date+Time" joins two, and "Tote (lb)" reads the column Tote as if its header had that remark.
    """
    if found := _with_remark(name, table):
        return found
    for plus in re.finditer(r"\+", name):
        sides = name[: plus.start()], name[plus.end() :]
        days, clocks = (_with_remark(side.strip(), table) for side in sides)
        if len(days) == len(clocks) == 1:
            return [clocks[0]._replace(day=days[0])]
    return []


def _with_remark(name: str, table: Table) -> list[Column]:
    if (found := _plainly(name, table)) or not (match := _REMARK.fullmatch(name)):
        return found
    return [column.remarked(match[2]) for column in _plainly(match[1], table)]


def _plainly(name: str, table: Table) -> list[Column]:
    columns = columns_of(table)
    return (
        [column for column in columns if column.header == name]
        or [column for column in columns if _loosely(column.header) == _loosely(name)]
        or [column for column in columns if f"#{column.position + 1}" == name]
    )


def _loosely(header: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", header).casefold().split())
