"""The arguments that `solve` and `check` share, because both read the same tables."""

from pathlib import Path
from typing import Annotated

import typer

from deadhead.errors import InputError

Requests = Annotated[
    Path, typer.Argument(metavar="REQUESTS", help="The loads: CSV, Excel, Parquet or JSON.")
]
Fleet = Annotated[Path, typer.Argument(metavar="FLEET", help="The vehicles, likewise.")]
Distances = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="Distances between named places: a square table, or a list of links."
    ),
]
Chargers = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Places where any empty vehicle may recharge, as at home."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column", metavar="FIELD=HEADER", help="Read a field from this column. Repeatable."
    ),
]
SkipBadRows = Annotated[
    bool, typer.Option("--skip-bad-rows", help="Leave out unreadable rows, and list them.")
]


def parse_columns(pairs: list[str] | None) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs or []:
        field, equals, header = pair.partition("=")
        if not equals:
            raise InputError(
                f'--column takes FIELD=HEADER, such as "due=Deliver by", not "{pair}".'
            )
        if columns.setdefault(field, header) != header:
            raise InputError(f"--column gives {field} twice. Keep one of them.")
    return columns
