"""The `deadhead` command and its subcommands."""

from typing import Annotated

import typer

from deadhead.cli.check import check
from deadhead.cli.compile import compile_kernels
from deadhead.cli.generate import generate
from deadhead.cli.reproduce import reproduce
from deadhead.cli.serve import serve
from deadhead.cli.solve import solve
from deadhead.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich's help takes longer to import than all the rest
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (solve, check, serve, generate, reproduce):
    app.command()(command)
app.command("compile")(compile_kernels)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"deadhead {__version__}")
        raise typer.Exit


@app.callback()
def _deadhead(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Plan routes for fleets that differ in speed and carry one load at a time.

    \b
    Try it:
      deadhead generate city demo --requests 500
      deadhead solve demo/requests.csv demo/fleet.csv -o plan.html
    """
