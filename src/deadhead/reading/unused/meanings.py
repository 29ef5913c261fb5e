"""The fields that an unused column may have been meant for."""

from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.catalogue import DECLARED, LIMITS, MOMENTS, PARTNERS
from deadhead.reading.headers.fields import end_of, field_of, likely_field_of, resembles, window_of
from deadhead.reading.looks import TIMES, Look
from deadhead.reading.rows import Rows
from deadhead.reading.unused.signs import Suspect

# The time that a table most often means, at each end of a trip or of a day.
_USUAL_MOMENTS = {
    "requests": {"pickup": "ready", "dropoff": "due"},
    "fleet": {"pickup": "shift_start", "dropoff": "shift_end"},
}
_BY_CELLS = {
    ("requests", Look.MASS): "weight",
    ("fleet", Look.MASS): "payload",
    ("requests", Look.DURATION): "service",
}


def named_by(header: str, role: str) -> list[str]:
    """Return the fields that a header names, or else those that it hints at or misspells."""
    limits = [field for field in LIMITS[role] if field != "status"]  # only its cells tell a status
    for field in (field_of(header, role), likely_field_of(header, role), window_of(header, role)):
        if field in limits:
            return [field]
    return [field for field in limits if resembles(header, field, role)]


def suggested_by(suspect: Suspect, rows: Rows) -> list[str]:
    """Return the fields that a column's cells suggest, unless its header says otherwise."""
    words, role = suspect.words, rows.role
    if words & (vocabulary.RECORD_WORDS | vocabulary.BREAK_WORDS) or not LIMITS[role]:
        return []
    if suspect.look in TIMES:
        return _moments(suspect, rows)
    if role == "fleet" and suspect.look is Look.DURATION and words & {"flight", "battery"}:
        return ["range"]
    if words & vocabulary.TRIP_WORDS:
        return []
    field = _BY_CELLS.get((role, suspect.look))
    if field and suspect.states_rule:
        return [field] if field == "payload" and "minimum" not in words else []
    return [field] if field else []


def missing_halves(rows: Rows, other: Rows) -> dict[str, str]:
    """Return the unread fields of a table that would complete a pair, each with the half found."""
    halves = {field: PARTNERS[field] for field in MOMENTS[rows.role] if PARTNERS[field] in rows}
    if rows.role == "requests":  # an earliest pickup and a latest drop-off are a pair too
        found = next((field for field in MOMENTS["requests"] if field in rows), "")
        has = {DECLARED[field].is_ceiling for field in MOMENTS["requests"] if field in rows}
        halves = {"ready" if True in has else "due": found} if len(has) == 1 else {}
    for field, declared in LIMITS[rows.role].items():
        if declared.cell == "mass" and declared.counterpart in other:
            halves[field] = declared.counterpart
    return {field: half for field, half in halves.items() if field not in rows}


def _moments(suspect: Suspect, rows: Rows) -> list[str]:
    usual, words = _USUAL_MOMENTS[rows.role], suspect.words
    # "From" and "to" may name an end of the trip, but among times they are ends of a window.
    end = end_of(words - {"from", "to"})
    fields = [usual[end]] if end else list(usual.values())
    is_latest, is_earliest = words & vocabulary.LATEST_WORDS, words & vocabulary.EARLIEST_WORDS
    if suspect.look is Look.WINDOW:
        return fields if rows.role == "requests" else fields[:1]
    if bool(is_latest) != bool(is_earliest):
        fields = [*fields, *map(PARTNERS.__getitem__, fields)]
        fields = [field for field in fields if DECLARED[field].is_ceiling == bool(is_latest)]
        return [field for field in fields if field not in rows][:1] or fields[:1]
    unread = [field for field in fields if field not in rows]
    return unread or [PARTNERS[field] for field in fields]
