"""Keep two processes from compiling the same kernel: one claims its file, and the other waits.

A claim is a lock that the operating system holds, so it ends with its process, however that ends.
Claims only save work. Whoever can't have one compiles without it.
"""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from deadhead.kernels.compiling import COMPILING

_POLL_SECONDS = 0.02

if sys.platform == "win32":
    import msvcrt

    def _try_lock(descriptor: int) -> bool:
        with suppress(PermissionError):
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
            return True
        return False

else:
    import fcntl

    def _try_lock(descriptor: int) -> bool:
        with suppress(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        return False


@contextmanager
def claimed(file: Path, patience: float) -> Iterator[bool]:
    """Wait at most so many seconds for the claim. Yield whether another process still has it."""
    lock, descriptor, is_ours, is_taken = file.with_name(f"{file.name}.lock"), None, False, False
    try:
        with suppress(OSError):  # a folder that is read-only, or a file system without locks
            descriptor = os.open(lock, os.O_CREAT | os.O_RDWR, 0o666)
            is_ours = _wait_for_lock(descriptor, patience)
            is_taken = not is_ours
        yield is_taken
    finally:
        if descriptor is not None:
            os.close(descriptor)
        if is_ours:
            with suppress(OSError):
                lock.unlink()


def _wait_for_lock(descriptor: int, patience: float) -> bool:
    deadline = time.monotonic() + patience
    while not _try_lock(descriptor):
        if time.monotonic() >= deadline:
            return False
        COMPILING.check()
        time.sleep(_POLL_SECONDS)
    return True
