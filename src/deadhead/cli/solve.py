"""`deadhead solve`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Unpack

import typer

from deadhead.cli.status import INTERRUPTED
from deadhead.cli.tables import Fleet, Requests, Settings, describing, files_in
from deadhead.display.terminal import (
    complain,
    show_rows,
    show_summary,
    show_warnings,
    standard_output,
)
from deadhead.errors import InputError
from deadhead.options import Description, Method, Objective, Options
from deadhead.writing import check_output

if TYPE_CHECKING:
    from deadhead.plan import Plan

STANDARD_OUTPUT = "-"
_NOT_ON_EARTH = (
    "The tables have no latitudes and longitudes, so a GIS tool can't put the GeoJSON on a map "
    "by itself. x and y are written as they are, and named places get no geometry."
)


@describing
def solve(
    requests: Requests,
    fleet: Fleet,
    output: Annotated[
        list[str] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the plan as .json, .csv, .xlsx, .geojson, .png, .svg or .html. "
            "Repeatable. '-' is JSON on standard output.",
        ),
    ] = None,
    objective: Annotated[
        Objective,
        typer.Option(
            metavar="NAME",
            help="travel-time: least travel. finish-time: earliest finish. vehicles: fewest "
            "vehicles. cost: least fixed and distance costs. even-work: least work for the "
            "busiest vehicle.",
        ),
    ] = "travel-time",
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Plan for at most this long. More time improves."),
    ] = None,
    gap: Annotated[
        float,
        typer.Option(
            metavar="PERCENT",
            parser=lambda text: float(str(text).removesuffix("%")),
            show_default=False,
            help="Stop once the plan is proven this close to the best possible.",
        ),
    ] = 0.0,
    start_from: Annotated[
        Path | None,
        typer.Option(metavar="PLAN", help="Re-plan from this .json plan, changing little."),
    ] = None,
    settings: Settings = None,
    method: Annotated[
        Method,
        typer.Option(
            metavar="NAME",
            help="auto, or one of the paper's: pd-dfs, pd-greedy, pd-dgreedy, greedy, pd-euler, "
            "two-speed, single-depot.",
        ),
    ] = "auto",
    mst_factor: Annotated[
        float,
        typer.Option(
            metavar="K", help="The paper's 'MST k', for pd-dfs, pd-greedy and pd-dgreedy. 0 is off."
        ),
    ] = 7.0,
    seed: Annotated[int, typer.Option(metavar="N", help="Same seed, same plan.")] = 0,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Threads to use.  [default: all cores]")
    ] = None,
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="Print only warnings and errors.")
    ] = False,
    **described: Unpack[Description],
) -> None:
    """Plan who carries which load, and in what order."""
    options = Options(
        method=method,
        objective=objective,
        time_limit=time_limit,
        gap=gap,
        seed=seed,
        threads=threads,
        mst_factor=mst_factor,
    )
    outputs = list(dict.fromkeys(output or []))
    files = [each for each in outputs if each != STANDARD_OUTPUT]
    for file in files:
        check_output(file, [requests, fleet, *files_in(described), *filter(None, [settings])])

    from deadhead.api import earlier_roster, plan_instance
    from deadhead.cli.interrupts import Interrupts
    from deadhead.display.progress import Display
    from deadhead.reading import read_instance

    with Interrupts() as interrupts, Display(quiet, interrupts.stop) as display:
        display.step("Reading the tables")
        earlier = interrupts.wait_for(earlier_roster, start_from, options, described.get("now"))
        instance = interrupts.wait_for(
            read_instance, requests, fleet, display.step, earlier, **described
        )
        interrupts.can_save = method == "auto"  # the paper's methods have no plan until they end
        show = interrupts.overhearing(display.planning(instance))
        plan = interrupts.wait_for(plan_instance, instance, options, earlier, show, interrupts.stop)
        interrupts.can_save = True
        failures = {}
        for file in files:
            display.step(f"Writing {file}")
            try:
                plan.write(file)
            except InputError as error:  # one failure shouldn't cost the other outputs
                failures[file] = str(error)

    _report(plan, outputs, [file for file in files if file not in failures], quiet)
    if failures:
        raise InputError("\n".join(failures.values()))
    if interrupts.stop.is_set():
        complain("Interrupted", "this is the best plan found so far.")
        raise typer.Exit(INTERRUPTED)


def _report(plan: Plan, outputs: list[str], written: list[str], quiet: bool) -> None:
    from deadhead.writing.plan_file import stream_json

    piped = STANDARD_OUTPUT in outputs
    if piped:
        with standard_output("utf-8") as stream:
            stream_json(plan, stream)
    if not quiet:
        show_summary(plan, to_stderr=piped)
        if written:
            show_rows([("Written", ", ".join(written))], to_stderr=piped)
        elif not outputs:
            show_rows([("Not saved", "add -o plan.html, -o plan.xlsx or -o plan.json")])
    show_warnings(plan)
    if not plan._units.geographic and any(file.lower().endswith(".geojson") for file in written):
        complain("Warning", _NOT_ON_EARTH)
