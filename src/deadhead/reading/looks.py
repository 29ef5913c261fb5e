"""Tell what a column holds from its cells alone, in any language."""

import re
import unicodedata
from enum import Enum

import numpy as np
import polars as pl

from deadhead.reading.table import PLACEHOLDER, UNCALCULATED
from deadhead.reading.units import size_of

_SAMPLE = 200
# Deadlines may well be "ASAP" in most rows.
_TELLING_SHARE = 0.25
_MOST_WORDS = 2  # with more, a cell is a note that mentions a time


class Look(Enum):
    EMPTY = "nothing"
    WINDOW = "ranges of times"
    MOMENT = "dates with times"
    DATE = "dates"
    CLOCK = "clock times"
    BARE_CLOCK = "clock times without colons"
    PAIR = "coordinates"
    MASS = "weights"
    DURATION = "durations"
    FORMULA = "formulas that were never calculated"
    NUMBER = "numbers"
    TEXT = "text"


TIMES = (Look.WINDOW, Look.MOMENT, Look.DATE, Look.CLOCK, Look.BARE_CLOCK)
YES = frozenset("yes y true x ja j oui si sí sì sim tak да 是 ○ ✓ ✔".split())  # noqa: SIM905
NO = frozenset("no n false nein nee nej non não nie нет 否 \u00d7 ✗".split())  # noqa: SIM905

_HALF_DAY = r" ?[ap]\.?m?\.?(?![^\W\d])"
_CLOCK = re.compile(
    r"(?<![\d.,:])[0-4]?\d(?:"
    rf"[:hu][0-5]\d(?::\d\d(?:\.\d+)?)?(?:{_HALF_DAY})?(?!\d)"
    r"|(?:\.[0-5]\d)? ?(?:[ap]\.?m\b\.?|uhr|uur)|[時时点點시](?: ?\d\d?[分분])?)"
    r"|\b(?:noon|midday|midnight)\b"
)
_ZONE = re.compile(r"(?:z|utc|[+-]\d\d:?\d\d)$")
_DATE = re.compile(
    r"(?<![\d./-])(?:\d{4}([-/.])\d\d?\1\d\d?|[0-3]?\d([-/.])[0-3]?\d\2(?:\d\d){1,2})(?![\d/-]|\.\d)"
    r"|(?:\d{4}[年년] ?)?\d\d?[月월] ?\d\d?[日일]"
    r"|\b[0-3]?\d(?:\.|st|nd|rd|th)?[ -](?:de )?[^\W\d]{3,10}\.?[ ,-]+(?:de )?20\d\d\b"
    r"|\b[0-3]?\d[ -](?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:-\d\d)?\b"
    r"|\b[^\W\d]{3,10}\.? [0-3]?\d(?:st|nd|rd|th)?,? 20\d\d\b|^20\d\d[01]\d[0-3]\d$"
)
_HOUR = r"(?:[012]?\d(?:[.:h]?[0-5]\d|h)?)"
_BARE_WINDOW = re.compile(
    rf"{_HOUR}(?:{_HALF_DAY})? ?(?:[-\u2013\u2014~\u301c]|(?:to|till|until|bis|tot|à|a) ) ?"
    rf"{_HOUR}(?:{_HALF_DAY}| ?uhr)?"
)
_PAIR = re.compile(r"(?:point ?)?[(\[]?-?\d{1,3}\.\d+ ?[,; /] ?-?\d{1,3}\.\d+[)\]]?")
_AMOUNT = re.compile(r"[+-]?\d(?:[\d.,]| \d{3})*(?:e[+-]?\d+)? ?(\D*)")
_BARE_CLOCK = re.compile(r"([01]?\d|2[0-4])\.?([0-5]\d)")
# Units that are not converted, but that give a column away.
_OTHER_MASSES = {"ton", "tons", "tonnen", "toneladas", "кг", "т", "公斤", "千克", "吨", "キロ"}
SPREADSHEET_DAYS = (40_000, 55_000)  # the years 2009 to 2050
_UNIX_SECONDS = (1.2e9, 2e9)  # no phone number of North America is among them
_YEAR_SECONDS = 3.2e7


