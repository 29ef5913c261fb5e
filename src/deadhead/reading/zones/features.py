"""Zones in JSON: plain GeoJSON, and Europe's formats for drones, ED-269 and ED-318."""

from collections.abc import Iterator, Mapping
from typing import Any

from deadhead.errors import InputError
from deadhead.reading.units import Scale
from deadhead.reading.wording import printable
from deadhead.reading.zones.radius import Radius, find_radii, measure_radius
from deadhead.reading.zones.zone import Zone, require_earth

_NAME_KEYS = ("name", "title", "identifier", "id")
_UNRESTRICTED = "NO_RESTRICTION"
_ED269_UNITS = ("M", "FT")
_PARTS = {"MultiPolygon": "Polygon", "MultiLineString": "LineString", "MultiPoint": "Point"}


def read_features(content: Any, file: str, scale: Scale) -> list[Zone]:
    zones = []
    for number, entry in enumerate(_entries(content, file), start=1):
        properties = entry.get("properties")
        facts = _lowered(entry) | (_lowered(properties) if isinstance(properties, Mapping) else {})
        zone = Zone(file, number, _name(facts), scale.on_earth)
        zone.restricts = _UNRESTRICTED not in (facts.get("restriction"), facts.get("type"))
        geometry = entry.get("geometry", None if entry.get("type") == "Feature" else entry)
        if zone.restricts:
            for part in geometry if isinstance(geometry, list) else [geometry]:
                _add(zone, part, facts, scale)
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
            # JSON can spell half a character, which no output could hold.
            return str(name).strip().encode(errors="replace").decode()
    return ""


def _add(zone: Zone, geometry: Any, facts: Mapping[str, Any], scale: Scale) -> None:
    """Drawing tools save a circle as a point, with a radius among its feature's properties."""
    if geometry is None:
        return
    if not isinstance(geometry, Mapping):
        zone.refuse(f"{printable(repr(geometry))} is no geometry. Export the file again.")
    kind, coordinates = str(geometry.get("type")), geometry.get("coordinates")
    if "horizontalProjection" in geometry:
        require_earth(zone.file, "ED-269", zone.on_earth)
        stated = geometry.get("uomDimensions")
        unit = "M" if stated in (None, "") else str(stated).upper()
        if unit not in _ED269_UNITS:
            zone.refuse(f"uomDimensions must be M or FT, not {printable(unit)}.")
        _add(zone, geometry["horizontalProjection"], {"radius_unit": unit}, scale)
    elif kind == "Polygon":
        zone.add_polygon(coordinates)
    elif kind == "Circle":
        radii = find_radii({**facts, **geometry}) or [Radius(None)]
        _add_circle(zone, geometry.get("center", coordinates), radii, scale)
    elif kind == "Point" and isinstance(geometry.get("extent"), Mapping):
        require_earth(zone.file, "ED-318", zone.on_earth)
        _add_circle(zone, coordinates, [Radius(geometry["extent"].get("radius"))], scale)
    elif kind == "Point" and (radii := find_radii({**facts, **geometry})):
        _add_circle(zone, coordinates, radii, scale)
    elif kind in ("Point", "LineString"):
        zone.add_line([coordinates] if kind == "Point" else coordinates)
    elif kind in _PARTS and isinstance(coordinates, list | tuple):
        for part in coordinates:
            _add(zone, {"type": _PARTS[kind], "coordinates": part}, facts, scale)
    elif isinstance(geometry.get("geometries"), list | tuple):
        for part in geometry["geometries"]:
            _add(zone, part, facts, scale)
    else:
        zone.refuse(f"{printable(repr(geometry))} is no polygon, circle, line or point.")


def _add_circle(zone: Zone, centre: Any, radii: list[Radius], scale: Scale) -> None:
    """A file may give one radius in two units, each rounded. The larger is the safe one."""
    zone.add_circle(centre, max(measure_radius(zone, radius, scale) for radius in radii))
