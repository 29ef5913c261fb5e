"""Hilbert's curve: an order of points in which any run of them lies close together."""

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import kernel

_BITS = 30  # for each axis, so that a far outlier leaves enough of them for the rest
_BATCH = 1024  # points that go through all the bits together, in vectors and in the cache


def ground_plan(sketch: Floats) -> Floats:
    """Return rows of x and y, along the two axes on which the points spread most."""
    sample = sketch[:: 1 + len(sketch) // 10_000]
    sample = sample - sample.mean(axis=0)
    axes = np.linalg.eigh(np.einsum("ij,ik", sample, sample))[1][:, 1:]
    return np.einsum("ij,jk->ki", sketch, axes, order="C")


def curve_order(ground: Floats, angle: float) -> Ints:
    """Order the points of a ground plan along a curve that is turned by this angle."""
    cosine, sine = np.cos(angle), np.sin(angle)
    turned = np.einsum("ij,jk", np.array([[cosine, sine], [-sine, cosine]]), ground)
    turned -= turned.min(axis=1, keepdims=True)
    turned *= ((1 << _BITS) - 1) / (turned.max() or 1.0)
    x, y = turned.astype(np.int32)
    stations = np.zeros(len(x), np.int64)
    _locate(x, y, stations)
    return np.argsort(stations, kind="stable")


@kernel
def _locate(xs: Ints, ys: Ints, stations: Ints) -> None:
    """Find how far along the curve each point is. That uses up the coordinates."""
    for begin in range(0, len(xs), _BATCH):
        for bit in range(_BITS - 1, -1, -1):
            for point in range(np.uint64(begin), np.uint64(min(begin + _BATCH, len(xs)))):
                x, y = xs[point], ys[point]
                right, upper = (x >> bit) & 1, (y >> bit) & 1
                stations[point] = 4 * stations[point] + ((3 * right) ^ upper)
                # In the lower quarters the curve is mirrored, about one diagonal or the other.
                xs[point], ys[point] = (x if upper else y ^ -right), (y if upper else x ^ -right)
