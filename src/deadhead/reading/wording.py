"""Pieces of messages that quote users' text."""

import shlex
from collections.abc import Sequence


def printable(text: object, longest: int = 60) -> str:
    """Return text that is short, on one line, and can't steer a terminal."""
    whole = str(text)
    short = whole if len(whole) <= longest else whole[: longest - 3] + "..."
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in short)


def quoted(text: object) -> str:
    return f'"{printable(text)}"'


def listed(items: Sequence[object], most: int = 5, last: str = "and") -> str:
    """Return "a, b and c", or the first few and how many more there are."""
    words = [printable(item, 70) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return f" {last} ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def numbered_rows(numbers: Sequence[int], most: int = 8) -> str:
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers, most)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def ignore_option(role: str, header: str) -> str:
    """A column's number would mean another column in each table, so it gets its table's name."""
    name = f"{role}.{header}" if header.startswith(("#", "-")) else header
    return "--ignore " + shlex.quote(printable(name, 200))


def column_option(field: str, header: str = "") -> str:
    """Return the option that reads a field from this header, ready to paste into a shell."""
    return "--column " + shlex.quote(f"{field}={printable(header, 200)}")
