"""What a plan's numbers mean."""

import math
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from deadhead.model.instance import Instance, TimeStyle
from deadhead.space.distance import Places

QUANTITIES = ("length", "time", "speed", "mass")


class Unit(NamedTuple):
    name: str  # empty where it is not known
    size: float = 1.0  # in the plan's own numbers


@dataclass(frozen=True)
class Units:
    """With latitude and longitude they are km and minutes. Otherwise they are the tables' own.

    People read the `stated` units instead, for those of the `QUANTITIES` that have one.
    """

    places: Places = "x_y"
    time_style: TimeStyle = field(default_factory=TimeStyle)
    stated: dict[str, Unit] = field(default_factory=dict)

    def shown(self, quantity: str) -> Unit:
        if quantity in self.stated:
            return self.stated[quantity]
        names = {"length": self.distance, "time": self.time, "speed": self.geographic and "km/h"}
        return Unit(names.get(quantity) or "")

    @property
    def geographic(self) -> bool:
        return self.places == "lat_lon"

    @property
    def distance(self) -> str | None:
        return "km" if self.geographic else None

    @property
    def time(self) -> str | None:
        return "min" if self.geographic or self.time_style.form != "number" else None

    @property
    def axes(self) -> tuple[str, str]:
        """The coordinates' names. For named places they are only a sketch, to draw with."""
        return ("lat", "lon") if self.geographic else ("x", "y")

    @property
    def place_fields(self) -> tuple[str, ...]:
        return ("place", *self.axes) if self.places == "names" else self.axes

    @property
    def horizon(self) -> float:
        """The first moment that can't be written: clock times and dates end in 9999."""
        if self.time_style.form == "number":
            return math.inf
        origin = self.time_style.origin
        years_left = datetime.max.year - (origin.year if origin else 2000) - 1
        return years_left * 365 * 24 * 60

    def on_calendar(self, minutes: float) -> bool:
        return 0 <= minutes < self.horizon


def units_of(instance: Instance) -> Units:
    stated = {quantity: Unit(name) for quantity, name in instance.own_units.items()}
    for quantity, name in instance.stated_units.items():
        stated[quantity] = Unit(name, instance.unit_sizes[quantity])
    if instance.time_style.form != "number":
        stated.pop("time", None)  # beside a clock, people read minutes
    return Units(instance.problem.space.places, instance.time_style, stated)
