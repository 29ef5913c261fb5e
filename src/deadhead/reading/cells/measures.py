"""Read a column of quantities into the problem's own units."""

import re

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Flags, Floats
from deadhead.reading import caps
from deadhead.reading.cells.numerals import Numerals, decimal_marks, parse_numerals, split_units
from deadhead.reading.headers.catalogue import DECLARED, PLACE_FIELDS
from deadhead.reading.rows import Rows
from deadhead.reading.table import PLACEHOLDER, as_text, matching
from deadhead.reading.units import Quantity, Scale, is_unit, size_of
from deadhead.reading.wording import column_option, counted, quoted

_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "x", "on", "\u2713", "\u2714"), True),
    **dict.fromkeys(("ja", "oui", "si", "sí", "sim", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "off"), False),
    **dict.fromkeys(("nein", "non", "nee", "não", "falsch", "faux", "falso"), False),
}
_TEXT_FIELDS = {"id", *PLACE_FIELDS, "oneway"} | {
    name for name, each in DECLARED.items() if each.cell in ("answer", "words", "vehicle")
}
_AMOUNT = r"(\d{1,9}(?:[.,]\d{1,9})?)"
_STOPWATCH = re.compile(rf"(?:(\d{{1,9}}) days?,? )?(\d{{1,9}}):([0-5]\d)(?::{_AMOUNT})?")
_SPELT_OUT = re.compile(
    rf"(?:pt)?(?:{_AMOUNT} ?h[a-z]* ?)?(?:{_AMOUNT} ?m(?:in[a-z]*)? ?)?(?:{_AMOUNT} ?s[a-z]*)?"
)


def filled_cells(rows: Rows, field: str, required: bool = False) -> pl.Series:
    """Return a column. A required one rejects empty cells; in others, "NULL" becomes empty."""
    cells = rows[field]
    if required:
        rows.reject_empty(cells.is_null().to_numpy(), field)
    elif cells.dtype == pl.String and (blank := cells.str.contains(PLACEHOLDER)).any():
        example = quoted(cells.filter(blank)[0])
        rows.warn(field, f"{example} was read as empty, in {counted(int(blank.sum()), 'row')}.")
        return cells.set(blank.fill_null(False), None)
    return cells


def read_measure(
    rows: Rows, field: str, cells: pl.Series, quantity: Quantity, scale: Scale
) -> Floats:
    """Return these cells of a field as numbers. An empty or bad cell gives NaN."""
    numerals = read_numerals(rows, field, cells, grouped=quantity != "angle")
    # Cells that all state their own unit leave the header's nothing to say.
    has_bare = numerals.units is None or (numerals.units.is_null() & cells.is_not_null()).any()
    factors: Floats | float = _header_factor(rows, field, quantity, scale) if has_bare else 1.0
    if numerals.units is not None:
        factors = _cell_factors(rows, field, numerals.units, quantity, scale, factors)
    with np.errstate(over="ignore"):
        return usable(rows, field, cells, numerals.values * factors)


def read_numerals(rows: Rows, field: str, cells: pl.Series, grouped: bool = True) -> Numerals:
    if rows.columns[field].on_trial and cells.dtype == pl.String:
        # Parsing a long column of words takes far longer than seeing that it is one.
        wordy = cells.is_not_null().to_numpy() & ~matching(cells, "[0-9]")
        rows.doubt(wordy, field, wordy, f"is not a number. {_number_cure(field)}")
    numerals = parse_numerals(cells, _table_marks(rows, field), grouped)
    if numerals.ambiguous is not None:
        rows.reject_cells(
            numerals.ambiguous,
            field,
            "could have a decimal mark or a thousands separator",
            "Write 1234 for a whole number, or 1.2340 for a fraction.",
        )
    return numerals


def usable(rows: Rows, field: str, cells: pl.Series, values: Floats) -> Floats:
    """Reject the filled cells that gave no number to compute with, and make NaN of them."""
    unusable = ~(np.abs(values) <= caps.LARGEST_NUMBER) & cells.is_not_null().to_numpy()
    if unusable.any():
        too_large = unusable & np.isfinite(values)
        cure = f"Numbers go up to {caps.LARGEST_NUMBER:g}."
        rows.reject_cells(too_large, field, "is too large", cure)
        rows.reject_cells(np.isinf(values), field, "is infinite", _number_cure(field))
        rows.reject_cells(unusable, field, "is not a number", _number_cure(field))
        values[unusable] = np.nan
    return values


