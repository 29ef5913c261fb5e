"""Find the few kinds of text that change a plan: needs in yes and no, units, days and states."""

from deadhead.model.present import ABOARD, DONE
from deadhead.reading.cells.status import status_of
from deadhead.reading.eligibility import words_in
from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.fields import all_words, field_of, likely_field_of
from deadhead.reading.headers.parts import words_of
from deadhead.reading.looks import NO, YES, sample_of
from deadhead.reading.rows import Rows
from deadhead.reading.units import Quantity, size_of
from deadhead.reading.unused import phrases
from deadhead.reading.unused.signs import Suspect

# Both tables may have these, and they ask nothing of a vehicle.
_STATES = {"active", "enabled", "confirmed", "checked", "paid", "has"}
_MOST_COMPARED = 200  # of a table that may have thousands of columns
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
    if not (things := _things_ticked(loads, suspect.column)):
        return None
    if "skills" in vehicles and things & _words_of_skills(vehicles):
        return vehicles.columns["skills"]
    held = {
        column: _things_ticked(vehicles, column) for column in vehicles.unused()[:_MOST_COMPARED]
    }
    if namesake := next((column for column in held if things & held[column]), None):
        return namesake
    # Each side may have its own word for the thing: "Wheelchair" and "WAV".
    asked = {word for column in loads.unused()[:_MOST_COMPARED] for word in column.parts.words}
    spare = (c for c in held if held[c] and held[c].isdisjoint(asked) and _is_kit(vehicles, c))
    return next(spare, None)


def _things_ticked(rows: Rows, column: Column) -> frozenset[str]:
    """Return the words for what a column of yes and no is about. Any other column has none."""
    things = all_words(column.parts) - vocabulary.KNOWN_WORDS - _STATES
    return things if things and _is_ticked(rows, column) else frozenset()


def _is_kit(vehicles: Rows, column: Column) -> bool:
    """Tell whether only some vehicles have it, and it doesn't just say which can work."""
    cells, header = vehicles.cells_of(column), column.header.lower().strip(" ?")
    is_state = column.parts.words & phrases.READINESS_WORDS or phrases.UNFIT.fullmatch(header)
    is_ignored = column.position in vehicles.wishes.ignored
    return cells.n_unique() > 1 and not is_state and not is_ignored


def _words_of_skills(vehicles: Rows) -> set[str]:
    return {word for skill in words_in(vehicles["skills"]) for word in words_of(skill)}


def _is_ticked(rows: Rows, column: Column) -> bool:
    answers = set(sample_of(rows.cells_of(column)))
    return bool(answers & YES) and answers <= YES | NO
