"""The stops of an earlier plan with their times, from which a re-plan takes its past."""

from dataclasses import dataclass, replace
from itertools import repeat
from typing import NamedTuple

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Flags
from deadhead.model.instance import TimeStyle
from deadhead.model.plan import PlanData
from deadhead.model.present import Sightings, Spot
from deadhead.model.stops import BREAK, DROPOFF, PICKUP, START
from deadhead.model.units import Units

_MOMENTS = ("arrive", "depart", "earliest", "latest")


class Call(NamedTuple):
    """One stop, and its `row` among the logbook's."""

    row: int
    action: int
    request: str | None
    spot: Spot
    arrive: float
    begin: float  # of the work there
    done: float
    depart: float
    distance: float
    is_altered: bool = False

    def retimed(self, arrive: float, begin: float, done: float) -> "Call":
        return self._replace(arrive=arrive, begin=begin, done=done, depart=done, is_altered=True)

    def ended_by(self, now: float) -> "Call":
        return self.retimed(min(self.arrive, now), min(self.begin, now), min(self.done, now))

    def put_off(self, now: float) -> "Call":
        """The delay counts as waiting, or it would pass for travel."""
        return self.retimed(self.arrive, now, now + self.done - self.begin)

    def as_start(self) -> "Call":
        """Return the call as only the place from which the vehicle went on."""
        time = self.depart
        return Call(self.row, START, None, self.spot, time, time, time, time, 0.0, is_altered=True)


@dataclass(frozen=True, eq=False)
class Logbook:
    stops: pl.DataFrame  # as a plan holds them
    vehicles: list[str]  # of each route
    speeds: list[float]
    units: Units
    now: float | None  # that the plan was made with
    sightings: Sightings

    @staticmethod
    def of(plan: PlanData) -> "Logbook":
        vehicles, speeds = ([getattr(r, key) for r in plan.routes] for key in ("vehicle", "speed"))
        return Logbook(plan._stops, vehicles, speeds, plan._units, plan.now, plan._sightings)

    def in_style(self, style: TimeStyle) -> "Logbook":
        """Return it on the time line of today's tables, whose first date may be another."""
        if not (shift := minutes_between(style, self.units.time_style)):
            return self
        return replace(
            self,
            stops=self.stops.with_columns(
                pl.selectors.by_name(_MOMENTS, require_all=False) + shift
            ),
            units=replace(self.units, time_style=style),
            now=None if self.now is None else self.now + shift,
            sightings={
                key: seen._replace(since=seen.since + shift) for key, seen in self.sightings.items()
            },
        )

    def begun(self, now: float) -> Flags:
        """Tell which stops their vehicle had left for, with those that must follow them.

        What a plan begins at its own `now` has not begun, or it could not be checked or corrected.
        """
        action = self.stops["action"].to_physical().to_numpy()
        departures = self.stops["depart"].to_numpy()
        left = np.where(action == START, departures, np.roll(departures, 1))
        is_begun = left <= now if now > (self.now or 0.0) else left < now
        # A break that the vehicle travels to is taken at the next stop's place.
        is_on_arrival = (action == BREAK) & (self.stops["distance"].to_numpy() > 0)
        is_begun |= np.roll(is_begun & is_on_arrival, 1)
        is_begun |= np.roll(is_begun & (action == PICKUP), 1)
        was_aboard = (action == DROPOFF) & (np.roll(action, 1) == START)
        return is_begun | was_aboard | np.roll(was_aboard, -1)

    def calls(self, rows: Flags) -> dict[str, list[Call]]:
        """Return these stops by vehicle."""
        stops = self.stops.with_row_index("row").filter(pl.Series(rows, dtype=pl.Boolean))
        done = stops["depart"] - stays(stops)
        columns = (
            *(stops["row"], stops["action"].to_physical(), stops["request"], stops["arrive"]),
            *(stops["arrive"] + stops["wait"], done, stops["depart"], stops["distance"]),
        )
        cells = [column.to_list() for column in columns]
        rows_of_cells = zip(*cells[:3], spots_of(stops, self.units), *cells[3:], repeat(False))
        calls = list(map(Call._make, rows_of_cells))
        by_vehicle, first = {}, 0
        for count, route in stops["route"].rle().struct.unnest().iter_rows():
            by_vehicle[self.vehicles[route]], first = calls[first : first + count], first + count
        return by_vehicle


def stays(stops: pl.DataFrame) -> pl.Series:
    """Return how long the vehicle stays at each stop after its work there."""
    return stops["stay"].fill_null(0.0) if "stay" in stops else pl.Series(np.zeros(len(stops)))


def spots_of(stops: pl.DataFrame, units: Units) -> list[Spot]:
    if units.places == "names":
        return stops["place"].to_list()
    return list(zip(*(stops[axis].to_list() for axis in units.axes), strict=True))


def minutes_between(one: TimeStyle, other: TimeStyle) -> float:
    """Return how much later the other's origin is. A time with no zone is in the other's."""
    if one.origin is None or other.origin is None:
        return 0.0
    first = one.origin.replace(tzinfo=one.origin.tzinfo or other.origin.tzinfo)
    second = other.origin.replace(tzinfo=other.origin.tzinfo or one.origin.tzinfo)
    return (second - first).total_seconds() / 60
