"""Join a column of dates to its column of clock times: "Due date" and "Due time"."""

import re

from deadhead.reading.headers.column import Column
from deadhead.reading.looks import Look, look_of
from deadhead.reading.table import Table

_DAY_WORDS = "date|day|datum|fecha|data|jour"
_CLOCK_WORDS = "time|hour|uhrzeit|zeit|hora|heure|tijd"
_NOT_THE_STEM = re.compile(rf"[(\[].*|{_DAY_WORDS}|{_CLOCK_WORDS}|[\W_]")


def with_dates_joined(columns: list[Column], table: Table) -> list[Column]:
    """Return the columns, with each such pair as one."""
    by_stem: dict[str, list[Column]] = {}
    for column in columns:
        by_stem.setdefault(_NOT_THE_STEM.sub("", column.header[:120].lower()), []).append(column)
    days = {}
    for pair in by_stem.values():
        if len(pair) == 2:
            looks = {look_of(table.preview[str(column.position)]): column for column in pair}
            if set(looks) == {Look.DATE, Look.CLOCK}:
                days[looks[Look.CLOCK]] = looks[Look.DATE]
    joined = set(days.values())
    return [column._replace(day=days.get(column)) for column in columns if column not in joined]
