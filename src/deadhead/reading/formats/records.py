"""Tables in JSON."""

import json
import re
from typing import Any

import polars as pl

from deadhead.errors import InputError
from deadhead.reading import caps
from deadhead.reading.formats.frames import read_object
from deadhead.reading.table import Table
from deadhead.reading.wording import listed

_LARGE_BYTES = 1 << 20
_SCALAR = r'(?:"(?:[^"\\}\n]|\\[^}\n])*"|[0-9eE.+-]+|true|false|null)'


def read_json(data: bytes, name: str, role: str) -> Table:
    """Read a list of records, one record a line, or an object that holds records or columns."""
    if (objects := data.count(b"{")) > caps.MOST_ROWS[role]:
        caps.check_rows(name, role, objects - data.count(b":{") - data.count(b": {") - 1)
    if (frame := _flat_records(data, objects)) is not None:
        return read_object(frame, name, role)
    text = data.decode()
    if text.lstrip().startswith("{") and re.search(r"}[ \t]*\n\s*{", text):
        text = "[" + re.sub(r"}(?=[ \t]*\n\s*{)", "},", text) + "]"
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name} is not valid JSON: {error.msg} at line {error.lineno}, column {error.colno}."
        ) from None
    except (ValueError, RecursionError):
        raise InputError(f"{name} is not JSON that holds a table. Use a list of records.") from None
    if isinstance(content, dict):
        content = _table_within(content, name, role)
    return read_object(content, name, role)


def _flat_records(data: bytes, count: int) -> pl.DataFrame | None:
    """Give a large file of plain records to Polars, whose line reader is several times quicker.

    That reader drops what its schema doesn't foresee, so the file's shape is checked first.
    """
    if len(data) < _LARGE_BYTES:
        return None
    try:
        first = json.loads(data[data.index(b"{") : data.index(b"}") + 1])
        keys = "|".join(pl.escape_regex(key) for key in first)
        record = rf'\{{(?:\s*"(?:{keys})"\s*:\s*{_SCALAR}\s*,?)*\}}'
        records = rf"(?:\s*{record}\s*,?)*"
        text = pl.Series([data]).cast(pl.String)
        if not text.str.contains(rf"\A\s*(?:\[{records}\]|{records})\s*\z").item():
            return None
        if not data.startswith(b"{"):
            data = data.strip(b"[] \t\n").replace(b"\n", b"").replace(b"},", b"}\n")
        frame = pl.read_ndjson(data, schema=dict.fromkeys(first, pl.String))
        return frame if len(frame) == count else None
    except (ValueError, RecursionError, pl.exceptions.PolarsError, pl.exceptions.PanicException):
        return None


def _table_within(content: dict[str, Any], name: str, role: str) -> Any:
    tables = [
        key
        for key, value in content.items()
        if isinstance(value, list) and value and isinstance(value[0], dict)
    ]
    if isinstance(content.get(role), list | dict):
        return content[role]
    if len(tables) > 1:
        raise InputError(f'{name} holds {listed(tables)}. Name the one to be read "{role}".')
    if tables:
        return content[tables[0]]
    are_columns = all(isinstance(value, list | dict) for value in content.values())
    return content if are_columns else [content]
