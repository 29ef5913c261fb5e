"""`deadhead generate`."""

import shlex
from pathlib import Path
from typing import Annotated, Literal

import typer

from deadhead.display.terminal import say


def generate(
    family: Annotated[
        Literal["uniform", "gmm", "worst-case", "city"],
        typer.Argument(help="The paper's three families, or a food-delivery city."),
    ],
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Where requests.csv and fleet.csv go.")
    ],
    requests: Annotated[int | None, typer.Option(metavar="N", help="[default: 10000]")] = None,
    vehicles: Annotated[int | None, typer.Option(metavar="K", help="[default: 90]")] = None,
    levels: Annotated[
        int | None, typer.Option(metavar="H", help="How many different speeds.  [default: 3]")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="[default: 11]")] = None,
    limits: Annotated[
        bool,
        typer.Option("--limits", help="For city: drones with payload, range and recharging."),
    ] = False,
) -> None:
    """Write made-up tables to try the planner on."""
    from deadhead.experiments.generators import write_instance

    write_instance(
        family,
        folder,
        requests=requests,
        vehicles=vehicles,
        levels=levels,
        seed=seed,
        limits=limits,
    )
    tables = [str(folder / name) for name in ("requests.csv", "fleet.csv")]
    say(f"Wrote {' and '.join(tables)}. To plan them:")
    say(f"  deadhead solve {shlex.join(tables)} -o plan.html")
