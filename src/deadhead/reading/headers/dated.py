"""Join a column of dates to its column of clock times: "Due date" and "Due time"."""

import re
from itertools import permutations

import polars as pl

from deadhead.reading.headers.column import Column
from deadhead.reading.looks import SPREADSHEET_DAYS, Look, look_of
from deadhead.reading.table import Table

_DAY_WORDS = "date|day|datum|fecha|data|jour"
_CLOCK_WORDS = "time|hour|uhrzeit|zeit|hora|heure|tijd"
_NOT_THE_STEM = re.compile(rf"[(\[].*|{_DAY_WORDS}|{_CLOCK_WORDS}|[\W_]")
_CLOCKS = (Look.CLOCK, Look.BARE_CLOCK, Look.WINDOW, Look.EMPTY)


def with_dates_joined(columns: list[Column], table: Table) -> list[Column]:
    """Return the columns, with each such pair as one."""
    by_stem: dict[str, list[Column]] = {}
    for column in columns:
        by_stem.setdefault(_NOT_THE_STEM.sub("", column.header[:120].lower()), []).append(column)
    days = {}
    for pair in by_stem.values():
        for day, clock in permutations(pair) if len(pair) == 2 else ():
            if _holds_days(day, table) and _look(clock, table) in _CLOCKS:
                days[clock] = day
                break
    joined = set(days.values())
    return [column._replace(day=days.get(column)) for column in columns if column not in joined]


def _look(column: Column, table: Table) -> Look:
    return look_of(table.preview[str(column.position)])


def _holds_days(column: Column, table: Table) -> bool:
    look = _look(column, table)
    if look is Look.DATE or not re.search(_DAY_WORDS, column.header.lower()):
        return look is Look.DATE
    numbers = table.preview[str(column.position)].cast(pl.Int64, strict=False).drop_nulls()
    return look is Look.EMPTY or bool(len(numbers) and numbers.is_between(*SPREADSHEET_DAYS).all())
