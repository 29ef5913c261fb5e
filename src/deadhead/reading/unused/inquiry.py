"""Decide what there is to say about each unused column of a table."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from deadhead.reading.cells.locations import DEGREES
from deadhead.reading.eligibility import word_for_yes, words_in
from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.catalogue import DECLARED, MOMENTS
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.fields import field_of, is_own_name
from deadhead.reading.headers.parts import words_of
from deadhead.reading.looks import TIMES, Look, look_of, sample_of
from deadhead.reading.rows import Rows
from deadhead.reading.units import size_of
from deadhead.reading.unused.advice import Adviser
from deadhead.reading.unused.in_words import matching_equipment, remark_on_text
from deadhead.reading.unused.meanings import missing_halves, named_by, suggested_by
from deadhead.reading.unused.signs import Suspect, is_allowance
from deadhead.reading.unused.twins import Twins
from deadhead.reading.wording import column_option, listed, quoted

_DAYTIME = re.compile(r"(?:0?[5-9]|1\d|2[0-3]):[0-5]\d")
_HOW_TO_BREAK = (
    "For a break, give the columns break (its length), break_from and break_by (the earliest and "
    "the latest time at which it may begin)."
)
_HOW_TO_NEED = (
    "If only some vehicles may serve these requests, write a word for that in a column needs here, "
    "and in a column skills of the fleet."
)
_HOW_TO_FIT = (
    "To keep loads off vehicles that are too small, write a word for each size in a column needs "
    "here, and the sizes that fit in a column skills of the fleet."
)
_HOW_TO_CHARGE = (
    "Every charger is always available, and takes the time in the fleet's column recharge."
)


class Doubt(NamedTuple):
    columns: list[Column]
    why: str  # follows "is not used"
    advice: str = ""
    is_limit: bool = True


class Inquiry:
    """The doubts about one table."""

    def __init__(
        self, rows: Rows, adviser: Adviser, suspects: Mapping[Rows, list[Suspect]]
    ) -> None:
        ground = adviser.ground
        self.rows, self.adviser = rows, adviser
        self.other = ground.vehicles if rows is ground.loads else ground.loads
        self.suspects = suspects[rows]
        is_paired = rows.role in ("requests", "fleet")
        self.twins = Twins(self.other, suspects[self.other] if is_paired else [])
        self.set_aside = {aside.column.position: aside for aside in rows.set_aside}
        self.halves = missing_halves(rows, self.other)

    def doubts(self) -> Iterator[Doubt]:
        places, numbers = [], []
        for suspect in self.suspects:
            column = suspect.column
            if self._is_settled(suspect):
                continue
            if suspect.look is Look.PAIR and column.position not in self.set_aside:
                places.append(column)
            elif (
                doubt := self._doubt_about_size(suspect)
                or self._doubt(suspect)
                or self._doubt_about_text(suspect)
                or self._doubt_about_figures(suspect)
            ):
                yield doubt
            elif suspect.look is Look.NUMBER and not _is_harmless(suspect):
                numbers.append(column)
        if places:
            yield Doubt(places, ", though there are coordinates there.", self._site_advice(places))
        if numbers:
            advice = "If there is a limit among them, name its field with --column."
            yield Doubt(numbers, ", and the numbers there may matter.", advice)

    def _is_settled(self, suspect: Suspect) -> bool:
        """The user has left its field out, or has preferred another column to the field's own."""
        header, role, wishes = suspect.column.header, self.rows.role, self.rows.wishes
        field = field_of(header, role) or ""
        if field == "status":  # for want of --now it is left out, and not by the user's wish
            return False
        if field in wishes.disabled or (field in wishes.wished and is_own_name(header, field)):
            return True
        meant = named_by(header, role) or suggested_by(suspect, self.rows)
        return bool(meant) and wishes.disabled.issuperset(meant)

    def _doubt(self, suspect: Suspect) -> Doubt | None:
        rows, column, look = self.rows, suspect.column, suspect.look
        if look is Look.DATE and (undated := self._undated()):
            return self._doubt_about_day(column, undated)
        named = [f for f in named_by(column.header, rows.role) if self._suits(suspect, f)]
        if named and all(field in rows for field in named):
            return self._doubt_about_rival(suspect, named[0])
        fields = [field for field in named or self._guesses(suspect) if field not in rows]
        aside = self.set_aside.get(column.position)
        if fields and DECLARED[fields[0]].cell == "words":
            advice, obstacle = self._skill_advice(fields[0], column), ""
        elif aside and fields and DECLARED[fields[0]].requires:
            advice, obstacle = "", ""  # no flag can supply the columns that it lacks
        else:
            advice, obstacle = self.adviser.offers(rows, suspect, fields)
        is_limit = not fields or any(DECLARED[field].is_limit for field in fields)
        if self._is_of_missing_break(suspect):
            advice, is_limit = _HOW_TO_BREAK, True
        elif rows.role == "chargers":
            advice = _HOW_TO_CHARGE

        if aside:
            if look is Look.TEXT and field_of(column.header, rows.role) in ("pickup", "dropoff"):
                return None  # "Collect from" holds no times, so it names the place
            # Many sheets record who drove, by names that mean nothing to the fleet.
            is_record = aside.field == "vehicle" and rows.cells_of(column).null_count() == 0
            if is_record and not advice and not is_own_name(column.header, "vehicle"):
                return None
            why = f" as {aside.field}: {aside.reason}"
        elif look not in (Look.NUMBER, Look.TEXT) and not _is_trip_time(suspect, rows.role):
            why = f", though there are {look.value} there. {obstacle}"
        elif named and (advice or (is_limit and look is Look.NUMBER)):
            why = f". {obstacle}"
        elif suspect.states_rule:
            why = f". {obstacle}" if obstacle else ", and there is no such rule."
        elif advice:
            pairs = [f"{half} but no {f}" for f, half in self.halves.items() if f"{f}=" in advice]
            why = f", and the tables have {listed(pairs)}."
        else:
            return None
        return Doubt([column], why.rstrip(), advice, is_limit)

    def _suits(self, suspect: Suspect, field: str) -> bool:
        """Both can be read, but 8 hours are no shift's end, nor is 14:00 how long loading takes."""
        cell = DECLARED[field].cell
        if suspect.look is Look.DURATION and cell == "moment":
            return not self._undated()
        if suspect.look is Look.CLOCK and cell == "duration":
            return not all(map(_DAYTIME.match, sample_of(self.rows.cells_of(suspect.column))))
        return True

    def _is_of_missing_break(self, suspect: Suspect) -> bool:
        """With no column for its length, no flag can turn a break's times into a rule."""
        is_break = self.rows.role == "fleet" and bool(suspect.words & vocabulary.BREAK_WORDS)
        if not is_break or suspect.look not in TIMES or "break" in self.rows:
            return False
        return not any(each.look in (Look.NUMBER, Look.DURATION) for each in self.suspects)

    def _doubt_about_size(self, suspect: Suspect) -> Doubt | None:
        """Without weights, their rule is free for passengers and seats, or for pallets."""
        sizes = {"requests": "weight", "fleet": "payload"}
        rows, other, column = self.rows, self.other, suspect.column
        if suspect.look is not Look.NUMBER or named_by(column.header, rows.role):
            return None
        if not (twin := self.twins.in_numbers(suspect, rows)):
            return None
        options = {}
        for each, own in ((rows, column), (other, twin)):
            field = sizes[each.role]
            if field in each or self.adviser.obstacle(each, {field: own}) != "":
                return None
            options[field] = column_option(field, own.spelt(each.table))
        advice = f"If the one must fit into the other, add {options['weight']} {options['payload']}"
        return Doubt([column], self._goes_with(twin), advice)

    def _doubt_about_figures(self, suspect: Suspect) -> Doubt | None:
        """Counts and lengths only describe a row, unless they are what a vehicle can take."""
        if twin := self.twins.in_numbers(suspect, self.rows):
            why = f"{self._goes_with(twin)} No rule compares the two."
            return Doubt([suspect.column], why, _HOW_TO_FIT * (self.rows.role == "requests"))
        if self.rows.role == "fleet" and is_allowance(suspect, self.rows):
            return Doubt([suspect.column], ", so a vehicle may be given more than it says.")
        return None

    def _goes_with(self, twin: Column) -> str:
        return f", though it seems to go with {quoted(twin.header)} in {self.other.table.name}."

    def _doubt_about_text(self, suspect: Suspect) -> Doubt | None:
        if suspect.look is not Look.TEXT:
            return None
        if remark := remark_on_text(suspect, self.rows):
            return Doubt([suspect.column], *remark)
        return self._doubt_about_needs(suspect) if self.rows.role == "requests" else None

    def _doubt_about_needs(self, suspect: Suspect) -> Doubt | None:
        """Words are only listed, unless the fleet has a column that answers them."""
        rows, column = self.rows, suspect.column
        if rival := matching_equipment(suspect, rows, self.other):
            advice = self._tick_advice(column, rival)
            return Doubt([column], self._goes_with(rival), advice or _HOW_TO_NEED)
        if twin := self.twins.in_words(suspect, rows):
            is_free = "needs" not in rows and "skills" not in self.other
            advice = self._skill_advice("needs", column) if is_free else ""
            return Doubt([column], self._goes_with(twin), advice or _HOW_TO_NEED)
        if "needs" in rows or "skills" not in self.other:
            return None
        advice = self._skill_advice("needs", column)
        return (
            Doubt([column], ", and the tables have skills but no needs.", advice)
            if advice
            else None
        )

    def _guesses(self, suspect: Suspect) -> list[str]:
        is_open = suspect.look is Look.NUMBER and not (suspect.states_rule or _is_harmless(suspect))
        if is_open and self.rows.role == "fleet" and is_allowance(suspect, self.rows):
            return []
        return list(self.halves) if is_open else suggested_by(suspect, self.rows)

    def _doubt_about_rival(self, suspect: Suspect, field: str) -> Doubt | None:
        advice, _ = self.adviser.offers(self.rows, suspect, [field])
        if suspect.look is Look.TEXT and not advice:
            return None
        why = f", since {field} was read from {quoted(self.rows.columns[field].title)}."
        return Doubt([suspect.column], why, advice, DECLARED[field].is_limit)

    def _undated(self) -> dict[str, Column]:
        """Return the fields that were read from clock times, if none was read from dates."""
        rows = self.rows
        looks = {field: look_of(rows[field]) for field in MOMENTS[rows.role] if field in rows}
        if Look.DATE in looks.values() or Look.MOMENT in looks.values():
            return {}
        return {field: rows.columns[field] for field, look in looks.items() if look in TIMES}

    def _doubt_about_day(self, day: Column, undated: dict[str, Column]) -> Doubt | None:
        if self.rows.cells_of(day).drop_nulls().n_unique() == 1:
            return None
        joined = {f: column._replace(day=day, on_trial=False) for f, column in undated.items()}
        options = [column_option(f, column.spelt(self.rows.table)) for f, column in joined.items()]
        works = self.adviser.obstacle(self.rows, joined) == ""
        why = f": all times were put on one day, although {quoted(day.header)} varies."
        return Doubt([day], why, f"If it is their date, add {' '.join(options)}" * works)

    def _skill_advice(self, field: str, column: Column) -> str:
        """Needs are of use only with skills that share their words, and skills with such needs."""
        counterpart, other = DECLARED[field].counterpart, self.other
        words = words_in(self.rows.cells_of(column))
        for rival in [other.columns[counterpart]] if counterpart in other else other.unused():
            if words & words_in(other.cells_of(rival)):
                advice = column_option(field, column.spelt(self.rows.table))
                if counterpart not in other:
                    advice += " " + column_option(counterpart, rival.spelt(other.table))
                return f"If it is {DECLARED[field].meaning}, add {advice}"
        return ""

    def _tick_advice(self, column: Column, rival: Column) -> str:
        loads, vehicles = self.rows, self.other
        if "needs" in loads:
            return ""
        options = column_option("needs", column.spelt(loads.table))
        if "skills" in vehicles:
            if word_for_yes(column.header).lower() not in words_in(vehicles["skills"]):
                return ""
        else:
            options += " " + column_option("skills", rival.spelt(vehicles.table))
        return f"If a yes here needs a vehicle that has it, add {options}"

    def _site_advice(self, columns: list[Column]) -> str:
        rows = self.rows
        axes = self.adviser.ground.axes or DEGREES
        named = {axis: column for column in columns for axis in axes if axis in column.parts.words}
        if rows.role != "fleet" or not len(named) == len(set(named.values())) == len(columns) == 2:
            return ""
        offers = [
            f"{meaning}, add "
            + " ".join(column_option(f"{site}_{a}", c.spelt(rows.table)) for a, c in named.items())
            for site, meaning in (("end", "where it finishes"), ("current", "where it starts"))
            if f"{site}_{axes[0]}" not in rows and site not in rows
        ]
        return "If that is " + " or, if it is ".join(offers) if offers else ""


def _is_harmless(suspect: Suspect) -> bool:
    """Tell whether the header says that its numbers are money, a count of people, or the like."""
    parts = suspect.column.parts
    if size_of(parts.unit, "length") and vocabulary.KNOWN_WORDS.issuperset(parts.words):
        return True
    words = [word for word in words_of(suspect.column.header) if word.isalpha()]
    figures = vocabulary.OTHER_MATTERS | vocabulary.FIGURE_WORDS
    # In English the last word is the thing. Beside a strange word, "charge" may be French.
    is_plain = vocabulary.KNOWN_WORDS.issuperset(set(words) - figures)
    return not figures.isdisjoint(words if is_plain else words[-1:])


def _is_trip_time(suspect: Suspect, role: str) -> bool:
    """A request's flight time describes it, but a drone's is how long it can stay up."""
    is_record = bool(suspect.words & vocabulary.TRIP_WORDS) and not suspect.states_rule
    return suspect.look is Look.DURATION and is_record and role != "fleet"
