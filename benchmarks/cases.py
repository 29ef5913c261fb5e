"""The instances to measure on: generated ones, and those in a folder."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

import numpy as np

from deadhead.errors import InputError
from deadhead.experiments.generators import generate
from deadhead.experiments.tables import Tables

_GENERATED = re.compile(r"(uniform|gmm|city)-(\d+)|(uniform)-(\d+)-shifts|(city)-(\d+)-windows")
SUITE = [
    pattern.format(size)
    for size in (50, 200, 1000)
    for pattern in ("uniform-{}", "city-{}", "uniform-{}-shifts", "city-{}-windows")
]


@dataclass(frozen=True)
class Case:
    name: str
    requests: Path
    fleet: Path
    chargers: Path | None = None
    distances: Path | None = None
    roads: Path | None = None


def find_cases(folder: Path, patterns: Sequence[str] = ()) -> list[Case]:
    """Find each `requests.csv`. Beside it, `fleet-shifts.csv` gives the case `NAME-shifts`.

    A `chargers.csv`, a `distances.csv` or a map named `*.osm.pbf` belongs to every case in its
    folder. Requests and distances may be compressed.
    """
    folder = folder.resolve()
    cases = []
    for requests in sorted(folder.rglob("requests.csv*")):
        name = "-".join(requests.parent.relative_to(folder).parts) or folder.name
        chargers = next(requests.parent.glob("chargers.csv"), None)
        distances = min(requests.parent.glob("distances.csv*"), default=None)
        roads = min(requests.parent.glob("*.osm.pbf"), default=None)
        for fleet in sorted(requests.parent.glob("fleet*.csv"), key=lambda path: path.stem):
            full_name = name + fleet.stem.removeprefix("fleet")
            cases.append(Case(full_name, requests, fleet, chargers, distances, roads))
    if not cases:
        raise InputError(f"{folder} holds no requests.csv with a fleet.csv beside it.")
    chosen = _matching([case.name for case in cases], patterns)
    return [case for case in cases if case.name in chosen]


def generate_cases(folder: Path, patterns: Sequence[str] = ()) -> list[Case]:
    """Write cases of the suite. A full name such as `city-500` may be of any size."""
    named = [pattern for pattern in patterns if _GENERATED.fullmatch(pattern)]
    names = _matching(list(dict.fromkeys(SUITE + named)), patterns)
    for name in names:
        _generate(name).write(folder / name)
    return [
        Case(name, folder / name / "requests.csv", folder / name / "fleet.csv") for name in names
    ]


def _matching(names: list[str], patterns: Sequence[str]) -> list[str]:
    for pattern in patterns:
        if not any(fnmatch(name, pattern) for name in names):
            raise InputError(f"No instance matches '{pattern}'. There are: {', '.join(names)}.")
    return [name for name in names if any(fnmatch(name, each) for each in patterns or ["*"])]


def _generate(name: str) -> Tables:
    family, size, *limits = name.split("-")
    requests = int(size)
    # About 11 requests for each vehicle, up to the paper's 90; in the largest cases, 1,100.
    vehicles = max(6, min(90, requests * 9 // 100), requests * 9 // 10_000)
    tables = generate(family, requests=requests, vehicles=vehicles)
    if limits == ["shifts"]:
        # The work fills about four fifths of the fleet's hours.
        tables.fleet["shift_end"] = np.full(vehicles, round(1.55 * requests / vehicles))
        tables.fleet["return"] = np.full(vehicles, "yes")
    elif limits == ["windows"]:
        _add_windows(tables, requests, vehicles)
    return tables


def _add_windows(tables: Tables, requests: int, vehicles: int) -> None:
    """Orders come in for three hours and are due in 30 minutes. Every other vehicle is small."""
    rng = np.random.default_rng(requests)
    ready, weight = rng.uniform(0, 180, requests).round(), rng.exponential(1.5, requests).round(1)
    tables.requests.update(
        ready=ready, due=ready + 30, service=np.ones(requests), weight=weight.clip(0.1, 6.0)
    )
    tables.fleet.update(
        shift_start=np.resize([0.0, 0.0, 60.0], vehicles),
        shift_end=np.resize([150.0, 220.0, 220.0], vehicles),
        payload=np.resize([6.0, 3.0], vehicles),
    )
