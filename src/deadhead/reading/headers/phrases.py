"""Match a header's words with the phrases that a field declares."""

from difflib import SequenceMatcher
from functools import cache
from itertools import product

from deadhead.model.fields import Field
from deadhead.reading.headers.parts import Header, words_of
from deadhead.reading.headers.vocabulary import CLASSES, FILLERS, KNOWN_WORDS
from deadhead.reading.units import Quantity, size_of

Words = frozenset[str]

_UNIT_KINDS: tuple[Quantity, ...] = ("time", "length", "mass", "share")


def is_sure(header: Header, field: Field) -> bool:
    """A header must have all the words of one phrase, and otherwise only fillers or others'."""
    found = _with_implied_word(header)
    phrases = _phrases(field.sure)
    return found <= _fillers(field.fillers).union(*phrases) and any(
        each <= found for each in phrases
    )


def is_likely(header: Header, phrases: str, field: Field) -> bool:
    """A header must have all the words of one phrase, and otherwise only fillers."""
    found = header.words | {f"<{kind}>" for kind in _UNIT_KINDS if size_of(header.unit, kind)}
    return any(
        each <= found and header.words - each <= _fillers(field.fillers) | _with_unit(each)
        for each in _phrases(phrases)
    )


def is_hinted(found: Words, phrases: str) -> bool:
    """Tell whether these words include those of a phrase, perhaps misspelt."""
    return any(
        all(any(is_close(word, wanted) for word in found) for wanted in each)
        for each in _phrases(phrases)
    )


def is_close(word: str, wanted: str) -> bool:
    """Allow one slip: a letter missing, added, wrong, or out of order."""
    if word == wanted or word in KNOWN_WORDS or word[:1] != wanted[:1]:
        return word == wanted
    if len(wanted) < 4:
        return sorted(word) == sorted(wanted) or set(word) == set(wanted)
    shared = sum(block.size for block in SequenceMatcher(None, word, wanted).get_matching_blocks())
    return max(len(word), len(wanted)) - shared <= (1 if len(wanted) < 8 else 2)


def _with_implied_word(header: Header) -> Words:
    """The unit may be the only word for what is measured: "mph", "load (kg)", "charge_min"."""
    found, unit = header.words, header.unit
    if size_of(unit, "speed") and unit != "ms":
        return found | {"speed"}
    if size_of(unit, "mass") and len(unit) > 1:
        return found | {"weight"}
    if size_of(unit, "time") and len(unit) > 1 and found & {"charge", "handling"}:
        return found | {"time"}
    return found


def _with_unit(phrase: Words) -> set[str]:
    """Beside a unit of time, the word adds nothing: "Loading time (min)"."""
    return {"time"} if "<time>" in phrase else set()


@cache
def _phrases(declared: str) -> list[Words]:
    return [
        frozenset(words)
        for phrase in declared.split(",")
        if phrase.strip()
        for words in product(*map(_choices, phrase.split()))
    ]


@cache
def _fillers(declared: str) -> Words:
    return FILLERS.union(*map(_choices, declared.split()))


@cache
def _choices(slot: str) -> Words:
    """Return the words that may fill one place in a phrase, in their standard spellings."""
    return frozenset().union(
        *(
            CLASSES.get(word, {word}) if word.startswith("<") else words_of(word)
            for word in slot.split("|")
        )
    )
