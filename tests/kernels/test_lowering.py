import math

import numpy as np

from deadhead.kernels.dispatcher import Kernel


def shuffle(row, table, strided, small):
    row[-1], table[small[0], -2], strided[1, 0] = table[-1, 1], row[small[1]], 7.9
    return len(table), strided[-1, -1], table[1][0], row[1:][0]


def test_elements_are_read_and_written_as_in_numpy():
    def outcome(function):
        row, table, whole = np.arange(250), np.arange(12.0).reshape(4, 3), np.arange(24)
        strided = whole.reshape(4, 6)[::2, ::3]
        returned = function(row, table, strided, np.array([2, 200], np.uint8))
        return returned, row.tolist(), table.tolist(), whole.tolist()

    assert outcome(Kernel(shuffle)) == outcome(shuffle)


def extremes(whole, real, nan):
    plain = min(whole, real), max(whole, 3, real), int(real), int(whole > 0), max((whole, 9))
    return plain, max(real, nan, 1.0), math.isnan(min(nan, real))


def test_min_max_and_int_are_pythons():
    assert Kernel(extremes)(2, -2.7, math.nan) == extremes(2, -2.7, math.nan)
