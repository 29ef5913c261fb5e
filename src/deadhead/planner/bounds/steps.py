"""What a method that raises a bound step by step hands back."""

from typing import NamedTuple


class Step(NamedTuple):
    """How far a method has come."""

    bound: float  # on `total_time`
    hope: float  # going on can prove no more than this
    work: int  # so far, in legs tried


class Unsolved(Exception):
    """The solver gave no answer."""
