"""Read the routes of anyone's plan file."""

import json
import math
import os
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import polars as pl

from deadhead.errors import InputError
from deadhead.model.plan import FORMAT
from deadhead.model.polylines import PATTERN
from deadhead.model.roster import Duty, Hours, Roster, Spot
from deadhead.model.scenery import Scenery, ZoneShape
from deadhead.reading.json_shapes import Misshapen, Node, Value
from deadhead.reading.saved_lines import split_stops
from deadhead.reading.saved_stops import read_log
from deadhead.upload import file_of

TOTALS = ("total_time", "loaded_time", "empty_time", "finish_time")
_BOUNDS = ("lower_bound", "empty_bound", "finish_bound", "cost_bound", "vehicles_bound")
_CLAIMS = (*TOTALS, *_BOUNDS, "gap", "cost")
_CALLS = ("pickup", "dropoff")
_MOST_DIGITS = 30


class _Call(NamedTuple):
    """What is kept of a stop at a request. Whole, those would be most of a large plan's memory."""

    request: Any
    depart: Any


def read_roster(
    path: str | os.PathLike[str], content: str | None = None, with_log: bool = False
) -> Roster:
    """Read who serves what and on which terrain, which is all that `check` and `--start-from` need.

    With `content`, there is no file, and `path` is only what errors call the plan. `with_log`
    adds the stops, which `--now` needs, if they are as deadhead writes them.
    """
    try:
        plan, lined = parse_plan(path, None if with_log else _slimmed, content)
        if lined is not None:
            _put_back_telling_stops(plan, lined)
        return Roster(
            duties=[_duty(route) for route in plan["routes"].items()],
            unassigned=[_left_out_id(entry) for entry in plan.get("unassigned", []).items()],
            claims={key: plan[key].number() for key in _CLAIMS if plan.get(key).value is not None},
            notes=_if_readable(plan.get("notes"), Node.texts) or [],
            scenery=_if_readable(plan.get("scenery"), read_scenery),
            searched_for=_if_readable(plan, _searched_for),
            now=_if_readable(plan.get("now"), Node.amount),
            log=_if_readable(plan, partial(read_log, lined=lined)) if with_log else None,
        )
    except Misshapen as error:
        raise InputError(
            f"{path} is not a plan: {error}. The least that a plan holds is "
            '{"routes": [{"vehicle": "v1", "requests": ["r1", "r2"]}]}.'
        ) from None


def parse_plan(
    path: str | os.PathLike[str],
    hook: Callable[[dict[str, Any]], Any] | None,
    content: str | None = None,
) -> tuple[Node, pl.DataFrame | None]:
    """Return the plan, and its stops if they could be read apart. Or else `hook` gets them."""
    if not (file := file_of(path)):
        raise InputError(f"Expected the path of a .json plan, not {type(path).__name__}.")
    try:
        data = content.encode(errors="surrogatepass") if content else file.read_bytes()
        parsed, lined = split_stops(data) or (json.loads(data, object_hook=hook), None)
    except OSError as error:
        raise InputError(f"Can't read the plan {path}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not a .json plan: it isn't text in UTF-8 or UTF-16.") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path} is not a .json plan: it isn't valid JSON at line {error.lineno}, "
            f"column {error.colno}. Use the file that `-o plan.json` writes."
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a .json plan: {error}.") from None
    plan = Node(parsed)
    if (version := plan.get("format", FORMAT).number()) != FORMAT:
        raise InputError(
            f"{path} has format {version:g}, but this deadhead reads format {FORMAT}. "
            "Upgrade deadhead."
        )
    return plan, lined


def _put_back_telling_stops(plan: Node, lined: pl.DataFrame) -> None:
    """Of a row of pickups and drop-offs, `_duty` needs only the first, and a route's last."""
    is_other = ~pl.col("action").is_in(_CALLS).fill_null(False)
    is_end = pl.col("route").is_first_distinct() | pl.col("route").is_last_distinct()
    telling = lined.filter(is_other | is_other.shift(fill_value=True) | is_end)
    routes = plan["routes"].value
    for stop in telling.iter_rows(named=True):
        routes[stop["route"]].setdefault("stops", []).append(stop)


