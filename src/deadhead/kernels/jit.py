"""The decorators that turn loops into machine code.

`kernel` is for what Python calls. `helper` and `inline` are for what only kernels call: they need
no Python wrapper, so they compile faster, and from Python they run uncompiled.

Reference counting is off. Counts are atomic, so threads that share
an array would fight over them, and each call would pay for every array in its arguments. Without
them a function can neither create nor return an array: its caller passes the room to work in.
"""

import functools
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numba

from deadhead.errors import InputError
from deadhead.kernels.dispatcher import Kernel
from deadhead.kernels.linking import register_callee

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the result on disk."""
    if vars(numba.config)["DISABLE_JIT"]:
        return cast(Function, _refuse_to_run)
    dispatcher = Kernel(function)
    dispatcher.keep_on_disk()
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Make a function callable from kernels."""
    register_callee(function, lambda *_, **__: function, inlined=False)
    return function


def inline(function: Function) -> Function:
    """As `helper`, for a small function in a hot loop."""
    register_callee(function, lambda *_, **__: function, inlined=True)
    return function


def chosen_by_type(chooser: Callable[..., Any]) -> Callable[..., Any]:
    """Make a function, for kernels only, whose body depends on the types of its arguments.

    `chooser` gets Numba's types and returns a plain function, which is compiled as if `inline`.
    """

    @functools.wraps(chooser)
    def chosen(*_: Any, **__: Any) -> Any:
        raise TypeError(f"only a kernel can call {chooser.__name__}")

    # A chooser may build a new closure each time, which would be compiled each time.
    register_callee(chosen, functools.cache(chooser), inlined=True)
    return chosen


def _refuse_to_run(*_: Any, **__: Any) -> NoReturn:
    raise InputError(
        "Numba's compiler is switched off by NUMBA_DISABLE_JIT, and deadhead's kernels run only as "
        "machine code. Unset NUMBA_DISABLE_JIT, or set it to 0."
    )
