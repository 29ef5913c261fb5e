"""Numbers as people write them: with either decimal mark, grouped digits and a unit."""

from typing import NamedTuple

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Flags, Floats
from deadhead.reading.table import matching

_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_WITH_UNIT = (
    r"^(?<digits>[+-]?(?:[0-9]{1,3}(?:[ '\u2019][0-9]{3})+(?:[.,][0-9]*)?|[0-9.,]+)"
    rf"{_EXPONENT})\s*(?<unit>.*)$"
)
_MINUS_OF_ACCOUNTS = r"^\(([0-9][0-9.,]*)\)$|^([0-9][0-9.,]*)-$"
_TEXT_GUARD = r"""^(?:'|=")|"$"""  # what keeps a spreadsheet from reformatting a cell


class Numerals(NamedTuple):
    values: Floats  # NaN where there is no number
    units: pl.Series | None = None  # what follows each number, if anything follows any
    ambiguous: Flags | None = None  # "1,234" where nothing tells 1234 from 1.234


def parse_numerals(cells: pl.Series, marks: frozenset[str], grouped: bool = True) -> Numerals:
    """Read a column. `marks` are the decimal marks that its table is known to use.

    Without `grouped`, as for degrees, a lone mark is always a decimal mark.
    """
    plain = cells.cast(pl.Float64, strict=False)
    if cells.dtype != pl.String or (plain.null_count() == cells.null_count() and "," not in marks):
        return Numerals(_array(plain))
    digits, units = split_units(cells)
    by_point, by_comma = _written_with(digits, "."), _written_with(digits, ",")
    either = by_point & by_comma & matching(digits, "[.,]")
    marks = _marks_shown(by_point, by_comma) or marks
    has_comma = matching(digits, ",")
    if not grouped:
        by_point, either = by_point & ~(either & has_comma), np.zeros_like(either)
    elif marks == {","}:
        by_point, either = by_point & ~either, np.zeros_like(either)
    elif marks == {"."}:
        either = np.zeros_like(either)
    elif not marks:
        either &= has_comma
    values = np.full(len(cells), np.nan)
    if (by_comma & ~by_point).any():
        swapped = digits.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True)
        values = np.where(by_comma, _array(swapped.cast(pl.Float64, strict=False)), values)
    ungrouped = digits.str.replace_all(",", "", literal=True).cast(pl.Float64, strict=False)
    values = np.where(by_point, _array(ungrouped), values)
    return Numerals(np.where(either, np.nan, values), units, either)


def split_units(cells: pl.Series) -> tuple[pl.Series, pl.Series | None]:
    """Return each cell's digits, with their sign and marks, and what follows them."""
    odd = cells.str.contains(r"[^0-9.,+-]|.-").fill_null(False)
    if not odd.any():
        return cells, None
    rows = odd.arg_true()
    parts = (
        cells.gather(rows)
        .str.replace_all(r"[\p{Sk}\p{No}]", "?")  # a raised 2 must not pass for a digit
        .str.normalize("NFKC")
        .str.replace(r"^[\u2212\u2010-\u2013]", "-")
        .str.replace_all(_TEXT_GUARD, "")
        .str.replace(_MINUS_OF_ACCOUNTS, "-${1}${2}")
        .str.extract_groups(_WITH_UNIT)
        .struct
    )
    digits = cells.clone().scatter(rows, parts["digits"].str.replace_all("[ '\u2019]", ""))
    return digits, cells.clear(len(cells)).scatter(rows, parts["unit"].replace("", None))


def decimal_marks(cells: pl.Series) -> frozenset[str]:
    """Return the decimal marks that these cells show beyond doubt."""
    digits, _ = split_units(cells)
    return _marks_shown(_written_with(digits, "."), _written_with(digits, ","))


def _marks_shown(by_point: Flags, by_comma: Flags) -> frozenset[str]:
    shown = {".": by_point & ~by_comma, ",": by_comma & ~by_point}
    return frozenset(mark for mark, cells in shown.items() if cells.any())


def _written_with(digits: pl.Series, mark: str) -> Flags:
    """Tell which cells are numbers if this is the decimal mark and the other one groups digits."""
    other = "," if mark == "." else "."
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}][0-9]{{2,3}})*[{other}][0-9]{{3}}"
    return matching(
        digits, rf"^[+-]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[0-9]*[{mark}]?[0-9]+{_EXPONENT})$"
    )


def _array(numbers: pl.Series) -> Floats:
    return numbers.fill_null(np.nan).to_numpy(writable=True)
