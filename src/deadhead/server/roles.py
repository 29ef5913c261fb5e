"""Guess what a file that was dropped on the page is."""

import re
from contextlib import suppress
from functools import partial
from pathlib import PurePosixPath

from deadhead.errors import InputError
from deadhead.reading.distances.square import Square
from deadhead.reading.headers.fields import rate_headers
from deadhead.reading.sources import open_table
from deadhead.reading.table import Table
from deadhead.upload import Upload

_BY_EXTENSION = {".toml": "settings", ".kml": "avoid", ".kmz": "avoid", ".geojson": "avoid"}
_BY_KEY = {b"routes": "start_from", b"features": "avoid", b"UASZoneList": "avoid"}
_KEY = re.compile(rb'"(%s)"\s*:\s*\[' % b"|".join(_BY_KEY))
_NAMES = {
    "requests": "request|order|load|job|trip|booking|deliver",
    "fleet": "fleet|vehicle|truck|driver|drone|courier",
    "distances": "distance|link|matrix",
    "chargers": "charg",
}
_TELLING = 20  # the rating of a header with the fields that only one role's table has
_NAMED = 10  # what a file's name adds: it decides only where the headers leave doubt


def roles_of(file: Upload) -> list[str]:
    """One workbook may hold all the tables, and a strange sheet has no role."""
    if role := _BY_EXTENSION.get(PurePosixPath(file.name.lower()).suffix):
        return [role]
    is_object = file.content.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{")
    if is_object and (key := _KEY.search(file.content)):
        return [_BY_KEY[key[1]]]
    tables = {role: table for role in _NAMES if (table := _opened(file, role))}
    # Any table of places would pass for chargers.
    ratings = {role: _rating(table, role) for role, table in tables.items() if role != "chargers"}
    telling = [role for role, rating in ratings.items() if rating >= _TELLING]
    if {"requests", "fleet"} <= set(telling) and tables["requests"].name != tables["fleet"].name:
        return _roles_of_sheets(tables, telling, file.name)
    named = [role for role, words in _NAMES.items() if re.search(words, file.name.lower())]
    likely = [role for role in _NAMES if role in named or role in telling]
    likely.sort(key=lambda role: -ratings.get(role, _NAMED) - _NAMED * (role in named))
    return likely[:1]


def _roles_of_sheets(tables: dict[str, Table], telling: list[str], file_name: str) -> list[str]:
    sheets: dict[str, str] = {}
    for role, table in tables.items():
        title = table.name.removeprefix(file_name).lower()
        if role in telling or re.search(_NAMES[role], title):
            sheets.setdefault(title, role)
    return list(sheets.values())


def _rating(table: Table, role: str) -> int:
    with suppress(InputError):
        if role == "distances" and Square.fits(table):
            return _TELLING
    return rate_headers(table.headers, role)


def _opened(file: Upload, role: str) -> Table | None:
    with suppress(InputError):  # the preview will say what is wrong with it
        return open_table(file, role, partial(rate_headers, role=role))
    return None
