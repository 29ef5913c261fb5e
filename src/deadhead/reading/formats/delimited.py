"""CSV and its kin. Polars reads the cells; Python's more forgiving reader helps it start."""

import contextlib
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import polars as pl

from deadhead.errors import InputError
from deadhead.reading import caps
from deadhead.reading.formats.heading import SEARCHED_ROWS, Heading, Rating, find_heading
from deadhead.reading.table import BAND_CELLS, CELLS, ROW, SURPLUS, Table

_SEPARATORS = "\t;|,"  # on a tie the comma loses, since it may be a decimal mark
_SAMPLE_BYTES = 1 << 20


def read_delimited(data: bytes, name: str, role: str, rate: Rating, warnings: list[str]) -> Table:
    data = _without_footer(data)
    lines = data.count(b"\n")
    caps.check_lines(name, role, lines)
    separator, heading, top_lines = _find_dialect(data, rate)
    caps.check_columns(name, len(heading.headers))
    body = data.split(b"\n", top_lines)[-1] if lines >= top_lines else b""
    has_quotes = b'"' in body
    if has_quotes and not _quotes_are_regular(body, separator):
        body = _requote(body, separator, name, top_lines)
    cells = _scan(body, separator, len(heading.headers))
    row = pl.int_range(pl.len(), dtype=pl.Int64) + top_lines + 1
    if has_quotes:  # a quoted cell may take several lines
        breaks = pl.sum_horizontal(pl.all().str.count_matches("\n", literal=True)).cast(pl.Int64)
        row += breaks.cum_sum() - breaks
    return Table(
        name,
        heading.headers,
        cells.with_columns(row.alias(ROW)),
        lines,
        warnings,
        separator,
        lambda: _split_lines(body, separator, top_lines, len(heading.headers)),
    )


def _split_lines(body: bytes, separator: str, top_lines: int, width: int) -> Iterator[pl.DataFrame]:
    """Split rows into lists, which for thousands of columns is far quicker than reading columns."""
    has_quotes = b'"' in body
    lines = (line[:-1].decode() for line in io.BytesIO(body))
    rows = _numbered(_reader(body, separator)) if has_quotes else enumerate(lines, 1)
    while band := list(islice(rows, BAND_CELLS // width + 1)):
        numbers, contents = zip(*band, strict=True)
        if has_quotes:
            cells = pl.Series(contents, dtype=pl.List(pl.String))
        else:
            cells = pl.Series(contents, dtype=pl.String).str.split(separator)
        yield pl.DataFrame({ROW: pl.Series(numbers) + top_lines, CELLS: cells})


def _without_footer(data: bytes) -> bytes:
    """Cut what spreadsheets and chats leave at the end: bare separators, or a closing fence."""
    if not data.endswith(b"\n"):
        data += b"\n"
    if not re.search(rb"\n[,;\t| `\x1a\0]*\n\Z", data[-100_000:]):
        return data
    end = len(data.rstrip(b",;\t| \n`\x1a\0"))
    return data[: data.index(b"\n", end) + 1]


def _reader(data: bytes, separator: str, strict: bool = False) -> Any:
    lines = (line.decode(errors="replace") for line in io.BytesIO(data))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _numbered(reader: Any) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the line that it starts on, as far as the text can be read."""
    line = 1
    with contextlib.suppress(csv.Error):
        for row in reader:
            yield line, row
            line = reader.line_num + 1


def _find_dialect(data: bytes, rate: Rating) -> tuple[str, Heading, int]:
    """Return the separator, the heading that it gives, and the number of lines above the data."""
    sample = b"\n".join(data[:_SAMPLE_BYTES].split(b"\n", 4 * SEARCHED_ROWS)[: 4 * SEARCHED_ROWS])
    options = []
    for separator in [mark for mark in _SEPARATORS if mark.encode() in sample] or [","]:
        rows = list(islice(_numbered(_reader(sample + b"\n\n", separator)), SEARCHED_ROWS))
        heading = find_heading([row for _, row in rows], rate)
        line, cells = rows[heading.height - 1] if heading.height else (0, [])
        top_lines = line + sum(cell.count("\n") for cell in cells)
        split_rows = sum(len(row) > 1 for _, row in rows[max(heading.height - 1, 0) :])
        fit = (heading.rating if heading.rating > 1 else 0, split_rows)
        options.append((fit, (separator, heading, top_lines)))
    return max(options, key=lambda option: option[0])[1]


def _quotes_are_regular(body: bytes, separator: str) -> bool:
    """Tell whether quotes only ever enclose whole cells, which is all that Polars understands."""
    pattern = rf'\A(?:(?:"(?:[^"]|"")*"|[^"{separator}\n]*)[{separator}\n])*\z'
    return bool(pl.Series([body]).cast(pl.String).str.contains(pattern).item())


def _requote(body: bytes, separator: str, name: str, top_lines: int) -> bytes:
    """Rewrite text that has padding around its quotes, or an inch mark inside a cell."""
    unpadded = re.sub(rf'" +(?=[{separator}\n])'.encode(), b'"', body)
    reader = _reader(unpadded, separator, strict=True)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    done = 0
    try:
        for row in reader:
            writer.writerow(row)
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f'{name}, row {top_lines + done + 1}: a cell opens with a quotation mark (") but does '
            "not end with one. Close it or remove it."
        ) from None
    return text.getvalue().encode()


def _scan(body: bytes, separator: str, width: int) -> pl.LazyFrame:
    names = [*map(str, range(width)), SURPLUS]
    # Polars judges the width, and whether the bytes are compressed, from how they begin.
    return pl.scan_csv(
        separator.join(names).encode() + b"\n" + body,
        separator=separator,
        schema=dict.fromkeys(names, pl.String),
        truncate_ragged_lines=True,
    )
