"""Numbers, times and percentages, written for people."""

import math
from datetime import timedelta

from deadhead.model.units import Units

_NAMELESS = {"length": "distance units", "time": "time units", "mass": ""}
_PER_HOUR = {"min": 60, "s": 3600, "ms": 3_600_000}
_ORDINALS = {"": "time", "s": "second", "min": "minute", "h": "hour", "d": "day"}


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}" + ("" if amount == 1 else "s")


def number(value: float, digits: int = 3) -> str:
    """Write at least this many significant digits and one decimal, less any trailing zeros."""
    if not 1e-9 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(1, digits - 1 - math.floor(math.log10(abs(value))))
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def digits_to_tell(first: float, second: float) -> int:
    """Return how many digits it takes for two numbers not to look the same."""
    return next((n for n in range(3, 17) if number(first, n) != number(second, n)), 3)


def money(value: float) -> str:
    return f"{value:,.2f}" if 1.0 <= value < 1e15 else number(value)


def measure(value: float, quantity: str, units: Units, digits: int = 3) -> str:
    """Write one of the plan's numbers in the unit that its readers use."""
    unit = units.shown(quantity)
    return f"{number(value / unit.size, digits)} {unit.name or _NAMELESS[quantity]}".rstrip()


def measures(first: float, second: float, quantity: str, units: Units) -> tuple[str, str]:
    """Write two measures precisely enough to tell them apart."""
    size = units.shown(quantity).size
    digits = digits_to_tell(first / size, second / size)
    return measure(first, quantity, units, digits), measure(second, quantity, units, digits)


def length(value: float, units: Units) -> str:
    return measure(value, "length", units)


def duration(value: float, units: Units, digits: int = 3) -> str:
    return measure(value, "time", units, digits)


def in_hours(value: float, units: Units) -> float | None:
    """Return a duration in hours, if it is shown in a smaller unit."""
    unit = units.shown("time")
    return value / unit.size / _PER_HOUR[unit.name] if unit.name in _PER_HOUR else None


def long_duration(value: float, units: Units) -> str:
    """As `duration`, with the hours too where smaller units are hard to picture."""
    hours = in_hours(value, units) or 0.0
    return duration(value, units) + (f" ({number(hours)} h)" if hours >= 2 else "")


def moment(value: float, units: Units, digits: int = 3) -> str:
    """Write a point in time as the tables wrote theirs. Seconds show only beyond 3 digits."""
    style, step = units.time_style, 60 if digits <= 3 else 1
    if style.form == "number" or not units.on_calendar(value):
        unit = units.shown("time")
        if unit.name not in _ORDINALS:
            return f"time {duration(value, units, digits)}"
        return f"{_ORDINALS[unit.name]} {number(value / unit.size, digits)}"
    seconds = round(value * 60 / step) * step
    if style.origin is not None:
        when = style.origin + timedelta(seconds=seconds)
        return when.isoformat(" ", "minutes" if step == 60 else "seconds")
    clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return clock if step == 60 else f"{clock}:{seconds % 60:02}"


def moments(first: float, second: float, units: Units) -> tuple[str, str]:
    """Write two points in time precisely enough to tell them apart."""
    if units.time_style.form == "number":
        size = units.shown("time").size
        digits = digits_to_tell(first / size, second / size)
    else:
        digits = 4 if abs(first - second) < 2 else 3
    return moment(first, units, digits), moment(second, units, digits)


def percent_up(fraction: float) -> str:
    """Write a fraction as a percentage, rounded up: a gap must never look smaller than it is."""
    decimals = 2 if fraction < 0.01 else 1 if fraction < 1 else 0
    steps = fraction * 10 ** (decimals + 2)
    if steps > 1e15:
        return f"{fraction * 101:.3g}%"
    rounded = max(math.ceil(round(steps, 9)), int(fraction > 0)) / 10**decimals
    return f"{number(rounded)}%"
