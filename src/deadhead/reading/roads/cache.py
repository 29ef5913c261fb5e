"""Prepared networks on disk. They are plain arrays with checksums, never pickles."""

import contextlib
import hashlib
import os
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from deadhead.atomic import replacing
from deadhead.kernels.fingerprint import fingerprint
from deadhead.space.roads.hierarchy import Hierarchy
from deadhead.space.roads.network import Network
from deadhead.space.roads.streets import Streets

_MOST_KEPT = 12  # networks; those that were used longest ago make room
_PARTS = {"streets": Streets, "hierarchy": Hierarchy}


def cache_folder() -> Path:
    if own := os.environ.get("DEADHEAD_CACHE_DIR"):
        return Path(own)
    usual = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(usual or os.path.expanduser("~/.cache"), "deadhead")


def cache_path(extract: Path, variant: str) -> Path:
    """Name the file by the map's content, and by all the source code that prepares it."""
    with extract.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(f"{variant} {fingerprint(Path(__file__).with_name('preparing.py'))}".encode())
    return cache_folder() / f"roads-{digest.hexdigest()[:32]}.npz"


def load_network(path: Path) -> Network | None:
    """Return None if the file is missing, damaged or not the one that its name says."""
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.testzip() is not None:  # before any size in it is believed
                return None
        with np.load(path, allow_pickle=False) as arrays:
            network = _assembled(Network, arrays) if arrays["name"] == path.name else None
    except Exception:  # damage shows as almost any error, and the cure is always to prepare anew
        return None
    with contextlib.suppress(OSError):
        os.utime(path)
    return network


def save_network(network: Network, path: Path) -> None:
    """Raise `OSError` if that can't be done."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with contextlib.suppress(OSError):  # another run may be clearing up too
        kept = sorted(path.parent.glob("roads-*.npz"), key=lambda each: -each.stat().st_mtime)
        for stale in kept[_MOST_KEPT - 1 :]:
            stale.unlink()
    with replacing(path) as draft, draft.open("wb") as file:
        np.savez(file, name=path.name, **dict(_flattened(network)))


def _flattened(bundle: Any) -> Iterator[tuple[str, Any]]:
    for name, value in bundle._asdict().items():
        yield from _flattened(value) if name in _PARTS else [(_key(type(bundle), name), value)]


def _assembled(kind: Any, arrays: Any) -> Any:
    def field(name: str) -> Any:
        if name in _PARTS:
            return _assembled(_PARTS[name], arrays)
        array = arrays[_key(kind, name)]
        if array.dtype.names:  # the file forgets that records were aligned
            return array.view(np.dtype(array.dtype.descr, align=True))
        return array if array.ndim else array.item()

    return kind(*map(field, kind._fields))


def _key(kind: type, name: str) -> str:
    return f"{kind.__name__}.{name}"
