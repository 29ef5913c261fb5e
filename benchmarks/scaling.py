"""Time and memory against the number of requests: `python -m benchmarks.scaling`."""

import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from benchmarks import command, markdown
from benchmarks.capped import Caps
from benchmarks.cases import generate_cases
from benchmarks.contest import Result, run_deadhead
from benchmarks.ledger import Ledger, Row

FAMILIES = ("uniform", "city")
SIZES = (1_000, 10_000, 100_000, 1_000_000)
COLUMNS = ("instance", "total_time", "gap", "planning_seconds", "wall_seconds", "peak_mb")
PANELS = {"wall_seconds": "Seconds, whole command", "peak_mb": "Peak memory, MB"}


def scaling(
    families: Annotated[
        list[str] | None,
        typer.Option("--family", help="uniform, gmm or city. Repeatable. Default: uniform, city."),
    ] = None,
    sizes: Annotated[
        list[int] | None, typer.Option("--size", min=1, help="Requests. Repeatable.")
    ] = None,
    chart: Path = Path("results/scaling.png"),
    results: command.Results = Path("results/scaling.csv"),
    again: command.Again = False,
    time_cap: command.TimeCap = Caps.seconds,
    memory_cap: command.MemoryCap = Caps.gigabytes,
) -> None:
    """Plan ever larger instances with no time limit, print the table and draw the chart."""
    ledger, caps, rows = Ledger(results, ("instance",), again), Caps(time_cap, memory_cap), []
    for family in families or FAMILIES:
        for size in sorted(sizes or SIZES):
            name = f"{family}-{size}"
            rows.append(ledger.row((name,), partial(_measure, name, caps)))
            print(markdown.line(COLUMNS, rows[-1]), file=sys.stderr)
    print(markdown.table(COLUMNS, rows))
    if finished := [row for row in rows if not row["failure"]]:
        chart.parent.mkdir(parents=True, exist_ok=True)
        draw(finished).savefig(chart, dpi=100)


def _measure(name: str, caps: Caps) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        (case,) = generate_cases(Path(scratch), [name])
        return run_deadhead(case, [], caps)


def draw(rows: list[Row]) -> Figure:
    curves: dict[str, dict[int, Row]] = {}
    for row in rows:
        family, size = row["instance"].split("-")
        curves.setdefault(family, {})[int(size)] = row
    figure = Figure(figsize=(10, 4), layout="constrained")
    for axes, (measure, title) in zip(figure.subplots(1, 2), PANELS.items(), strict=True):
        for family, runs in curves.items():
            values = [float(run[measure]) for run in runs.values()]
            axes.loglog(list(runs), values, "o-", label=family)
        axes.set(title=title, xlabel="requests")
        _style(axes)
    return figure


def _style(axes: Axes) -> None:
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)


if __name__ == "__main__":
    command.run(scaling)
