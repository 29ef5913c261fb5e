"""Read the stops of a plan file straight into columns, if they are as deadhead writes them.

Parsing millions of stops into Python's objects takes several times the time and the memory. This
is only a short cut: it gives up at the least doubt, and `json` then reads the file or finds its
fault. So it raises no error of its own.
"""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import polars as pl
from polars.exceptions import PolarsError

from deadhead.ahead import map_ahead

# No JSON text holds a line break, so these are never part of an id.
_KEY, _OPENING, _BETWEEN, _CLOSING = b'"stops": ', b"[\n", b",\n", b"\n    ]"
_BATCH_BYTES = 1 << 20

_TEXT_KEYS = {"action", "request", "place", "name", "charger", "path", "arrive_at", "depart_at"}
_TEXT = r'"(?:[^"\\\x00-\x1f]|\\["\\bfnrt]|\\u00[01][0-9a-f])*"'
_NUMBER = r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+(?:e[-+]?[0-9]+)?|e[-+]?[0-9]+)"
_DOUBTS = (ValueError, TypeError, LookupError, AttributeError, RecursionError, PolarsError)

Span = tuple[int, int]


def split_stops(data: bytes) -> tuple[Any, pl.DataFrame] | None:
    """Return the parsed plan without its routes' stops, and those with their `route`'s number."""
    if not (spans := list(_stop_lists(data))):
        return None
    try:
        plan = json.loads(_without(data, spans))
        if [route.pop("stops") for route in plan["routes"]] != [begin for begin, _ in spans]:
            return None
        schema = _schema(json.loads(data[spans[0][0] : data.index(b"\n", spans[0][0])].strip(b",")))
        frames = list(map_ahead(partial(_parse, schema), _batches(data, spans)))
    except _DOUBTS:
        return None
    counts = [data.count(b"\n", *span) + 1 for span in spans]
    routes = np.repeat(np.arange(len(spans), dtype=np.uint32), counts)
    return plan, pl.concat(frames).with_columns(route=routes)


def _stop_lists(data: bytes) -> Iterator[Span]:
    """Yield where each list of stops has its first line's start and its last line's end."""
    end = 0
    while (key := data.find(_KEY + _OPENING, end)) >= 0:
        if (end := data.find(_CLOSING, begin := key + len(_KEY + _OPENING))) < 0:
            return
        yield begin, end


def _without(data: bytes, spans: list[Span]) -> bytes:
    """Put each list's position in its stead, to tell afterwards whether it was a route's."""
    parts, done = [], 0
    for begin, end in spans:
        parts += [data[done : begin - len(_OPENING)], b"%d " % begin]
        done = end + len(_CLOSING)
    return b"".join([*parts, data[done:]])


def _schema(first_stop: dict[str, Any]) -> pl.Schema:
    if "action" not in first_stop or not all(re.fullmatch("[a-z_]+", key) for key in first_stop):
        raise ValueError("these are not deadhead's keys")
    return pl.Schema({key: pl.String if key in _TEXT_KEYS else pl.Float64 for key in first_stop})


def _batches(data: bytes, spans: list[Span]) -> Iterator[bytes]:
    """Yield JSON lists of about one size, however many stops each route has."""
    parts, size, view = [], 0, memoryview(data)
    for begin, end in spans:
        while begin <= end:
            cut = data.find(_BETWEEN, begin + _BATCH_BYTES, end)
            parts.append(view[begin : end if cut < 0 else cut])
            begin, size = begin + len(parts[-1]) + len(_BETWEEN), size + len(parts[-1])
            if size >= _BATCH_BYTES:
                yield b"[%b]" % _BETWEEN.join(parts)
                parts, size = [], 0
    if parts:
        yield b"[%b]" % _BETWEEN.join(parts)


def _parse(schema: pl.Schema, batch: bytes) -> pl.DataFrame:
    """Polars would take a number for a text, or a text for a null, so a pattern vets each line."""
    values = {key: _TEXT if kind == pl.String else _NUMBER for key, kind in schema.items()}
    line = r" *\{" + ",".join(f'"{key}":(?:null|{each})' for key, each in values.items()) + r"\}"
    if not pl.Series([batch]).cast(pl.String).str.contains(rf"\A\[(?:{line},\n)*{line}\]\z").item():
        raise ValueError("these are not deadhead's lines")
    return pl.read_json(batch, schema=schema)
