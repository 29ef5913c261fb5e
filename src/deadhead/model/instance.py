"""A problem together with the names, units and remarks that people need and algorithms don't."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Literal

import polars as pl

from deadhead.kernels.arrays import Floats
from deadhead.model.present import Present, Sightings
from deadhead.model.problem import Problem
from deadhead.model.usable import Usable
from deadhead.space.terrain import Terrain


@dataclass(frozen=True)
class TimeStyle:
    """How the tables wrote their times, so that a plan can write them the same way.

    Clock times are minutes after midnight. Dates with times are minutes after `origin`.
    """

    form: Literal["number", "clock", "datetime"] = "number"
    origin: datetime | None = None


@dataclass(frozen=True)
class SkippedRow:
    row: int  # as the user's editor shows it
    reason: str
    table: Literal["requests", "fleet"] = "requests"


@dataclass(frozen=True, eq=False)
class Instance:
    problem: Problem
    request_ids: list[str]
    vehicle_ids: list[str]
    # For each point of the problem: x and y, or latitude and longitude, or a table's sketch.
    coordinates: Floats
    place_names: list[str] | None = None  # with a distance table: the name of each of its rows
    time_style: TimeStyle = field(default_factory=TimeStyle)
    skipped: list[SkippedRow] = field(default_factory=list)
    # For "requests" and "fleet": the header that each field was read from.
    columns: dict[str, dict[str, str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was assumed, and is most likely right
    charger_ids: list[str] = field(default_factory=list)
    needs: list[list[str]] = field(default_factory=list)  # the words of each set of needs

    # By the table's role: the headers that were not read.
    unused_columns: dict[str, list[str]] = field(default_factory=dict)
    # Those of them that look like limits, and whose warning has not been answered.
    ignored_limits: list[str] = field(default_factory=list)
    # The unused columns as text, under their own headers, with a row for each request or vehicle.
    request_extras: pl.DataFrame | None = None
    vehicle_extras: pl.DataFrame | None = None
    # Which of those extras name the places.
    pickup_name_column: str | None = None
    dropoff_name_column: str | None = None
    depot_name_column: str | None = None

    # For "length", "speed", "mass" and "time": the unit that the tables state, such as "mi" or
    # "m/s", and how many of the problem's own units one of it is.
    stated_units: dict[str, str] = field(default_factory=dict)
    unit_sizes: dict[str, float] = field(default_factory=dict)
    # For "length" and "time": the name of the problem's own unit, where it is known.
    own_units: dict[str, str] = field(default_factory=dict)

    terrain: Terrain | None = None  # with roads or zones
    present: Present | None = None  # with `--now`
    sightings: Sightings = field(default_factory=dict)  # those that the fleet table states

    @cached_property
    def usable(self) -> Usable:
        return Usable(self.problem, self.terrain)
