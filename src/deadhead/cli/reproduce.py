"""`deadhead reproduce`: the paper's experiments."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from deadhead.errors import InputError

if TYPE_CHECKING:
    import polars as pl
    from rich.console import Console


class PresetName(StrEnum):
    QUICK = "quick"
    FULL = "full"


def reproduce(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Where runs, tables and figures are kept.")
    ] = Path("results"),
    preset: Annotated[
        PresetName, typer.Option(help="quick takes about 2 minutes; full is the paper's grid.")
    ] = PresetName.QUICK,
    study: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Run only this study or family, such as uniform-levels or gmm. Repeatable.",
        ),
    ] = None,
    meituan: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Study fleet sizes on your download of Meituan's data."),
    ] = None,
    trips: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Study fleet sizes on any requests table.")
    ] = None,
    processes: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Runs at a time.", show_default="one for each core"),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
) -> None:
    """Rerun the paper's experiments. The same command resumes an interrupted run."""
    from rich.console import Console

    from deadhead.experiments.reproduce import choose_studies, run_studies
    from deadhead.experiments.studies import PRESETS
    from deadhead.run import available_cores

    if scheduler and processes:
        raise InputError("--processes is for local runs. Leave it out with --scheduler.")
    messages = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    studies = choose_studies(PRESETS[preset], study or [], meituan, trips)
    if skipped := sum(each.base.trips.skipped_rows for each in studies if each.base.trips):
        messages.print(f"Warning: bad rows of {trips} are left out: {skipped:,}.")
    with _progress(messages) as show:
        processes = processes or available_cores()
        summary = run_studies(
            studies, folder, processes=processes, scheduler=scheduler, on_progress=show
        )
    _print_summary(summary)
    typer.echo(f"Wrote results.csv, summary.csv and the figures into {folder}")


@contextmanager
def _progress(messages: "Console") -> Iterator[Callable[[int, int], None]]:
    from rich import progress

    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn())
    bar = progress.Progress(
        "Runs", *columns, console=messages, transient=True, disable=not messages.is_terminal
    )
    task = bar.add_task("", total=None)

    def show(finished: int, total: int) -> None:
        if bar.tasks[0].total is None:
            kept = f", {finished:,} of them kept from before" if finished else ""
            messages.print(f"{total:,} runs{kept}. A first use also compiles, which is not timed.")
        bar.update(task, completed=finished, total=total)

    with bar:
        yield show


def _print_summary(summary: "pl.DataFrame") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from deadhead.experiments.trial import AUTO, PRIMAL_DUAL

    shown = [variant for variant in PRIMAL_DUAL if variant.mst_factor] + [AUTO]
    table = Table("study", title="Mean total time / baseline's (MST 7)", box=box.SIMPLE_HEAD)
    for heading in [variant.method for variant in shown] + ["bound"]:
        table.add_column(heading, justify="right")
    for (name,), rows in summary.group_by("study", maintain_order=True):
        if AUTO.method in rows["method"]:
            ratios = [rows.filter(**variant._asdict())["cost_ratio"] for variant in shown]
            means = [column.to_numpy().mean() for column in (*ratios, rows["bound_ratio"])]
            table.add_row(str(name), *(f"{mean:.4f}" for mean in means))
    Console().print(table)
