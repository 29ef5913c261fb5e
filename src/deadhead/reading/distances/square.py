"""Distances as a square table: from the place that labels a row to the one that heads a column."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.reading import caps
from deadhead.reading.cells.numerals import decimal_marks, parse_numerals
from deadhead.reading.headers.parts import parse_header
from deadhead.reading.loading import is_total
from deadhead.reading.rows import Rows
from deadhead.reading.table import CELLS, PLACEHOLDER, ROW, Table, as_text, matching, trim
from deadhead.reading.units import Scale, size_of
from deadhead.reading.wording import listed, quoted

_NO_WAY = r"(?i)^(?:\+?inf(?:inity)?|∞|x)$"
_FORMS = (
    "A square table has the same places along its top and down its first column. "
    "A list of links has the headers from, to and distance."
)


class Square:
    """It is read a band of rows at a time, since as text it may be far larger than as numbers."""

    rows: Rows | None = None  # it has no columns but places

    def __init__(self, table: Table) -> None:
        self.table = table
        first = next(table.bands(), None)
        self._is_mirrored = first is not None and _has_labels_last(first, table.headers)
        corner, *names = table.headers[:: -1 if self._is_mirrored else 1] or [""]
        while names and not names[-1]:
            names.pop()
        self.names = as_text(pl.Series(names, dtype=pl.String))
        unit = parse_header(corner).unit
        self.unit = unit if size_of(unit, "length") else ""
        self._marks: frozenset[str] = frozenset()
        if not names or "" in names:
            position = names.index("") + 2 if names else 2
            raise InputError(f"{table.name}: column {position} has no header. {_FORMS}")
        if len(repeated := self.names.filter(self.names.is_duplicated())):
            raise InputError(
                f"{table.name}: {quoted(repeated[0])} heads two columns. Remove or rename one."
            )
        self._numbers = {
            name: number
            for spelling in (self.names.str.to_lowercase(), self.names)
            for number, name in enumerate(spelling)
        }
        # A wrong shape should be reported as such, before any place is missed in it.
        if (first := next(self._bands(), None)) is not None:
            self._labels(first)

    @staticmethod
    def fits(table: Table) -> bool:
        """Tell whether the first column repeats the header, whatever the places are called."""
        first = next(table.bands(), None)
        labels = [] if first is None else trim(first[CELLS].list.first()).drop_nulls().to_list()
        is_mirrored = first is not None and _has_labels_last(first, table.headers)
        return len(labels) > 1 and (is_mirrored or set(labels) <= set(table.headers[1:]))

    def among(self, places: Ints) -> Floats:
        slots = np.full(len(self.names), -1)
        slots[places] = np.arange(len(places))
        lengths = np.empty((len(places), len(places)))
        rows = np.zeros(len(self.names), np.int64)
        blank_above = blank_below = True
        loops = []
        for band in self._bands():
            origins = self._labels(band)
            self._note_rows(rows, origins, band)
            values = self._values(band)
            side = np.sign(np.arange(len(self.names)) - origins[:, None])
            blank_above = blank_above and bool(np.isnan(values[side > 0]).all())
            blank_below = blank_below and bool(np.isnan(values[side < 0]).all())
            diagonal = values[side == 0]
            loops += self.names.gather(origins[np.isfinite(diagonal) & (diagonal > 0)]).to_list()
            is_used = slots[origins] >= 0
            lengths[slots[origins[is_used]]] = values[is_used][:, places]
        if not rows.all():
            missing = listed(self.names.filter(rows == 0).to_list())
            raise InputError(f"{self.table.name} has no row for {missing}. {_FORMS}")
        if loops:
            self._warn(f"the distance from {listed(loops)} to itself was taken to be 0.")
        return self._fill_blanks(lengths, is_triangle=blank_above != blank_below)

    def _bands(self) -> Iterator[pl.DataFrame]:
        for band in self.table.bands():
            if self._is_mirrored:
                band = band.with_columns(pl.col(CELLS).list.reverse())
            last = band[CELLS].list.first()[-1]
            if is_total(last) and self._number(last) is None:
                band = band.head(-1)
            if len(band):
                yield band

    def _number(self, label: str | None) -> int | None:
        return None if label is None else self._numbers.get(label, self._numbers.get(label.lower()))

    def _labels(self, band: pl.DataFrame) -> Ints:
        """Return the place of each row, once the row is known to be whole."""
        width = len(self.names) + 1
        labels = as_text(trim(band[CELLS].list.first()))
        counts = band[CELLS].list.len()
        beyond = band[CELLS].list.slice(width).list.join("").str.strip_chars()
        for row, label, count, surplus in zip(band[ROW], labels, counts, beyond, strict=True):
            if self._number(label) is None:
                start = "has no name" if label is None else f"is {quoted(label)}, but no column is"
                raise InputError(f"{self.table.name}, row {row}: the place {start}. {_FORMS}")
            if count < width or surplus:
                raise InputError(
                    f"{self.table.name}, row {row}: there are {count - 1:,} distances from "
                    f"{quoted(label)} but {width - 1:,} places. Give it a cell for each place."
                )
        return np.array([self._number(label) for label in labels], np.int64)

    def _note_rows(self, rows: Ints, origins: Ints, band: pl.DataFrame) -> None:
        for origin, row in zip(origins.tolist(), band[ROW], strict=True):
            if rows[origin]:
                raise InputError(
                    f"{self.table.name}, row {row}: {quoted(self.names[origin])} already has row "
                    f"{rows[origin]}. Remove or rename one."
                )
            rows[origin] = row

    def _values(self, band: pl.DataFrame) -> Floats:
        """Return a band's distances: NaN where a cell is empty, and infinity for no way."""
        cells = band[CELLS].list.slice(1, len(self.names)).explode()
        plain = cells.cast(pl.Float64, strict=False)
        values = plain.fill_null(np.nan).to_numpy(writable=True)
        if np.isnan(values).any() or "," in self._marks:
            values = self._odd_values(band, trim(cells))
        self._refuse(band, cells, values < 0, "is negative. Write 0 or more")
        too_large = np.isfinite(values) & (values > caps.LARGEST_NUMBER)
        self._refuse(band, cells, too_large, "is too large. Where there is no way, write inf")
        return values.reshape(len(band), -1)

    def _odd_values(self, band: pl.DataFrame, cells: pl.Series) -> Floats:
        no_way = matching(cells, _NO_WAY)
        cells = cells.set(pl.Series(no_way | matching(cells, PLACEHOLDER)), None)
        if not self._marks:
            has_commas = self.table.separator == ";" and cells.str.contains(",").any()
            self._marks = decimal_marks(cells) or frozenset("," if has_commas else "")
        values, units, ambiguous = parse_numerals(cells, self._marks)
        if ambiguous is not None:
            doubt = "could have a decimal mark or a thousands separator. Write 1234 or 1.2340"
            self._refuse(band, cells, ambiguous, doubt)
        if units is not None:
            scale = Scale.stated_by(self.unit, "")
            factors = {unit: scale.factor(unit, "length") for unit in units.drop_nulls().unique()}
            known = units.replace_strict(factors | {None: 1.0}, return_dtype=pl.Float64)
            values = values * known.fill_null(np.nan).to_numpy()
        self._refuse(
            band,
            cells,
            np.isnan(values) & cells.is_not_null().to_numpy(),
            "is not a number. Leave the cell empty where there is no way, and put a unit in the "
            "top left corner",
        )
        return np.where(no_way, np.inf, values)

    def _refuse(self, band: pl.DataFrame, cells: pl.Series, mask: Flags, complaint: str) -> None:
        if mask.any():
            cell = int(mask.argmax())
            row, column = divmod(cell, len(self.names))
            raise InputError(
                f"{self.table.name}, row {band[ROW][row]}, column {quoted(self.names[column])}: "
                f"the distance {quoted(cells[cell])} {complaint}."
            )

    def _fill_blanks(self, lengths: Floats, is_triangle: bool) -> Floats:
        np.fill_diagonal(lengths, 0.0)
        if is_triangle:
            self._warn("only one half is filled in, so each distance was taken to hold both ways.")
            for place, row in enumerate(lengths):
                np.copyto(row, lengths[:, place], where=np.isnan(row))
        if (blank := np.isnan(lengths)).any():
            self._warn(f"empty cells ({blank.sum():,} in use) were taken to mean there is no way.")
            lengths[blank] = np.inf
        return lengths

    def _warn(self, remark: str) -> None:
        self.table.warnings.append(f"{self.table.name}: {remark}")


def _has_labels_last(band: pl.DataFrame, headers: list[str]) -> bool:
    """Records keep no order, so their label may as well come after the distances."""
    cells = band[CELLS][0]
    return cells[0] not in headers[1:] and cells[-1] in headers[:-1] and cells[-1] != ""
