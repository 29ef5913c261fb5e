"""How long the command takes to get going: `python -m benchmarks.startup`."""

import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from benchmarks import command, markdown
from benchmarks.capped import ROOT, Caps, run_capped
from benchmarks.contest import DEADHEAD, saved_kernels

COLUMNS = ("command", "wall_seconds", "peak_mb", "compiled")
REPEATS = 5


def startup(
    folder: Annotated[Path, typer.Argument(help="One instance's folder.")] = ROOT / "examples",
    flags: Annotated[
        list[str] | None, typer.Argument(help="After --, flags for `deadhead solve`.")
    ] = None,
) -> None:
    """Time --help, and a plan with its report: first with no compiled code, then warm."""
    tables = [folder.resolve() / name for name in ("requests.csv", "fleet.csv")]
    with tempfile.TemporaryDirectory() as scratch:
        solve: list[str | Path] = ["solve", *tables, "-o", Path(scratch, "plan.html")]
        solve += ["--quiet", *(flags or [])]
        rows = [
            _median_run(f"--help, median of {REPEATS}", ["--help"], scratch, REPEATS),
            _median_run("solve, the very first time", solve, scratch),
            _median_run("solve, the second time", solve, scratch),
            _median_run(f"solve, median of {REPEATS} more", solve, scratch, REPEATS),
        ]
    print(markdown.table(COLUMNS, rows))


def _median_run(
    title: str, arguments: list[str | Path], cache: str, repeats: int = 1
) -> dict[str, Any]:
    variables, known = {"NUMBA_CACHE_DIR": cache}, saved_kernels(cache)
    runs = [run_capped([DEADHEAD, *arguments], Caps(), variables) for _ in range(repeats)]
    median = sorted(runs, key=lambda usage: usage.wall_seconds)[repeats // 2]
    return asdict(median) | {"command": title, "compiled": len(saved_kernels(cache) - known)}


if __name__ == "__main__":
    command.run(startup)
