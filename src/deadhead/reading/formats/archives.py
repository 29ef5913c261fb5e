"""Get a file's bytes, out of its gzip or zip wrapping if it has one."""

import gzip
import io
import zipfile
from pathlib import PurePosixPath
from typing import IO, cast

from deadhead.errors import InputError
from deadhead.reading import caps
from deadhead.reading.table import unreadable_as
from deadhead.reading.wording import listed
from deadhead.upload import File

GZIP, PARQUET, OLD_EXCEL = b"\x1f\x8b", b"PAR1", b"\xd0\xcf\x11\xe0"
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_UNLINED_STARTS = (*_ZIP_STARTS, PARQUET, OLD_EXCEL, b"[", b"{")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx", ".parquet", ".json", ".jsonl", ".ndjson"}
_CHUNK = 1 << 25


def is_zip(data: bytes) -> bool:
    return data.startswith(_ZIP_STARTS)


def read_bytes(path: File, name: str, role: str) -> bytes:
    """Return the table in a file. A workbook is a zip archive too, but stays packed."""
    try:
        with path.open("rb") as file:
            # A pipe can be read only once.
            stream = file if file.seekable() else io.BytesIO(file.read(caps.MOST_FILE_BYTES + 1))
            return _unwrap(stream, name, role)
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file. Check the name and folder.") from None
    except IsADirectoryError:
        raise InputError(f"{name} is a folder. Name the {role} file inside it.") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name} can't be opened: {reason}.") from error


def check_unpacked(name: str, size: int) -> None:
    if size > caps.MOST_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to more than the limit of {caps.MOST_UNPACKED_BYTES / 1e9:g} GB. "
            "Remove the rows and columns that are not needed, or give it as a plain CSV file."
        )


def _unwrap(file: IO[bytes], name: str, role: str) -> bytes:
    if file.seek(0, io.SEEK_END) > caps.MOST_FILE_BYTES:
        raise InputError(
            f"{name} is larger than the limit of {caps.MOST_FILE_BYTES / 1e9:g} GB. "
            "Remove the rows and columns that are not needed."
        )
    file.seek(0)
    start = file.read(4)
    file.seek(0)
    if start.startswith(GZIP):
        with unreadable_as(name, "a gzip archive"), gzip.open(file) as packed:
            return _read_capped(cast(IO[bytes], packed), name, role, packed=True)
    if is_zip(start):
        with unreadable_as(name, "a zip archive or workbook"), zipfile.ZipFile(file) as archive:
            if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
                member = _choose_member(archive, name, role)
                check_unpacked(name, member.file_size)
                with archive.open(member) as content:
                    return _read_capped(content, name, role, packed=True)
        file.seek(0)
    return _read_capped(file, name, role, packed=False)


def _read_capped(stream: IO[bytes], name: str, role: str, packed: bool) -> bytes:
    """Read a small stream at once. Measure a large one first, keeping nothing."""
    chunk = stream.read(_CHUNK)
    if len(chunk) < _CHUNK:
        return chunk
    has_lines = not chunk[:100].lstrip(b"\xef\xbb\xbf \r\n").startswith(_UNLINED_STARTS)
    size = lines = 0
    while chunk:
        size += len(chunk)
        if packed:
            check_unpacked(name, size)
        if has_lines:
            lines += chunk.count(b"\n")
            caps.check_lines(name, role, lines)
        chunk = stream.read(_CHUNK)
    stream.seek(0)
    return stream.read(size)


def _choose_member(archive: zipfile.ZipFile, name: str, role: str) -> zipfile.ZipInfo:
    """Take the only file, or the only table, or the one that is named after its role."""
    paths = {member: PurePosixPath(member.filename.lower()) for member in archive.infolist()}
    files = [
        member
        for member, path in paths.items()
        if not member.is_dir() and not path.name.startswith(".") and "__macosx" not in path.parts
    ]
    tables = [member for member in files if paths[member].suffix in _TABLE_SUFFIXES]
    named = [member for member in files if paths[member].stem == role]
    for choice in (files, tables, named):
        if len(choice) == 1:
            return choice[0]
    found = listed([member.filename for member in files]) or "no file"
    raise InputError(f"{name} holds {found}. Unpack it, and name the {role} file itself.")
