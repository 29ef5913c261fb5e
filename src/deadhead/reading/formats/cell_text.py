"""The text that a CSV file would hold for a workbook's cell, where a number alone doesn't tell."""

import re
from datetime import date, timedelta
from typing import Literal

Shown = Literal["date", "moment", "percent", "other"]

_LITERALS = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|_.|\*.')
# The formats that a workbook may use without defining them.
_BUILT_IN: dict[int, Shown] = {
    **dict.fromkeys((9, 10), "percent"),
    **dict.fromkeys((14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "date"),
    **dict.fromkeys((18, 19, 20, 21, 22, 32, 33, 45, 46, 47), "moment"),
}


def shown_as(number: int, code: str | None) -> Shown:
    """Tell what a number format shows. A "moment" has a time of day, with or without a date."""
    if not code:
        return _BUILT_IN.get(number, "other")
    letters = _LITERALS.sub("", code.lower().replace("general", ""))
    if re.search("[hs]", letters):
        return "moment"
    return "date" if re.search("[dy]", letters) else "percent" if "%" in letters else "other"


def day_text(days: int, from_1904: bool) -> str:
    if days == 0:
        return "1900-01-00"  # what a formula makes of an empty cell
    try:
        return str((date(1904, 1, 1) if from_1904 else date(1899, 12, 30)) + timedelta(days))
    except OverflowError:
        return str(days)


def moment_text(days: float, from_1904: bool) -> str:
    """The calendar's first month is no date: it is a time of day, or a duration."""
    seconds = round(86_400 * abs(days))
    if days < 32:
        return "-" * (days < 0) + clock_text(seconds)
    return f"{day_text(seconds // 86_400, from_1904)} {clock_text(seconds % 86_400)}"


def clock_text(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def percent_text(share: float) -> str:
    return f"{100 * share:.12g}%"
