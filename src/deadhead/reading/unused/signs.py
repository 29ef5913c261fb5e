"""What speaks for an unused column being a limit: its cells, its unit, or a word in its header."""

import re
from typing import NamedTuple

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Floats
from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.catalogue import AXES
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.fields import all_words
from deadhead.reading.headers.parts import words_of
from deadhead.reading.looks import Look, is_mass, look_of, sample_of
from deadhead.reading.rows import Rows
from deadhead.reading.units import size_of

_NEAR_DEGREES = 2.0
_LONGEST_DAY = 1500  # in km or miles; more is the reading of an odometer
_TIME_WORDS = vocabulary.LATEST_WORDS | {"window", "slot", "deadline", "due", "ready", "cutoff"}
_PER_UNIT = re.compile(r"(?i)(?:cost|rate|price|pay|wage)s?[\W_]*(?:per|/)")  # money, not a time
_SERIAL_DIGITS = re.compile(r"\+?\d[\d ]{6,}|0\d+")
_WITH_UNIT = re.compile(r"\d+(?:[.,]\d+)? ?([^\W\d_]{1,10}[23]?)")
_NO_UNITS = vocabulary.CLASSES["<currency>"] | {"kr", "zł", "円", "元", "st", "nd", "rd", "th"}


class Suspect(NamedTuple):
    column: Column
    look: Look
    words: frozenset[str]

    @property
    def states_rule(self) -> bool:
        return not self.words.isdisjoint(vocabulary.RULE_WORDS)


def suspects_in(rows: Rows, middle: Floats | None) -> list[Suspect]:
    """Return the unused columns that hold something, with each date joined to the times after it.

    `middle` is a latitude and longitude among the tables' own, if they have any.
    """
    suspects: list[Suspect] = []
    for column in rows.unused(ignored=False):
        words = all_words(column.parts)
        if re.search(r"(?i)^min[\W_]", column.header):  # not minutes, when it comes first
            words |= {"minimum"}
        suspect = Suspect(column, _judged(column, rows.cells_of(column), words, middle), words)
        if suspects and _are_one_moment(suspects[-1], suspect):
            day = suspects.pop()
            look = Look.MOMENT if suspect.look is Look.CLOCK else suspect.look
            suspect = Suspect(column._replace(day=day.column), look, words | day.words)
        if suspect.look is not Look.EMPTY:
            suspects.append(suspect)
    return suspects


def is_allowance(suspect: Suspect, vehicles: Rows) -> bool:
    """A vehicle has no trip to describe: its figures are its past, or what it may still do."""
    words = set(words_of(suspect.column.header))
    if suspect.look is not Look.NUMBER or words & (vocabulary.MONEY_WORDS | {"odometer"}):
        return False
    if words & vocabulary.ALLOWANCE_WORDS:
        return True
    is_distance = words & {"distance", "mileage"} or size_of(suspect.column.parts.unit, "length")
    numbers = _numbers(sample_of(vehicles.cells_of(suspect.column)))
    return bool(is_distance and len(numbers) and numbers.max() < _LONGEST_DAY)


def _are_one_moment(day: Suspect, clock: Suspect) -> bool:
    is_next = day.column.position + 1 == clock.column.position
    return is_next and day.look is Look.DATE and clock.look in (Look.CLOCK, Look.WINDOW)


def _judged(column: Column, cells: pl.Series, words: frozenset[str], middle: Floats | None) -> Look:
    """Let the header sharpen what the cells look like, or clear them."""
    look, unit = look_of(cells), column.parts.unit
    if look is Look.EMPTY or words & vocabulary.REMARK_WORDS:
        return Look.EMPTY
    if words & vocabulary.PHONE_WORDS and _may_be_phones(column, look, words):
        return Look.EMPTY
    if look is Look.TEXT and "id" not in words and _are_amounts(sample_of(cells)):
        return Look.NUMBER
    if look not in (Look.NUMBER, Look.BARE_CLOCK):
        return look
    if any(map(is_mass, words | {unit})):
        return Look.MASS
    if unit != "m" and size_of(unit, "time") and not _PER_UNIT.search(column.header):
        return Look.DURATION
    if not words.isdisjoint(AXES):
        return Look.PAIR
    sample = sample_of(cells)
    if middle is not None and _are_degrees(sample, middle):
        return Look.PAIR
    is_label = "id" in words and "max" not in words
    return Look.TEXT if is_label or (look is Look.NUMBER and _are_serials(sample, column)) else look


def _may_be_phones(column: Column, look: Look, words: frozenset[str]) -> bool:
    if look in (Look.CLOCK, Look.MOMENT, Look.MASS) or is_mass(column.parts.unit):
        return False
    # An extension such as 0915 or 12-14 can pass for a time, so there the header decides.
    return words.isdisjoint(_TIME_WORDS | vocabulary.RULE_WORDS)


def _are_amounts(sample: list[str]) -> bool:
    """Numbers that share a word measure something, be it known or not: "1200 l", "4 pallets"."""
    matches = [match for text in sample if (match := _WITH_UNIT.fullmatch(text))]
    units = {match[1].removesuffix("s") for match in matches}
    if 2 * len(matches) <= len(sample) or len(units) != 1 or units & _NO_UNITS:
        return False
    # A lone "12b" is a house or a gate.
    return len({match[0] for match in matches}) > 1 or " " in matches[0][0]


def _numbers(sample: list[str]) -> Floats:
    numbers = pl.Series(sample).str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return numbers.drop_nulls().drop_nans().to_numpy()


def _are_degrees(sample: list[str], middle: Floats) -> bool:
    are_fine = 2 * sum(bool(re.search(r"[.,]\d{3}", text)) for text in sample) >= len(sample)
    numbers = _numbers(sample)
    return bool(are_fine and len(numbers) and min(abs(np.median(numbers) - middle)) < _NEAR_DEGREES)


def _are_serials(sample: list[str], column: Column) -> bool:
    """Phone numbers, postcodes and running numbers measure nothing."""
    if 2 * sum(bool(_SERIAL_DIGITS.fullmatch(text)) for text in sample) >= len(sample):
        return True
    steps = np.diff(_numbers(sample))
    is_long_run = len(steps) > 5 and steps[0] >= 1 and (steps == steps[0]).all()
    is_like_a_label = len(sample[0]) > 2 or column.position == 0
    return bool(is_long_run or (len(steps) and (steps == 1).all() and is_like_a_label))
