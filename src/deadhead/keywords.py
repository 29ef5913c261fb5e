"""Say in Python's terms what a message says in flags."""

import json
import re
import shlex
from dataclasses import fields
from typing import get_args

from deadhead.options import DESCRIBING, Method, Objective, Options, flag_name

_KEYWORDS = {
    flag_name(keyword): keyword
    for keyword in (*(each.name for each in fields(Options)), *DESCRIBING, "start_from", "settings")
}
_WORD = r"""(?:'[^']*'|"'"|[^\s'",])+"""  # as shlex.quote writes one
_CHOICES = "|".join((*get_args(Method), *get_args(Objective)))
COLUMN_FLAGS = rf"--column (?=\S*=|'){_WORD}(?: --column {_WORD})*"
IGNORE_FLAGS = rf"--ignore {_WORD}(?: --ignore {_WORD})*"
_FLAG = re.compile(
    rf"(?P<columns>{COLUMN_FLAGS})|(?P<ignore>{IGNORE_FLAGS})"
    rf"|(?P<flag>--[a-z-]+)(?: (?P<choice>{_CHOICES})\b| FILE\b)?"
    r'|"[^"\n]*"'  # the user's own text stays as it is
)


def in_keywords(message: str) -> str:
    return _FLAG.sub(_keyword, message)


def _keyword(match: re.Match[str]) -> str:
    if match["columns"]:
        pairs = (pair.partition("=") for pair in shlex.split(match[0])[1::2])
        return "columns=" + _literal({field: header for field, _, header in pairs})
    if match["ignore"]:
        return "ignore=" + _literal(shlex.split(match[0])[1::2])
    if (keyword := _KEYWORDS.get(match["flag"])) is None:
        return match[0]
    if keyword in DESCRIBING and DESCRIBING[keyword].kind is bool:
        return f"{keyword}=True"
    return f"{keyword}={_literal(match['choice'])}" if match["choice"] else keyword


def _literal(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
