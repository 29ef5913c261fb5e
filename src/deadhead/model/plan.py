"""A finished plan, in the user's own ids, places and units."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import polars as pl

from deadhead.model.extras import Extras
from deadhead.model.instance import SkippedRow
from deadhead.model.present import SETTLED, Sightings
from deadhead.model.scenery import Scenery
from deadhead.model.stops import ACTIONS
from deadhead.model.units import Units

FORMAT = 1  # of the plan file
ACTION = pl.Enum(ACTIONS)


@dataclass(frozen=True, kw_only=True, repr=False)
class Stop:
    """The attributes mean what a stop's keys mean in the plan file. None is for a missing key."""

    action: str
    request: str | None
    name: str | None = None
    charger: str | None = None
    place: str | None = None
    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None
    arrive: float
    wait: float
    stay: float = 0.0
    depart: float
    distance: float
    earliest: float | None = None
    latest: float | None = None
    slack: float | None = None
    arrive_at: str | None = None
    depart_at: str | None = None

    def __repr__(self) -> str:
        known = (f"{key}={value!r}" for key, value in vars(self).items() if value is not None)
        return f"Stop({', '.join(known)})"


@dataclass(frozen=True, repr=False)
class Route:
    """One vehicle's work. It recharges on its way to each request of `recharge_before`."""

    # In a slot, `_stops` stays out of `vars(route)`, which programs take for a record.
    __slots__ = ("__dict__", "__weakref__", "_stops")

    vehicle: str
    requests: list[str]
    recharge_before: list[str]
    speed: float
    start_time: float
    finish_time: float
    loaded_time: float
    empty_time: float
    distance: float

    @property
    def stops(self) -> list[Stop]:
        """Its stops, in order. They are made on first use, as a large plan has millions."""
        stops = getattr(self, "_stops", [])
        if callable(stops):
            self._keep_stops(stops := stops())
        return stops

    def _keep_stops(self, stops: list[Stop] | Callable[[], list[Stop]]) -> None:
        object.__setattr__(self, "_stops", stops)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_stops": getattr(self, "_stops", [])}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        shown = [repr(request) for request in self.requests[:5]]
        if len(self.requests) > len(shown):
            shown.append(f"... {len(self.requests) - len(shown):,} more")
        return f"Route(vehicle={self.vehicle!r}, requests=[{', '.join(shown)}])"


@dataclass(frozen=True)
class Unassigned:
    """A request that is left out. `cause` is a word for programs, `reason` a phrase for people."""

    request: str
    cause: str
    reason: str


@dataclass(frozen=True)
class Changes:
    """How many requests differ from the plan that this one started from."""

    kept: int  # with the same vehicle
    moved: int  # to another vehicle
    added: int  # served only now
    dropped: int  # served only before


@dataclass(frozen=True)
class Move:
    """A request that has another vehicle than in the plan that this one started from."""

    request: str
    from_vehicle: str
    to_vehicle: str


@dataclass(frozen=True)
class PastTotals:
    """The part of a plan's figures that had begun by its `now`, and that no plan can change."""

    requests: int = 0
    total_time: float = 0.0
    empty_time: float = 0.0
    cost: float = 0.0


def stop_schema(units: Units) -> pl.Schema:
    """Return the columns of a plan's stops. `route` counts along `PlanData.routes`."""
    what = {"route": pl.UInt32(), "action": ACTION, "request": pl.String()}
    when = dict.fromkeys(("arrive", "wait", "depart", "distance"), pl.Float64())
    return pl.Schema(what | _place_schema(units, "") | when)


# A plan has each of these columns only if some row has a value in it.
RARE_STOP_SCHEMA = pl.Schema(
    dict.fromkeys(("name", "charger", "path"), pl.String())
    | dict.fromkeys(("earliest", "latest", "slack", "stay"), pl.Float64())
)
RARE_LEFT_OUT_SCHEMA = pl.Schema(dict.fromkeys(("pickup_name", "dropoff_name"), pl.String()))


def left_out_schema(units: Units) -> pl.Schema:
    why = dict.fromkeys(("request", "cause", "reason"), pl.String())
    return pl.Schema(why | _place_schema(units, "pickup_") | _place_schema(units, "dropoff_"))


def _place_schema(units: Units, prefix: str) -> dict[str, pl.DataType]:
    return {
        prefix + name: pl.String() if name == "place" else pl.Float64()
        for name in units.place_fields
    }


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PlanData:
    """All that a plan holds. The attributes mean what the plan file's keys mean.

    It needs nothing from the tables that it was made from. Whatever grows with the number of
    stops is kept in data frames, so a million requests stay cheap.
    """

    method: str
    objective: str
    total_time: float
    loaded_time: float
    empty_time: float
    finish_time: float
    lower_bound: float | None
    empty_bound: float | None
    finish_bound: float | None
    cost: float | None = None
    cost_bound: float | None = None
    vehicles_bound: int | None = None
    factor: float | None
    dual_value: float | None
    seconds: float
    phases: dict[str, float]
    interrupted: bool
    changes: Changes | None
    moves: list[Move] = field(default_factory=list)
    reordered: list[str] = field(default_factory=list)
    now: float | None = None
    past: PastTotals = PastTotals()
    columns: dict[str, dict[str, str]]
    unused_columns: dict[str, list[str]]
    ignored_limits: list[str]
    warnings: list[str]
    notes: list[str]
    routes: list[Route]
    idle: list[str]
    skipped: list[SkippedRow]
    _units: Units
    _stops: pl.DataFrame = field(repr=False)
    _left_out: pl.DataFrame = field(repr=False)
    _extras: dict[str, Extras]  # by the table's role
    _scenery: Scenery | None = None  # with roads or zones
    _sightings: Sightings = field(default_factory=dict)

    @property
    def gap(self) -> float | None:
        """The fraction by which the travel is at most above the best possible, if known.

        That is all of `total_time` but for the `past`, which no plan can change.
        """
        return gap_between(self.total_time, self.lower_bound, self.past.total_time)

    @cached_property
    def _unserved(self) -> pl.DataFrame:
        """The requests of `_left_out` that somebody is still waiting for."""
        return self._left_out.filter(~pl.col("cause").is_in(list(SETTLED.values())))

    @cached_property
    def unassigned(self) -> list[Unassigned]:
        rows = self._left_out.select("request", "cause", "reason").iter_rows()
        return [Unassigned(*row) for row in rows]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PlanData):
            return NotImplemented
        pairs = ((getattr(self, item.name), getattr(other, item.name)) for item in fields(self))
        return all(
            mine.equals(theirs) if isinstance(mine, pl.DataFrame) else mine == theirs
            for mine, theirs in pairs
        )


def gap_between(value: float, bound: float | None, past: float = 0.0) -> float | None:
    """Return `value / bound - 1`, with the past taken off both.

    A bound of 0 proves no percentage, unless it is reached.
    """
    if bound is None or bound <= past < value:
        return None
    return (value - past) / (bound - past) - 1.0 if bound > past else 0.0
