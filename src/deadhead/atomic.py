"""Write a file so that a crash or a full disk leaves the old one whole."""

import contextlib
import os
import secrets
import stat
from collections.abc import Iterator
from pathlib import Path

_OWNER_ONLY, _AS_UMASK_ALLOWS = 0o600, 0o666


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield an empty draft beside `path`, with its extension, and rename it on success.

    The old file may be private, so its draft is, until it is done and takes the old one's rights.
    """
    target = Path(os.path.realpath(path))  # a link keeps pointing at the file that it names
    draft = target.with_name(f".deadhead-{secrets.token_hex(6)}{Path(path).suffix}")
    draft.touch(_OWNER_ONLY if target.exists() else _AS_UMASK_ALLOWS, exist_ok=False)
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # there is no old file, or the disk keeps no rights
            _copy_rights(target.stat(), draft)
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _copy_rights(old: os.stat_result, draft: Path) -> None:
    mode = stat.S_IMODE(old.st_mode)
    if draft.stat().st_gid != old.st_gid:  # never so on Windows, which has no `chown`
        try:
            os.chown(draft, -1, old.st_gid)
        except OSError:  # another group must get no more than everyone had
            mode &= ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
    draft.chmod(mode)
