"""Read the speeds and the limits in numbers, each by the kind of cell that its field declares."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats
from deadhead.model.instance import TimeStyle
from deadhead.reading import caps
from deadhead.reading.cells.amounts import read_charge, read_count, read_money, read_rate
from deadhead.reading.cells.measures import (
    filled_cells,
    read_answers,
    read_duration,
    read_measure,
    stated_unit,
)
from deadhead.reading.cells.times import read_times
from deadhead.reading.conflicts import reject_conflicts
from deadhead.reading.ground import Ground
from deadhead.reading.headers.catalogue import LIMITS
from deadhead.reading.moments import prepare_moments
from deadhead.reading.rows import Rows
from deadhead.reading.units import Scale
from deadhead.reading.wording import quoted


class Limits(NamedTuple):
    """By field, the values that the tables have, with NaN for none."""

    requests: dict[str, Floats]
    fleet: dict[str, Floats]
    time_style: TimeStyle
    scale: Scale


def read_paces(vehicles: Rows, scale: Scale) -> Floats:
    cells = filled_cells(vehicles, "speed", required=True)
    speeds = read_measure(vehicles, "speed", cells, "speed", scale)
    cure = "Give the vehicle's speed, or remove its row."
    vehicles.reject_cells(speeds <= 0, "speed", "is not above 0", cure)
    vehicles.reject_cells(speeds < caps.SMALLEST_SPEED, "speed", "is too small", cure)
    # On the Earth, speeds are per hour but times are minutes.
    return (60.0 if scale.on_earth else 1.0) / np.where(vehicles.bad, 1.0, speeds)


def read_limits(ground: Ground) -> Limits:
    loads, vehicles = ground.loads, ground.vehicles
    for rows in (loads, vehicles):
        prepare_moments(rows, ground.has_clock)
    scale = ground.scale()
    # Times take longest, so they wait until the other columns have passed their trials.
    requests, fleet = (_read_amounts(rows, scale) for rows in (loads, vehicles))
    times, style = read_times([loads, vehicles], scale)
    for rows, values in ((loads, requests), (vehicles, fleet)):
        for field in filter(rows.__contains__, times):
            values[field] = times[field]
            _reject_too_small(rows, field, times[field])
        reject_conflicts(rows, values, style)
    _compare_mass_units(loads, vehicles)
    return Limits(requests, fleet, style, scale)


def _read_amounts(rows: Rows, scale: Scale) -> dict[str, Floats]:
    values: dict[str, Floats] = {}
    for field in filter(rows.__contains__, LIMITS[rows.role]):
        match cell := LIMITS[rows.role][field].cell:
            case "duration":
                values[field] = read_duration(rows, field, scale)
            case "length" if _is_endurance(rows, field):
                values[field] = read_duration(rows, field, scale) / read_paces(rows, scale)
            case "mass" | "length":
                values[field] = read_measure(rows, field, filled_cells(rows, field), cell, scale)
            case "charge":
                ranges = values.get("range", np.full(len(rows), np.nan))
                values[field] = read_charge(rows, field, ranges, scale)
            case "count":
                values[field] = read_count(rows, field)
            case "money":
                values[field] = read_money(rows, field)
            case "rate":
                values[field] = read_rate(rows, field, scale)
            case "answer":
                values[field] = read_answers(rows, field).astype(np.float64)
            case _:
                continue
        _reject_too_small(rows, field, values[field])
    return values


def _is_endurance(vehicles: Rows, field: str) -> bool:
    """Makers of drones state how long a battery lasts, which at a known speed is a distance."""
    has_speeds = "speed" in vehicles and vehicles.filled("speed").any()
    is_time = stated_unit(vehicles, field, "time") and not stated_unit(vehicles, field, "length")
    return bool(has_speeds and is_time)


def _reject_too_small(rows: Rows, field: str, values: Floats) -> None:
    if LIMITS[rows.role][field].is_positive:
        rows.reject_cells(values <= 0, field, "is not above 0", "Write more, or leave it empty.")
    else:
        rows.reject_cells(values < 0, field, "is negative", "Write 0 or more, or leave it empty.")


def _compare_mass_units(requests: Rows, fleet: Rows) -> None:
    """Warn where only one side of the comparison of weight and payload is converted."""
    if "weight" not in requests or "payload" not in fleet:
        return
    sides = [(requests, "weight"), (fleet, "payload")]
    units = [stated_unit(rows, field, "mass") for rows, field in sides]
    for (rows, field), own, other in zip(sides, units, units[::-1], strict=True):
        if not own and Scale().factor(other, "mass") not in (None, 1.0):
            rows.warn(
                field,
                f"there is no unit, so it was read as kg, but the other table is in "
                f"{quoted(other)}. If that is wrong, put the unit in the header.",
            )
