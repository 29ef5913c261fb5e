"""The arguments that `solve` and `check` share, because both read the same tables."""

import functools
import inspect
from collections.abc import Callable, Mapping
from datetime import time
from pathlib import Path
from typing import Annotated, Any, get_origin

import typer

from deadhead.errors import InputError
from deadhead.options import DESCRIBING, Flag, flag_name

Requests = Annotated[
    Path, typer.Argument(metavar="REQUESTS", help="The loads: CSV, Excel, Parquet or JSON.")
]
Fleet = Annotated[Path, typer.Argument(metavar="FLEET", help="The vehicles, likewise.")]
Settings = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A TOML file of flags and columns. Flags overrule it."),
]


def describing(command: Callable[..., None]) -> Callable[..., None]:
    """Put a flag for each `**described` after a command's `settings`, and apply those."""
    *own, _ = inspect.signature(command, eval_str=True).parameters.values()
    split = [each.name for each in own].index("settings") + 1
    flags = [_parameter(keyword, flag) for keyword, flag in DESCRIBING.items()]
    context = inspect.Parameter("context", own[0].kind, annotation=typer.Context)
    parameters = [context, *own[:split], *flags, *own[split:]]

    @functools.wraps(command)
    def run(context: typer.Context, **values: Any) -> None:
        given = {name: value for name, value in values.items() if _was_given(context, name)}
        if "columns" in given:
            given["columns"] = _parse_columns(given["columns"])
        if "settings" in given:
            from deadhead.reading.settings import with_settings

            given = with_settings(given, values)
        command(**given)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def files_in(described: Mapping[str, Any]) -> list[Path]:
    """Return the files that these options read."""
    files: list[Path] = []
    for keyword, value in described.items():
        if DESCRIBING[keyword].kind in (Path, list[Path], Path | str):
            files += map(Path, value if isinstance(value, list | tuple) else [value])
    return files


def _parameter(keyword: str, flag: Flag) -> inspect.Parameter:
    is_repeatable = flag.kind is dict or get_origin(flag.kind) is list
    option = typer.Option(
        flag_name(keyword), metavar=flag.metavar, help=flag.help + " Repeatable." * is_repeatable
    )
    kind = {dict: list[str], float | str: str, Path | str: str, time: str}.get(flag.kind, flag.kind)
    return inspect.Parameter(
        keyword,
        inspect.Parameter.POSITIONAL_OR_KEYWORD,
        default=False if kind is bool else None,
        annotation=Annotated[kind if kind is bool else kind | None, option],
    )


def _was_given(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return source is not None and source.name != "DEFAULT"


def _parse_columns(pairs: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs:
        field, equals, header = pair.partition("=")
        if not equals:
            raise InputError(
                f'--column takes FIELD=HEADER, such as "due=Deliver by", not "{pair}".'
            )
        if columns.setdefault(field, header) != header:
            raise InputError(f"--column gives {field} twice. Keep one of them.")
    return columns
