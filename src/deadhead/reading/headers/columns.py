"""Settle which column each field is read from."""

from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from deadhead.errors import InputError
from deadhead.reading.headers.catalogue import FIELDS, LIMITS, LOCATIONS
from deadhead.reading.headers.fields import field_of, is_own_name, likely_field_of, resembles
from deadhead.reading.headers.parts import Header, parse_header, words_of
from deadhead.reading.table import Table
from deadhead.reading.wording import column_option, listed, printable, quoted

_MOST_HEADERS_SHOWN = 40


class Column(NamedTuple):
    position: int
    header: str
    on_trial: bool = False  # it is left unused if most of its cells don't fit

    @property
    def parts(self) -> Header:
        return parse_header(self.header)

    @property
    def label(self) -> str:
        return printable(self.header) or f"column {self.position + 1}"


class Candidates:
    """The columns that could hold each field of one table. The user's own choice has no rivals."""

    def __init__(self, table: Table, role: str, wishes: Mapping[str, str]) -> None:
        self.table, self.role = table, role
        self.columns = [Column(*numbered) for numbered in enumerate(table.headers)]
        self.wished = {field for field, header in wishes.items() if header}
        self.disabled = set(wishes) - self.wished
        self.by_field = {field: self._called(field, wishes[field]) for field in self.wished}
        taken = {column for columns in self.by_field.values() for column in columns}
        self.unknown = []
        for column in self.columns:
            field = field_of(column.header, role)
            if field is None and column not in taken:
                self.unknown.append(column)
            elif field is not None and field not in wishes and column not in taken:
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
        taken = {column.position for column in used}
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

    def lacks(self, fields: Sequence[str], advice: str = "") -> InputError:
        options = " ".join(column_option(field, self._guess(field)) for field in fields)
        return InputError(
            f"{self.table.name} has no column for {listed(fields)}. {self._headers_found}\n"
            f"{advice}Add what is missing, or say where it is: {options}"
        )

    def warn_of_lookalikes(self, used: Mapping[str, Column]) -> None:
        """Mention columns that may be meant as limits: a limit that is passed over gets broken."""
        unread = [f for f in LIMITS[self.role] if f not in used and f not in self.disabled]
        for column in self.columns[:200]:
            is_used = any(column.position == each.position for each in used.values())
            if is_used or field_of(column.header, self.role) in self.disabled:
                continue
            fields = [field for field in unread if resembles(column.header, field, self.role)]
            for field in get_close_matches(column.header[:60].lower(), fields, n=1, cutoff=0):
                self.table.warnings.append(
                    f"{self.table.name}: the column {quoted(column.header)} is not used. "
                    f"If it means {field}, add {self.option(field, column)}"
                )

    def option(self, field: str, column: Column) -> str:
        is_unique = column.header and self.table.headers.count(column.header) == 1
        name = f"{self.role}.id" if field == "id" else field
        return column_option(name, column.header if is_unique else f"#{column.position + 1}")

    @property
    def _headers_found(self) -> str:
        headers = [header for header in self.table.headers if header]
        return f"Its headers are: {listed(headers, _MOST_HEADERS_SHOWN) or 'none'}."

    def _called(self, field: str, header: str) -> list[Column]:
        if found := columns_called(header, self.table):
            return found
        raise InputError(
            f"{self.table.name} has no column {quoted(header)}, which "
            f"{column_option(field, header)} asks for. {self._headers_found}"
        )

    def _guess(self, field: str) -> str:
        alike = [c.header for c in self.unknown[:200] if resembles(c.header, field, self.role)]
        return alike[0] if alike else "HEADER"

    def _best(self, field: str) -> Column:
        rivals = self.by_field[field]
        if field in LOCATIONS.get(self.role, ()):
            # "dropoff_from" reads like a place, but beside a real one it is a time.
            rivals = [c for c in rivals if not likely_field_of(c.header, self.role)] or rivals
        best, *equals = _plainest(rivals, field)
        # Which id is used can't change a plan, so that is not worth stopping for.
        if equals and field != "id":
            raise InputError(
                f"{self.table.name}: {field} could be "
                f"{listed([quoted(column.header) for column in rivals], last='or')}. "
                f"{self._headers_found}\nSay which: "
                + " or ".join(self.option(field, column) for column in rivals[:5])
            )
        others = equals if field == "id" else [column for column in rivals if column != best]
        if others and field not in LOCATIONS.get(self.role, ()):
            self.table.warnings.append(
                f"{self.table.name}: {field} was read from {quoted(best.header)}. To read it from "
                f"{quoted(others[0].header)}, add {self.option(field, others[0])}"
            )
        return best


def _plainest(rivals: list[Column], field: str) -> list[Column]:
    top = max((_plainness(column, field) for column in rivals), default=0)
    return [column for column in rivals if _plainness(column, field) == top]


def _plainness(column: Column, field: str) -> int:
    """A header that is the field's own name beats one that only means it."""
    if is_own_name(column.header, field):
        return 2
    return int(field == "id" and "id" in words_of(column.header))


def columns_called(header: str, table: Table) -> list[Column]:
    """Find a header as it is written, or in another letter case, or by its number, as in "#3"."""
    columns = [Column(*numbered) for numbered in enumerate(table.headers)]
    return (
        [column for column in columns if column.header == header]
        or [column for column in columns if column.header.casefold() == header.casefold()]
        or [column for column in columns if f"#{column.position + 1}" == header]
    )


def sort_wishes(columns: object, tables: Mapping[str, Table]) -> dict[str, dict[str, str]]:
    """Hand each `--column FIELD=HEADER` to the table that it is about."""
    if not isinstance(columns, Mapping):
        raise InputError('columns must map fields to headers, as in {"speed": "Top speed"}.')
    wishes: dict[str, dict[str, str]] = {role: {} for role in tables}
    # "fleet.id" overrules "id", so it comes later.
    for key in sorted(columns, key=lambda key: "." in str(key)):
        header = "" if columns[key] is None else str(columns[key]).strip()
        named_role, _, field = str(key).strip().lower().rpartition(".")
        roles = [role for role in tables if field in FIELDS[role] and named_role in ("", role)]
        if not roles:
            raise _no_such_field(str(key), list(tables))
        holders = [role for role in roles if header and columns_called(header, tables[role])]
        for role in holders or roles:
            wishes[role][field] = header
    return wishes


def _no_such_field(key: str, roles: list[str]) -> InputError:
    close = get_close_matches(key[:60], [field for role in roles for field in FIELDS[role]], n=1)
    return InputError(
        f"--column: there is no field {quoted(key)}. "
        + (f"Is it {close[0]}? " if close else "")
        + " ".join(f"The {role} fields are {', '.join(FIELDS[role])}." for role in roles)
    )
