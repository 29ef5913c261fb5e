"""How long the command takes to get going, and to stop: `python -m benchmarks.startup`."""

import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import polars as pl
import typer

from benchmarks import command, markdown
from benchmarks.capped import POLL_SECONDS, ROOT, Caps, run_capped
from benchmarks.contest import DEADHEAD, saved_kernels

COLUMNS = ("command", "run", "wall_seconds", "share_of_other", "peak_mb", "compiled")
REPEATS = 5
CTRL_C_AFTER = (3.0, 7.0, 11.0)  # seconds, each in a first run of its own
SCRIPT = "import sys, deadhead; deadhead.solve(*sys.argv[1:])"
LIMITLESS = r"^(id|speed|depot|pickup|dropoff|(pickup_|dropoff_)?(lat|lon|x|y))$"  # their columns

Arguments = Sequence[str | Path]
Row = dict[str, Any]


def startup(
    folder: Annotated[Path, typer.Argument(help="One instance's folder.")] = ROOT / "examples",
    flags: Annotated[
        list[str] | None, typer.Argument(help="After --, flags for `deadhead solve`.")
    ] = None,
    beside: Annotated[
        Path | None,
        typer.Option(exists=True, help="Another installation's `deadhead`, to run in turn."),
    ] = None,
) -> None:
    """Time --help, a plan with its report, the next kind of problem, and Ctrl-C while compiling.

    The next kind is the same tables without their limits.
    """
    tables = [folder.resolve() / name for name in ("requests.csv", "fleet.csv")]
    rows = _measure(DEADHEAD, tables, flags or [])
    if beside:
        theirs = _measure(beside.absolute(), tables, flags or [])
        for row, twin in zip(rows, theirs, strict=True):
            twin["command"] = "the other"
            if not (row.get("failure") or twin.get("failure")):
                row["share_of_other"] = row["wall_seconds"] / twin["wall_seconds"]
        rows += theirs
    print(markdown.table(COLUMNS, [{"command": "this one"} | row for row in rows]))


def _measure(deadhead: Path, tables: list[Path], flags: list[str]) -> list[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        options: Arguments = ["-o", Path(scratch, "plan.html"), "--quiet", *flags]
        solve = [deadhead, "solve", *tables, *options]
        next_kind = [deadhead, "solve", *(_without_limits(each, scratch) for each in tables)]
        script = [deadhead.with_name("python"), "-c", SCRIPT, *tables]
        return [
            _median_run(f"--help, median of {REPEATS}", [deadhead, "--help"], scratch, REPEATS),
            _median_run("solve, the very first time", solve, scratch),
            _median_run(f"solve, median of {REPEATS} more", solve, scratch, REPEATS),
            _median_run("solve, the next kind of problem", [*next_kind, *options], scratch),
            _slowest_stop("the command", solve),
            _slowest_stop("a script", script),
        ]


def _without_limits(table: Path, folder: str) -> Path:
    copy = Path(folder, table.name)
    pl.read_csv(table, infer_schema=False).select(pl.col(LIMITLESS)).write_csv(copy)
    return copy


def _median_run(title: str, arguments: Arguments, cache: str, repeats: int = 1) -> Row:
    variables, known = {"NUMBA_CACHE_DIR": cache}, saved_kernels(cache)
    runs = [run_capped(arguments, Caps(), variables) for _ in range(repeats)]
    median = sorted(runs, key=lambda usage: usage.wall_seconds)[repeats // 2]
    return asdict(median) | {"run": title, "compiled": len(saved_kernels(cache) - known)}


def _slowest_stop(what: str, arguments: Arguments) -> Row:
    delays = [_stop_after(seconds, arguments) for seconds in CTRL_C_AFTER]
    row = {"run": f"Ctrl-C while {what} compiles, slowest of {len(delays)}"}
    if known := [delay for delay in delays if delay is not None]:
        return row | {"wall_seconds": max(known)}
    return row | {"failure": "it had already ended"}


def _stop_after(seconds: float, arguments: Arguments) -> float | None:
    """Press Ctrl-C as a terminal does. Return how long it took all the run's processes to end."""
    with (
        tempfile.TemporaryDirectory() as cache,
        subprocess.Popen(
            arguments,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"NUMBA_CACHE_DIR": cache},
            start_new_session=True,
            # In the background of a shell, it would inherit deafness to Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process,
    ):
        time.sleep(seconds)
        if process.poll() is not None:
            return None
        pressed = time.perf_counter()
        os.killpg(process.pid, signal.SIGINT)
        process.wait()
        while _is_anyone_in(process.pid):
            time.sleep(POLL_SECONDS)
        return time.perf_counter() - pressed


def _is_anyone_in(group: int) -> bool:
    """Tell whether a process of this group still runs. One that has ended may be listed a while."""
    for file in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, its_group, *_ = file.read_text().rpartition(")")[2].split()
        except OSError:
            continue
        if int(its_group) == group and state != "Z":
            return True
    return False


if __name__ == "__main__":
    command.run(startup)
