"""Read a plan file's stops, with the units and the sightings that say what they mean."""

import re
from datetime import datetime
from itertools import pairwise
from typing import Any, get_args

import numpy as np
import polars as pl

from deadhead.model.instance import TimeStyle
from deadhead.model.logbook import Logbook, spots_of
from deadhead.model.plan import RARE_STOP_SCHEMA, stop_schema
from deadhead.model.polylines import PATTERN
from deadhead.model.present import Matter, Sighting, Sightings
from deadhead.model.stops import ACTIONS
from deadhead.model.units import QUANTITIES, Places, Unit, Units
from deadhead.reading.json_shapes import Misshapen, Node

_LETTERS = {
    "start": "S",
    "pickup": "P",
    "dropoff": "D",
    "recharge": "c",
    "break": "b",
    "return": "R",
}
_MOST_UNIT_RATIO = 1e30  # beyond any two units, yet safe to divide by
_COURSE = re.compile("S(?:PD|c|b)++R?")
# After a re-plan a vehicle may set out again, even with a load aboard, or be stuck at a start.
_COURSE_SINCE_NOW = re.compile("S(?:PS*D|(?<=S)D|[ScbR])*+")


def read_log(plan: Node, lined: pl.DataFrame | None) -> Logbook:
    """Read the stops as they are, whether or not each route's `requests` still go with them."""
    routes, units = plan["routes"].items(), read_units(plan)
    now, stops = plan.get("now").unless_null(Node.amount), read_stops(plan, lined, units)
    vehicles = [route["vehicle"].id() for route in routes]
    if len(set(vehicles)) < len(vehicles):
        raise plan["routes"].should_be("one for each vehicle")
    sightings = read_sightings(plan, units)
    if "sightings" not in plan.value:  # no earlier release could tell a start from a sighting
        starts = spots_of(stops.unique("route", keep="first", maintain_order=True), units)
        sightings = {
            (v, "current"): Sighting(s, 0.0) for v, s in zip(vehicles, starts, strict=True)
        }
    speeds = [route["speed"].amount() for route in routes]
    return Logbook(stops, vehicles, speeds, units, now, sightings)


def read_units(plan: Node) -> Units:
    units, stated = plan["units"], plan.get("stated_units", {})
    form, origin = units["time_form"].one_of("number", "clock", "datetime"), None
    if form == "datetime":
        try:
            origin = datetime.fromisoformat(units["time_origin"].text())
        except ValueError:
            raise units["time_origin"].should_be("a date and time") from None
    known = {quantity: _unit(unit) for quantity, unit in stated.entries() if quantity in QUANTITIES}
    return Units(units["places"].one_of(*get_args(Places)), TimeStyle(form, origin), known)


def _unit(unit: Node) -> Unit:
    if not 1 / _MOST_UNIT_RATIO <= unit["size"].number() <= _MOST_UNIT_RATIO:
        raise unit["size"].should_be("the size of a unit")
    return Unit(unit["name"].text(), unit["size"].number())


def read_sightings(plan: Node, units: Units) -> Sightings:
    sightings: Sightings = {}
    for entry in plan.get("sightings", []).items():
        matter = entry["matter"].one_of(*get_args(Matter))
        value = _value(entry["value"], matter, units)
        sightings[entry["id"].id(), matter] = Sighting(value, entry["since"].amount())
    return sightings


def _value(value: Node, matter: Matter, units: Units) -> Any:
    if matter == "carrier" or (matter == "current" and units.places == "names"):
        return value.id()
    if matter != "current":
        return value.amount()
    if len(axes := value.items()) != 2:
        raise value.should_be("two coordinates")
    return axes[0].number(), axes[1].number()


def read_stops(plan: Node, lined: pl.DataFrame | None, units: Units) -> pl.DataFrame:
    """`lined` are the stops, if `split_stops` has taken them out of the plan."""
    all_stops = Node(_listed_stops(plan) if lined is None else lined, "routes[].stops")
    frame = read_frame(all_stops, stop_schema(units), RARE_STOP_SCHEMA, optional=("request",))
    _check_courses(plan, frame)
    if not _name_their_requests(frame):
        raise out_of_order()
    for names, last in (
        (("arrive", "wait", "stay", "depart"), plan["finish_time"].amount()),
        (("earliest", "latest", "slack"), units.horizon),
    ):
        if not all(frame[name].is_between(0, last).all() for name in names if name in frame):
            raise all_stops.should_be("timed between 0 and finish_time, and within the calendar")
    has_scenery = plan.get("scenery").value is not None
    if "path" in frame and not (has_scenery and frame["path"].str.contains(PATTERN).all()):
        raise Misshapen("routes[].stops[].path should be encoded polylines, with a scenery")
    return frame


def _listed_stops(plan: Node) -> list[dict[str, Any]]:
    rows = []
    for number, route in enumerate(plan["routes"].items()):
        stops = route["stops"].value
        if not (isinstance(stops, list) and set(map(type, stops)) == {dict}):
            raise route["stops"].should_be("a list of stops")
        for stop in stops:
            stop["route"] = number
        rows += stops
    return rows


def _check_courses(plan: Node, stops: pl.DataFrame) -> None:
    pattern = _COURSE if plan.get("now").value is None else _COURSE_SINCE_NOW
    alphabet = np.array([_LETTERS[action] for action in ACTIONS], "S1")
    letters = alphabet[stops["action"].to_physical().to_numpy()].tobytes().decode()
    for number, span in enumerate(pairwise([0, *stops["route"].unique_counts().cum_sum()])):
        if not pattern.fullmatch(letters[slice(*span)]):
            raise out_of_order(number)


def out_of_order(route: int | str = "") -> Misshapen:
    return Misshapen(
        f"routes[{route}].stops should be the stops of that route's requests, in their order"
    )


def _name_their_requests(stops: pl.DataFrame) -> bool:
    is_call = stops["action"].is_in(["pickup", "dropoff"])
    calls = stops.select("action", "request").filter(is_call)
    is_paired = (calls["action"] == "dropoff") | (calls["request"] == calls["request"].shift(-1))
    return bool((is_call == stops["request"].is_not_null()).all() and is_paired.all())


def read_frame(
    source: Node, schema: pl.Schema, rare: pl.Schema, optional: tuple[str, ...] = ()
) -> pl.DataFrame:
    """Read a list of things with places. Its first has each of the `rare` keys that any has."""
    rows = source.value
    first = rows[0] if isinstance(rows, list) and rows else rows
    has_keys = isinstance(first, dict | pl.DataFrame)
    more = {name: kind for name, kind in rare.items() if has_keys and name in first}
    frame = source.frame(pl.Schema(schema | more), {*optional, *more} - {"stay"})
    for column in frame.iter_columns():
        most = {"lat": 90, "lon": 360}.get(column.name.rpartition("_")[2])
        if most and (column.abs() > most).any():
            raise source.should_be("at latitudes and longitudes that exist")
    return frame
