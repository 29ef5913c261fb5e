"""Offers of a field for an unused column. Each is tried on some rows before it is made."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from deadhead.errors import InputError
from deadhead.reading.cells.status import read_status
from deadhead.reading.eligibility import read_pins
from deadhead.reading.ground import Ground
from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.catalogue import DECLARED, PARTNERS
from deadhead.reading.headers.column import Column
from deadhead.reading.ids import read_ids
from deadhead.reading.limits import read_limits
from deadhead.reading.looks import Look
from deadhead.reading.moments import share_windows
from deadhead.reading.rows import Rows
from deadhead.reading.unused.signs import Suspect
from deadhead.reading.wording import column_option

_MOST_TRIALS = 40  # each reads the sample afresh, and a table may have thousands of columns
_BOOKED = ("ready", "pickup_by")
_BOOKING_WORDS = vocabulary.LOAD_WORDS | {"pickup", "time", "at", "scheduled", "requested", "start"}


@dataclass
class Adviser:
    ground: Ground
    trials_left: int = _MOST_TRIALS

    def offers(self, rows: Rows, suspect: Suspect, fields: list[str]) -> tuple[str, str]:
        """Return the advice that works, if any, and otherwise what is in the first field's way."""
        working, obstacles = [], []
        for field in fields:
            column = suspect.column
            if suspect.look is Look.BARE_CLOCK and DECLARED[field].cell == "moment":
                column = column.remarked("hhmm")
            if obstacle := self.obstacle(rows, {field: column}):
                # Of several guesses, the first is no likelier than the others.
                meant = field if len(fields) == 1 else "a limit"
                obstacles.append(f"It can't be read as {meant}: {obstacle}")
            elif obstacle is not None:
                option = column_option(field, column.spelt(rows.table))
                working.append(f"{_meaning(field, suspect.look)}, add {option}")
        if "ready" in fields and self._may_be_booked(rows, suspect):
            spelt = suspect.column.spelt(rows.table)
            options = " ".join(column_option(field, spelt) for field in _BOOKED)
            working.append(f"a booked time that must be kept, add {options}")
        if working:
            return "If it is " + " or, if it is ".join(working), ""
        return "", obstacles[0] if obstacles else ""

    def _may_be_booked(self, rows: Rows, suspect: Suspect) -> bool:
        """As only the earliest pickup, a booked time would let passengers wait for hours."""
        is_plain = suspect.words <= _BOOKING_WORDS and suspect.look in (Look.CLOCK, Look.MOMENT)
        if not is_plain or any(field in rows for field in _BOOKED):
            return False
        return self.obstacle(rows, dict.fromkeys(_BOOKED, suspect.column)) == ""

    def obstacle(self, rows: Rows, columns: Mapping[str, Column]) -> str | None:
        """Return what goes wrong with these columns, "" if nothing does, or None if not known."""
        self.trials_left -= 1
        if self.trials_left < 0 or not all(map(rows.holds, columns.values())):
            return None
        loads, vehicles = (
            each.rehearsal(columns if each is rows else {}, whole=is_needed_whole)
            for each, is_needed_whole in (
                (self.ground.loads, False),
                (self.ground.vehicles, "vehicle" in columns),
            )
        )
        tried = loads if rows.role == "requests" else vehicles
        share_windows(tried)
        try:
            read_limits(replace(self.ground, loads=loads, vehicles=vehicles))
            if "status" in columns:
                read_status(loads)
            if "vehicle" in columns:
                read_pins(loads, vehicles, read_ids(vehicles), skip_bad_rows=False)
        except InputError as error:
            return str(error).rpartition('": ')[2].partition(". ")[0].rstrip(".") + "."
        reasons = (reason for each in (tried, loads, vehicles) for reason in each.reasons())
        return next((f"in row {number}, {reason}." for number, reason in reasons), "")


def _meaning(field: str, look: Look) -> str:
    if look is Look.DURATION and field == "range":
        return "how long it travels on one charge"
    if look is not Look.WINDOW or field not in PARTNERS:
        return DECLARED[field].meaning
    opens, closes = sorted((field, PARTNERS[field]), key=lambda end: DECLARED[end].is_ceiling)
    return f"the time from {DECLARED[opens].meaning} to {DECLARED[closes].meaning}"
