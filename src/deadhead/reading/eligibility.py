"""Who may carry what: needs and skills, and requests that are pinned to a vehicle."""

import re
from typing import NamedTuple

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.reading import caps
from deadhead.reading.cells.measures import filled_cells
from deadhead.reading.cells.names import find_names, look_up
from deadhead.reading.headers.fields import is_own_name
from deadhead.reading.looks import NO, YES, sample_of
from deadhead.reading.rows import Rows
from deadhead.reading.table import as_text
from deadhead.reading.wording import quoted

_FEWEST_TO_TELL = 3
# These may part two words, or be part of one: "flatbed/fridge", but "A/C".
DOUBTFUL_COMMA = re.compile(r"\s*[/|+&]\s*|\s+and\s+")


class Skills(NamedTuple):
    needs: Ints  # for each request, its set of needs
    skills: Ints  # for each vehicle, its set of skills
    qualified: Flags
    needed_words: list[list[str]]


def read_skills(loads: Rows, vehicles: Rows) -> Skills:
    asked, held = _in_words(loads, vehicles)
    needs, need_sets = _read_sets(asked, caps.MOST_SETS_OF_NEEDS)
    skills, skill_sets = _read_sets(held, len(vehicles))
    if len(need_sets) > 1:
        _mind_strange_needs(loads, vehicles, needs, need_sets, skill_sets)
        _mind_joined_skills(vehicles, need_sets, skill_sets)
    pairs = len(need_sets) * len(skill_sets)
    if len(need_sets) > caps.MOST_SETS_OF_NEEDS or pairs > caps.MOST_SKILL_PAIRS:
        raise InputError(
            f"{loads.table.name} has {len(need_sets):,} different sets of needs, and the fleet "
            f"{len(skill_sets):,} of skills. The limits are {caps.MOST_SETS_OF_NEEDS:,} sets, and "
            f"{caps.MOST_SKILL_PAIRS:,} pairs of the two. Use fewer words; to tie a request to one "
            "vehicle, use the column vehicle."
        )
    return Skills(needs, skills, _qualified(skill_sets, need_sets), need_sets)


def read_pins(
    loads: Rows,
    vehicles: Rows,
    vehicle_ids: pl.Series,
    skip_bad_rows: bool,
    may_be_gone: Flags | None = None,
) -> Floats:
    """Return each request's vehicle, numbered among the good rows of the fleet, or NaN.

    A stranger is a bad row, unless the vehicle that the row names `may_be_gone`.
    """
    if "vehicle" not in loads:
        return np.full(len(loads), np.nan)
    cells = as_text(filled_cells(loads, "vehicle"))
    good_ids = vehicle_ids.filter(~vehicles.bad)
    # Unless bad rows are skipped they stop the run, and a pin to one is no second fault.
    names = good_ids if skip_bad_rows else vehicle_ids.unique(maintain_order=True)
    if may_be_gone is not None:
        cells = cells.set(look_up(cells, names).is_null() & pl.Series(may_be_gone), None)
    good = "good " if len(names) < len(vehicle_ids) else ""
    return find_names(loads, "vehicle", cells, names, f"a {good}vehicle in {vehicles.table.name}")


def named_vehicles(loads: Rows) -> pl.Series:
    """Return each row's cell for its vehicle, whether or not that is in the fleet."""
    if "vehicle" not in loads:
        return pl.repeat(None, len(loads), dtype=pl.String, eager=True)
    return as_text(loads["vehicle"]).set(pl.Series(~loads.filled("vehicle")), None)


def doubt_pins(loads: Rows) -> None:
    is_on_trial = "vehicle" in loads and loads.columns["vehicle"].on_trial
    if is_on_trial and len(loads) and loads.filled("vehicle").all():
        raise loads.refusal("vehicle", "it is filled in every row, so it may record who drove.")


def words_in(cells: pl.Series) -> set[str]:
    """Return some of the words that a column of needs or skills would have."""
    return {word for text in sample_of(cells) for word in _words(text)}


def word_for_yes(header: str) -> str:
    """Return what a yes stands for in a column of yes and no: "Tail lift (Y/N)?" is "Tail lift"."""
    return " ".join(_words(re.sub(r"\(.*\)|\?", "", header))) or "yes"