def sample_of(cells: pl.Series) -> list[str]:
    """Return some filled cells from all over a column, as plain lower-case text."""
    filled = cells.drop_nulls()
    texts = filled.gather_every(len(filled) // _SAMPLE + 1).cast(pl.String).str.head(80)
    texts = texts.filter(~texts.str.contains(PLACEHOLDER))
    return [unicodedata.normalize("NFKC", text).lower() for text in texts]


def look_of(cells: pl.Series) -> Look:
    if not (sample := sample_of(cells)):
        return Look.EMPTY
    looks = list(map(_look_of_cell, sample))
    if sum(look in TIMES for look in looks) >= _TELLING_SHARE * len(looks):
        return max(TIMES, key=looks.count)
    for look in (Look.FORMULA, Look.PAIR, Look.MASS, Look.DURATION, Look.NUMBER):
        if looks.count(look) >= _TELLING_SHARE * len(looks):
            return _look_of_numbers(sample) if look is Look.NUMBER else look
    return Look.TEXT


def is_mass(unit: str) -> bool:
    return bool(size_of(unit, "mass")) or unit.lower() in _OTHER_MASSES


def are_bare_clock_times(texts: list[str]) -> bool:
    """Tell 830 and 1415 from minutes, which are seldom all clock times and not round."""
    matches = [match for text in texts if (match := _BARE_CLOCK.fullmatch(text))]
    if not texts or len(matches) < len(texts):
        return False
    times = {(int(match[1]), int(match[2])) for match in matches}
    if any(text[0] == "0" and len(text.replace(".", "")) == 4 for text in texts):
        return True
    are_round_minutes = all((100 * hour + minute) % 15 == 0 for hour, minute in times)
    are_round_times = all(minute % 5 == 0 for _, minute in times)
    is_telling = len(times) >= 12 or (are_round_times and not are_round_minutes)
    return is_telling and max(times)[0] >= 5 and "." not in "".join(texts)


def _look_of_cell(text: str) -> Look:
    if text == UNCALCULATED.lower():
        return Look.FORMULA
    if _PAIR.fullmatch(text):
        return Look.PAIR
    rest, dates = _DATE.subn(" ", text)
    rest, clocks = _CLOCK.subn(" ", _ZONE.sub("", rest) if dates else rest)
    if not dates and _BARE_WINDOW.fullmatch(text):
        return Look.WINDOW
    if (dates or clocks) and len(re.findall(r"[^\W\d]{2,}", rest)) <= _MOST_WORDS:
        if clocks > 1 or dates > 1:
            return Look.WINDOW
        return Look.MOMENT if dates and clocks else Look.DATE if dates else Look.CLOCK
    if not (amount := _AMOUNT.fullmatch(text)):
        return Look.TEXT
    if not (unit := amount[1]):
        return Look.NUMBER
    if is_mass(unit):
        return Look.MASS
    return Look.DURATION if unit != "m" and size_of(unit, "time") else Look.TEXT


def _look_of_numbers(sample: list[str]) -> Look:
    numbers = pl.Series(sample).cast(pl.Float64, strict=False).drop_nulls().to_numpy()
    for seconds in (numbers, numbers / 1000) if len(numbers) else ():
        is_in_era = _UNIX_SECONDS[0] < seconds.min() and seconds.max() < _UNIX_SECONDS[1]
        if is_in_era and (np.ptp(seconds) < _YEAR_SECONDS or not (seconds % 60).any()):
            return Look.MOMENT
    # Weights of 800 and 1200 are clock times too, but too round for a timetable.
    is_timetable = any(not text.endswith(("00", "50")) or text[0] == "0" for text in sample)
    return Look.BARE_CLOCK if is_timetable and are_bare_clock_times(sample) else Look.NUMBER
