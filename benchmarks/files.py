"""How long a large plan takes to load and to write: `python -m benchmarks.files`."""

import sys
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from benchmarks import command, markdown
from benchmarks.capped import Caps, run_capped
from deadhead.assembly import assemble_plan
from deadhead.model.routes import Routes
from deadhead.model.solution import Solution
from deadhead.options import Options
from deadhead.reading import read_instance
from deadhead.writing import write_plan

COLUMNS = ("step", "requests", "python", "wall_seconds", "peak_mb")
REQUESTS_PER_VEHICLE = 1000

# Only public names, so that any release can run it. It prints the seconds of its last step.
_SCRIPT = """
import sys, time
from deadhead import load

began = time.perf_counter()
plan = load(sys.argv[1])
for output in sys.argv[2:]:
    began = time.perf_counter()
    plan.write(output)
print(time.perf_counter() - began)
"""


def files(
    beside: Annotated[
        Path | None,
        typer.Option(exists=True, help="Another installation's `python`, to run in turn."),
    ] = None,
    large: Annotated[int, typer.Option(min=1, help="Requests to load and save.")] = 1_000_000,
    sheet: Annotated[int, typer.Option(min=1, help="Requests to write as .xlsx.")] = 70_000,
) -> None:
    """Time `load` and `Plan.write`, each in a new process. Its peak memory includes the loading."""
    pythons = {"this": Path(sys.executable)} | ({"the other": beside.absolute()} if beside else {})
    with tempfile.TemporaryDirectory() as scratch:
        plans = {count: _saved_plan(count, Path(scratch)) for count in {large, sheet}}
        steps = [
            ("load", large, []),
            ("write .json", large, [Path(scratch, "again.json")]),
            ("write .xlsx", sheet, [Path(scratch, "plan.xlsx")]),
        ]
        rows = [
            {"step": step, "requests": f"{count:,}", "python": name}
            | _timed(python, [plans[count], *outputs])
            for step, count, outputs in steps
            for name, python in pythons.items()
        ]
    print(markdown.table(COLUMNS, rows))


def _saved_plan(count: int, folder: Path) -> Path:
    """Deal uniform requests out at random. A good plan would be no harder to read or write."""
    rng, vehicles = np.random.default_rng(0), count // REQUESTS_PER_VEHICLE + 1
    axes = ("pickup_x", "pickup_y", "dropoff_x", "dropoff_y")
    requests = {axis: rng.uniform(0, 100, count).round(7) for axis in axes}
    fleet = {column: rng.uniform(1, 100, vehicles).round(7) for column in ("x", "y", "speed")}
    routes = Routes.from_visits(vehicles, np.arange(count) % vehicles, rng.permutation(count))
    plan = assemble_plan(read_instance(requests, fleet), Solution(routes), Options())
    write_plan(plan, path := folder / f"{count}.json")
    return path


def _timed(python: Path, paths: list[Path]) -> dict[str, Any]:
    usage = run_capped([python, "-c", _SCRIPT, *paths], Caps())
    return asdict(usage) | ({} if usage.failure else {"wall_seconds": usage.output.split()[-1]})


if __name__ == "__main__":
    command.run(files)
