"""Zones in JSON: plain GeoJSON, and Europe's formats for drones, ED-269 and ED-318."""

from collections.abc import Iterator, Mapping
from typing import Any

from deadhead.errors import InputError
from deadhead.reading.wording import printable
from deadhead.reading.zones.zone import Zone, require_earth

_NAME_KEYS = ("name", "title", "identifier", "id")
_UNRESTRICTED = "NO_RESTRICTION"
_METRES = {"M": 1.0, "FT": 0.3048}
_PARTS = {"MultiPolygon": "Polygon", "MultiLineString": "LineString", "MultiPoint": "Point"}


def read_features(content: Any, file: str, on_earth: bool) -> list[Zone]:
    zones = []
    for number, entry in enumerate(_entries(content, file), start=1):
        properties = entry.get("properties")
        facts = _lowered(entry) | (_lowered(properties) if isinstance(properties, Mapping) else {})
        zone = Zone(file, number, _name(facts), on_earth)
        zone.restricts = _UNRESTRICTED not in (facts.get("restriction"), facts.get("type"))
        geometry = entry.get("geometry", None if entry.get("type") == "Feature" else entry)
        if zone.restricts:
            for part in geometry if isinstance(geometry, list) else [geometry]:
                _add(zone, part, facts.get("radius"))
            if not zone.patches:
                zone.refuse("it has no shape. Give it one, or take it out.")
        zones.append(zone)
    return zones


def _entries(content: Any, file: str) -> Iterator[Mapping[str, Any]]:
    content = getattr(content, "__geo_interface__", content)
    if isinstance(content, list | tuple):
        for each in content:
            yield from _entries(each, file)
        return
    keys = content if isinstance(content, Mapping) else {}
    if listed := [key for key in ("features", "UASZoneList") if key in keys]:
        yield from _entries(content[listed[0]], file)
    elif "arcs" not in keys and {"geometry", "geometries", "coordinates"} & set(keys):
        yield content
    else:
        raise InputError(
            f"{file} holds {printable(repr(content))}, which is no zone. Zones are GeoJSON, KML, "
            "ED-269 or ED-318."
        )


def _lowered(facts: Mapping[str, Any]) -> dict[str, Any]:
    return {str(key).lower(): value for key, value in facts.items()}


def _name(facts: Mapping[str, Any]) -> str:
    for name in map(facts.get, _NAME_KEYS):
        if isinstance(name, list) and name and isinstance(name[0], Mapping):
            name = name[0].get("text")  # ED-318 has one for each language
        if isinstance(name, str | int) and str(name).strip():
            return str(name).strip()
    return ""


def _add(zone: Zone, geometry: Any, radius: Any = None, metres: float = 1.0) -> None:
    """Drawing tools save a circle as a point, with a `radius` among its feature's properties."""
    if geometry is None:
        return
    if not isinstance(geometry, Mapping):
        zone.refuse(f"{printable(repr(geometry))} is no geometry. Export the file again.")
    kind, coordinates = str(geometry.get("type")), geometry.get("coordinates")
    if "horizontalProjection" in geometry:
        require_earth(zone.file, "ED-269", zone.on_earth)
        unit = str(geometry.get("uomDimensions") or "M").upper()
        if unit not in _METRES:
            zone.refuse(f"uomDimensions must be M or FT, not {printable(unit)}.")
        _add(zone, geometry["horizontalProjection"], metres=_METRES[unit])
    elif kind == "Polygon":
        zone.add_polygon(coordinates)
    elif kind == "Circle":
        zone.add_circle(geometry.get("center", coordinates), geometry.get("radius"), metres)
    elif kind == "Point" and isinstance(geometry.get("extent"), Mapping):
        require_earth(zone.file, "ED-318", zone.on_earth)
        zone.add_circle(coordinates, geometry["extent"].get("radius"))
    elif kind == "Point" and radius is not None:
        zone.add_circle(coordinates, radius)
    elif kind in ("Point", "LineString"):
        zone.add_line([coordinates] if kind == "Point" else coordinates)
    elif kind in _PARTS and isinstance(coordinates, list | tuple):
        for part in coordinates:
            _add(zone, {"type": _PARTS[kind], "coordinates": part}, radius)
    elif isinstance(geometry.get("geometries"), list | tuple):
        for part in geometry["geometries"]:
            _add(zone, part, radius)
    else:
        zone.refuse(f"{printable(repr(geometry))} is no polygon, circle, line or point.")
