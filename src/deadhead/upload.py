"""A file that came as bytes. The readers take one wherever they take a path, and open nothing."""

import io
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO


@dataclass(frozen=True)
class Upload:
    name: str  # only what messages call it
    content: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name

    def open(self, mode: str = "rb") -> IO[bytes]:
        return io.BytesIO(self.content)

    def read_bytes(self) -> bytes:
        return self.content


File = Path | Upload


def file_of(source: object) -> File | None:
    """Return what a path or an upload is read through, and None for anything else."""
    if isinstance(source, str | os.PathLike):
        return Path(os.path.expanduser(os.fsdecode(source)))
    return source if isinstance(source, Upload) else None


def name_of(source: object) -> str:
    """Return a file's name as it was given."""
    return os.fsdecode(source) if isinstance(source, os.PathLike) else str(source)
