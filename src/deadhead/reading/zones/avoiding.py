"""Move an instance in among the zones that its legs must go round."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.instance import Instance
from deadhead.reading import caps
from deadhead.reading.terrain import on_terrain
from deadhead.reading.units import Scale
from deadhead.reading.wording import counted, listed, printable
from deadhead.reading.zones.files import read_zones
from deadhead.reading.zones.radius import DISTANCE
from deadhead.reading.zones.zone import Zone
from deadhead.space.cells import group_equal
from deadhead.space.terrain import Backdrop, Outline, Terrain
from deadhead.space.zones.building import around
from deadhead.space.zones.chart import Chart, Gnomonic
from deadhead.space.zones.layout import Layout
from deadhead.space.zones.obstacles import Geometry, Patch, enclose, frame_around
from deadhead.wording.detours import DividedTerrain

_FURTHEST = 2500.0  # km from the middle of all places, which keeps the chart well within one side
_HIGHEST_LATITUDE = 80.0  # and less for a wide area, so that no way passes a pole
_MOST_CLEARANCE = 100.0  # km


def avoid_zones(instance: Instance, avoid: Any, clearance: object, scale: Scale) -> Instance:
    margin, margin_words = _read_clearance(clearance, scale)
    warnings: list[str] = []
    sources = avoid if isinstance(avoid, list | tuple) else [avoid]
    files = [read_zones(source, scale, warnings) for source in sources]
    given = [zone for file in files for zone in file]
    zones = _with_area([zone for zone in given if zone.restricts], margin, margin_words, warnings)
    owners = [zone for zone in zones for _ in zone.patches]
    patches = [patch for zone in zones for patch in zone.patches]

    places = group_equal(instance.coordinates)
    spots, place_of = instance.coordinates[places.leaders], places.labels()
    layout = Layout(_chart(spots, scale), spots, patches, margin)
    frame = frame_around(layout.chart, layout.xy, patches, margin)
    warnings += _far_files(files, zones, [owners[p] for p in _near(layout, frame, patches, margin)])
    space = instance.problem.space
    if len(layout.owners):
        _check_size(layout, zones, margin)
        space = around(layout, place_of)
    where = _whereabouts(layout, owners, margin_words)
    points = np.flatnonzero(np.isin(place_of, list(where)))
    terrain = Terrain(
        "in_zone",
        {
            point: where[place]
            for point, place in zip(points.tolist(), place_of[points].tolist(), strict=True)
        },
        backdrop=lambda: Backdrop(zones=_outlines(layout, owners)),
        note=_describe(given, zones, margin_words),
    )
    if scale.on_earth and len(layout.owners):
        terrain = _with_detour_limit(terrain, layout, frame, place_of)
    instance = replace(instance, warnings=instance.warnings + warnings)
    return on_terrain(instance, space, terrain, "Move a vehicle, or take that zone out.")


def _read_clearance(clearance: object, scale: Scale) -> tuple[float, str]:
    """Return it in the problem's unit, and in words unless it is 0."""
    match = DISTANCE.fullmatch(str(0 if clearance is None else clearance))
    if not match or not math.isfinite(float(match[1])):
        raise InputError(
            f"--clearance must be a distance of 0 or more, such as 50 or 0.2km, not "
            f"{printable(repr(clearance))}."
        )
    amount, unit = float(match[1]), match[2] or ("m" if scale.on_earth else "")
    factor = scale.factor(unit, "length") if unit else 1.0
    if factor is None:
        raise InputError(f"--clearance is in {unit}, {scale.objection(unit, 'length')}.")
    if amount * factor > (_MOST_CLEARANCE if scale.on_earth else caps.LARGEST_NUMBER):
        raise InputError(f"--clearance {clearance} is too large. On the Earth, the most is 100 km.")
    return amount * factor, f"{amount:g} {unit}".strip() if amount else ""


def _with_area(zones: list[Zone], clearance: float, words: str, warnings: list[str]) -> list[Zone]:
    """Without a clearance there is nothing to a point or a line that a leg could enter."""
    thin = [zone for zone in zones if not zone.has_area]
    if clearance:
        warnings += _bare_points(thin, words)
        return zones
    if thin:
        warnings.append(
            f"Not avoided, for being only a point or a line: {listed([z.title for z in thin], 3)}. "
            "Draw a polygon, give a point a radius, or give --clearance to keep away from those "
            "too."
        )
    return [zone for zone in zones if zone.has_area]


def _bare_points(thin: list[Zone], clearance: str) -> list[str]:
    """A point may stand for a circle whose size is under a name that isn't known here."""
    points = [z.title for z in thin if any(p.shape.geom_type == "Point" for p in z.patches)]
    if not points:
        return []
    return [
        f"Avoided only by the clearance of {clearance}, for being a point with no radius: "
        f"{listed(points, 3)}. If a circle is meant, give it the property radius in GeoJSON."
    ]


