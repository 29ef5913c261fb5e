"""Machine code on disk, in files whose names say all that the code depends on.

Numba keeps an index that points at numbered files. After a failed write, or when two processes
take the same number, it points at the wrong code for good. Here there is no index: each signature
of a kernel has one file, `module.kernel-fingerprint-variant.nbc`, which is whole or is not used.
"""

import contextlib
import hashlib
import inspect
import pickle
import secrets
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import caching, serialize, sigutils

from deadhead.kernels.fingerprint import fingerprint

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.FunctionCache):
    """A cache whose failure, from a full disk or a damaged file, only costs a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _Files(Path(self.cache_path), function)

    def file(self, sig: Any, target_context: Any) -> Path:
        return Path(self._cache_file.path(self._index_key(sig, target_context.codegen())))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first import its whole compiler, which a cached kernel has no use for.
        try:
            return self._load_overload(sig, target_context)
        except Exception:
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


class _Files:
    """The files of one kernel. A key is Numba's: the signature, the processor and the closure."""

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        self._folder = folder
        self._source = Path(inspect.getfile(function))
        self._kernel = function.__name__.strip("<>")
        # Taken on import, since an upgrade may replace the source before the first call.
        self._fingerprint = fingerprint(self._source)

    def load(self, key: Any) -> Any:
        content = self.path(key).read_bytes()
        checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        return pickle.loads(pickled) if checksum == hashlib.sha256(pickled).digest() else None

    def save(self, key: Any, data: Any) -> None:
        self._clear_stale()  # first, as that may be what makes room
        path, pickled = self.path(key), serialize.dumps(data)
        draft = path.with_name(f"{path.name}.{secrets.token_hex(4)}")
        try:
            draft.write_bytes(hashlib.sha256(pickled).digest() + pickled)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def path(self, key: Any) -> Path:
        signature, *rest = key
        arguments, _ = sigutils.normalize_signature(signature)
        variant = repr(([_describe(argument) for argument in arguments], rest, _toolchain()))
        digest = hashlib.sha256(variant.encode()).hexdigest()[:16]
        return self._folder / f"{self._source.stem}.{self._kernel}-{self._fingerprint}-{digest}.nbc"

    def _clear_stale(self) -> None:
        """Delete what other versions of this module left, and what modules that are gone left."""
        for path in self._folder.glob("*.nb[ci]*"):
            source = self._source.with_name(f"{path.name.partition('.')[0]}.py")
            is_outdated = source == self._source and self._fingerprint not in path.name
            if is_outdated or not source.exists():
                with contextlib.suppress(OSError):
                    path.unlink()


def _describe(argument: Any) -> Any:
    """Spell out a type. Numba's name for a named tuple leaves out its module and its fields."""
    members = getattr(argument, "types", None)
    if members is None:
        return str(argument)
    named = getattr(argument, "instance_class", None)
    return named, named and named._fields, [_describe(member) for member in members]


def _toolchain() -> tuple[Any, ...]:
    """Return what else changes the machine code, and is not in Numba's key."""
    settings = [vars(numba.config)[name] for name in ("BOUNDSCHECK", "OPT", "DEBUGINFO_DEFAULT")]
    python = sys.implementation.cache_tag, getattr(sys, "abiflags", "")
    return python, numba.__version__, llvmlite.__version__, settings
