"""Bits of HTML in which users' text stays text."""

import html

from deadhead.wording.summary import Row
from deadhead.wording.text import printable


def escape(text: str) -> str:
    return html.escape(printable(text))


def row_table(rows: list[Row]) -> str:
    label = '<th style="text-align:left;vertical-align:top;white-space:pre">{}</th>'
    value = '<td style="text-align:left">{}</td>'
    lines = (f"<tr>{label.format(escape(a))}{value.format(escape(b))}</tr>" for a, b in rows)
    return f"<table>{''.join(lines)}</table>"
