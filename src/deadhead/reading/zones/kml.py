"""Zones in KML, as Google Earth and My Maps save them. Each placemark is one."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from deadhead.errors import InputError
from deadhead.reading.zones.zone import Zone, require_earth


def read_kml(text: str, file: str, on_earth: bool, warnings: list[str]) -> list[Zone]:
    root = _parse(text, file)
    require_earth(file, "KML", on_earth)
    if any(_named(root, "NetworkLink")):
        warnings.append(
            f"{file} links to other files, which are not fetched, so no zone in those is avoided. "
            "Save them too, and give each with --avoid."
        )
    zones = []
    for number, placemark in enumerate(_named(root, "Placemark"), start=1):
        zone = Zone(file, number, (placemark.findtext("{*}name") or "").strip(), on_earth)
        for polygon in _named(placemark, "Polygon"):
            shells, holes = (_rings(polygon, side) for side in ("outer", "inner"))
            if len(shells) != 1:
                zone.refuse("a Polygon needs one outerBoundaryIs. Export the file again.")
            zone.add_polygon(shells + holes)
            polygon.clear()
        for ring in _named(placemark, "LinearRing"):  # only those that stand alone are left
            zone.add_polygon([_positions(ring)])
        for line in (*_named(placemark, "LineString"), *_named(placemark, "Point")):
            zone.add_line(_positions(line))
        if not zone.patches:
            zone.refuse("it has no polygon, line or point. Give it one, or take it out.")
        zones.append(zone)
    return zones


def _parse(text: str, file: str) -> Element:
    if "<!ENTITY" in text:  # they can make a small file unfold without end
        raise InputError(f"{file} defines XML entities, which KML has no use for. Export it again.")
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise InputError(f"{file} is cut off or damaged ({error}). Export it again.") from None


def _named(parent: Element, tag: str) -> Iterator[Element]:
    return (element for element in parent.iter() if element.tag.rpartition("}")[2] == tag)


def _rings(polygon: Element, side: str) -> list[list[list[str]]]:
    boundaries = _named(polygon, f"{side}BoundaryIs")
    return [_positions(ring) for boundary in boundaries for ring in _named(boundary, "LinearRing")]


def _positions(geometry: Element) -> list[list[str]]:
    """Google Earth forgives spaces after the commas, so files have them."""
    text = ",".join(part.strip() for part in (geometry.findtext("{*}coordinates") or "").split(","))
    positions = [position.rstrip(",").split(",") for position in re.findall(r"\S+", text)]
    # More than a height means decimal commas, or commas between positions: don't guess.
    return [position if len(position) <= 3 else [",".join(position)] for position in positions]
