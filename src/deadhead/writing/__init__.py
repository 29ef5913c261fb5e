"""Write a plan in the format that its file's extension names."""

from __future__ import annotations

import importlib
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from deadhead.atomic import replacing
from deadhead.errors import InputError

if TYPE_CHECKING:
    from deadhead.model.plan import PlanData

# The module and the function for each format. Each is imported only when it is used.
_WRITERS = {
    ".json": ("plan_file", "write_json"),
    ".csv": ("sheet", "write_csv"),
    ".xlsx": ("workbook", "write_xlsx"),
    ".geojson": ("geojson", "write_geojson"),
    ".png": ("picture", "write_picture"),
    ".svg": ("picture", "write_picture"),
    ".html": ("report", "write_report"),
}


def check_output(path: str | os.PathLike[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse now what could only fail, or do harm, after the planning."""
    path, inputs = _located(path), map(_located, inputs)
    if path.suffix.lower() not in _WRITERS:
        raise InputError(
            f"Can't write {path}: the extension picks the format, and must be one of "
            f"{', '.join(_WRITERS)}."
        )
    try:
        _check_target(Path(os.path.realpath(path)), path, inputs)
    except OSError as error:
        raise _cannot_write(path, error) from None


def _located(path: str | os.PathLike[str]) -> Path:
    """Expand ~ as the readers do. A shell leaves it alone in --distances=~/roads.csv."""
    return Path(os.path.expanduser(path))


def _check_target(target: Path, path: Path, inputs: Iterable[Path]) -> None:
    if not target.parent.is_dir():
        raise InputError(f"Can't write {path}: there is no folder {path.parent}. Create it first.")
    if target.exists():
        if not target.is_file():
            raise InputError(f"Can't write {path}: it is a folder or a device. Pick another name.")
        if any(source.exists() and target.samefile(source) for source in inputs):
            raise InputError(f"Can't write {path}: it would overwrite an input. Pick another name.")
        target.open("rb+").close()  # fails if it is read-only, or open in Excel on Windows
    tempfile.TemporaryFile(dir=target.parent).close()


def write_plan(plan: PlanData, path: str | os.PathLike[str]) -> None:
    check_output(path)
    module, function = _WRITERS[Path(path).suffix.lower()]
    write = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    try:
        with replacing(_located(path)) as draft:
            write(plan, draft)
    except OSError as error:
        raise _cannot_write(Path(path), error) from error


def _cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(f"Can't write {path}: {error.strerror or error}. Nothing was changed there.")
