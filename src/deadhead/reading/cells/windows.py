"""Take apart a window of time that stands in one cell, such as 09:40-09:45."""

import re
from typing import NamedTuple

import polars as pl

from deadhead.reading.cells.dates import plainly_spelt

_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
_TIME = r"\d{1,4}(?:[:.h]\d\d(?::\d\d)?|h)?"
_END = (
    rf"(?:({_DATE})[t ,]+)?({_TIME}) ?(?:([ap])\.?m?\.?|uhr)?(z|\+\d\d:\d\d|\+\d|-\d\d:\d\d(?=/))?"
)
_BETWEEN = r" ?(?:[-\u2013\u2014~\uff5e\u301c/]|\b(?:to|until|till|bis|tot|à|a)\b) ?"
_WINDOW = re.compile(rf"\[?{_END}(?:{_BETWEEN}|, ){_END}\]?")
_DAYS = re.compile(rf"({_DATE}){_BETWEEN}({_DATE})")
_ON_THE_CLOCK = re.compile(r"(\d\d?)(?:[:.h](\d\d(?::\d\d)?)?)?|(\d\d)(\d\d)")
_WITH_OFFSET = re.compile(
    rf"(?i){_DATE}([t ])(\d\d?):\d\d(:\d\d(?:\.\d+)?)? ?-(0\d|1[0-2])(?::?[03]0)?"
)
_SAMPLE = 200


class Mix(NamedTuple):
    """How many cells of a sample are windows, other cells with digits, and words such as ASAP."""

    windows: int = 0
    figures: int = 0
    words: int = 0


def mix_of(cells: pl.Series) -> Mix:
    if cells.dtype != pl.String:
        return Mix()
    sample = _sample(cells)
    windows = sum(_ends(text, True) is not None for text in sample)
    with_digits = int(sample.str.contains(r"\d").sum())
    return Mix(windows, with_digits - windows, len(sample) - with_digits)


def holds_windows(cells: pl.Series) -> bool:
    mix = mix_of(cells)
    return mix.windows > mix.figures + mix.words


def have_offsets(cells: pl.Series) -> bool:
    """Tell whether what passes for windows is times west of Greenwich: 2026-03-14T10:00-05:00."""
    matches = [_WITH_OFFSET.fullmatch(text) for text in _sample(cells) if _ends(text, True)]
    # A window has no T and no seconds at one end only, and doesn't run backwards.
    return all(matches) and any(
        match[1] != " " or match[3] or int(match[4]) < int(match[2]) for match in matches if match
    )


def split_windows(cells: pl.Series, has_clock: bool) -> tuple[pl.Series, pl.Series]:
    """Return when each window opens and closes, and nulls for a cell that is none.

    With `has_clock`, "9-11" is hours and "0930-1100" clock times. Otherwise they are numbers.
    """
    texts = cells.drop_nulls().unique()
    plain = zip(texts, plainly_spelt(texts), strict=True)
    ends = {text: _ends(spelt, has_clock) for text, spelt in plain}
    opens, closes = (
        cells.replace_strict(
            {text: pair[side] for text, pair in ends.items() if pair} or {"": None},
            default=None,
            return_dtype=pl.String,
        )
        for side in (0, 1)
    )
    return opens, closes


def _sample(cells: pl.Series) -> pl.Series:
    filled = cells.drop_nulls()
    return plainly_spelt(filled.gather_every(len(filled) // _SAMPLE + 1))


def _ends(text: str, has_clock: bool) -> tuple[str, str] | None:
    text = " ".join(text[:80].lower().split())
    if days := _DAYS.fullmatch(text):
        return days[1], days[2]
    if not (match := _WINDOW.fullmatch(text)):
        return None
    day, opens, half, zone, last_day, closes, last_half, last_zone = match.groups("")
    is_bare = opens.isdigit() and closes.isdigit() and not (day or half or last_half)
    is_clock = len(opens) == len(closes) == 4 or max(len(opens), len(closes)) <= 2
    first, last = _clock(opens), _clock(closes)
    if is_bare and not (has_clock and is_clock and first and last and last[0] <= 24):
        return opens, closes
    if not (first and last):
        return None
    if last_half and not half:  # in 9-11am both are mornings, but not in 11-1pm
        is_same = (first[0] % 12, first[1]) <= (last[0] % 12, last[1])
        half = last_half if is_same else "ap".replace(last_half, "")
    first, last = _on_24_hours(first, half), _on_24_hours(last, last_half)
    # Bare hours that run backwards, as in 9-5, may be a night or an afternoon.
    is_overnight = last < first and not (day or last_zone) and not (is_bare and len(closes) < 3)
    return (
        f"{day} {first[0]}:{first[1]}{zone}".strip(),
        f"{last_day or day} {last[0]}:{last[1]}{last_zone}{'+1' * is_overnight}".strip(),
    )


def _clock(text: str) -> tuple[int, str] | None:
    match = _ON_THE_CLOCK.fullmatch(text)
    return match and (int(match[1] or match[3]), match[2] or match[4] or "00")


def _on_24_hours(time: tuple[int, str], half: str) -> tuple[int, str]:
    return (time[0] % 12 + 12 * (half == "p"), time[1]) if half and time[0] <= 12 else time
