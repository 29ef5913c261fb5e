"""What ten times the requests cost: `python -m benchmarks.tenfold FOLDER`."""

import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import polars as pl
import typer

from benchmarks import command, markdown
from benchmarks.capped import Caps
from benchmarks.cases import Case, find_cases
from benchmarks.contest import Result, read_case, run_deadhead
from benchmarks.ledger import Ledger, ratio

RUN = ("instance", "part")
GROWTHS = {
    "planning_growth": "planning_seconds",
    "wall_growth": "wall_seconds",
    "memory_growth": "peak_mb",
}
COLUMNS = (*RUN, "total_time", "unassigned", "gap", *GROWTHS.values(), *GROWTHS)


def tenfold(
    folder: Annotated[Path, typer.Argument(help="A folder of instances.")],
    instances: command.Instances = None,
    results: command.Results = Path("results/tenfold.csv"),
    again: command.Again = False,
    time_cap: command.TimeCap = Caps.seconds,
    memory_cap: command.MemoryCap = Caps.gigabytes,
) -> None:
    """Plan a tenth of each instance's requests with a tenth of its fleet, and then the whole."""
    ledger, caps = Ledger(results, RUN, again), Caps(time_cap, memory_cap)
    rows: list[dict[str, Any]] = []
    for case in find_cases(folder, instances or ()):
        small = ledger.row((case.name, "a tenth"), partial(_measure_tenth, case, caps))
        whole = ledger.row((case.name, "whole"), partial(run_deadhead, case, [], caps))
        rows += [small, whole | {name: ratio(whole, small, of) for name, of in GROWTHS.items()}]
        print(*(markdown.line(COLUMNS, row) for row in rows[-2:]), sep="\n", file=sys.stderr)
    print(markdown.table(COLUMNS, rows))


def _measure_tenth(case: Case, caps: Caps) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        small = tenth(case, Path(scratch))
        read_case(small)  # which prepares its map, so that neither run has to
        return run_deadhead(small, [], caps)


def tenth(case: Case, folder: Path) -> Case:
    """Write a random tenth of both tables. A request loses its pin to a vehicle that is gone."""
    requests, fleet = (_thinned(table) for table in (case.requests, case.fleet))
    if "vehicle" in requests.columns:
        is_kept = pl.col("vehicle").is_in(fleet["id"].implode())
        requests = requests.with_columns(pl.when(is_kept).then("vehicle"))
    small = replace(case, requests=folder / "requests.csv", fleet=folder / "fleet.csv")
    requests.write_csv(small.requests)
    fleet.write_csv(small.fleet)
    return small


def _thinned(path: Path) -> pl.DataFrame:
    """Every tenth row might keep step with a pattern in the table."""
    table = pl.read_csv(path, infer_schema=False)
    return table.filter(pl.int_range(pl.len()).shuffle(seed=0) % 10 == 0)


if __name__ == "__main__":
    command.run(tenfold)
