"""Find the few kinds of text that change a plan: needs in yes and no, units, days and states."""

from deadhead.model.present import ABOARD, DONE
from deadhead.reading.cells.status import status_of
from deadhead.reading.eligibility import words_in
from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.fields import field_of, likely_field_of
from deadhead.reading.headers.parts import words_of
from deadhead.reading.looks import sample_of
from deadhead.reading.rows import Rows
from deadhead.reading.units import Quantity, size_of
from deadhead.reading.unused import phrases
from deadhead.reading.unused.phrases import NO, YES
from deadhead.reading.unused.signs import Suspect

# Both tables may have these, and they ask nothing of a vehicle.
_STATES = {"active", "enabled", "confirmed", "checked", "paid", "has"}
_MEASURED: tuple[tuple[str, Quantity], ...] = (
    ("speed", "speed"),
    ("range", "length"),
    ("distance", "length"),
    ("service", "time"),
)


def remark_on_text(suspect: Suspect, rows: Rows) -> tuple[str, str] | None:
    """Return why a column of text matters by itself, to follow "is not used", and the cure."""
    cells = set(sample_of(rows.cells_of(suspect.column)))
    if _are_units(cells, rows):
        return (
            ", though there are units there.",
            "Put the unit into the header of its numbers, or into each cell, as in 2 lb.",
        )
    if len(cells) > 1 and all(map(phrases.WEEKDAY.fullmatch, cells)):
        return ", though there are several days there.", "Plan each day apart, or give dates."
    if 2 * sum(bool(phrases.TIME_OF_DAY.fullmatch(cell)) for cell in cells) >= len(cells) > 0:
        return (
            ", though there are times of day in words there.",
            "Write each as a window, as in 08:00-12:00.",
        )
    if rows.role == "fleet" and _rules_vehicles_out(suspect, _states_in(suspect, rows)):
        return ", so every vehicle may get work.", "Remove the rows of those that can't work."
    return _remark_on_progress(suspect, cells) if rows.role == "requests" else None


def _remark_on_progress(suspect: Suspect, cells: set[str]) -> tuple[str, str] | None:
    states, header = set(map(status_of, cells)), suspect.column.header
    cure = "Remove their rows."
    if None not in states:
        is_known = "status" in (field_of(header, "requests"), likely_field_of(header, "requests"))
        named = "" if is_known else " and name it with --column"
        cure = f"Remove their rows, or give --now{named} to have it read as status."
    if any(map(phrases.CALLED_OFF.fullmatch, cells)):
        return ", so requests that were called off are planned too.", cure
    # If all are done, the table is a record of the past that somebody wants to plan anew.
    if None not in states and len(states) > 1 and states & {ABOARD, DONE}:
        return ", so requests that are done or aboard are planned too.", cure
    return None


def _states_in(suspect: Suspect, vehicles: Rows) -> set[str]:
    """A sample of the rows could miss the one vehicle that is in the workshop."""
    return set(sample_of(vehicles.cells_of(suspect.column).unique(maintain_order=True)))


def _rules_vehicles_out(suspect: Suspect, cells: set[str]) -> bool:
    if any(map(phrases.UNFIT.fullmatch, cells)):
        return True
    if cells <= YES | NO:
        if phrases.UNFIT.fullmatch(suspect.column.header.lower().replace("_", " ").strip(" ?")):
            return bool(cells & YES)
        words = suspect.words & (phrases.READINESS_WORDS | phrases.STATUS_WORDS)
        return bool(words and cells & NO)
    # Where the states differ, one that is not known may be the one that can't work.
    is_status = not suspect.words.isdisjoint(phrases.STATUS_WORDS | phrases.READINESS_WORDS)
    return is_status and len(cells) > 1 and not all(map(phrases.FIT.fullmatch, cells))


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
    return bool(answers & YES) and answers <= YES | NO
