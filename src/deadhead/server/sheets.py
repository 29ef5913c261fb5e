"""What the page shows of the tables before there is a plan: their first rows, as they are read."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from deadhead.errors import InputError
from deadhead.reading.headers.catalogue import FIELDS, MOMENTS
from deadhead.reading.headers.column import columns_called, columns_of, positions_of
from deadhead.reading.headers.columns import Candidates
from deadhead.reading.headers.fields import rate_headers
from deadhead.reading.headers.wishes import Wishes, sort_wishes, wished_headers
from deadhead.reading.looks import Look, look_of
from deadhead.reading.sources import open_table
from deadhead.reading.table import Table
from deadhead.reading.wording import printable
from deadhead.server.labels import label_of
from deadhead.server.order import FILES, Order
from deadhead.server.plain import remark
from deadhead.server.unpacking import read_order

_ROWS_SHOWN, _COLUMNS_SHOWN = 5, 200


def preview(order: Order) -> dict[str, Any]:
    """Read the tables as a plan would. Even if that fails, return what can be shown of them."""
    given, wished = order.given, wished_headers(order.given.get("columns"))
    tables = {
        role: open_table(given[role], role, partial(rate_headers, role=role, wished=wished))
        for role in FIELDS
        if role in given
    }
    wishes = sort_wishes(given.get("columns", {}), given.get("ignore", ()), tables)
    try:
        instance, _ = read_order(order)
        read, error, warnings = instance.columns, None, instance.warnings
    except InputError as refusal:
        read, error, warnings = {}, remark(str(refusal)), []
    return {
        "tables": [_shown(tables[role], role, wishes[role], read.get(role)) for role in tables],
        "error": error,
        "warnings": list(map(remark, warnings)),
        "options": {
            key: value if isinstance(value, bool | int | float) else str(value)
            for key, value in given.items()
            if key not in (*FILES, "columns", "ignore")
        },
    }


def _shown(
    table: Table, role: str, wishes: Wishes, read: Mapping[str, str] | None
) -> dict[str, Any]:
    meanings = _guesses(table, role, wishes) if read is None else {}
    for field, title in {**wishes.headers, **(read or {})}.items():
        found = columns_called(title, table)[:1] if title else []
        meanings |= dict.fromkeys(positions_of(found), field)
    columns = columns_of(table)[:_COLUMNS_SHOWN]
    cells = {column: table.preview[str(column.position)] for column in columns}
    return {
        "role": role,
        "name": table.name,
        "rows": table.count_rows(),
        "fields": [
            {"name": name, "label": label_of(f"{role}.{name}"), "is_moment": name in MOMENTS[role]}
            for name in FIELDS[role]
        ],
        "wishes": dict(wishes.headers),
        "columns": [
            {
                "header": column.header,
                "spelling": column.spelt(table),
                "field": meanings.get(column.position),
                "is_ignored": column.position in wishes.ignored,
                "is_date": look_of(cells[column]) is Look.DATE,
                "cells": [printable(cell or "") for cell in cells[column].head(_ROWS_SHOWN)],
            }
            for column in columns
        ],
    }


def _guesses(table: Table, role: str, wishes: Wishes) -> dict[int, str]:
    try:
        candidates = Candidates(table, role, wishes).by_field
    except InputError:
        return {}
    return {at: field for field, columns in candidates.items() for at in positions_of(columns)}
