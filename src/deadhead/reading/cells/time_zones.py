"""Warn of headers that name different time zones, since only the zone in a cell is converted."""

import re
from collections.abc import Iterable

from deadhead.reading.rows import Rows
from deadhead.reading.wording import quoted

_ZONE = re.compile(
    r"(?<![a-z])(?:(?:utc|gmt|zulu)(?: ?[+-] ?\d[\d:]*)?|local|(?<=\()(?:z|lt|[ecmp]t)(?=\))"
    r"|[ecmp][sd]t|[cew]es?t|mes?z|[bijk]st|ae[sd]t)(?![a-z])"
)
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])")


def mind_header_zones(fields: Iterable[tuple[Rows, str]]) -> None:
    named: dict[str, tuple[Rows, str]] = {}
    for rows, field in fields:
        if zone := _zone_in(rows.columns[field].title):
            named.setdefault(zone, (rows, field))
    if len(named) < 2:
        return
    (first_rows, first), *others = named.values()
    for rows, field in others:
        rows.warn(
            field,
            f"its header names another time zone than {quoted(first_rows.columns[first].title)}, "
            "but both were read as one. Write all times in one zone and name it in these headers, "
            "or give each time its date and offset, as in 2026-03-14 08:30+01:00.",
        )


def _zone_in(header: str) -> str:
    """The last one counts, so that a remark added with --column overrules the header's own."""
    zones = _ZONE.findall(_WORD_BREAK.sub(" ", header).lower())
    zone = zones[-1].replace(" ", "") if zones else ""
    return "local" if zone == "lt" else re.sub(r"^(?:gmt|zulu|z)", "utc", zone)
