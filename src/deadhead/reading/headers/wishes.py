"""What the user has said about the columns, sorted by table."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import NamedTuple

from deadhead.errors import InputError
from deadhead.reading.headers.catalogue import FIELDS
from deadhead.reading.headers.column import columns_called, positions_of
from deadhead.reading.table import Table
from deadhead.reading.wording import quoted


class Wishes(NamedTuple):
    headers: Mapping[str, str] = {}  # by field; "" leaves the field out
    ignored: frozenset[int] = frozenset()  # the positions of columns to say nothing about

    @property
    def wished(self) -> set[str]:
        return {field for field, header in self.headers.items() if header}

    @property
    def disabled(self) -> set[str]:
        return set(self.headers) - self.wished


def wished_headers(columns: object) -> frozenset[str]:
    """Return the headers that the user expects, by which the row of headers can be told."""
    names = [str(name) for name in columns.values() if name] if isinstance(columns, Mapping) else []
    pieces = [piece for name in names for piece in re.sub(r"\([^()]*\)$", "", name).split("+")]
    return frozenset(name.strip().casefold() for name in names + pieces)


def sort_wishes(columns: object, ignore: object, tables: Mapping[str, Table]) -> dict[str, Wishes]:
    """Hand each `--column FIELD=HEADER` and `--ignore HEADER` to the table that it is about."""
    if not isinstance(columns, Mapping):
        raise InputError('columns must map fields to headers, as in {"speed": "Top speed"}.')
    if not isinstance(ignore, Iterable):
        raise InputError('ignore must list headers, as in ["Booked at"].')
    ignored = [ignore] if isinstance(ignore, str) else list(ignore)
    headers: dict[str, dict[str, str]] = {role: {} for role in tables}
    # "fleet.id" overrules "id", so it comes later.
    for key in sorted(columns, key=lambda key: "." in str(key)):
        header = "" if columns[key] is None else str(columns[key]).strip()
        named_role, _, field = str(key).strip().lower().rpartition(".")
        roles = [role for role in tables if field in FIELDS[role] and named_role in ("", role)]
        if not roles:
            raise _no_such_field(str(key), list(tables))
        holders = [role for role in roles if header and columns_called(header, tables[role])]
        for role in holders or roles:
            headers[role][field] = header
    return {
        role: Wishes(headers[role], _positions(ignored, role, table))
        for role, table in tables.items()
    }


def _positions(names: list[object], role: str, table: Table) -> frozenset[int]:
    """A header that today's sheet lacks is no fault: settings outlive a column."""
    bare = [str(name).strip().removeprefix(f"{role}.") for name in names]
    return frozenset(positions_of(each for name in bare for each in columns_called(name, table)))


def _no_such_field(key: str, roles: list[str]) -> InputError:
    close = get_close_matches(key[:60], [field for role in roles for field in FIELDS[role]], n=1)
    return InputError(
        f"--column: there is no field {quoted(key)}. "
        + (f"Is it {close[0]}? " if close else "")
        + " ".join(f"The {role} fields are {', '.join(FIELDS[role])}." for role in roles)
    )
