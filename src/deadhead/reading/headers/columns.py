"""Settle which column each field is read from."""

from collections.abc import Collection, Mapping, Sequence

from deadhead.errors import InputError
from deadhead.reading.headers.catalogue import LIMITS, LOCATIONS, MOMENTS
from deadhead.reading.headers.column import Column, columns_called, columns_of, positions_of
from deadhead.reading.headers.dated import with_dates_joined
from deadhead.reading.headers.fields import field_of, is_own_name, likely_field_of, resembles
from deadhead.reading.headers.parts import words_of
from deadhead.reading.headers.vocabulary import DRIVER_WORDS, PARTIES
from deadhead.reading.headers.wishes import Wishes
from deadhead.reading.table import Table
from deadhead.reading.wording import column_option, listed, quoted

_MOST_HEADERS_SHOWN = 40


class Candidates:
    """The columns that could hold each field of one table. The user's own choice has no rivals."""

    def __init__(self, table: Table, role: str, wishes: Wishes) -> None:
        self.table, self.role, self.wishes = table, role, wishes
        self.wished, self.disabled = wishes.wished, wishes.disabled
        heeded = [column for column in columns_of(table) if column.position not in wishes.ignored]
        self.columns = with_dates_joined(heeded, table) if LIMITS[role] else heeded
        self.by_field = {field: self._called(field) for field in self.wished}
        taken = positions_of(column for columns in self.by_field.values() for column in columns)
        self.columns = [column for column in self.columns if column.position not in taken]
        self.unknown = []
        for column in self.columns:
            if (field := field_of(column.header, role)) is None:
                self.unknown.append(column)
            elif field not in wishes.headers:
                self.by_field.setdefault(field, []).append(column)

    def rename(self, field: str, other: str) -> None:
        """Let the candidates of one field, if it has any, stand for another instead."""
        if field in self.by_field and other not in self.disabled:
            self.by_field[other] = self.by_field.pop(field)
            if field in self.wished:
                self.wished = self.wished - {field} | {other}

    def choose(self, fields: Sequence[str]) -> dict[str, Column]:
        """Return the column of each of these fields that the table has."""
        return {field: self._best(field) for field in fields if self.by_field.get(field)}

    def choose_on_trial(self, fields: Sequence[str], used: Collection[Column]) -> dict[str, Column]:
        """Return the likely column of each field. Where several are as likely, none is taken."""
        taken = positions_of(used)
        likely: dict[str | None, list[Column]] = {}
        for column in self.columns:
            if column.position not in taken:
                likely.setdefault(likely_field_of(column.header, self.role), []).append(column)
        chosen = {}
        for field in fields:
            rivals = self.by_field.get(field) or likely.get(field, [])
            if field in self.wished:
                chosen[field] = self._best(field)
            elif field not in self.disabled and len(plainest := _plainest(rivals, field)) == 1:
                chosen[field] = plainest[0]._replace(on_trial=True)
        return chosen

    def require(self, fields: Sequence[str]) -> dict[str, Column]:
        if missing := [field for field in fields if not self.by_field.get(field)]:
            raise self.lacks(missing)
        return self.choose(fields)

    def lacks(
        self, fields: Sequence[str], advice: str = "", guesses: Mapping[str, Column] | None = None
    ) -> InputError:
        if not self.table.headers:
            return InputError(f"{self.table.name} is empty. It needs at least one record.")
        options = [self.option(field, column) for field, column in (guesses or {}).items()]
        return InputError(
            f"{self.table.name} has no column for {listed(fields)}. {self._headers_found}\n"
            f"{advice}Add what is missing, or say where it is: "
            + " ".join(options or map(self._guess, fields))
        )

    def option(self, field: str, column: Column) -> str:
        name = f"{self.role}.{field}" if field == "id" or self.role == "chargers" else field
        return column_option(name, column.spelt(self.table))

    @property
    def _headers_found(self) -> str:
        headers = [header for header in self.table.headers if header]
        return f"Its headers are: {listed(headers, _MOST_HEADERS_SHOWN) or 'none'}."

    def _called(self, field: str) -> list[Column]:
        header = self.wishes.headers[field]
        if found := columns_called(header, self.table):
            return [
                self._with_date(column) if field in MOMENTS[self.role] else column
                for column in found
            ]
        raise InputError(
            f"{self.table.name} has no column {quoted(header)}, which "
            f"{column_option(field, header)} asks for. {self._headers_found}"
        )

    def _with_date(self, named: Column) -> Column:
        """Naming the date or the time of a pair is enough."""
        for column in self.columns:
            if column.day and not named.day and named.position == column.position:
                return named._replace(day=column.day)
            if column.day and not named.day and named.position == column.day.position:
                return column._replace(day=named)
        return named

    def _guess(self, field: str) -> str:
        alike = [c for c in self.unknown[:200] if resembles(c.header, field, self.role)]
        return self.option(field, alike[0]) if alike else column_option(field, "HEADER")

    def _best(self, field: str) -> Column:
        rivals = self.by_field[field]
        if field in LOCATIONS.get(self.role, ()):
            # "dropoff_from" reads like a place, but beside a real one it is a time.
            rivals = [c for c in rivals if not likely_field_of(c.header, self.role)] or rivals
            # Beside "Delivery point", "Customer" is who and not where.
            rivals = [c for c in rivals if not c.parts.words <= PARTIES] or rivals
        best, *equals = _plainest(rivals, field)
        # Which id is used can't change a plan, so that is not worth stopping for.
        if equals and field != "id":
            raise InputError(
                f"{self.table.name}: {field} could be "
                f"{listed([quoted(column.header) for column in rivals], last='or')}. "
                f"{self._headers_found}\nSay which: "
                + " or ".join(self.option(field, column) for column in rivals[:5])
            )
        # A vehicle beside its driver is the usual sheet, and no sign of a mistake.
        equals = [each for each in equals if _is_of_driver(each) == _is_of_driver(best)]
        if equals:
            self.table.warnings.append(
                f"{self.table.name}: {field} was read from {quoted(best.header)}. To read it from "
                f"{quoted(equals[0].header)}, add {self.option(field, equals[0])}"
            )
        return best


def _is_of_driver(column: Column) -> bool:
    return not column.parts.words.isdisjoint(DRIVER_WORDS)


def _plainest(rivals: list[Column], field: str) -> list[Column]:
    top = max((_plainness(column, field) for column in rivals), default=0)
    return [column for column in rivals if _plainness(column, field) == top]


def _plainness(column: Column, field: str) -> int:
    """A header that is the field's own name beats one that only means it."""
    if is_own_name(column.header, field):
        return 2
    return int(field == "id" and "id" in words_of(column.header))
