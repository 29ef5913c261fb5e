import numpy as np
import pytest
from numba import types
from numba.extending import overload

from deadhead.kernels.dispatcher import Kernel
from deadhead.kernels.jit import chosen_by_type, helper, inline


@inline
def doubled(value):
    return 2 * value


@helper
def scaled(value, factor=10):
    return doubled(value) * factor


@chosen_by_type
def size(thing):
    if isinstance(thing, types.Array):
        return lambda array: doubled(len(array))
    return lambda number: scaled(number)


def foreign(value):
    raise NotImplementedError


@overload(foreign)
def _foreign(value):
    return lambda value: scaled(value) + 1


def test_a_kernel_reaches_callees_by_any_path():
    @Kernel
    def inner(value):
        return scaled(value, factor=100)

    @Kernel
    def outer(value):
        return doubled(value), scaled(value), inner(value), foreign(value)

    assert outer(3) == (6, 60, 600, 61)
    assert outer(0.5) == (1, 10, 100, 11)


def test_a_body_is_chosen_by_the_types_of_the_arguments():
    assert Kernel(lambda a, b: (size(a), size(b)))(np.zeros(4), 3) == (8, 60)
    with pytest.raises(TypeError, match="only a kernel can call size"):
        size(3)


def test_an_error_in_a_callee_reaches_python():
    @helper
    def checked(value):
        if value < 0:
            raise ValueError("negative")
        return value

    run = Kernel(lambda value: checked(value))
    assert run(2) == 2
    with pytest.raises(ValueError, match="negative"):
        run(-2)
