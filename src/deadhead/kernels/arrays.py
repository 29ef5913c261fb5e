"""Names for the array types that pass between modules. Fixed dtypes make kernels compile once."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

# A structured array. Python reads `records["field"]`; kernels read `records[row].field`.
Records: TypeAlias = Any


def record(**fields: DTypeLike) -> np.dtype[Any]:
    """Return an aligned structured dtype with these fields."""
    return np.dtype(list(fields.items()), align=True)


def aligned_zeros(count: int, dtype: np.dtype[Any]) -> Records:
    """Return records that start on a pair of cache lines, which processors fetch together."""
    raw = np.zeros(count * dtype.itemsize + 128, np.uint8)
    return raw[-raw.ctypes.data % 128 :][: count * dtype.itemsize].view(dtype)


def offsets(counts: Ints) -> Ints:
    """Return where each of some back-to-back groups starts, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(counts))).astype(np.int64)
