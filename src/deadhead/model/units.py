"""What a plan's numbers mean."""

from dataclasses import dataclass, field
from datetime import datetime

from deadhead.model.instance import Instance, TimeStyle
from deadhead.space.distance import Places


@dataclass(frozen=True)
class Units:
    """With latitude and longitude they are km and minutes. Otherwise they are the tables' own."""

    places: Places = "x_y"
    time_style: TimeStyle = field(default_factory=TimeStyle)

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

    def on_calendar(self, minutes: float) -> bool:
        """Tell whether a moment can be written as a clock time or a date, which end in 9999."""
        origin = self.time_style.origin
        years_left = datetime.max.year - (origin.year if origin else 2000) - 1
        return 0 <= minutes < years_left * 365 * 24 * 60


def units_of(instance: Instance) -> Units:
    return Units(instance.problem.space.places, instance.time_style)
