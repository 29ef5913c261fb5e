"""`deadhead check`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

from deadhead.cli.status import FAULTS_FOUND
from deadhead.cli.tables import Fleet, Requests, Settings, describing
from deadhead.display.terminal import complain, show_rows
from deadhead.options import Description


@describing
def check(
    requests: Requests,
    fleet: Fleet,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A .json plan, from any planner.")],
    settings: Settings = None,
    **described: Unpack[Description],
) -> None:
    """Verify anyone's plan against the tables. Exits 1 if it has faults."""
    from deadhead.api import examine
    from deadhead.model.units import units_of
    from deadhead.wording.figures import count, duration

    instance, verdict, hints = examine(requests, fleet, plan, described)
    for warning in instance.warnings + verdict.warnings:
        complain("Warning", warning)
    for fault in verdict.faults:
        complain("Fault", fault, to_stderr=False)
    for hint in hints:
        complain("Warning", hint)  # after the faults, or a long list of them would bury it

    wanted = len(instance.request_ids) + verdict.more_requests
    vehicles = len(instance.vehicle_ids) + verdict.more_vehicles
    rows = [
        ("Requests", f"{verdict.served:,} of {wanted:,} served"),
        ("Vehicles", f"{verdict.vehicles_used:,} of {vehicles:,} used"),
    ]
    if verdict.total_time is not None:
        rows.append(("Total travel", duration(verdict.total_time, units_of(instance), digits=7)))
    if instance.skipped:
        rows.append(("Skipped", count(len(instance.skipped), "bad row")))
    found = count(len(verdict.faults), "fault") if verdict.faults else "no faults"
    show_rows([*rows, ("Verdict", found)])
    if verdict.faults:
        raise typer.Exit(FAULTS_FOUND)
