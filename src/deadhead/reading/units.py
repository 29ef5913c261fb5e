"""The units that headers and cells may state, and those that a problem is measured in."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

Quantity: TypeAlias = Literal["length", "time", "speed", "mass", "angle", "share"]


def _sizes(spellings: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in spellings.items() for word in words.split()}


_KM = _sizes(
    {
        "km kms kilometer kilometers kilometre kilometres": 1.0,
        "m meter meters metre metres": 1e-3,
        "cm": 1e-5,
        "mm": 1e-6,
        "mi mile miles": 1.609344,
        "nmi nm": 1.852,
        "ft foot feet": 0.0003048,
        "yd yard yards": 0.0009144,
    }
)
_MINUTES = _sizes(
    {
        "ms millis milliseconds": 1 / 60_000,
        "s sec secs second seconds": 1 / 60,
        "min m mins minute minutes": 1.0,
        "h hr hrs hour hours": 60.0,
        "d day days": 1440.0,
    }
)
_KG = _sizes(
    {
        "kg kgs kilo kilos kilogram kilograms": 1.0,
        "g gr gram grams": 1e-3,
        "t tonne tonnes": 1e3,
        "lb lbs pound pounds": 0.45359237,
        "oz ounce ounces": 0.028349523125,
    }
)
_DEGREES = _sizes({"° deg degree degrees dd": 1.0, "e5": 1e-5, "e6": 1e-6, "e7": 1e-7})
_SHARES = _sizes({"% pct": 0.01})
_SIZES = {"length": _KM, "time": _MINUTES, "mass": _KG, "angle": _DEGREES, "share": _SHARES}
_SPEED_NAMES = {
    **dict.fromkeys(("kmh", "kph", "kmph", "kmhr"), "km/h"),
    **dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), "nmi/h"),
    **{"mph": "mi/h", "mps": "m/s", "ms": "m/s", "fps": "ft/s", "mpm": "m/min"},
}
# Units that are known only so that they are refused, not passed over as ordinary words.
_REFUSED = {"rad", "radians", "ton", "tons", "st", "stone", "wh", "kwh", "mah", "m3"}
_EXAMPLES = {
    "length": "km, m, mi or ft",
    "time": "min, s or h",
    "speed": "km/h, mph, m/s or knots",
    "mass": "kg, g, t, lb or oz",
    "angle": "degrees",
    "share": "%",
}


def _speed_parts(unit: str) -> tuple[float, float] | None:
    """Return a speed unit's length in km and its time in minutes."""
    parts = re.split(r"\s*/\s*|\s+per\s+|\s+p\s+|\s+", _SPEED_NAMES.get(unit, unit))
    if len(parts) == 2 and parts[0] in _KM and parts[1] in _MINUTES:
        return _KM[parts[0]], _MINUTES[parts[1]]
    return None


def _spelling(unit: str) -> str:
    return unit.lower().strip(" .").removeprefix("in ")


def size_of(unit: str, quantity: Quantity) -> float | None:
    """Return a unit in km, minutes, km per minute, kg or degrees, if it measures this quantity."""
    if quantity != "speed":
        return _SIZES[quantity].get(_spelling(unit))
    parts = _speed_parts(_spelling(unit))
    return parts[0] / parts[1] if parts else None


def name_of(size: float | None, quantity: Quantity) -> str:
    """Return the standard spelling of the unit of this size, or "" if there is none."""
    speeds = (f"{length}/{time}" for time in ("h", "s", "min", "ms", "d") for length in _KM)
    names = ["km/h", "mph", "knots", *speeds] if quantity == "speed" else _SIZES[quantity]
    return next((name for name in names if size and size_of(name, quantity) == size), "")


def is_unit(text: str) -> bool:
    unit = _spelling(text)
    return any(unit in known for known in (*_SIZES.values(), _REFUSED)) or bool(_speed_parts(unit))


@dataclass(frozen=True)
class Scale:
    """The size of a problem's unit of length, in km, and of time, in minutes, where known."""

    length: float | None = None
    time: float | None = None
    on_earth: bool = False

    @staticmethod
    def stated_by(length_unit: str, speed_unit: str) -> "Scale":
        """Return the scale of x and y or a distance table, from the units in the headers."""
        speed = _speed_parts(_spelling(speed_unit))
        return Scale(size_of(length_unit, "length"), speed[1] if speed else None)

    def factor(self, unit: str, quantity: Quantity) -> float | None:
        """Return what turns a number in this unit into one in the problem's, if anything can."""
        size, own = size_of(unit, quantity), self._own(quantity)
        return size / own if size and own else None

    def objection(self, unit: str, quantity: Quantity) -> str:
        """Say why there is no factor for this unit, and what to do about it."""
        if size_of(unit, quantity) is None:
            return f"which is not a known unit of {quantity}; use {_EXAMPLES[quantity]}"
        return (
            "but the distances and speeds have no stated unit to convert it to; drop the unit, "
            'or state them all in the headers, as in "x (m)", "distance (km)" and "speed (km/min)"'
        )

    def _own(self, quantity: Quantity) -> float | None:
        if quantity == "speed":
            per = 60.0 if self.on_earth else self.time
            return self.length / per if self.length and per else None
        return {"length": self.length, "time": self.time}.get(quantity, 1.0)


EARTH = Scale(length=1.0, time=1.0, on_earth=True)
