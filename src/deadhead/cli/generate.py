"""`deadhead generate`."""

import shlex
from pathlib import Path
from typing import Annotated, Literal

import typer

from deadhead.display.terminal import say


def generate(
    family: Annotated[
        Literal["uniform", "gmm", "worst-case", "city", "day"],
        typer.Argument(
            help="The paper's three families, a food-delivery city, or a day with every rule."
        ),
    ],
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where the tables go.")],
    requests: Annotated[int | None, typer.Option(metavar="N", help="[default: 10000]")] = None,
    vehicles: Annotated[
        int | None, typer.Option(metavar="K", help="[default: 90; for day, one for 16 requests]")
    ] = None,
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

    written = write_instance(
        family,
        folder,
        requests=requests,
        vehicles=vehicles,
        levels=levels,
        seed=seed,
        limits=limits,
    )
    paths = [str(folder / f"{name}.csv") for name in written.by_name]
    flags = [word for path in paths[2:] for word in ("--chargers", path)]
    say(f"Wrote {', '.join(paths[:-1])} and {paths[-1]}. To plan them:")
    say(f"  deadhead solve {shlex.join(paths[:2] + flags)} -o plan.html")
