"""Only deadhead's whole command, on a folder of instances: `python -m benchmarks.solo FOLDER`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from benchmarks import command, markdown
from benchmarks.capped import Caps
from benchmarks.cases import find_cases
from benchmarks.contest import DEADHEAD, run_deadhead
from benchmarks.ledger import Ledger, Row, ratio

RUN = ("instance", "flags", "remark")
COLUMNS = (*RUN, "total_time", "unassigned", "gap", "planning_seconds", "wall_seconds", "peak_mb")
ONE_THREAD = "--threads 1"
OTHER, UNPREPARED = "the other command", "map not yet prepared"


def solo(
    folder: Annotated[Path, typer.Argument(help="A folder of instances.")],
    flags: Annotated[
        list[str] | None, typer.Argument(help="After --, flags for `deadhead solve`.")
    ] = None,
    instances: command.Instances = None,
    beside: Annotated[
        Path | None,
        typer.Option(exists=True, help="Another installation's `deadhead`, to run in turn."),
    ] = None,
    unprepared: Annotated[
        bool, typer.Option("--unprepared", help="Start each run with an empty cache of maps.")
    ] = False,
    results: command.Results = Path("results/solo.csv"),
    again: command.Again = False,
    time_cap: command.TimeCap = Caps.seconds,
    memory_cap: command.MemoryCap = Caps.gigabytes,
    report: command.Report = False,
) -> None:
    """Print each instance's cost, gap, seconds and memory, and the speed-up over one thread."""
    ledger, caps = Ledger(results, RUN, again), Caps(time_cap, memory_cap)
    cases, flags = find_cases(folder, instances or ()), flags or []
    programs = {UNPREPARED if unprepared else "": DEADHEAD}
    programs |= {OTHER: beside.absolute()} if beside else {}
    for case in [] if report else cases:
        for remark, program in programs.items():
            measure = partial(run_deadhead, case, flags, caps, program, unprepared)
            row = ledger.row((case.name, " ".join(flags), remark), measure)
            print(markdown.line(COLUMNS, row), file=sys.stderr)
    print(table([row for case in cases for row in ledger.rows if row["instance"] == case.name]))


def table(rows: list[Row]) -> str:
    """A run is held against the same with `--threads 1`, and the other command's, if measured."""
    runs = {tuple(row[name] for name in RUN): row for row in rows}
    shown: list[dict[str, Any]] = []
    for (instance, flags, remark), row in runs.items():
        alone = runs.get((instance, f"{flags} {ONE_THREAD}".strip(), remark))
        other = runs.get((instance, flags, OTHER)) if remark != OTHER else None
        speed_up = ratio(alone, row, "planning_seconds") if alone else ""
        share = ratio(row, other, "wall_seconds") if other else ""
        shown.append(row | {"speed_up": speed_up, "share_of_other": share})
    optional = ("remark", "speed_up", "share_of_other")
    unused = [name for name in optional if not any(row[name] for row in shown)]
    columns = [name for name in dict.fromkeys(COLUMNS + optional) if name not in unused]
    return markdown.table(columns, shown)


if __name__ == "__main__":
    command.run(solo)
