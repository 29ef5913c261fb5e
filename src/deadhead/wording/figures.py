"""Numbers, times and percentages, written for people."""

import math
from datetime import timedelta

from deadhead.model.units import Units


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


def length(value: float, units: Units, digits: int = 3) -> str:
    return f"{number(value, digits)} {units.distance or 'distance units'}"


def duration(value: float, units: Units, digits: int = 3) -> str:
    return f"{number(value, digits)} {units.time or 'time units'}"


def long_duration(value: float, units: Units) -> str:
    """As `duration`, with the hours too where minutes are hard to picture."""
    in_hours = f" ({number(value / 60)} h)" if units.time and value >= 120 else ""
    return duration(value, units) + in_hours


def moment(value: float, units: Units, digits: int = 3) -> str:
    """Write a point in time as the tables wrote theirs. Seconds show only beyond 3 digits."""
    style, step = units.time_style, 60 if digits <= 3 else 1
    if style.form == "number" or not units.on_calendar(value):
        return f"{'minute' if units.time else 'time'} {number(value, digits)}"
    seconds = round(value * 60 / step) * step
    if style.origin is not None:
        when = style.origin + timedelta(seconds=seconds)
        return when.isoformat(" ", "minutes" if step == 60 else "seconds")
    clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return clock if step == 60 else f"{clock}:{seconds % 60:02}"


def moments(first: float, second: float, units: Units) -> tuple[str, str]:
    """Write two points in time precisely enough to tell them apart."""
    if units.time_style.form == "number":
        digits = digits_to_tell(first, second)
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
