"""Guess what a file that was dropped on the page is."""

import re
from contextlib import suppress
from functools import partial
from pathlib import PurePosixPath

from deadhead.errors import InputError
from deadhead.reading.headers.fields import rate_headers
from deadhead.reading.sources import open_table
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
    """One workbook may hold both the requests and the fleet, and a strange sheet has no role."""
    if role := _BY_EXTENSION.get(PurePosixPath(file.name.lower()).suffix):
        return [role]
    is_object = file.content.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{")
    if is_object and (key := _KEY.search(file.content)):
        return [_BY_KEY[key[1]]]
    # Any table of places would pass for chargers.
    headers = {role: _headers(file, role) for role in _NAMES if role != "chargers"}
    ratings = {role: rate_headers(row, role) for role, row in headers.items()}
    has_two_sheets = headers["requests"] != headers["fleet"]
    if has_two_sheets and min(ratings["requests"], ratings["fleet"]) >= _TELLING:
        return ["requests", "fleet"]
    named = [role for role, words in _NAMES.items() if re.search(words, file.name.lower())]
    likely = [role for role in _NAMES if role in named or ratings.get(role, 0) >= _TELLING]
    return sorted(likely, key=lambda role: -ratings.get(role, _NAMED) - _NAMED * (role in named))[
        :1
    ]


def _headers(file: Upload, role: str) -> list[str]:
    with suppress(InputError):  # the preview will say what is wrong with it
        return list(open_table(file, role, partial(rate_headers, role=role)).headers)
    return []
