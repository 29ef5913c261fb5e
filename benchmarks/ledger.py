"""Results on disk, a CSV row for each run, so that an interrupted benchmark resumes."""

import csv
from collections.abc import Callable
from dataclasses import asdict, fields
from pathlib import Path

from benchmarks.contest import Result
from deadhead.atomic import replacing
from deadhead.errors import InputError

Row = dict[str, str]


class Ledger:
    """The columns in `key` name a run. With `again`, a run that is there is done once more."""

    def __init__(self, path: Path, key: tuple[str, ...], again: bool = False) -> None:
        self._path, self._key, self._again = path, key, again
        self._columns = [*key, *(field.name for field in fields(Result))]
        self._rows: dict[tuple[str, ...], Row] = {}
        if path.exists():
            self._load()

    @property
    def rows(self) -> list[Row]:
        return list(self._rows.values())

    def row(self, run: tuple[str, ...], measure: Callable[[], Result]) -> Row:
        """Return this run's row, measuring and saving it first if need be."""
        if self._again or run not in self._rows:
            values = ("" if value is None else str(value) for value in asdict(measure()).values())
            self._rows[run] = dict(zip(self._columns, (*run, *values), strict=True))
            self._save()
        return self._rows[run]

    def _load(self) -> None:
        with self._path.open(newline="", encoding="utf-8", errors="replace") as file:
            reader = csv.DictReader(file, restval="")
            if reader.fieldnames not in (None, self._columns):
                raise InputError(
                    f"{self._path} doesn't hold this script's results. Choose another --results."
                )
            self._rows = {tuple(row[name] for name in self._key): row for row in reader}

    def _save(self) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(self._path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, self._columns)
            writer.writeheader()
            writer.writerows(self.rows)


def ratio(run: Row, other: Row, measure: str) -> float | str:
    """Return one run's measure over another's, or an empty cell if there is none."""
    if run["failure"] or other["failure"] or not float(other[measure]):
        return ""
    return float(run[measure]) / float(other[measure])