def _in_words(loads: Rows, vehicles: Rows) -> tuple[pl.Series, pl.Series]:
    """Return the cells of needs and of skills, with a word for each yes and nothing for a no.

    If both are in yes and no, they are about the same thing, whatever their headers.
    """
    sides = ((loads, "needs"), (vehicles, "skills"))
    asked, held = cells = [_text_of(rows, field) for rows, field in sides]
    ticked = [
        field in rows and _are_ticks(own) and not is_own_name(rows.columns[field].header, field)
        for (rows, field), own in zip(sides, cells, strict=True)
    ]
    # Beside "N, S, W" in the other table, "N" is a word.
    if not any(ticked) or (not all(ticked) and words_in(asked) & words_in(held)):
        return asked, held
    rows, field = sides[ticked.index(True)]
    words = dict.fromkeys(YES, word_for_yes(rows.columns[field].header))
    asked, held = (
        own.str.to_lowercase().replace_strict(words, default="") if is_ticked else own
        for own, is_ticked in zip(cells, ticked, strict=True)
    )
    return asked, held


def _text_of(rows: Rows, field: str) -> pl.Series:
    if field not in rows:
        return pl.repeat("", len(rows), eager=True)
    return as_text(filled_cells(rows, field)).fill_null("")


def _are_ticks(cells: pl.Series) -> bool:
    answers = set(cells.unique().head(100).str.to_lowercase()) - {""}
    return bool(answers) and answers <= YES | NO and not answers >= {"x", "y"}


def _read_sets(cells: pl.Series, most: int) -> tuple[Ints, list[list[str]]]:
    """Return the number of each row's set of words, and the sets. The first is the empty one."""
    if not cells.str.len_bytes().sum():
        return np.zeros(len(cells), np.int64), [[]]
    sets: dict[frozenset[str], list[str]] = {frozenset(): []}
    keys = {}
    for text in cells.unique(maintain_order=True):
        words = {word.casefold(): word for word in _words(text)}
        keys[text] = frozenset(words)
        sets.setdefault(keys[text], list(words.values()))
        if len(sets) > most:
            break
    numbers = {key: number for number, key in enumerate(sets)}
    known = {"": 0} | {text: numbers[key] for text, key in keys.items()}
    found = cells.replace_strict(known, default=0, return_dtype=pl.Int64)
    return found.to_numpy(), list(sets.values())


def _words(text: str) -> list[str]:
    """A list that a program wrote into a cell still has its brackets and quotation marks."""
    words = (" ".join(part.strip(" \t[]{}'\"").split()) for part in re.split(r"[,;\n]", text))
    return [word for word in words if word]


def _mind_strange_needs(
    loads: Rows, vehicles: Rows, needs: Ints, wanted: list[list[str]], held: list[list[str]]
) -> None:
    """Free text under "Requirements" would leave every such request unserved."""
    column = loads.columns["needs"]
    if column.on_trial and "skills" not in vehicles:
        raise loads.refusal("needs", f"{vehicles.table.name} has no column of skills. Add one.")
    skills = {word.casefold() for words in held for word in words}
    is_strange = np.array([skills.isdisjoint(map(str.casefold, words)) for words in wanted])
    strangers = is_strange[needs] & (needs > 0)
    if strangers.sum() >= _FEWEST_TO_TELL and not is_own_name(column.header, "needs"):
        loads.doubt(strangers, "needs", strangers, f"is no skill in {vehicles.table.name}.")


def _mind_joined_skills(vehicles: Rows, wanted: list[list[str]], held: list[list[str]]) -> None:
    needed = {word.casefold() for words in wanted for word in words}
    for skill in (word for words in held for word in words if word.casefold() not in needed):
        if parts := [part for part in DOUBTFUL_COMMA.split(skill) if part.casefold() in needed]:
            remark = f"{quoted(skill)} was read as one skill, and so not as {quoted(parts[0])}."
            vehicles.warn("skills", f"{remark} If it is several, part them with commas.")
            return


def _qualified(skill_sets: list[list[str]], need_sets: list[list[str]]) -> Flags:
    holders: dict[str, list[int]] = {}
    for number, words in enumerate(skill_sets):
        for word in words:
            holders.setdefault(word.casefold(), []).append(number)
    qualified = np.ones((len(skill_sets), len(need_sets)), np.bool_)
    for number, words in enumerate(need_sets[1:], 1):
        held = np.array([each for word in words for each in holders.get(word.casefold(), ())], int)
        qualified[:, number] = np.bincount(held, minlength=len(skill_sets)) == len(words)
    return qualified
