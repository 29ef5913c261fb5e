"""What the scripts' command lines share."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from deadhead.errors import InputError

Instances = Annotated[
    list[str] | None,
    typer.Option("--instance", "-i", help="A name, or a pattern with *. Repeatable."),
]
Solvers = Annotated[
    list[str] | None,
    typer.Option("--solver", "-s", help="NAME or NAME:WORD+WORD. Repeatable. Default: all."),
]
Results = Annotated[Path, typer.Option(help="The table that runs are added to and resumed from.")]
Again = Annotated[bool, typer.Option("--again", help="Repeat runs that the table already has.")]
Report = Annotated[bool, typer.Option("--report", help="Run nothing, and print the whole table.")]
TimeCap = Annotated[float, typer.Option(min=0, help="Seconds after which a process is killed.")]
MemoryCap = Annotated[float, typer.Option(min=0, help="GB above which a process is killed.")]


def run(*scripts: Callable[..., None]) -> None:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    for script in scripts:
        app.command()(script)
    try:
        app()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
