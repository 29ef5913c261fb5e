"""`deadhead compile`."""

import time
from contextlib import closing
from typing import Annotated

import typer

from deadhead.display.terminal import say


def compile_kernels(
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Print only errors.")] = False,
) -> None:
    """Compile every kernel now, on all cores, so that no later run has to."""
    from deadhead.rehearsal import kinds_on
    from deadhead.rehearsal.company import Company

    kinds, began = kinds_on(), time.monotonic()
    if not quiet:
        say(f"Compiling for {len(kinds)} kinds of problem. That takes some minutes, once.")
    with closing(Company(kinds).rehearsed()) as rehearsed:
        for done, kind in enumerate(rehearsed, 1):
            if not quiet:
                say(f"{time.monotonic() - began:4.0f} s  {done:2} of {len(kinds)}  {kind}")