def read_duration(rows: Rows, field: str, scale: Scale) -> Floats:
    """As `read_measure`, and also for "0:05:00", "1h 30m" and "PT5M"."""
    cells = filled_cells(rows, field)
    if (
        cells.dtype == pl.String
        and (compound := matching(cells, r"(?i):|^pt|[hm][a-z]* ?\d")).any()
    ):
        by_minute = "mm:ss" in rows.columns[field].header.lower().replace("h:mm", "")
        spelt = cells.filter(compound).unique().to_list()
        minutes = {text: _in_minutes(text, by_minute) for text in spelt}
        cells = cells.replace(minutes)
        if not by_minute and (long := rows[field].str.contains(r"^0?[1-9]\d?:\d\d$")).any():
            example = quoted(rows[field].filter(long)[0])
            rows.warn(
                field,
                f"{example} was read as hours and minutes. If not, add (mm:ss) to the header.",
            )
    return read_measure(rows, field, cells, "time", scale)


def read_answers(rows: Rows, field: str) -> Flags:
    """Read a column of yes and no. An empty cell is no."""
    words = as_text(filled_cells(rows, field)).str.to_lowercase()
    answers = words.replace_strict(_ANSWERS, default=None, return_dtype=pl.Boolean)
    unknown = (answers.is_null() & words.is_not_null()).to_numpy()
    rows.reject_cells(unknown, field, "is neither yes nor no", "Write yes or no.")
    return answers.fill_null(False).to_numpy()


def stated_unit(rows: Rows, field: str, quantity: Quantity) -> str:
    """Return the unit in a column's header or, failing that, in its first cells."""
    units = [rows.columns[field].parts.unit]
    if rows[field].dtype == pl.String:
        _, in_cells = split_units(rows[field].drop_nulls().head(200))
        units += [] if in_cells is None else in_cells.drop_nulls().to_list()
    return next((unit for unit in units if size_of(unit, quantity)), "")


def _number_cure(field: str) -> str:
    is_ceiling = field in DECLARED and DECLARED[field].default == np.inf
    return "Write a number" + (", or leave the cell empty for no limit." if is_ceiling else ".")


def _table_marks(rows: Rows, asking: str) -> frozenset[str]:
    """Return the decimal marks in the first rows. Semicolons between cells speak for the comma."""
    # A column on trial may hold anything, so it has no say in how the others are read.
    fields = [name for name, each in rows.columns.items() if name == asking or not each.on_trial]
    texts = [rows[field].head(200) for field in fields if field not in _TEXT_FIELDS]
    texts = [text for text in texts if text.dtype == pl.String]
    if not texts:
        return frozenset()
    cells = pl.concat(texts, rechunk=True)
    speaks_for_comma = rows.table.separator == ";" and cells.str.contains(",").any()
    return decimal_marks(cells) or frozenset("," if speaks_for_comma else "")


def _header_factor(rows: Rows, field: str, quantity: Quantity, scale: Scale) -> float:
    parts = rows.columns[field].parts
    # Brackets after a coordinate tell which one it is, or its projection.
    is_coordinate = field.rpartition("_")[2] in ("x", "y", "lat", "lon") or field in _TEXT_FIELDS
    unit = parts.unit or ("" if is_coordinate else parts.aside)
    if not unit:
        return 1.0
    if factor := scale.factor(unit, quantity):
        return factor
    is_needed = is_coordinate or field in ("speed", "distance")
    raise rows.refusal(
        field,
        f"the unit is {quoted(unit)}, {scale.objection(unit, quantity)}."
        + ("" if parts.unit else " If it is no unit, remove it from the header.")
        + ("" if is_needed else f" To leave the column out, add {column_option(field)}"),
    )


def _cell_factors(
    rows: Rows, field: str, units: pl.Series, quantity: Quantity, scale: Scale, bare: Floats | float
) -> Floats:
    """Return each cell's factor: `bare` with no unit, and NaN where the unit can't be used."""
    found = units.drop_nulls().unique(maintain_order=True)
    factors = {}
    for unit in filter(is_unit, found.filter(found.str.len_bytes() < 30)):
        factors[unit] = scale.factor(unit, quantity)
        if factors[unit] is None:
            complaint = f"is in {quoted(unit)}, {scale.objection(unit, quantity)}"
            rows.reject_cells(units.eq_missing(unit).to_numpy(), field, complaint, "")
    known = units.replace_strict(factors or {"": None}, default=None, return_dtype=pl.Float64)
    return np.where(units.is_null().to_numpy(), bare, known.fill_null(np.nan).to_numpy())


def _in_minutes(text: str, by_minute: bool) -> str:
    """Rewrite a duration of several parts in one unit. Return other text as it is."""
    if match := _STOPWATCH.fullmatch(text):
        sizes = (1440, 1, 1 / 60, 0) if by_minute and not match[4] else (1440, 60, 1, 1 / 60)
    elif (match := _SPELT_OUT.fullmatch(text.lower())) and any(match.groups()):
        sizes = (60, 1, 1 / 60, 0)
    else:
        return text
    amounts = (float((amount or "0").replace(",", ".")) for amount in match.groups())
    # In this notation no decimal mark can be mistaken, whichever the other cells use.
    return f"{round(1e9 * sum(map(float.__mul__, amounts, sizes)))}e-9 min"
