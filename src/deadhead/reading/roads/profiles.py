"""What OpenStreetMap's tags mean to a car, a bike and someone on foot."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from deadhead.reading.roads.extract import Tags

KEYS = (
    *("access", "vehicle", "motor_vehicle", "motorcar", "bicycle", "foot", "motorroad"),
    *("highway", "area", "impassable", "oneway", "junction", "cycleway", "maxspeed", "surface"),
    *("barrier", "locked", "kerb", "traffic_signals", "type", "restriction", "except"),
)

_OPEN = {"yes", "designated", "permissive", "official", "discouraged", "dismount"}
_LOCAL = {"destination", "delivery", "customers"}  # open, but not to through traffic
_UNSAID = {"", "unknown"}
_WALKING = 5.0  # km/h, like all speeds here
_SHARE_OF_LIMIT = 0.8  # what traffic averages between junctions
_UNITS = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
# Limits such as "DE:urban" vary by country. These are the usual ones.
_ZONE_LIMITS = {"walk": 7.0, "living_street": 10.0, "urban": 50.0, "rural": 90.0}
_ROUGH = {"unpaved", "gravel", "fine_gravel", "compacted", "cobblestone", "sett", "pebblestone"}
_SOFT = {"dirt", "earth", "ground", "grass", "mud", "sand"}

_WALLS = {"wall", "fence", "hedge", "retaining_wall", "city_wall", "ditch", "debris"}
_STILES = {"stile", "turnstile", "full-height_turnstile", "kissing_gate"}
_GATES = {
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"),
    *("toll_booth", "border_control", "cattle_grid", "height_restrictor", "sally_port"),
    *("entrance", "arch", "kerb", "no"),
}


class Passage(NamedTuple):
    """How a way may be used. A speed of 0 closes that direction."""

    forward: float = 0.0
    backward: float = 0.0
    is_local: bool = False


@dataclass(frozen=True)
class Profile:
    name: str
    modes: tuple[str, ...]  # the access keys that apply, the most specific first
    speeds: dict[str, float]  # on the highways that are open unless tagged otherwise
    by_leave: dict[str, float]  # on those that are closed unless the mode is let in
    rough_speed: float  # at most; soft ground halves it
    signal_seconds: float = 0.0
    turn_seconds: float = 0.0  # for a right angle
    u_turn_seconds: float = 0.0

    @property
    def is_vehicle(self) -> bool:
        return "vehicle" in self.modes

    def passage(self, tags: Tags) -> Passage:
        highway = tags.get("highway", "")
        speed = self.speeds.get(highway) or self.by_leave.get(highway)
        is_square = tags.get("area") == "yes" and self.is_vehicle  # its outline is no road
        if not speed or is_square or tags.get("impassable") == "yes":
            return Passage()
        is_motor_road = tags.get("motorroad") == "yes" and "motorcar" not in self.modes
        needs_leave = highway in self.by_leave or is_motor_road
        speeds, is_local = [], False
        for side, is_allowed in zip(("forward", "backward"), self._directions(tags), strict=True):
            access = self._access(tags, side, needs_leave)
            is_open = is_allowed and bool(access & (_OPEN | _LOCAL))
            speeds.append(self._speed(tags, side, speed, access) if is_open else 0.0)
            is_local |= is_open and not access & _OPEN
        return Passage(speeds[0], speeds[1], is_local)

    def is_barred(self, tags: Tags) -> bool:
        """Tell whether a node is a barrier that can't be passed."""
        barrier = tags.get("barrier")
        if barrier is None:
            return False
        if access := _first_of(tags, self.modes):
            return not access & (_OPEN | _LOCAL)
        if tags.get("locked") == "yes":
            return True
        if "motorcar" in self.modes:
            return barrier not in _GATES or tags.get("kerb") == "raised"
        return barrier in _WALLS or (self.is_vehicle and barrier in _STILES)

    def restriction(self, tags: Tags) -> str:
        """Return what a relation demands, such as "no_left_turn", or "" if it doesn't apply."""
        own = self.modes[:-1]
        if _words(tags.get("except", "")) & set(own):
            return ""
        keys = [f"restriction:{mode}" for mode in own]
        mode = tags.get("type", "").partition(":")[2]
        if mode in own or (self.is_vehicle and not mode):
            keys.append("restriction")
        # Plans have no calendar, so a turn that is banned at some hours is never taken.
        keys += [f"{key}:conditional" for key in keys]
        demand = next((tags[key] for key in keys if key in tags), "").partition("@")[0].strip()
        return demand if demand.startswith(("no_", "only_")) and "on_red" not in demand else ""

    def _access(self, tags: Tags, side: str, needs_leave: bool) -> set[str]:
        # `access=yes` on a footway doesn't let cars in.
        modes = self.modes[:-1] if needs_leave else self.modes
        keys = tuple(key for mode in modes for key in (f"{mode}:{side}", mode))
        return _first_of(tags, keys) or {"no" if needs_leave else "yes"}

    def _directions(self, tags: Tags) -> tuple[bool, bool]:
        oneway = next(filter(None, (tags.get(f"oneway:{mode}") for mode in self.modes)), None)
        if oneway is None and self.is_vehicle and not self._has_contraflow(tags):
            is_circle = tags.get("junction") in ("roundabout", "circular")
            oneway = tags.get("oneway", "yes" if is_circle or tags["highway"] == "motorway" else "")
        if oneway == "reversible":  # for hours at a time, and the map doesn't say which
            return False, False
        return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")

    def _has_contraflow(self, tags: Tags) -> bool:
        lanes = (value for key, value in tags.items() if key.startswith("cycleway"))
        return "bicycle" in self.modes and any(lane.startswith("opposite") for lane in lanes)

    def _speed(self, tags: Tags, side: str, usual: float, access: set[str]) -> float:
        if "dismount" in access:
            return _WALKING
        limit = _speed_limit(tags.get(f"maxspeed:{side}") or tags.get("maxspeed", ""))
        if limit and self.is_vehicle:
            is_flowing = "motorcar" in self.modes and tags["highway"] in self.speeds
            usual = _SHARE_OF_LIMIT * limit if is_flowing else min(usual, limit)
        if (surface := tags.get("surface")) in _ROUGH | _SOFT:
            return min(usual, self.rough_speed / (2 if surface in _SOFT else 1))
        return usual


