"""Read an OpenStreetMap extract into tables of its highways, their nodes and turn restrictions.

Handing each object to Python would take ten times as long as parsing it. So osmium rewrites the
file as OPL, its format of one line for each object, and Polars reads that.
"""

import bz2
import gzip
import lzma
import re
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any, NamedTuple

import polars as pl

from deadhead.errors import InputError
from deadhead.reading.wording import printable

MOST_BYTES = {"pbf": 250_000_000, "osm": 3_000_000_000}
CUT_SMALLER = (
    "Cut out the area that you need, as with `osmium extract`, or give --roads the URL of an "
    "OSRM server."
)
_FETCH_AGAIN = "Download or export it again."

Tags = dict[str, str]


class Extract(NamedTuple):
    """Each table has `tags`, as text for `parse_tags`."""

    nodes: pl.DataFrame  # id, lat, lon
    ways: pl.DataFrame  # id, nodes
    relations: pl.DataFrame  # members, such as "w12@from,n3@via,w14@to"


def read_extract(path: Path, name: str, keys: Iterable[str]) -> Extract:
    """Keep only the tags with these keys, or with keys that go on from them after a colon."""
    try:
        with tempfile.TemporaryDirectory(prefix="deadhead-") as folder:
            plain = _unpacked(path, Path(folder, "unpacked"), name)
            lines = Path(folder, "lines.opl")
            _rewrite(plain, _format_of(plain, name), lines, name)
            return _parse(lines, keys)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the unpackers, osmium and Polars each have errors of their own
        if "No space left" in str(error):
            cure = f"Make room in {tempfile.gettempdir()}, or set TMPDIR to another folder."
            raise InputError(f"{name} can't be unpacked, as the disk is full. {cure}") from error
        detail = printable(str(error).partition("\n")[0], 120)
        raise InputError(f"{name} is cut off or damaged ({detail}). {_FETCH_AGAIN}") from error


def parse_tags(text: str) -> Tags:
    pairs = (tag.lstrip("T,").partition("=") for tag in text.split(",") if tag)
    return {key: re.sub("%(\\w+)%", _unescape, value).strip() for key, _, value in pairs}


def _unescape(code: re.Match[str]) -> str:
    return chr(int(code[1], 16))


def check_file(path: Path, name: str) -> None:
    """Refuse at once what is too large, packed or not."""
    _check_size(path.stat().st_size, "osm" if b"<osm" in _start_of(path) else "pbf", name)


def _check_size(size: int, form: str, name: str) -> None:
    if size > MOST_BYTES[form]:
        raise InputError(
            f"{name} is larger than the limit of {MOST_BYTES[form] / 1e6:,.0f} MB. {CUT_SMALLER}"
        )


def _unpacked(path: Path, spare: Path, name: str) -> Path:
    packed = _open_packed(path, name)
    if packed is None:
        return path
    with packed, spare.open("wb") as plain:
        while chunk := packed.read(1 << 24):
            _check_size(plain.tell() + len(chunk), "osm", name)
            plain.write(chunk)
    return spare


def _open_packed(path: Path, name: str) -> IO[bytes] | Any:
    start = _start_of(path)
    for magic, packing in ((b"\x1f\x8b", gzip), (b"BZh", bz2), (b"\xfd7zXZ", lzma)):
        if start.startswith(magic):
            return packing.open(path)
    if not start.startswith(b"PK"):
        return None
    with zipfile.ZipFile(path) as archive:  # an open member keeps the file open
        maps = [
            member
            for member in archive.namelist()
            if member.lower().endswith((".osm", ".pbf", ".xml")) and "__MACOSX" not in member
        ]
        if len(maps) != 1:
            raise InputError(
                f"{name} holds {len(maps)} files that end in .osm or .pbf. "
                "Unpack it, and name the map itself."
            )
        return archive.open(maps[0])


def _start_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096)


def _format_of(path: Path, name: str) -> str:
    start = _start_of(path)
    if not start.strip():
        raise InputError(f"{name} is empty. {_FETCH_AGAIN}")
    if b"OSMHeader" not in start[:32] and b"<osm" not in start:
        raise InputError(
            f"{name} is not an OpenStreetMap extract. Give --roads a .osm.pbf or .osm file."
        )
    form = "pbf" if b"OSMHeader" in start[:32] else "osm"
    _check_size(path.stat().st_size, form, name)
    return form


def _rewrite(path: Path, form: str, lines: Path, name: str) -> None:
    import osmium

    highways, turns = osmium.filter.KeyFilter("highway"), osmium.filter.KeyFilter("type")
    highways.enable_for(osmium.osm.WAY)
    turns.enable_for(osmium.osm.RELATION)
    # The path is made absolute, since osmium would fetch a name that starts like a URL.
    with (
        osmium.io.Reader(osmium.io.File(str(path.absolute()), form)) as reader,
        osmium.SimpleWriter(osmium.io.File(str(lines), "opl,add_metadata=false")) as writer,
    ):
        if reader.header().has_multiple_object_versions:  # deleted roads would be driven on
            raise InputError(
                f"{name} holds the history of a map, or changes to one. Give --roads an extract "
                "of the map as it is now."
            )
        osmium.apply(reader, highways, turns, writer)


def _parse(path: Path, keys: Iterable[str]) -> Extract:
    """A line is `n1 Ttags x8.1 y50.2`, `w1 Ttags Nn1,n2` or `r1 Ttags Mw1@from,n2@via`."""
    lines = pl.scan_csv(
        path,
        separator=" ",
        has_header=False,
        quote_char=None,
        schema=dict.fromkeys(("id", "tags", "third", "fourth"), pl.String),
        missing_columns="insert",
        extra_columns="ignore",
        raise_if_empty=False,
        glob=False,
    )
    number = pl.col("id").str.slice(1).cast(pl.Int64)
    third, fourth = pl.col("third").str.slice(1), pl.col("fourth").str.slice(1)
    wanted = f"(?:^T|,)(?:{'|'.join(keys)})(?::[^=]*)?=[^,]*"
    tags = pl.col("tags").str.extract_all(wanted).list.join("")

    def those(letter: str) -> pl.LazyFrame:
        return lines.filter(pl.col("id").str.starts_with(letter)).with_columns(number)

    members = third.str.replace_all("n", "", literal=True).str.split(",")
    ways = (
        those("w")
        .filter(third != "")
        .select("id", tags, nodes=members.cast(pl.List(pl.Int64)))
        .collect(engine="streaming")
    )
    nodes = (
        those("n")
        .filter(pl.col("id").is_in(ways["nodes"].explode().unique().implode()))
        .select("id", tags, lat=fourth, lon=third)
        .with_columns(pl.col("lat", "lon").cast(pl.Float64, strict=False))
        .filter(pl.col("lat").abs() <= 90, pl.col("lon").abs() <= 180)
        .collect(engine="streaming")
    )
    restrictions = those("r").filter(pl.col("tags").str.contains("[T,]type=restriction"))
    return Extract(
        nodes.unique("id", keep="last").sort("id"),  # merged extracts repeat their borders
        ways.unique("id", keep="last").sort("id"),
        restrictions.select(tags, members=third).collect(engine="streaming"),
    )
