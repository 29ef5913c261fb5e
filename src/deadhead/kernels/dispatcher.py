"""What Python calls in place of a kernel: it loads the code, waits for it, or compiles it."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from deadhead.collector import collector_paused
from deadhead.kernels.cache import KernelCache
from deadhead.kernels.claims import claimed
from deadhead.kernels.compiling import COMPILING
from deadhead.kernels.linking import KERNEL_OPTIONS, KernelCompiler

_PATIENCE_SECONDS = 60  # with a process that is compiling the same kernel: it may be suspended


class Kernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, {}, dict(KERNEL_OPTIONS), KernelCompiler)

    def keep_on_disk(self) -> None:
        # With no writable folder, or no source to read, each process compiles for itself.
        with suppress(RuntimeError, OSError):
            self._cache = KernelCache(self.py_func)

    def file(self, signature: Any) -> Path | None:
        """Return where the code for these types of arguments is kept, once it is compiled."""
        if not isinstance(self._cache, KernelCache):
            return None
        return self._cache.file(signature, self.targetctx)

    def compile(self, sig: Any) -> Any:
        with global_compiler_lock:
            file = self.file(sig)
            if file and file.exists():
                return super().compile(sig)
            # The compiler's objects all live until it is done, so collecting sooner finds nothing.
            with COMPILING.one_kernel(), collector_paused():
                if file is None:
                    return super().compile(sig)
                with claimed(file, _PATIENCE_SECONDS):
                    return super().compile(sig)  # which first looks for the file again

    def compile_unless_claimed(self, signature: Any) -> None:
        """See that the code gets on disk, without waiting for anyone."""
        if file := self.file(signature):
            with claimed(file, 0) as is_taken, collector_paused():
                if not (is_taken or file.exists()):
                    super().compile(signature)
