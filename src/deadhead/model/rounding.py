"""The one notion of rounding, which the planner, the bounds and `check` share for every limit.

A proof is about the plans that `check` accepts. So whatever plans or proves must allow exactly
what `check` forgives: 700 g, converted, is a hair over 0.7 kg.
"""

from typing import TypeVar

import numpy as np

from deadhead.kernels.arrays import Flags, Floats

Amount = TypeVar("Amount", float, Floats)

TOLERANCE = 1e-6  # the share of a limit that is forgiven
_MOST_FORGIVEN = 1e-3  # in the limit's own unit: a millionth of a Unix time is half an hour
LAST_BITS = 1e-12  # the share that sums in another order may differ by, however large they are


def allowance(limit: Amount) -> Amount:
    """Return by how much a value may pass this limit."""
    size = np.abs(limit)
    return np.maximum(np.minimum(TOLERANCE * size, _MOST_FORGIVEN), LAST_BITS * size)


def loosened(limit: Amount) -> Amount:
    """Return the largest value that keeps this limit."""
    return limit + allowance(limit)


def exceeds(value: Floats | float, limit: Floats | float) -> Flags:
    return np.greater(value, loosened(np.asarray(limit, np.float64)))
