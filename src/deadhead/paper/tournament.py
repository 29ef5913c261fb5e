"""A priority queue over numbered items whose keys rise and fall. Ties go to the lowest number.

Row 1 is the winner, row i holds the better of rows 2i and 2i + 1, and the items are the leaves.
"""

import numpy as np

from deadhead.kernels.arrays import Floats, Records, record
from deadhead.kernels.jit import helper

_ENTRY = record(key=np.float64, winner=np.int64)


def make_tournament(keys: Floats) -> Records:
    width = 1 << max(len(keys) - 1, 1).bit_length()
    queue = np.zeros(2 * width, _ENTRY)
    queue["key"] = np.inf
    queue["key"][width : width + len(keys)] = keys
    queue["winner"][width:] = np.arange(width)
    while width > 1:
        left, right = queue[width : 2 * width : 2], queue[width + 1 : 2 * width : 2]
        queue[width // 2 : width] = np.where(right["key"] < left["key"], right, left)
        width //= 2
    return queue


@helper
def set_key(queue: Records, item: int, key: float) -> None:
    row = len(queue) // 2 + item
    queue[row].key = key
    while row > 1:
        row //= 2
        better = queue[2 * row + (queue[2 * row + 1].key < queue[2 * row].key)]
        if queue[row].winner == better.winner and queue[row].key == better.key:
            return
        queue[row].key, queue[row].winner = better.key, better.winner
