"""deadhead and PyVRP against published values: `python -m benchmarks.known FOLDER`."""

import csv
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

import typer

from benchmarks import command, markdown
from benchmarks.capped import Caps
from benchmarks.cases import Case, find_cases
from benchmarks.contest import run_deadhead, run_peer
from benchmarks.ledger import Ledger, Row
from benchmarks.standings import RUN
from deadhead.errors import InputError

COLUMNS = ("instance", "known", "no_flags", "wall_seconds", "limited", "pyvrp")


def known(
    folder: Annotated[Path, typer.Argument(help="A folder of instances, with a values.csv.")],
    instances: command.Instances = None,
    seconds: Annotated[float, typer.Option(min=0.01, help="Both solvers' time limit.")] = 20.0,
    results: command.Results = Path("results/known.csv"),
    again: command.Again = False,
    time_cap: command.TimeCap = Caps.seconds,
    memory_cap: command.MemoryCap = Caps.gigabytes,
) -> None:
    """Print how far above its known value each instance is planned."""
    if not find_spec("pyvrp"):
        raise InputError("pyvrp is not installed. Install the peers: pip install -e '.[peers]'")
    ledger, caps = Ledger(results, RUN, again), Caps(time_cap, memory_cap)
    values, rows = _read_values(folder / "values.csv"), []
    for case in find_cases(folder, instances or ()):
        if case.name in values:
            rows.append(_measure(case, values[case.name], seconds, ledger, caps))
            print(markdown.line(COLUMNS, rows[-1]), file=sys.stderr)
    print(markdown.table(COLUMNS, rows))


def _read_values(path: Path) -> dict[str, float]:
    try:
        with path.open(newline="", encoding="utf-8") as file:
            return {row["id"]: float(row["total_time"]) for row in csv.DictReader(file)}
    except (OSError, KeyError, TypeError, ValueError):
        raise InputError(f"{path} must give each instance's id and its total_time.") from None


def _measure(
    case: Case, value: float, seconds: float, ledger: Ledger, caps: Caps
) -> dict[str, Any]:
    """All requests of these instances can be served, so PyVRP is told that they must be."""
    limit = f"{seconds:g}"
    runs = {
        "no_flags": ("deadhead", "none", partial(run_deadhead, case, [], caps)),
        "limited": ("deadhead", limit, partial(run_deadhead, case, ["--time-limit", limit], caps)),
        "pyvrp": ("pyvrp", limit, partial(run_peer, case, "pyvrp", "required", seconds, caps)),
    }
    rows = {name: ledger.row((case.name, *run[:2]), run[2]) for name, run in runs.items()}
    own = {"instance": case.name, "known": value, "wall_seconds": rows["no_flags"]["wall_seconds"]}
    return own | {name: _excess(row, value) for name, row in rows.items()}


def _excess(row: Row, value: float) -> float | markdown.Remark:
    if row["failure"] or int(row["unassigned"]):
        return markdown.Remark(row["failure"] or f"{row['unassigned']} unassigned")
    return float(row["total_time"]) / value - 1


if __name__ == "__main__":
    command.run(known)
