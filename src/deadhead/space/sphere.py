"""The Earth as a sphere: x, y and z are km from its centre, and a distance is a great circle's arc.

The chord, which is the straight line between two points, never exceeds their arc.
"""

import math

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import inline
from deadhead.space.base import SPHERE, Space

EARTH_RADIUS_KM = 6371.0088
BEND = 1.0 / (24.0 * EARTH_RADIUS_KM**2)  # an arc is at least `chord * (1 + BEND * chord**2)`
_POLES_TRIED = 32


def sphere(lat_lon: Floats) -> Space:
    lat, lon = np.radians(lat_lon).T
    points = np.zeros((len(lat_lon), 4))
    points[:, 0] = EARTH_RADIUS_KM * np.cos(lat) * np.cos(lon)
    points[:, 1] = EARTH_RADIUS_KM * np.cos(lat) * np.sin(lon)
    points[:, 2] = EARTH_RADIUS_KM * np.sin(lat)
    return Space(SPHERE, points, np.zeros((0, 0)), math.inf)


@inline
def arc(chord: float) -> float:
    """Return the great-circle distance over a straight line through the Earth."""
    sine = chord * (0.5 / EARTH_RADIUS_KM)
    if sine < 0.01:  # up to 127 km the series is exact to the last bit, and far cheaper than asin
        square = sine * sine
        return chord * (1.0 + square * (1 / 6 + square * (3 / 40 + square * (5 / 112))))
    return 2.0 * EARTH_RADIUS_KM * math.asin(min(sine, 1.0))


@inline
def chord_rate(chord: float) -> float:
    """Return how fast a chord grows with its arc. Near the antipode, round that down to 0."""
    sine = chord * (0.5 / EARTH_RADIUS_KM)
    return math.sqrt(1.0 - sine * sine) if sine < 0.99 else 0.0


def stereographic(points: Floats, sites: Ints) -> Floats:
    """Project onto a plane, from a pole that is far from each of the rows `sites`."""
    directions = points / EARTH_RADIUS_KM
    occupied = directions[sites]
    poles = np.random.default_rng(0).normal(size=(_POLES_TRIED, 3))
    poles /= np.linalg.norm(poles, axis=1, keepdims=True)
    pole = min(poles, key=lambda pole: np.einsum("ij,j", occupied, pole).max())
    turned = np.einsum("ij,kj->ik", directions, np.linalg.svd(pole[None])[2][1:])
    return turned / np.maximum(1.0 - np.einsum("ij,j", directions, pole), 1e-15)[:, None]
