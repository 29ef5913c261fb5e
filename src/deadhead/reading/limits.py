"""Read the ids, speeds and limits of requests and vehicles, and reject what can't be true."""

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Flags, Floats
from deadhead.model.instance import TimeStyle
from deadhead.reading import caps
from deadhead.reading.cells.measures import (
    filled_cells,
    read_duration,
    read_measure,
    stated_unit,
)
from deadhead.reading.headers.fields import WINDOWS
from deadhead.reading.rows import Rows
from deadhead.reading.table import as_text
from deadhead.reading.units import Quantity, Scale
from deadhead.reading.wording import column_option, listed, quoted

_RARE = 0.01
_QUANTITIES: dict[str, Quantity] = {"weight": "mass", "payload": "mass", "range": "length"}


def read_ids(rows: Rows) -> pl.Series:
    """Return the ids as text. Bad rows count too, so that skipping them renames no other."""
    if "id" not in rows or rows["id"].null_count() == len(rows):
        return pl.int_range(1, len(rows) + 1, eager=True).cast(pl.String)
    ids = as_text(rows["id"])
    if ids.null_count():
        ids = ids.fill_null("row " + pl.Series(rows.numbers).cast(pl.String))
    return ids


def reject_repeats(rows: Rows, ids: pl.Series) -> None:
    if "id" not in rows or ids.n_unique() == len(ids):
        return
    frame = pl.DataFrame({"id": ids, "row": rows.numbers, "bad": rows.bad})
    first_good = pl.col("row").filter(~pl.col("bad")).min().over("id")
    first = frame.select(first_good.fill_null(pl.col("row"))).to_series().to_numpy()
    rows.reject(
        first < rows.numbers,
        lambda row: f"{rows.cite('id', row)}, which repeats row {first[row]}",
        f"Give each row its own id, or have them numbered with {column_option(rows.role + '.id')}",
    )


def read_speeds(rows: Rows, scale: Scale) -> Floats:
    speeds = read_measure(rows, "speed", filled_cells(rows, "speed", required=True), "speed", scale)
    cure = "Give the vehicle's speed, or remove its row."
    rows.reject_cells(speeds <= 0, "speed", "is not above 0", cure)
    rows.reject_cells(speeds < caps.SMALLEST_SPEED, "speed", "is too small", cure)
    return speeds


def read_limits(
    rows: Rows, scale: Scale, times: dict[str, Floats], style: TimeStyle
) -> dict[str, Floats]:
    """Return the limits in numbers that a table has, with NaN for none."""
    limits = {}
    for field in rows.columns:
        if field in times:
            limits[field] = times[field]
        elif field in ("service", "recharge"):
            limits[field] = read_duration(rows, field, scale)
        elif field in _QUANTITIES:
            cells = filled_cells(rows, field)
            limits[field] = read_measure(rows, field, cells, _QUANTITIES[field], scale)
    for field, values in limits.items():
        rows.reject_cells(values < 0, field, "is negative", "Write 0 or more, or leave it empty.")
    opens, closes = WINDOWS[rows.role]
    if opens in limits and closes in limits:
        _mind_backward_windows(rows, np.less(limits[closes], limits[opens]) & ~rows.bad, style)
    return limits


def _mind_backward_windows(rows: Rows, backward: Flags, style: TimeStyle) -> None:
    """A real day has a few loads that are ready only after they were promised.

    Those are requests that can't be served, and the plan lists them so. Any more are a mistake.
    """
    opens, closes = WINDOWS[rows.role]
    if rows.role == "requests" and 0 < backward.sum() < _RARE * len(rows):
        numbers = rows.numbers[backward].tolist()
        rows.warn(
            closes,
            f"the load is due before it is ready in row{'s' * (len(numbers) > 1)} "
            f"{listed(numbers, 8)}, so it can't be served. Check those times.",
        )
        return
    next_day = " For the next day add +1, as in 06:00+1, or give dates." * (style.form == "clock")
    rows.reject(
        backward,
        lambda row: (
            f"{rows.cite(closes, row)}, which is before {rows.columns[opens].label}, "
            f"{quoted(rows[opens][row])}"
        ),
        "Correct one of the two." + next_day,
    )


def compare_mass_units(requests: Rows, fleet: Rows) -> None:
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
