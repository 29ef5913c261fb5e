"""A circle's radius, as drawing tools and people spell it: `radius_m: 250`, `radius: "0.25 km"`."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from deadhead.reading import caps
from deadhead.reading.units import Scale, size_of
from deadhead.reading.wording import printable
from deadhead.reading.zones.zone import Zone

DISTANCE = re.compile(r"\s*(\d+\.?\d*(?:e[+-]?\d+)?|\.\d+)\s*([a-z]*)\s*", re.IGNORECASE)

_LARGEST = 1000.0  # km
_KEY = re.compile(r"(?:circle|zone)?(?:radius|rad)(?:in)?([a-z]*)")
_OWN_UNIT_KEYS = ("radiusunit", "radiusunits", "radiusuom")
_SHARED_UNIT_KEYS = ("unit", "units", "uom")  # these may be about anything, such as a fire brigade


class Radius(NamedTuple):
    value: Any
    unit: str = ""


def find_radii(facts: Mapping[str, Any]) -> list[Radius]:
    """Return each radius among a feature's properties. A table's export has empty ones too."""
    filled = {
        re.sub(r"[\W_]", "", str(key).lower()): value
        for key, value in facts.items()
        if value is not None and str(value).strip()
    }
    return [
        Radius(value, match[1] or _unit_beside(filled))
        for key, value in filled.items()
        if (match := _KEY.fullmatch(key)) and (not match[1] or size_of(match[1], "length"))
    ]


def _unit_beside(facts: Mapping[str, Any]) -> str:
    own = [str(facts[key]) for key in _OWN_UNIT_KEYS if key in facts]
    shared = [str(facts[key]) for key in _SHARED_UNIT_KEYS if key in facts]
    return next(iter(own + [unit for unit in shared if size_of(unit, "length")]), "")


def measure_radius(zone: Zone, radius: Radius, scale: Scale) -> float:
    """Return it in the problem's unit. Like a clearance, it is metres or the unit of x and y."""
    match = DISTANCE.fullmatch(str(radius.value))
    unit = (match and match[2]) or radius.unit or ("m" if scale.on_earth else "")
    factor = scale.factor(unit, "length") if unit else 1.0
    if factor is None:
        zone.refuse(f"its radius is in {printable(unit)}, {scale.objection(unit, 'length')}.")
    size = float(match[1]) * factor if match else 0.0
    most = _LARGEST if scale.on_earth else caps.LARGEST_NUMBER
    if not 0 < size <= most:
        zone.refuse(
            f"a circle's radius must be a number above 0 and up to {most:,.0f}"
            f"{' km' if scale.on_earth else ''}, not {printable(repr(radius.value))}."
        )
    return size