def _near(layout: Layout, frame: Geometry, patches: list[Patch], clearance: float) -> list[int]:
    if not layout.is_any_near:
        return []
    return enclose(layout.chart, frame, patches, clearance)[1].tolist()


def _far_files(files: list[list[Zone]], avoided: list[Zone], near: list[Zone]) -> list[str]:
    """Each file is judged alone, or a good one would hide one whose coordinates are swapped."""
    avoided_ids, near_ids = set(map(id, avoided)), set(map(id, near))
    far = [
        f"item {number} of --avoid" if file[0].file == "--avoid" and files[1:] else file[0].file
        for number, file in enumerate(files, start=1)
        if not avoided_ids.isdisjoint(map(id, file)) and near_ids.isdisjoint(map(id, file))
    ]
    if not far:
        return []
    return [
        f"No zone in {' or '.join(far)} is anywhere near the tables' places. Is it the right "
        "area, with the longitude before the latitude?"
    ]


def _with_detour_limit(
    terrain: Terrain, layout: Layout, frame: Geometry, place_of: Ints
) -> Terrain:
    """Parts of the open ground that end at the frame may join up beyond it."""
    parts = layout.regions[shapely.dwithin(layout.regions, frame.exterior, layout.leeway)]
    if len(parts) < 2:
        return terrain
    ground = shapely.MultiPolygon(list(parts))
    shapely.prepare(ground)
    is_open = shapely.dwithin(ground, shapely.points(layout.xy), layout.leeway)
    reach = float(layout.xy[:, 0].min() - frame.bounds[0])
    return DividedTerrain(**vars(terrain), reach=reach, is_open=is_open[place_of])


def _chart(spots: Floats, scale: Scale) -> Chart:
    if not scale.on_earth:
        return Chart()
    chart = Gnomonic(spots)
    away = chart.from_centre(spots)
    if away.max() > _FURTHEST:
        lat, lon = spots[away.argmax()]
        raise InputError(
            f"--avoid takes places up to {_FURTHEST:,.0f} km from the middle of them all, but "
            f"{lat:g}, {lon:g} is {away.max():,.0f} km away. Correct it, or plan each region apart."
        )
    if abs(spots[:, 0]).max() > _HIGHEST_LATITUDE - away.max() / 100:
        raise InputError(
            "--avoid can't plan this near to a pole in latitude and longitude. Give the tables and "
            "the zones in x and y."
        )
    return chart


def _files(zones: list[Zone]) -> str:
    return listed(list(dict.fromkeys(zone.file for zone in zones)))


def _check_size(layout: Layout, zones: list[Zone], clearance: float) -> None:
    corners = layout.corners.shape[1]
    if corners > caps.MOST_ZONE_CORNERS:
        rounded = " A clearance rounds each zone with some 32 more." if clearance else ""
        raise InputError(
            f"The zones of {_files(zones)} have {corners:,} outward corners around the tables' "
            f"places, and the limit is {caps.MOST_ZONE_CORNERS:,}. A circle has 64.{rounded} "
            "Simplify the outlines, as with Simplify in QGIS, or plan a smaller area."
        )


def _whereabouts(layout: Layout, owners: list[Zone], clearance: str) -> dict[int, str]:
    """Say where each place is that lies in a zone, or too near to one."""
    if not len(layout.owners):
        return {}
    inside = np.flatnonzero(layout.is_inside)
    patches, is_within = layout.patches_at(inside)
    return {
        place: f"in {owners[patch].title}"
        if within or not clearance
        else f"within the clearance of {clearance} around {owners[patch].title}"
        for place, patch, within in zip(inside.tolist(), patches.tolist(), is_within, strict=True)
    }


def _outlines(layout: Layout, owners: list[Zone]) -> list[Outline]:
    outlines = []
    for polygon, patch in zip(*layout.bare, strict=True):
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]
        middle = rings[0].mean(axis=0, keepdims=True)
        turn = layout.chart.wrapped(middle) - middle  # the same for all corners, to keep it whole
        zone = owners[patch]
        outlines.append(
            Outline(zone.name or f"Zone {zone.number}", [ring + turn for ring in rings])
        )
    return outlines


def _describe(given: list[Zone], zones: list[Zone], clearance: str) -> str:
    """`changed_flags` reads this back from saved plans."""
    keeping = f", keeping {clearance} away" if clearance else ""
    text = f"Legs go round {counted(len(zones), 'zone')}, at all heights and times{keeping}."
    if free := sum(not zone.restricts for zone in given):
        text += f" Left open, as marked NO_RESTRICTION: {counted(free, 'more zone')}."
    return text
