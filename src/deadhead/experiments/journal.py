"""The finished runs of a folder, one JSON line each, so that an interrupted study resumes."""

import contextlib
import json
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from deadhead.experiments.trial import Outcome, Trial


class Journal:
    """Runs of another version of deadhead are passed over, and so are lines that a crash cut."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._version = version("deadhead")
        self._outcomes: dict[str, Outcome] = {}
        path.touch()
        lines = path.read_bytes()
        for line in lines.splitlines():
            with contextlib.suppress(ValueError, KeyError, TypeError):
                entry = json.loads(line)
                if entry["version"] == self._version:
                    self._outcomes[entry["trial"]] = Outcome(**entry["outcome"])
        if lines and not lines.endswith(b"\n"):
            self._append("")

    def __contains__(self, trial: Trial) -> bool:
        return trial.key in self._outcomes

    def __getitem__(self, trial: Trial) -> Outcome:
        return self._outcomes[trial.key]

    def add(self, trial: Trial, outcome: Outcome) -> None:
        entry = {"trial": trial.key, "version": self._version, "outcome": asdict(outcome)}
        self._append(json.dumps(entry))
        self._outcomes[trial.key] = outcome

    def _append(self, line: str) -> None:
        with self._path.open("a", encoding="utf-8") as file:
            file.write(line + "\n")
