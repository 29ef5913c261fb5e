"""Warn of the unused columns that look like limits: a limit that is passed over gets broken."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from deadhead.kernels.arrays import Floats
from deadhead.reading.cells.locations import DEGREES
from deadhead.reading.eligibility import words_in
from deadhead.reading.ground import Ground
from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.catalogue import DECLARED, MOMENTS, PLACE_FIELDS
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.fields import field_of, is_own_name
from deadhead.reading.looks import TIMES, Look, look_of
from deadhead.reading.oddities import middle_of
from deadhead.reading.rows import Rows
from deadhead.reading.units import size_of
from deadhead.reading.unused.advice import Adviser
from deadhead.reading.unused.extras import titles_of
from deadhead.reading.unused.meanings import missing_halves, named_by, suggested_by
from deadhead.reading.unused.signs import Suspect, suspects_in
from deadhead.reading.wording import column_option, ignore_option, listed, quoted

_MOST_WARNINGS = 20  # for one table; the rest share one


class Doubt(NamedTuple):
    columns: list[Column]
    why: str  # follows "is not used"
    advice: str = ""
    is_limit: bool = True


class Account(NamedTuple):
    unused_columns: dict[str, list[str]]
    ignored_limits: list[str]
    warnings: list[str]


def account_for(read: Mapping[str, Rows], ground: Ground, coordinates: Floats) -> Account:
    tables = list(read.values())
    if ground.named and ground.named.rows is not None:
        tables.append(ground.named.rows)
    middle = middle_of(coordinates) if ground.on_earth else None
    adviser, warnings, limits = Adviser(ground), [], []
    for rows in tables:
        doubts = list(_Inquiry(rows, adviser, middle).doubts())
        if rest := [column for doubt in doubts[_MOST_WARNINGS:] for column in doubt.columns]:
            doubts[_MOST_WARNINGS:] = [Doubt(rest, ", though there may be limits among them.")]
        for doubt in doubts:
            pieces = [piece for column in doubt.columns for piece in column.pieces]
            warnings.append(_warning(rows, pieces, doubt))
            limits += [piece.header or piece.label for piece in pieces if doubt.is_limit]
    unused = {rows.role: list(titles_of(rows).values()) for rows in tables}
    warnings += _idle_payload(ground, any("weight=" in warning for warning in warnings))
    return Account(unused, list(dict.fromkeys(limits)), warnings)


def _warning(rows: Rows, columns: list[Column], doubt: Doubt) -> str:
    headers = listed([quoted(column.header or column.label) for column in columns], 8)
    subject = f"column {headers} is" if len(columns) == 1 else f"columns {headers} are"
    answer = " ".join(ignore_option(rows.role, c.spelt(rows.table)) for c in columns[:8])
    return (
        f"{rows.table.name}: the {subject} not used{doubt.why} If no limit is meant, {answer} "
        f"stops this warning. {doubt.advice}"
    ).rstrip()


def _idle_payload(ground: Ground, is_explained: bool) -> list[str]:
    loads, vehicles = ground.loads, ground.vehicles
    has_payload = "payload" in vehicles and vehicles.filled("payload").any()
    if not has_payload or is_explained or "weight" in loads or "weight" in loads.wishes.disabled:
        return []
    remark = f"it has no effect, since {loads.table.name} has no weights. If that is right, "
    return [vehicles.about("payload", f"{remark}add {column_option('weight')}")]


class _Inquiry:
    """The doubts about one table."""

    def __init__(self, rows: Rows, adviser: Adviser, middle: Floats | None) -> None:
        ground = adviser.ground
        self.rows, self.adviser = rows, adviser
        self.other = ground.vehicles if rows is ground.loads else ground.loads
        self.suspects = suspects_in(rows, middle)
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
            elif doubt := self._doubt(suspect):
                yield doubt
            elif suspect.look is Look.NUMBER and not _is_harmless(suspect):
                numbers.append(column)
        if places:
            yield Doubt(places, ", though there are coordinates there.", self._site_advice(places))
        if numbers:
            advice = "If there is a limit among them, name its field with --column."
            yield Doubt(numbers, ", and the numbers there may matter.", advice, is_limit=False)

    def _is_settled(self, suspect: Suspect) -> bool:
        """The user has chosen another column for its field or none, or has been told of it."""
        rows, header = self.rows, suspect.column.header
        field = field_of(header, rows.role) or ""
        if field in rows.wishes.disabled or (field in rows and field not in PLACE_FIELDS):
            return True
        meant = named_by(header, rows.role) or suggested_by(suspect, rows)
        return bool(meant) and rows.wishes.disabled.issuperset(meant)

    def _doubt(self, suspect: Suspect) -> Doubt | None:
        rows, column, look = self.rows, suspect.column, suspect.look
        if look is Look.DATE and (undated := self._undated()):
            return self._doubt_about_day(column, undated)
        named = named_by(column.header, rows.role)
        halves = list(self.halves) if look is Look.NUMBER and not _is_harmless(suspect) else []
        fields = named or suggested_by(suspect, rows) or ([] if suspect.states_rule else halves)
        fields = [field for field in fields if field not in rows]
        if fields and DECLARED[fields[0]].cell == "words":
            advice, obstacle = self._skill_advice(fields[0], column), ""
        else:
            advice, obstacle = self.adviser.offers(rows, suspect, fields)
        is_limit = not fields or any(DECLARED[field].is_limit for field in fields)

        if aside := self.set_aside.get(column.position):
            # Many sheets record who drove, by names that mean nothing to the fleet.
            is_record = aside.field == "vehicle" and rows.cells_of(column).null_count() == 0
            if is_record and not advice and not is_own_name(column.header, "vehicle"):
                return None
            return Doubt([column], f" as {aside.field}: {aside.reason}", advice, is_limit)
        if look not in (Look.NUMBER, Look.TEXT) and not _is_trip_time(suspect):
            why = f", though {'they' if column.day else 'it'} look{'s' * (not column.day)} like "
            return Doubt([column], f"{why}{look.value}. {obstacle}".rstrip(), advice)
        if named and advice:
            return Doubt([column], ".", advice, is_limit)
        if suspect.states_rule or (named and is_limit and look is Look.NUMBER):
            why = f". {obstacle}" if obstacle else ", and there is no such rule."
            return Doubt([column], why)
        if advice:
            found = [field for field in fields if f"{field}=" in advice]
            pairs = [f"{self.halves[f]} but no {f}" for f in found if f in self.halves]
            return Doubt([column], f", and the tables have {listed(pairs)}.", advice)
        return None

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
    is_length = size_of(suspect.column.parts.unit, "length") is not None
    return is_length or bool(suspect.words & (vocabulary.OTHER_MATTERS | vocabulary.FIGURE_WORDS))


def _is_trip_time(suspect: Suspect) -> bool:
    is_record = bool(suspect.words & vocabulary.TRIP_WORDS) and not suspect.states_rule
    return suspect.look is Look.DURATION and is_record