def _if_readable(node: Node, read: Callable[[Node], Value]) -> Value | None:
    """Another planner may use the same key for something else, and its routes still count."""
    try:
        return read(node)
    except Misshapen:
        return None


def _searched_for(plan: Node) -> str | None:
    is_searched = plan["method"].value == "auto" and plan["interrupted"].value is False
    return plan["objective"].text() if is_searched else None


def read_scenery(scenery: Node) -> Scenery:
    if abs(digits := scenery["digits"].whole()) > _MOST_DIGITS:
        raise scenery["digits"].should_be("a number of decimals")
    zones = [
        ZoneShape(zone["name"].text(), _lines(zone["rings"])) for zone in scenery["zones"].items()
    ]
    if not all(zone.rings for zone in zones):
        raise scenery["zones"].should_be("polygons, each with an outline")
    return Scenery(digits, scenery["attribution"].text(), zones, _lines(scenery["streets"]))


def _lines(lines: Node) -> list[str]:
    texts = lines.text_column().fill_null("")
    if not (texts.str.contains(PATTERN) & (texts != "")).all():
        raise lines.should_be("encoded polylines")
    return texts.to_list()


def _slimmed(entry: dict[str, Any]) -> dict[str, Any] | _Call:
    is_call = entry.get("action") in _CALLS
    return _Call(entry.get("request"), entry.get("depart")) if is_call else entry


def route_ids(route: Node) -> tuple[str, list[str], list[str]]:
    """Return a route's vehicle, its requests, and those before which it recharges."""
    return route["vehicle"].id(), route["requests"].ids(), route.get("recharge_before", []).ids()


def _duty(route: Node) -> Duty:
    """`recharge_before` says when it recharges. Its stops, if it has them, add where."""
    (vehicle, requests, recharge_before), stops = route_ids(route), route.get("stops", []).value
    stops = stops if isinstance(stops, list) else []
    stops = [_slimmed(stop) if type(stop) is dict else stop for stop in stops]
    spots = _recharge_spots(stops)
    if "recharge_before" in route.value:
        at_end = {None: spots[None]} if None in spots else {}
        spots = {name: spots.get(name, [None]) for name in recharge_before} | at_end
    return Duty(vehicle, requests, spots, _hours(stops))


def _recharge_spots(stops: list[Any]) -> dict[str | None, list[Spot]]:
    spots: dict[str | None, list[Spot]] = {}
    for stop in stops:
        if isinstance(stop, _Call):
            if None in spots:
                spots[str(stop.request)] = spots.pop(None)
        elif isinstance(stop, dict) and stop.get("action") == "recharge":
            spots.setdefault(None, []).append(_spot(Node(stop, "a recharge")))
    return spots


def _spot(stop: Node) -> Spot:
    if stop.get("place").value is not None:
        return stop["place"].id()
    for first, second in (("lat", "lon"), ("x", "y")):
        if stop.get(first).value is not None:
            return stop[first].number(), stop[second].number()
    return None


def _hours(stops: list[Any]) -> Hours | None:
    """Return the times that the stops state, if they state them."""
    rests = [stop for stop in stops if isinstance(stop, dict) and stop.get("action") == "break"]
    try:
        start, last = Node(stops[0])["depart"].number(), stops[-1]
        finish = Node(last.depart) if isinstance(last, _Call) else Node(last)["depart"]
        return Hours(start, finish.number(), [_span(Node(rest)) for rest in rests])
    except (IndexError, Misshapen):
        return None


def _span(rest: Node) -> tuple[float, float]:
    """A break that states no end is taken to be long enough."""
    end = math.inf if rest.get("depart").value is None else rest["depart"].number()
    return rest["arrive"].number() + rest.get("wait", 0).number(), end


def _left_out_id(entry: Node) -> str:
    return (entry["request"] if isinstance(entry.value, dict) else entry).id()
