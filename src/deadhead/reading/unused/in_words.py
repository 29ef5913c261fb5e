"""Find the few kinds of text that change a plan: needs in yes and no, units, and days."""

import re

from deadhead.reading.eligibility import words_in
from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.parts import words_of
from deadhead.reading.looks import sample_of
from deadhead.reading.rows import Rows
from deadhead.reading.units import Quantity, size_of
from deadhead.reading.unused.signs import Suspect

_YES = {"yes", "y", "true", "x", "ja", "j", "oui", "si", "sí", "sim"}
_NO = {"no", "n", "false", "nein", "nee", "non", "não"}
# Both tables may have these, and they ask nothing of a vehicle.
_STATES = {"active", "enabled", "confirmed", "checked", "paid", "has"}
_READINESS = {"available", "avail", "active", "operational", "working", "airworthy"}
_MEASURED: tuple[tuple[str, Quantity], ...] = (
    ("speed", "speed"),
    ("range", "length"),
    ("distance", "length"),
    ("service", "time"),
)
_WEEKDAY = re.compile(r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day|\.)?")


def remark_on_text(suspect: Suspect, rows: Rows) -> tuple[str, str] | None:
    """Return why a column of text matters by itself, to follow "is not used", and the cure."""
    cells = set(sample_of(rows.cells_of(suspect.column)))
    if _are_units(cells, rows):
        return (
            ", though there are units there.",
            "Put the unit into the header of its numbers, or into each cell, as in 2 lb.",
        )
    if len(cells) > 1 and all(map(_WEEKDAY.fullmatch, cells)):
        return ", though there are several days there.", "Plan each day apart, or give dates."
    is_readiness = rows.role == "fleet" and not suspect.words.isdisjoint(_READINESS)
    if is_readiness and cells & _NO and cells <= _YES | _NO:
        return ", so every vehicle may get work.", "Remove the rows of those that can't work."
    return None


def _are_units(cells: set[str], rows: Rows) -> bool:
    """Such a column matters only beside numbers that were read, and kg is taken anyway."""
    if all(size_of(cell, "mass") for cell in cells):
        is_kg = all(size_of(cell, "mass") == size_of("kg", "mass") for cell in cells)
        return not is_kg and ("weight" in rows or "payload" in rows)
    # Lone letters are sizes or the like.
    is_spelt = all(len(cell) > 1 for cell in cells)
    return is_spelt and any(
        field in rows and all(size_of(cell, quantity) for cell in cells)
        for field, quantity in _MEASURED
    )


def matching_equipment(suspect: Suspect, loads: Rows, vehicles: Rows) -> Column | None:
    """Return the fleet's column that says who has the thing which this column asks for."""
    things = suspect.words - vocabulary.KNOWN_WORDS - _STATES
    if not things or not _is_ticked(loads, suspect.column):
        return None
    if "skills" in vehicles and things & _words_of_skills(vehicles):
        return vehicles.columns["skills"]
    rivals = (column for column in vehicles.unused() if things & column.parts.words)
    return next((column for column in rivals if _is_ticked(vehicles, column)), None)


def _words_of_skills(vehicles: Rows) -> set[str]:
    return {word for skill in words_in(vehicles["skills"]) for word in words_of(skill)}


def _is_ticked(rows: Rows, column: Column) -> bool:
    answers = set(sample_of(rows.cells_of(column)))
    return bool(answers & _YES) and answers <= _YES | _NO
