"""Notice that a plan was made on other roads, or among other zones, than this run has.

A plan's note on its terrain says what it was made with, so plans of any release can be compared.
"""

import math
import re
from collections.abc import Iterator

from deadhead.model.instance import Instance
from deadhead.model.roster import Roster
from deadhead.reading.units import size_of
from deadhead.reading.wording import counted, listed, printable, quoted

_ZONES = re.compile(
    r"Legs go round (?P<count>\d[\d,]{0,15}) zones?, at all heights and times"
    r"(?:, keeping (?P<clearance>(?P<amount>\d+(?:\.\d+)?(?:e[+-]\d+)?) ?(?P<unit>\w*)) away)?"
)
_EXTRACT = re.compile(
    r"Legs take the \w+ way by (?P<profile>\w+) on the roads of (?P<map>.+)\. Map data"
)
_SERVER = re.compile(r"Legs take the ways that the OSRM server (?P<map>.+) prefers")


def warn_of_changed_flags(earlier: Roster, instance: Instance, subject: str) -> list[str]:
    """`subject` is what the sentences call the plan that `earlier` is from."""
    changes = (*_road_changes(earlier, instance), *_zone_changes(earlier, instance))
    return [f"{subject} was made with {change}" for change in changes]


def _find(notes: list[str], *patterns: re.Pattern[str]) -> dict[str, str]:
    matches = (pattern.match(note) for note in notes for pattern in patterns)
    return next((match.groupdict("") for match in matches if match), {})


def _road_changes(earlier: Roster, instance: Instance) -> Iterator[str]:
    then, now = (_find(each.notes, _EXTRACT, _SERVER) for each in (earlier, instance))
    if not then:
        return
    roads, profile = f"--roads {printable(then['map'], 300)}", printable(then.get("profile", ""))
    if not now:
        flags = roads if profile in ("", "car") else f"{roads} --profile {profile}"
        yield f"{flags}, but this run has no --roads, so its legs ignore the roads."
        return
    if then["map"] != now["map"]:
        yield f"{roads}, but this run has {now['map']}."
    if profile and now.get("profile", profile) != profile:
        yield f"--profile {profile}, but this run goes by {now['profile']}."


def _zone_changes(earlier: Roster, instance: Instance) -> Iterator[str]:
    then, now = (_find(each.notes, _ZONES) for each in (earlier, instance))
    if not then:
        return
    zones = f"--avoid ({counted(int(then['count'].replace(',', '')), 'zone')})"
    clearance = f"--clearance {printable(then['clearance'].replace(' ', '') or 0)}"
    if not now:
        flags = f"{zones} and {clearance}" if then["clearance"] else zones
        yield f"{flags}, but this run has no --avoid, so its legs may cross those zones."
        return
    if lost := _lost_zones(earlier, instance):
        yield f"{zones}, but this run's zones leave out all or part of {lost}."
    elif then["count"] != now["count"]:
        yield f"{zones}, but this run has {now['count']}."
    if not math.isclose(_clearance(then, instance), _clearance(now, instance), rel_tol=1e-5):
        yield f"{clearance}, but this run has {now['clearance'] or 'none'}."


def _lost_zones(earlier: Roster, instance: Instance) -> str:
    from deadhead.reading.zones.lost import lost_zones  # Shapely is slow to import

    names = lost_zones(earlier.scenery, instance) if earlier.scenery else []
    return listed([quoted(name) for name in names], 3)


def _clearance(note: dict[str, str], instance: Instance) -> float:
    """Return it in one unit, since 50 m and 0.05 km are no change."""
    unit = note["unit"] or instance.own_units.get("length", "")
    return float(note["amount"] or 0) * (size_of(unit, "length") or 1.0)
