"""Only deadhead's whole command, on a folder of instances: `python -m benchmarks.solo FOLDER`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from benchmarks import command, markdown
from benchmarks.capped import Caps
from benchmarks.cases import find_cases
from benchmarks.contest import run_deadhead
from benchmarks.ledger import Ledger, Row

RUN = ("instance", "flags")
COLUMNS = (*RUN, "total_time", "unassigned", "gap", "planning_seconds", "wall_seconds", "peak_mb")
ONE_THREAD = "--threads 1"


def solo(
    folder: Annotated[Path, typer.Argument(help="A folder of instances.")],
    flags: Annotated[
        list[str] | None, typer.Argument(help="After --, flags for `deadhead solve`.")
    ] = None,
    instances: command.Instances = None,
    results: command.Results = Path("results/solo.csv"),
    again: command.Again = False,
    time_cap: command.TimeCap = Caps.seconds,
    memory_cap: command.MemoryCap = Caps.gigabytes,
    report: command.Report = False,
) -> None:
    """Print each instance's cost, gap, seconds and memory, and the speed-up over one thread."""
    ledger, caps = Ledger(results, RUN, again), Caps(time_cap, memory_cap)
    cases, flags = find_cases(folder, instances or ()), flags or []
    for case in [] if report else cases:
        row = ledger.row((case.name, " ".join(flags)), partial(run_deadhead, case, flags, caps))
        print(markdown.line(COLUMNS, row), file=sys.stderr)
    print(table([row for case in cases for row in ledger.rows if row["instance"] == case.name]))


def table(rows: list[Row]) -> str:
    """A run has a speed-up if the same flags and `--threads 1` were measured too."""
    seconds = {(row["instance"], row["flags"]): row["planning_seconds"] for row in rows}
    shown: list[dict[str, Any]] = [dict(row) for row in rows]
    for row in shown:
        alone = seconds.get((row["instance"], f"{row['flags']} {ONE_THREAD}".strip()))
        if alone and float(row["planning_seconds"] or 0):
            row["speed_up"] = float(alone) / float(row["planning_seconds"])
    compared = any("speed_up" in row for row in shown)
    return markdown.table((*COLUMNS, "speed_up") if compared else COLUMNS, shown)


if __name__ == "__main__":
    command.run(solo)
