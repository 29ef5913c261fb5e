"""Check the arrays that researchers pass to the public functions."""

import numpy as np
from numpy.typing import ArrayLike

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats

_LARGEST = 1e100  # squares and sums of such numbers stay finite


def numbers(name: str, values: ArrayLike) -> Floats:
    try:
        array = np.array(values, np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers only, in rows of equal length.") from None
    require(name, array, np.abs(array) <= _LARGEST, "a finite number, up to 1e100 in size")
    return array


def require(name: str, array: Floats, is_good: ArrayLike, wanted: str) -> None:
    if not np.all(is_good):
        where = np.argwhere(np.logical_not(is_good))[0]
        index = "".join(f"[{position}]" for position in where)
        raise InputError(f"{name}{index} must be {wanted}, not {array[tuple(where)]:g}.")


def read_speeds(speeds: ArrayLike) -> Floats:
    array = numbers("speeds", speeds)
    if array.ndim != 1 or not len(array):
        raise InputError("speeds must be a flat list, with at least one speed.")
    require("speeds", array, array >= 1 / _LARGEST, "above 0")
    return array


def read_distances(distances: ArrayLike) -> Floats:
    """Return a square, symmetric table."""
    table = numbers("distances", distances)
    if table.ndim != 2 or table.shape[0] != table.shape[1]:
        raise InputError(f"distances must be a square table, not one of shape {table.shape}.")
    require("distances", table, table >= 0, "0 or more")
    off_diagonal = ~np.eye(len(table), dtype=np.bool_)
    require("distances", table, off_diagonal | (table == 0), "0, as it is on the diagonal")
    mirrored = np.isclose(table, table.T, rtol=1e-9, atol=0.0)
    require("distances", table, mirrored, "the same as the distance back")
    return np.minimum(table, table.T)
