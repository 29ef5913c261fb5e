"""Say in the page's terms what a message says in flags, and offer its advice as choices."""

import re
import shlex
from typing import Any

from deadhead.keywords import COLUMN_FLAGS, IGNORE_FLAGS
from deadhead.server.labels import AIMS, label_of

_UNKNOWN = "HEADER"  # what advice writes for a column that it can't guess
_ADVICE = re.compile(
    rf"(?P<verb>add |with |as in )?(?P<columns>{COLUMN_FLAGS})|(?P<ignore>{IGNORE_FLAGS})"
    r'|"[^"\n]*"'  # the user's own text stays as it is
)
_NO_LIMIT = "Not a limit"
_SKIP = '"Leave out bad rows"'
# The first that fits is used.
_PHRASES = {
    r"add --skip-bad-rows": f"tick {_SKIP}",
    r"--skip-bad-rows": _SKIP,
    **{rf"--objective {name}\b": f'the aim "{label}"' for name, label in AIMS.items()},
    r"Add --avoid FILE": "Add a file of zones",
    r"with --avoid": "as zones",
    r"no --avoid": "no zones",
    r"--avoid": "a file of zones",
    r"--distances(?: FILE)?": "a table of distances",
    r"--chargers(?: FILE)?": "a table of chargers",
    r"(?:with )?--column(?:,(?= as in))?": "in the list above the column",
    r"--start-from(?: PLAN)?": "the earlier plan",
    r"--now(?: TIME)?": '"Time now"',
    r"--time-limit": '"Time to plan"',
    r"--clearance": '"Distance from zones"',
    r"--profile": '"Travel by"',
    r"--roads": "roads",
    r"the file that `-o plan.json` writes": 'the download "Plan file"',
    r"--[a-z][a-z-]+": "",  # a flag that has no control goes by its name as a setting
}
_PHRASE = re.compile("|".join(f"({pattern})" for pattern in _PHRASES) + r'|"[^"\n]*"')


def in_plain_words(message: str) -> str:
    return _PHRASE.sub(_phrase, _ADVICE.sub(_advice, message))


def remark(message: str) -> dict[str, Any]:
    """Return a message for the page, with a choice for each piece of advice that it can follow."""
    choices: list[dict[str, Any]] = []
    for match in _ADVICE.finditer(message):
        if match["ignore"]:
            choices.append({"label": _NO_LIMIT, "ignore": _arguments(match["ignore"])})
        elif match["columns"] and _UNKNOWN not in (columns := _columns(match)).values():
            choices.append({"label": _choice(columns), "columns": columns})
    # Heeding a limit comes before dismissing it.
    return {
        "text": in_plain_words(message),
        "choices": sorted(choices, key=lambda c: "ignore" in c),
    }


def _arguments(flags: str) -> list[str]:
    try:
        return shlex.split(flags)[1::2]
    except ValueError:  # a cell that merely looks like advice
        return []


def _columns(match: re.Match[str]) -> dict[str, str]:
    pairs = (pair.partition("=") for pair in _arguments(match["columns"]))
    return {field: header for field, _, header in pairs}


def _choice(columns: dict[str, str]) -> str:
    return ", ".join(
        f"{label_of(field)}: {header.replace('+', ' + ') or 'no column'}"
        for field, header in columns.items()
    )


def _advice(match: re.Match[str]) -> str:
    if match["ignore"]:
        return f'choosing "{_NO_LIMIT}"'
    if not match["columns"]:
        return match[0]
    verb = {"with ": "by choosing", "as in ": "as in choosing"}.get(match["verb"], "choose")
    return f"{verb} " + ", and ".join(
        f'"{label_of(field)}" for ' + ("its column" if header == _UNKNOWN else f'"{header}"')
        if header
        else f'no column for "{label_of(field)}"'
        for field, header in _columns(match).items()
    )


def _phrase(match: re.Match[str]) -> str:
    if match.lastindex is None:
        return match[0]
    return list(_PHRASES.values())[match.lastindex - 1] or f"the setting {match[0][2:]}"
