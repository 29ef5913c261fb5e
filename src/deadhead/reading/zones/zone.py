"""A zone as any format gives it, and the checks that its shapes must pass."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, NoReturn

import numpy as np
import shapely

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats
from deadhead.reading import caps
from deadhead.reading.wording import printable, quoted
from deadhead.space.zones.obstacles import Patch


@dataclass
class Zone:
    file: str
    number: int  # in its file, from 1
    name: str
    on_earth: bool
    restricts: bool = True
    patches: list[Patch] = field(default_factory=list)

    @cached_property
    def title(self) -> str:
        return (
            f"the zone {quoted(self.name)}" if self.name else f"zone {self.number} of {self.file}"
        )

    @property
    def has_area(self) -> bool:
        return any(patch.radius or patch.shape.area for patch in self.patches)

    def refuse(self, problem: str) -> NoReturn:
        named = f" ({quoted(self.name)})" if self.name else ""
        raise InputError(f"{self.file}, zone {self.number}{named}: {problem}")

    def add_polygon(self, rings: Any) -> None:
        if not (isinstance(rings, list | tuple) and rings):
            self.refuse("a polygon needs a list of rings: its outline, and then any holes.")
        shell, *holes = (self._spots(ring) for ring in rings)
        if any(len(np.unique(ring, axis=0)) < 3 for ring in (shell, *holes)):
            self.refuse("a ring has fewer than 3 different corners. Draw it again.")
        polygon = shapely.Polygon(shell, holes)
        if not polygon.is_valid:
            flaw, *spot = re.split(r"[\[\]]|(?<=\d) ", shapely.is_valid_reason(polygon).rstrip("]"))
            self.refuse(
                f"the polygon is broken ({flaw.lower()} at {self._written(spot)}), so it is not "
                "clear what lies inside. Draw it again, or mend it with Fix Geometries in QGIS."
            )
        self.patches.append(Patch(polygon))

    def add_line(self, positions: Any) -> None:
        spots = self._spots(positions)
        is_point = not np.ptp(spots, axis=0).any()
        self.patches.append(
            Patch(shapely.Point(spots[0]) if is_point else shapely.LineString(spots))
        )

    def add_circle(self, centre: Any, radius: float) -> None:
        """The radius is in the problem's unit."""
        self.patches.append(Patch(shapely.Point(self._spots([centre])[0]), radius))

    def _spots(self, positions: Any) -> Floats:
        """Return positions in the tables' order of coordinates, without heights."""
        try:
            pairs = [(position[0], position[1]) for position in positions]
            if str in map(type, positions) or bool in map(type, chain.from_iterable(pairs)):
                raise ValueError  # NumPy would make numbers of "12" and of true
            spots = np.array(pairs, np.float64)
        except (TypeError, ValueError, LookupError, OverflowError):
            spots = np.zeros(0)
        if spots.ndim != 2 or not (abs(spots) <= caps.LARGEST_NUMBER).all():
            pair = "longitude and latitude" if self.on_earth else "x and y"
            self.refuse(f"{printable(repr(positions))} is not a list of {pair}. Export it again.")
        if self.on_earth:
            self._check_degrees(spots)
        return spots[:, ::-1] if self.on_earth else spots

    def _check_degrees(self, positions: Floats) -> None:
        if len(off := positions[(abs(positions) > (360.0, 90.0)).any(axis=1)]):
            self.refuse(
                f"{off[0, 0]:.10g}, {off[0, 1]:.10g} is not a longitude and a latitude, in that "
                "order. Export the zones in WGS 84 (EPSG:4326)."
            )
        longitudes = positions[:, 0]
        if ((abs(np.diff(longitudes)) > 180) & (abs(longitudes[1:]) < 179.9)).any():
            self.refuse(
                "an edge spans more than 180° of longitude. If the zone lies across the 180th "
                "meridian, cut it in two there."
            )

    def _written(self, spot: list[str]) -> str:
        return ", ".join(f"{float(each):.9g}" for each in (spot[::-1] if self.on_earth else spot))


def require_earth(file: str, form: str, on_earth: bool) -> None:
    if not on_earth:
        raise InputError(
            f"{file} is {form}, which has latitude and longitude, but the tables have x and y. "
            "Give the tables latitude and longitude, or the zones as GeoJSON in the same x and y."
        )
