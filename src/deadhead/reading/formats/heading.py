"""Find the header among the first rows of a sheet or a text file."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from deadhead.reading import caps
from deadhead.reading.table import PADDING
from deadhead.reading.units import is_unit

SEARCHED_ROWS = 50
_CURRENCIES = {*"$€£¥", "USD", "EUR", "GBP", "CHF"}

# Says how much a row looks like the header that is wanted: 0 for not at all.
Rating: TypeAlias = Callable[[Sequence[str]], int]


class Heading(NamedTuple):
    headers: list[str]
    height: int  # the number of rows above the data
    rating: int


def find_heading(top_rows: Sequence[Sequence[str | None]], rate: Rating) -> Heading:
    """Pass over titles, and take in a row of group names above or of units below."""
    widest = caps.MOST_COLUMNS + 1  # enough to be refused
    rows = [[(cell or "").strip(PADDING) for cell in row[:widest]] for row in top_rows]
    if not any(map(any, rows)):
        return Heading([], 0, 0)
    options = [Heading(row, index + 1, rate(row)) for index, row in enumerate(rows)]
    for index, row in enumerate(rows[1:], 1):
        if _repeats_a_name(row):
            grouped = _under_groups(rows[index - 1], row)
            options.append(Heading(grouped, index + 1, rate(grouped)))
    best = max(options, key=lambda option: option.rating)
    if best.rating < 2:
        # One known word may be chance. Go by shape: a title fills fewer cells than a header.
        filled = [sum(map(bool, row)) for row in rows]
        best = next(options[i] for i, count in enumerate(filled) if 2 * count > max(filled))
    below = rows[best.height] if best.height < len(rows) else []
    return _with_units(best, below) if best.rating >= 2 and _holds_units(below) else best


def _repeats_a_name(row: list[str]) -> bool:
    names = [cell for cell in row if cell[:1].isalpha()]
    return len(set(names)) < len(names)


def _under_groups(groups: list[str], row: list[str]) -> list[str]:
    """Put "Pickup" before the "Lat" and "Lon" below it. A merged cell fills only one column."""
    headers, group, uses = [], "", Counter(row)
    for above, cell in zip(groups + [""] * len(row), row, strict=False):
        group = above or group
        headers.append(f"{group} {cell}".strip() if uses[cell] > 1 and cell else cell or above)
    return headers


def _holds_units(row: list[str]) -> bool:
    cells = [cell.strip("()[]") for cell in row if cell]
    units = [cell for cell in cells if cell.strip("-")]
    # Places may well be called "m" and "s", but hardly next to an empty cell.
    has_gap = len(units) < len(row) or any(len(unit) > 1 for unit in units)
    return bool(cells) and has_gap and all(is_unit(unit) or unit in _CURRENCIES for unit in units)


def _with_units(heading: Heading, row: list[str]) -> Heading:
    units = [cell.strip("()[]-") for cell in row] + [""] * len(heading.headers)
    headers = [
        f"{header} ({unit})" if unit else header
        for header, unit in zip(heading.headers, units, strict=False)
    ]
    return Heading(headers, heading.height + 1, heading.rating)
