"""Keep users' text from acting on whatever shows it."""

import re
from collections.abc import Sequence

# Control codes (but not the line feed), direction overrides, and what UTF-8 or XML can't hold.
_UNPRINTABLE = re.compile(
    r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def quoted(headers: list[str]) -> str:
    return ", ".join(f'"{header}"' for header in headers)


def first_few(names: Sequence[str], most: int) -> str:
    return ", ".join(names[:most]) + ", ..." * (len(names) > most)
