"""A table of any origin, before its columns have a meaning."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeVar

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Flags
from deadhead.reading.wording import printable

ROW = "row"  # the row's number as the user's editor shows it
SURPLUS = "surplus"  # in delimited text: the cell after the last one that has a header
CELLS = "cells"
BAND_CELLS = 1_000_000

PADDING = " \t\r\n\0\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
# What databases, R and people write in a cell that has no value.
PLACEHOLDER = r"(?i)^(?:n/?a|null|none|nil|\\N|[\-\u2013\u2014]+|unlimited|no limit)$"
UNCALCULATED = "#UNCALCULATED"  # stands for a workbook's formula that has no result
_BROKEN = r"^(?:#(?:N/A|NV|UNCALCULATED|\p{Lu}[\p{Lu}/0_]+[!?])|Err:\d{3})$"  # spreadsheets' errors
_PREVIEW_ROWS = 200

Text = TypeVar("Text", pl.Expr, pl.Series)


@dataclass(frozen=True, eq=False)
class Table:
    """`cells` has the columns "0", "1", ..., of text or numbers, and `ROW`. It is read lazily."""

    name: str
    headers: list[str]
    cells: pl.LazyFrame
    rows_at_most: int
    warnings: list[str] = field(default_factory=list)
    # Only for delimited text: its separator, and its own, quicker way to `bands`.
    separator: str | None = None
    split_lines: Callable[[], Iterator[pl.DataFrame]] | None = None

    def read(self, positions: Sequence[int]) -> pl.DataFrame:
        """Return these columns without padding, empty cells as nulls, and no empty rows."""
        wanted = [*map(str, dict.fromkeys(positions)), ROW]
        if self.separator:
            wanted.append(SURPLUS)
        return self.collect(self._filled_rows.select(wanted))

    def bands(self) -> Iterator[pl.DataFrame]:
        """Yield a wide table's filled rows, some at a time, as `ROW` and a list of `CELLS`."""
        for band in self.split_lines() if self.split_lines else self._listed_rows():
            if (trim(band[CELLS].list.first())).has_nulls():
                band = band.filter(trim(band[CELLS].list.join("")).is_not_null())
            if len(band):
                yield band

    def _listed_rows(self) -> Iterator[pl.DataFrame]:
        frame = self._whole
        for band in frame.iter_slices(BAND_CELLS // frame.width + 1):
            by_column = band.drop(ROW).cast(pl.String).unpivot()["value"]
            by_row = np.arange(len(by_column)).reshape(-1, len(band)).T
            cells = by_column.gather(by_row.ravel()).reshape(by_row.shape).arr.to_list()
            yield pl.DataFrame({ROW: band[ROW], CELLS: cells})

    @cached_property
    def _whole(self) -> pl.DataFrame:
        frame = self.collect(self.cells, "in-memory")
        return frame.with_columns(as_text(frame["0"])) if "0" in frame else frame

    def count_rows(self) -> int:
        return self.collect(self._filled_rows.select(pl.len())).item()

    @cached_property
    def preview(self) -> pl.DataFrame:
        """The first rows, as text."""
        head = self.collect(self.cells.head(_PREVIEW_ROWS)).drop(ROW)
        return head.select(trim(pl.all().cast(pl.String)))

    def collect(
        self, query: pl.LazyFrame, engine: Literal["streaming", "in-memory"] = "streaming"
    ) -> pl.DataFrame:
        with unreadable_as(self.name, "a table"):
            return query.collect(engine=engine)

    @property
    def _filled_rows(self) -> pl.LazyFrame:
        cells = self.cells.with_columns(trim(pl.col(pl.String)))
        return cells.filter(pl.any_horizontal(pl.exclude(ROW).is_not_null()))


def trim(text: Text) -> Text:
    return text.str.strip_chars(PADDING).replace("", None)


def matching(text: pl.Series, pattern: str) -> Flags:
    return text.str.contains(pattern).fill_null(False).to_numpy()


def are_broken(cells: pl.Series) -> Flags:
    """Tell which cells hold a spreadsheet's error."""
    is_text = cells.dtype == pl.String
    if is_text and (cells.str.starts_with("#").any() or cells.str.starts_with("Err:").any()):
        return matching(cells, _BROKEN)
    return np.zeros(len(cells), bool)


def as_text(column: pl.Series) -> pl.Series:
    """Return names in one spelling: 7.0 from a frame is 7, and accents are joined to letters."""
    if column.dtype.is_float():
        return column.cast(pl.String).str.strip_suffix(".0")
    text = column.cast(pl.String)
    if text.str.contains(r"[^\x00-\x7f]").any():
        return text.str.normalize("NFC").str.replace_all("\xa0", " ", literal=True)
    return text


@contextmanager
def unreadable_as(name: str, kind: str) -> Iterator[None]:
    """Turn the failure of a library's parser into advice. They raise all kinds of error."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (Exception, pl.exceptions.PanicException) as error:
        detail = printable(str(error).partition("\n")[0] or type(error).__name__, 120)
        raise InputError(
            f"{name} can't be read as {kind} ({detail}). Save or export it again."
        ) from error
