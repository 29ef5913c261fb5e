"""Find an unused column's twin in the other table: one asks for a thing, and one provides it."""

import re
from functools import cached_property

from deadhead.reading.eligibility import DOUBTFUL_COMMA, words_in
from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.fields import end_of
from deadhead.reading.looks import NO, YES, Look, look_of
from deadhead.reading.rows import Rows
from deadhead.reading.units import is_unit
from deadhead.reading.unused.phrases import STATUS_WORDS
from deadhead.reading.unused.signs import Suspect

_MOST_COMPARED = 200  # of a table that may have thousands of columns
_WORD = re.compile(r"[A-Z]?[a-z]+(?![^\W\d_])|[A-Z]?[a-z]+(?=[A-Z])|[^\W\d_]+")
# Both tables may number or price their rows without one limiting the other.
_UNRELATED = vocabulary.MONEY_WORDS | vocabulary.LABEL_WORDS
_VAGUE = (
    vocabulary.LOAD_WORDS
    | vocabulary.VEHICLE_WORDS
    | vocabulary.FILLERS
    | {"count", "total", "max", "number", "num", "no", "qty"}
)
_PEOPLE = {"passenger", "pax", "people", "person", "party", "personen", "sitze", "sitzplätze"}
# Loads and vehicles are in the same towns anyway.
_PLACES = (vocabulary.PLACE_WORDS | vocabulary.HOME_WORDS | {"city", "town", "country"}) - {"zone"}


class Twins:
    """The unused columns of the other table."""

    def __init__(self, rows: Rows, suspects: list[Suspect]) -> None:
        self._rows, self._suspects = rows, suspects[:_MOST_COMPARED]

    def in_numbers(self, suspect: Suspect, rows: Rows) -> Column | None:
        """Return a column of numbers under a like header, as "Pallets" is to "Pallet count"."""
        things = _things_in(suspect)
        for twin, its_things in self._things:
            # On one side they may happen to run 1, 2, 3, and so have passed for labels.
            is_like = things & its_things and Look.NUMBER in (suspect.look, twin.look)
            if is_like and _has_numbers(suspect, rows) and _has_numbers(twin, self._rows):
                return twin.column
        return None

    def in_words(self, suspect: Suspect, rows: Rows) -> Column | None:
        """Return a column that sorts its rows into kinds, if this one names only those kinds.

        Under a like header, it is enough that it names some.
        """
        if not self._kinds or not (asked := _kinds_in(suspect, rows)):
            return None
        things = _things_in(suspect)
        for twin, kinds in self._kinds:
            is_like = asked & kinds and things & _things_in(twin)
            if len(asked | kinds) > 1 and (is_like or asked <= kinds):
                return twin.column
        return None

    @cached_property
    def _things(self) -> list[tuple[Suspect, set[str]]]:
        return [(suspect, _things_in(suspect)) for suspect in self._suspects]

    @cached_property
    def _kinds(self) -> list[tuple[Suspect, set[str]]]:
        found = ((suspect, _kinds_in(suspect, self._rows)) for suspect in self._suspects)
        return [(suspect, kinds) for suspect, kinds in found if kinds]


def _things_in(suspect: Suspect) -> set[str]:
    """The words are taken as written, since a load's length is not a trip's distance."""
    words = {word.lower() for word in _WORD.findall(suspect.column.header[:120])}
    if words & _UNRELATED:
        return set()
    nouns = {word for word in words if not is_unit(word)}
    things = {word.removesuffix("s") for word in nouns - _VAGUE or nouns or words}
    return things | {"seat"} if things & _PEOPLE else things


def _has_numbers(suspect: Suspect, rows: Rows) -> bool:
    return suspect.look is Look.NUMBER or look_of(rows.cells_of(suspect.column)) is Look.NUMBER


def _kinds_in(suspect: Suspect, rows: Rows) -> set[str]:
    words = suspect.words
    if suspect.look is not Look.TEXT or words & (_PLACES | STATUS_WORDS) or end_of(words):
        return set()
    listed = words_in(rows.cells_of(suspect.column))
    kinds = {kind for each in listed for kind in DOUBTFUL_COMMA.split(each)}
    return {kind for kind in kinds - YES - NO if any(map(str.isalpha, kind))}
