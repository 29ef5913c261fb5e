"""Warn of the unused columns that look like limits: a limit that is passed over gets broken."""

from collections.abc import Mapping
from typing import NamedTuple

from deadhead.kernels.arrays import Floats
from deadhead.reading.ground import Ground
from deadhead.reading.headers.column import Column
from deadhead.reading.oddities import middle_of
from deadhead.reading.rows import Rows
from deadhead.reading.unused.advice import Adviser
from deadhead.reading.unused.extras import titles_of
from deadhead.reading.unused.inquiry import Doubt, Inquiry
from deadhead.reading.unused.signs import suspects_in
from deadhead.reading.wording import column_option, ignore_option, listed, quoted

_MOST_WARNINGS = 20  # for one table; the rest share one


class Account(NamedTuple):
    unused_columns: dict[str, list[str]]
    ignored_limits: list[str]
    warnings: list[str]


def account_for(read: Mapping[str, Rows], ground: Ground, coordinates: Floats) -> Account:
    tables = list(read.values())
    if ground.named and ground.named.rows is not None:
        tables.append(ground.named.rows)
    middle = middle_of(coordinates) if ground.on_earth else None
    adviser, warnings, limits = Adviser(ground), [], []
    suspects = {rows: suspects_in(rows, middle) for rows in tables}
    for rows in tables:
        doubts = list(Inquiry(rows, adviser, suspects).doubts())
        if rest := [column for doubt in doubts[_MOST_WARNINGS:] for column in doubt.columns]:
            doubts[_MOST_WARNINGS:] = [Doubt(rest, ", though there may be limits among them.")]
        for doubt in doubts:
            pieces = [piece for column in doubt.columns for piece in column.pieces]
            warnings.append(_warning(rows, pieces, doubt))
            limits += [piece.header or piece.label for piece in pieces if doubt.is_limit]
    unused = {rows.role: list(titles_of(rows).values()) for rows in tables}
    warnings += _idle_payload(ground, any("weight=" in warning for warning in warnings))
    return Account(unused, list(dict.fromkeys(limits)), warnings)


def _warning(rows: Rows, columns: list[Column], doubt: Doubt) -> str:
    headers = listed([quoted(column.header or column.label) for column in columns], 8)
    subject = f"column {headers} is" if len(columns) == 1 else f"columns {headers} are"
    answer = " ".join(ignore_option(rows.role, c.spelt(rows.table)) for c in columns[:8])
    return (
        f"{rows.table.name}: the {subject} not used{doubt.why} If no limit is meant, {answer} "
        f"stops this warning. {doubt.advice}"
    ).rstrip()


def _idle_payload(ground: Ground, is_explained: bool) -> list[str]:
    loads, vehicles = ground.loads, ground.vehicles
    has_payload = "payload" in vehicles and vehicles.filled("payload").any()
    if not has_payload or is_explained or "weight" in loads or "weight" in loads.wishes.disabled:
        return []
    remark = f"it has no effect, since {loads.table.name} has no weights. If that is right, "
    return [vehicles.about("payload", f"{remark}add {column_option('weight')}")]
