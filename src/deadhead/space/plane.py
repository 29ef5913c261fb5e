"""The plane: z is 0, and a distance is the straight line."""

import math

import numpy as np

from deadhead.kernels.arrays import Floats
from deadhead.space.base import PLANE, Space


def plane(xy: Floats) -> Space:
    points = np.zeros((len(xy), 4))
    points[:, :2] = xy
    return Space(PLANE, points, np.zeros((0, 0)), math.inf)
