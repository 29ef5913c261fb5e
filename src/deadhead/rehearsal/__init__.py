"""Compile kernels ahead of their use, by planning small made-up problems that reach them all.

The search is compiled for each mix of rules on each kind of space, and a `Kind` is one such pair.
`python -m benchmarks.compiled` lists the kernels that no rehearsal reaches.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

LINES, ZONES, ROADS = "straight lines and tables", "zones", "roads"


class Kind(NamedTuple):
    space: str
    rules: tuple[str, ...]

    def __str__(self) -> str:
        return self.space + (f", with {' and '.join(self.rules)}" if self.rules else "")


def kinds_on(spaces: Sequence[str] = (LINES, ZONES, ROADS)) -> list[Kind]:
    """Breaks bring the rule of the deadlines with them, so those two are never mixed.

    Kinds on one space share kernels, so the spaces take turns: those that start together differ.
    """
    mixes = product([(), ("deadlines",), ("breaks",)], [(), ("batteries",)])
    return [Kind(space, clock + energy) for (clock, energy), space in product(mixes, spaces)]


def rehearse(kind: Kind) -> None:
    """Plan problems of this kind. That compiles their kernels, or loads them from the cache."""
    from deadhead.rehearsal.scenes import play

    play(kind)