def _words(value: str) -> set[str]:
    return {word.strip() for word in value.split(";")} - _UNSAID


def _first_of(tags: Tags, keys: tuple[str, ...]) -> set[str]:
    return next(filter(None, (_words(tags.get(key, "")) for key in keys)), set())


def _speed_limit(text: str) -> float | None:
    text = text.partition(";")[0].rpartition(":")[2].removeprefix("zone").strip()
    found = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) *([a-z/]*)", text)
    if found and found[2] in _UNITS and 1 <= float(found[1]) <= 200:
        return float(found[1]) * _UNITS[found[2]]
    return _ZONE_LIMITS.get(text)


def _at(speed: float, highways: str) -> dict[str, float]:
    return dict.fromkeys(highways.split(), speed)


_STREETS = (
    "trunk trunk_link primary primary_link secondary secondary_link tertiary tertiary_link "
    "unclassified residential road service"
)
_CAR = Profile(
    "car",
    ("motorcar", "motor_vehicle", "vehicle", "access"),
    speeds={"motorway": 90.0, "trunk": 80.0, "primary": 60.0, "secondary": 50.0, "tertiary": 40.0}
    | _at(45.0, "motorway_link trunk_link")
    | _at(25.0, "primary_link secondary_link tertiary_link unclassified residential road")
    | {"service": 15.0, "living_street": 10.0},
    by_leave=_at(10.0, "track pedestrian busway"),
    rough_speed=40.0,
    signal_seconds=3.0,
    turn_seconds=4.0,
    u_turn_seconds=20.0,
)
_BIKE = Profile(
    "bike",
    ("bicycle", "vehicle", "access"),
    speeds=_at(16.0, f"{_STREETS} cycleway") | _at(12.0, "living_street track path"),
    by_leave=_at(8.0, "footway pedestrian bridleway")
    | _at(16.0, "motorway motorway_link busway")
    | {"steps": 2.0},
    rough_speed=10.0,
    signal_seconds=3.0,
    turn_seconds=2.0,
    u_turn_seconds=5.0,
)
_FOOT = Profile(
    "foot",
    ("foot", "access"),
    speeds=_at(_WALKING, f"{_STREETS} living_street track path footway pedestrian platform")
    | {"steps": 2.5},
    by_leave=_at(_WALKING, "cycleway bridleway corridor busway motorway motorway_link"),
    rough_speed=8.0,
)
PROFILES = {profile.name: profile for profile in (_CAR, _BIKE, _FOOT)}
