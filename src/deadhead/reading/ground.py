"""What the tables' locations lie on: the Earth, a plane, or the places of a table of distances."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from deadhead.kernels.arrays import Flags, Floats
from deadhead.reading.cells.locations import DEGREES, PLANE, Axes, read_points
from deadhead.reading.cells.measures import stated_unit
from deadhead.reading.cells.times import has_clock_times
from deadhead.reading.distances.places import Distances, find_places, space_of
from deadhead.reading.headers.catalogue import required_locations
from deadhead.reading.rows import Rows
from deadhead.reading.units import EARTH, Scale
from deadhead.space.distance import Space, plane, sphere


@dataclass
class Ground:
    axes: Axes | None
    named: Distances | None
    loads: Rows
    vehicles: Rows
    on_roads: bool = False

    @property
    def at_road_speeds(self) -> bool:
        """Tell whether vehicles have no speeds of their own, and so take the quickest ways."""
        has_speeds = "speed" in self.vehicles and self.vehicles.filled("speed").any()
        return self.on_roads and not has_speeds

    @property
    def on_earth(self) -> bool:
        return self.axes == DEGREES

    @property
    def has_clock(self) -> bool:
        """Tell whether the unit of time is known, without which a clock time means nothing."""
        return self._stated_scale.time is not None

    def locate(self, rows: Rows, location: str, required: Flags) -> Floats:
        """Return each row's spot: two coordinates, or the number of a place, and NaN for none."""
        if self.named:
            return find_places(rows, location, required, self.named)
        return read_points(rows, location, required, self.axes or PLANE, self._stated_scale)

    def locate_all(self, rows: Rows, location: str) -> Floats:
        return self.locate(rows, location, np.ones(len(rows), bool))

    def scale(self) -> Scale:
        """Return the problem's units. Clock times make minutes of any other unit of time."""
        stated = self._stated_scale
        is_open = stated.time and not self.on_earth
        if is_open and (has_clock_times(self.loads) or has_clock_times(self.vehicles)):
            return Scale(stated.length, time=1.0)
        return stated

    def space_of(self, spots: Floats) -> tuple[Space, Floats, list[str] | None]:
        """Return the space of these spots, their coordinates, and the names of any places."""
        if self.named:
            space, names = space_of(spots[:, 0].astype(np.int64), self.named)
            return space, space.points[:, :2].copy(), names
        return sphere(spots) if self.on_earth else plane(spots), spots, None

    @cached_property
    def _stated_scale(self) -> Scale:
        if self.on_earth:
            return EARTH
        return Scale.stated_by(self._length_unit(), stated_unit(self.vehicles, "speed", "speed"))

    def _length_unit(self) -> str:
        if self.named:
            return self.named.unit
        units = (
            stated_unit(rows, field, "length")
            for rows in (self.loads, self.vehicles)
            for field, column in rows.columns.items()
            if field.rpartition("_")[2] in (*PLANE, *required_locations(rows.role))
            and not column.on_trial
        )
        return next(filter(None, units), "")
