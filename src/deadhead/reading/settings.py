"""A TOML file of flags and columns, for a sheet that is planned every day."""

import os
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import fields
from datetime import date, time
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from deadhead.errors import InputError
from deadhead.options import DESCRIBING, Options, flag_name, is_address
from deadhead.reading.formats.encoding import to_utf8
from deadhead.reading.wording import printable, quoted
from deadhead.upload import File, file_of

_MOST_BYTES = 1_000_000
# `Options` checks its own values.
_KINDS: dict[str, Any] = (
    {each.name: object for each in fields(Options)}
    | {keyword: flag.kind for keyword, flag in DESCRIBING.items()}
    | {"start_from": Path, "output": list[Path], "quiet": bool}
)
_TYPES: dict[Any, Any] = {
    Path: str,
    float: int | float,
    float | str: int | float | str,
    time: int | float | str | date | time,
}
_SHAPES = {
    bool: "true or false",
    float: "a number",
    float | str: 'a number, or one with its unit such as "50 m"',
    time: 'a time such as "12:10", or a number',
    str: "text in quotation marks",
    Path: "the name of a file, in quotation marks",
    dict: 'a table such as [columns], with lines like due = "Needed by"',
}


def with_settings(given: Mapping[str, Any], accepted: Collection[str]) -> dict[str, Any]:
    """Return the options that were given, on top of the `accepted` ones of their settings file."""
    if given.get("settings") is None:
        return dict(given)
    saved = read_settings(given["settings"])
    merged = {keyword: value for keyword, value in saved.items() if keyword in accepted}
    for keyword, value in given.items():
        if keyword == "columns" and isinstance(value, Mapping):
            merged[keyword] = _under(value, saved.get(keyword, {})) | dict(value)
        elif keyword == "ignore" and isinstance(value, list | tuple):
            merged[keyword] = [*saved.get(keyword, []), *value]
        elif value is not None:
            merged[keyword] = value
    return merged


def read_settings(path: object) -> dict[str, Any]:
    """Return the file's options by keyword. The files that it names are beside it."""
    if not (file := file_of(path)):
        raise InputError(f"--settings must be the path of a TOML file, not {type(path).__name__}.")
    name, folder = printable(path, 300), file.parent if isinstance(file, Path) else None
    keywords = {spelling: each for each in _KINDS for spelling in (each, flag_name(each)[2:])}
    settings = {}
    for key, value in _parse(file, name).items():
        if key not in keywords:
            close = get_close_matches(key[:60], keywords, n=1)
            raise InputError(
                f"{name}: there is no setting {quoted(key)}. "
                + (f"Is it {close[0]}? " if close else "")
                + f"The settings are {', '.join(_KINDS)}. Fields go under [columns]."
            )
        if (keyword := keywords[key]) in settings:
            raise InputError(f"{name} gives {key} twice, in two spellings. Keep one of them.")
        settings[keyword] = _converted(value, _KINDS[keyword], folder, f"{name}: {key}")
    return settings


def _parse(file: File, name: str) -> dict[str, Any]:
    try:
        with file.open("rb") as stream:
            data = stream.read(_MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Can't read the settings {name}: {reason}.") from None
    if len(data) > _MOST_BYTES:
        raise InputError(f"{name} is too large for settings. Is it one of the tables?")
    try:
        settings = tomllib.loads(to_utf8(data, name, []).decode())
        _check_values(settings)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{name} is not valid TOML: {error}. Write lines such as time-limit = 10, with text "
            "in quotation marks and Windows paths in single ones."
        ) from None
    return settings


def _check_values(value: Any) -> None:
    """Refuse what `tomllib` lets through, but no flag could hold."""
    if isinstance(value, int) and value.bit_length() > 64:
        raise ValueError("a number is too large")
    if isinstance(value, str) and "\0" in value:
        raise ValueError("a text holds the character \\u0000")
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            _check_values(each)


def _converted(value: Any, kind: Any, folder: Path | None, where: str) -> Any:
    if getattr(kind, "__origin__", None) is list:
        items = value if isinstance(value, list) else [value]
        return [_converted(item, kind.__args__[0], folder, where) for item in items]
    if kind == Path | str:
        kind = str if is_address(value) else Path
    if kind is dict and isinstance(value, list) and all("=" in str(pair) for pair in value):
        return dict(str(pair).split("=", 1) for pair in value)
    is_yes_or_no = isinstance(value, bool) and kind in _TYPES  # which would pass for 1 or 0
    if is_yes_or_no or not isinstance(value, _TYPES.get(kind, kind)):
        raise InputError(f"{where} must be {_SHAPES[kind]}, not {printable(repr(value))}.")
    if kind is Path and folder and value != "-":
        return str(folder / os.path.expanduser(value))
    return _flattened(value, where) if kind is dict else value


def _flattened(table: dict[str, Any], where: str, prefix: str = "") -> dict[str, str]:
    """TOML makes a table of its own of `fleet.id`."""
    columns: dict[str, str] = {}
    for key, value in table.items():
        if isinstance(value, dict) and not prefix:
            columns |= _flattened(value, where, f"{key}.")
        else:
            columns[prefix + key] = _converted(value, str, None, f"{where}.{prefix}{key}")
    return columns


def _under(given: Mapping[str, Any], saved: Mapping[str, str]) -> dict[str, str]:
    """Return the saved columns that stand. A flag for `due` overrules `requests.due` too."""
    overruled = {str(key).strip().lower() for key in given} - {"id"}
    return {key: header for key, header in saved.items() if key.rpartition(".")[2] not in overruled}
