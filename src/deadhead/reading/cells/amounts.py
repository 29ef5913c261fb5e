"""Cells that hold a count, money or a battery's charge."""

import re

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Floats
from deadhead.reading.cells.measures import filled_cells, read_measure, read_numerals, usable
from deadhead.reading.headers.vocabulary import CLASSES
from deadhead.reading.rows import Rows
from deadhead.reading.table import matching
from deadhead.reading.units import Scale, size_of
from deadhead.reading.wording import listed, quoted

_CURRENCY = rf"(?i) ?(?:\p{{Sc}}|{'|'.join(sorted(CLASSES['<currency>']))}) ?"
_PER = r"(?i)^(?:/|per) ?"
_LEVEL_WORDS = {"soc", "state", "level", "percent"}


def read_count(rows: Rows, field: str) -> Floats:
    counts = _plain_numbers(rows, field, filled_cells(rows, field))
    rows.reject_cells(counts % 1 > 0, field, "is not a whole number", "Round it.")
    return counts


def read_money(rows: Rows, field: str) -> Floats:
    return _plain_numbers(rows, field, _without_currency(rows, field))


def read_rate(rows: Rows, field: str, scale: Scale) -> Floats:
    """Return money for each of the problem's units of distance."""
    cells = _without_currency(rows, field)
    amounts, units, _ = read_numerals(rows, field, cells)
    parts = rows.columns[field].parts
    words = [parts.unit, *re.findall(r"\w+", parts.aside)]
    bare = next((word for word in words if size_of(word, "length")), "")
    if bare and not scale.factor(bare, "length"):
        raise rows.refusal(field, f"the unit is {quoted(bare)}, {scale.objection(bare, 'length')}.")
    lengths: Floats | float = scale.factor(bare, "length") or 1.0
    if units is not None:
        units = units.str.replace(_PER, "")
        sizes = {unit: scale.factor(unit, "length") for unit in units.drop_nulls().unique()}
        known = units.replace_strict(sizes | {None: lengths}, return_dtype=pl.Float64)
        lengths = known.fill_null(np.nan).to_numpy()
    return usable(rows, field, cells, amounts / lengths)


def read_charge(rows: Rows, field: str, ranges: Floats, scale: Scale) -> Floats:
    """Return the distance that is left. A share of no range gives 0, which is refused later."""
    cells = filled_cells(rows, field)
    amounts, units, _ = read_numerals(rows, field, cells)
    has_unit = np.zeros(len(rows), bool) if units is None else units.is_not_null().to_numpy()
    is_percent = has_unit if units is None else matching(units, r"(?i)^(?:%|pct|percent)$")
    bare_share = _bare_share(rows, field, amounts[~has_unit & ~np.isnan(amounts)], ranges)
    shares = np.where(is_percent, 0.01, np.where(has_unit, np.nan, bare_share)) * amounts
    is_share = ~np.isnan(shares)
    if is_share[cells.is_not_null().to_numpy()].all():
        return shares * np.nan_to_num(ranges)
    lengths = read_measure(rows, field, cells.set(pl.Series(is_share), None), "length", scale)
    return np.where(is_share, shares * np.nan_to_num(ranges), lengths)


def _bare_share(rows: Rows, field: str, bare: Floats, ranges: Floats) -> float:
    """Return the share of the range that 1 with no unit stands for, or NaN if it is a distance."""
    parts = rows.columns[field].parts
    if parts.unit or not len(bare):
        return size_of(parts.unit, "share") or np.nan
    # A spreadsheet keeps 20% as 0.2.
    are_fractions = bool((bare <= 1).all() and bare.any())
    if parts.words & _LEVEL_WORDS or parts.aside.lower() == "percent":
        reading = "shares of 1" if are_fractions else "percentages"
        rows.warn(field, f"there is no unit, so these were read as {reading}. Write 20% or 20 km.")
        return 1.0 if are_fractions else 0.01
    if are_fractions and (ranges > 10).any():
        rows.warn(field, f"{bare.max():g} was read as a distance. Write a share as in 20%.")
    return np.nan


def _plain_numbers(rows: Rows, field: str, cells: pl.Series) -> Floats:
    values, units, _ = read_numerals(rows, field, cells)
    if units is not None:
        values[units.is_not_null().to_numpy()] = np.nan
    return usable(rows, field, cells, values)


def _without_currency(rows: Rows, field: str) -> pl.Series:
    cells = filled_cells(rows, field)
    if cells.dtype != pl.String:
        return cells
    signs = cells.str.extract(f"({_CURRENCY})").str.strip_chars().str.to_uppercase().drop_nulls()
    if len(found := signs.unique(maintain_order=True).to_list()) > 1:
        raise rows.refusal(field, f"it has {listed(found)}. Write all in one currency.")
    return cells.str.replace(_CURRENCY, "") if found else cells
