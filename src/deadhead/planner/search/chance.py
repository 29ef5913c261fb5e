"""Random numbers for kernels. The generator's state is the field `random` of any record."""

import math

import numpy as np

from deadhead.kernels.arrays import Records
from deadhead.kernels.jit import inline


@inline
def uniform(owner: Records) -> float:
    """Draw from (0, 1), by Marsaglia's xorshift."""
    bits = owner.random
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    owner.random = bits
    return (np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52


@inline
def draw(owner: Records, count: int) -> int:
    return int(uniform(owner) * count)


@inline
def exponential(owner: Records) -> float:
    return -math.log(uniform(owner))
