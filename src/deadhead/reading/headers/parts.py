"""Take a header apart into words and a unit, whatever its spelling style."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from deadhead.reading.headers.vocabulary import KNOWN_WORDS, PHRASES, REMARKS
from deadhead.reading.units import is_unit

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_WORD = re.compile(r"(?<![a-z])(?:e[567]|m3)(?!\d)|[^\W\d_]+|\d+|[#%°]")
_LONGEST = 120


class Header(NamedTuple):
    words: frozenset[str]
    unit: str  # in brackets or as the last words; "" if there is none
    aside: str  # what else stood in brackets: perhaps a unit that is not known
    lon_first: bool  # for a cell that holds both coordinates


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    text = unicodedata.normalize("NFKD", text[:_LONGEST].replace("º", "°"))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    words, unit = _split_unit(_words(_BRACKETS.sub(" ", text)))
    asides = []
    for inside in _BRACKETS.findall(text):
        if is_unit(inside):
            unit = inside.strip()
        elif not REMARKS.issuperset(_words(inside)) or inside.strip().lower() == "mm:ss":
            asides.append(inside.strip())
    axes = [word for word in words_of(text) if word in ("lat", "lon")]
    return Header(frozenset(words), unit, " ".join(asides), axes[-2:] == ["lon", "lat"])


def words_of(text: str) -> list[str]:
    """Return the words of a text, each in its one standard spelling."""
    return _words(text[:_LONGEST])


def _words(text: str) -> list[str]:
    whole = _WORD.findall(text.lower())
    # Capitals mark where words begin, unless the text makes sense without that: "pIcKuP".
    if not all(_unglue(word) or is_unit(word) or word.isdigit() for word in whole):
        whole = _WORD.findall(_WORD_BREAK.sub(" ", text).lower())
    line = " ".join(part for word in whole for part in _unglue(word) or [word])
    for phrase, standard in PHRASES:
        line = phrase.sub(standard, line)
    return line.split()


@lru_cache(maxsize=4096)
def _unglue(word: str) -> tuple[str, ...]:
    """Split "pickuplatitude" into known words. Return none unless they cover it all."""
    if word in KNOWN_WORDS or (len(word) > 1 and is_unit(word)):
        return (word,)
    if word[1:] in ("lat", "lon", "lng", "long") and word[0] in "podse":
        return word[0], word[1:]
    for cut in range(min(len(word) - 1, 12), 1, -1):
        head, tail = word[:cut], word[cut:]
        if head in KNOWN_WORDS and (len(tail) > 1 or tail in "xy") and (rest := _unglue(tail)):
            return head, *rest
    return ()


def _split_unit(words: list[str]) -> tuple[list[str], str]:
    """Take a unit from the end, "speed in km per h", or the middle, "weight kg total"."""
    if "yard" in words:  # where lorries are parked
        return words, ""
    for length in (3, 2, 1):
        unit = " ".join(words[-length:])
        # A last "d" or "s" after an axis names an end of the trip: "lat_d".
        is_side = unit in ("d", "s") and not {"lat", "lon", "x", "y"}.isdisjoint(words)
        is_lone_letter = len(words) == len(unit) == 1
        if len(words) >= length and is_unit(unit) and not (is_side or is_lone_letter):
            return words[:-length], unit
    for word in words:
        if len(word) > 1 and word not in ("min", "day", "st") and is_unit(word):
            return [other for other in words if other != word], word
    return words, ""
