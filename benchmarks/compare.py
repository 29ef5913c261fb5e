"""deadhead and its peers side by side: `python -m benchmarks.compare --help`."""

import sys
import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from benchmarks import command, markdown, peers
from benchmarks.capped import Caps
from benchmarks.cases import Case, find_cases, generate_cases
from benchmarks.contest import Result, run_deadhead, run_peer
from benchmarks.ledger import Ledger
from benchmarks.standings import RANKING, RUN, standings
from deadhead.errors import InputError

WORDS = {"deadhead": ("unlimited",)} | {
    peer: peers.MODEL_WORDS + words for peer, words in peers.SOLVER_WORDS.items()
}


def compare(
    folder: Annotated[
        Path | None, typer.Argument(help="A folder of instances. Without it they are generated.")
    ] = None,
    instances: command.Instances = None,
    solvers: command.Solvers = None,
    seconds: Annotated[float, typer.Option(min=0.01, help="Each solver's time limit.")] = 10.0,
    results: command.Results = Path("results/compare.csv"),
    again: command.Again = False,
    time_cap: command.TimeCap = Caps.seconds,
    memory_cap: command.MemoryCap = Caps.gigabytes,
    report: command.Report = False,
) -> None:
    """Run each solver on each instance, and print all that the table has on those instances."""
    ledger, caps = Ledger(results, RUN, again), Caps(time_cap, memory_cap)
    if report:
        print(standings(ledger.rows))
        return
    solvers = [checked(solver) for solver in solvers or WORDS]
    with tempfile.TemporaryDirectory() as scratch:
        source = find_cases if folder else generate_cases
        cases = source(folder or Path(scratch), instances or ())
        for case in cases:
            for solver in solvers:
                run = (case.name, solver, "none" if "unlimited" in solver else f"{seconds:g}")
                row = ledger.row(run, partial(_measure, case, solver, seconds, caps))
                print(markdown.line(RANKING, row), file=sys.stderr)
    names = {case.name for case in cases}
    print(standings([row for row in ledger.rows if row["instance"] in names]))


def checked(solver: str) -> str:
    name, _, setting = solver.partition(":")
    if name not in WORDS:
        raise InputError(f"There is no solver '{name}'. Choose from {', '.join(WORDS)}.")
    if setting and not set(setting.split("+")) <= set(WORDS[name]):
        raise InputError(f"{name} has no setting '{setting}'. It has {', '.join(WORDS[name])}.")
    if not find_spec(name):
        raise InputError(f"{name} is not installed. Install the peers: pip install -e '.[peers]'")
    return solver


def _measure(case: Case, solver: str, seconds: float, caps: Caps) -> Result:
    name, _, setting = solver.partition(":")
    if name != "deadhead":
        return run_peer(case, name, setting, seconds, caps)
    return run_deadhead(case, [] if setting else ["--time-limit", str(seconds)], caps)


if __name__ == "__main__":
    command.run(compare)
