"""The decorators that turn loops into machine code, and the disk cache behind them.

`kernel` is for what Python calls. `helper` and `inline` are for what only kernels call: they need
no Python wrapper, so they compile faster, and from Python they run uncompiled.

Reference counting is off. Counts are atomic, so threads that share
an array would fight over them, and each call would pay for every array in its arguments. Without
them a function can neither create nor return an array: its caller passes the room to work in.
"""

import contextlib
import functools
import hashlib
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching

from deadhead.kernels.linking import kernel_dispatcher, register_callee

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent.parent
_OWN_IMPORT = re.compile(rb"^from deadhead([\w.]*) import (\w+)?", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the result on disk."""
    dispatcher = kernel_dispatcher(function)
    # With no writable folder at all, each process compiles for itself.
    with contextlib.suppress(RuntimeError):
        dispatcher._cache = _Cache(function)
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


@functools.cache
def _imported_sources(source: Path) -> tuple[Path, ...]:
    found = []
    for module, name in _OWN_IMPORT.findall(source.read_bytes()):
        path = _PACKAGE.joinpath(*module.decode().split("."))
        found += [path.with_suffix(".py"), path / f"{name.decode()}.py"]
    return tuple(path for path in found if path.is_file())


@functools.cache
def _fingerprint(source: Path) -> str:
    """Hash a module with all that it imports from here: Numba alone misses edits to callees."""
    sources, waiting = set(), [source]
    while waiting:
        path = waiting.pop()
        if path not in sources:
            sources.add(path)
            waiting += _imported_sources(path)
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()


class _Fingerprinted:
    _py_file: str

    def get_source_stamp(self) -> str:
        return _fingerprint(Path(self._py_file))

    def get_disambiguator(self) -> str:
        # Numba's own key ignores bounds checking.
        return "checked" if vars(numba.config)["BOUNDSCHECK"] else sys.implementation.name


class _ChosenFolder(_Fingerprinted, caching.UserProvidedCacheLocator):
    pass


class _BesideSource(_Fingerprinted, caching.InTreeCacheLocator):
    pass


class _UserFolder(_Fingerprinted, caching.UserWideCacheLocator):
    pass


class _CacheFiles(caching.CompileResultCacheImpl):
    _locator_classes: Any = (_ChosenFolder, _BesideSource, _UserFolder)


class _Cache(caching.FunctionCache):
    """A cache whose failure, from a full disk or a damaged file, only costs a compilation."""

    _impl_class = _CacheFiles

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first import its whole compiler, which a cached kernel has no use for.
        try:
            return self._load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)
