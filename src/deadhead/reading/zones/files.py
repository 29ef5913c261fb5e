"""Open zones, whatever they come as. A file's format is told from its content, not its name."""

import io
import json
import os
import zipfile
from typing import Any

from deadhead.errors import InputError
from deadhead.reading.formats.archives import check_unpacked, read_bytes
from deadhead.reading.formats.encoding import to_utf8
from deadhead.reading.table import unreadable_as
from deadhead.reading.units import Scale
from deadhead.reading.wording import printable
from deadhead.reading.zones.features import read_features
from deadhead.reading.zones.kml import read_kml
from deadhead.reading.zones.zone import Zone
from deadhead.upload import File, Upload, file_of, name_of

_FORMATS = "Zones are GeoJSON, KML, KMZ, ED-269 or ED-318."


def read_zones(source: Any, scale: Scale, warnings: list[str]) -> list[Zone]:
    """Read a path, GeoJSON as Python objects, or anything that has `__geo_interface__`."""
    file = file_of(source)
    name = printable(name_of(source), 300) if file else "--avoid"
    try:
        if not file:
            return read_features(source, name, scale)
        return _read_file(file, name, scale, warnings)
    except RecursionError:
        raise InputError(f"{name} is nested too deeply. {_FORMATS}") from None


def _read_file(path: File, name: str, scale: Scale, warnings: list[str]) -> list[Zone]:
    zones = []
    for data in _documents(path, name):
        try:
            text = to_utf8(data, name, warnings).decode().strip("\x1a\0 \t\n")
        except InputError:
            raise InputError(f"{name} is damaged, or not text. {_FORMATS}") from None
        if text.startswith("<"):
            zones += read_kml(text, name, scale.on_earth, warnings)
        elif text.startswith(("{", "[")):
            zones += read_features(_parse_json(text, name), name, scale)
        else:
            raise InputError(f"{name} {'is of another format' if text else 'is empty'}. {_FORMATS}")
    if not zones:
        raise InputError(f"{name} holds no zone. {_FORMATS}")
    return zones


def _documents(path: File, name: str) -> list[bytes]:
    """A KMZ is a zip archive of KML files and their icons."""
    source = io.BytesIO(path.content) if isinstance(path, Upload) else path
    if (isinstance(source, io.BytesIO) or os.path.isfile(source)) and zipfile.is_zipfile(source):
        with unreadable_as(name, "a zip archive"), zipfile.ZipFile(source) as archive:
            members = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".kml") and "__MACOSX" not in member.filename
            ]
            check_unpacked(name, sum(member.file_size for member in members))
            if members:
                return [archive.read(member) for member in members]
            if any(each.lower().endswith(".shp") for each in archive.namelist()):
                raise InputError(f"{name} is a shapefile. Export it as GeoJSON, in WGS 84.")
    return [read_bytes(path, name, "zones")]


def _parse_json(text: str, name: str) -> list[Any]:
    """Return each value in the text, as some tools write one feature to a line."""
    decoder, values, at = json.JSONDecoder(), [], 0
    try:
        while at < len(text):
            value, at = decoder.raw_decode(text, at)
            values.append(value)
            while at < len(text) and text[at].isspace():
                at += 1
    except ValueError as error:
        raise InputError(f"{name} is cut off or damaged ({error}). Export it again.") from None
    return values
