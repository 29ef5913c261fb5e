"""Open a table, whatever it comes as. A file's format is told from its content, not its name."""

import dataclasses
import re
from typing import Any

from deadhead.errors import InputError
from deadhead.reading import caps
from deadhead.reading.formats.archives import OLD_EXCEL, PARQUET, is_zip, read_bytes
from deadhead.reading.formats.delimited import read_delimited
from deadhead.reading.formats.encoding import to_utf8
from deadhead.reading.formats.frames import read_object, read_parquet
from deadhead.reading.formats.heading import Rating
from deadhead.reading.formats.records import read_json
from deadhead.reading.table import Table
from deadhead.reading.wording import printable
from deadhead.upload import File, file_of, name_of

# JSON may come after comments, or inside the fence of a Markdown code block.
_JSON_START = re.compile(rb'((?:(?:```|//).*\n){0,20})\s*(\{\s*["}]|\[\s*([\[{\]]|\Z))')


def open_table(source: Any, role: str, rate: Rating = lambda _: 0) -> Table:
    """Open the table for a role: "requests", "fleet" or "distances"."""
    if file := file_of(source):
        table = _open_file(file, printable(name_of(source), 300), role, rate)
    else:
        table = read_object(source, f"the {role} table", role)
    if table.rows_at_most > caps.MOST_ROWS[role]:
        caps.check_rows(table.name, role, table.count_rows())
    return table


def _open_file(file: File, name: str, role: str, rate: Rating) -> Table:
    data = read_bytes(file, name, role)
    warnings: list[str] = []
    if data.startswith(PARQUET):
        return read_parquet(data, name, role)
    if is_zip(data) or data.startswith(OLD_EXCEL):
        from deadhead.reading.formats.excel import read_workbook

        return read_workbook(data, name, rate, warnings)
    data = to_utf8(data, name, warnings)
    if start := _JSON_START.match(data):
        # Blank lines stand in for what is cut, so that errors still name the right line.
        content = b"\n" * start[1].count(b"\n") + data[start.end(1) :].rstrip(b"` \n\x1a\0")
        return dataclasses.replace(read_json(content, name, role), warnings=warnings)
    table = read_delimited(data, name, role, rate, warnings)
    if not table.headers:
        problem = "starts with no table" if data.strip() else "is empty"
        raise InputError(f"{name} {problem}. It needs a row of headers.")
    return table
