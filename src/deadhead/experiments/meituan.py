"""The two days that the paper takes from Meituan's waybill file, which users download."""

from pathlib import Path

import polars as pl

from deadhead.errors import InputError
from deadhead.experiments.trips import Trips
from deadhead.kernels.arrays import Floats
from deadhead.reading.sources import open_table
from deadhead.reading.table import ROW

DAYS = {"meituan-weekday": 20221018, "meituan-weekend": 20221022}
UNITS_PER_DEGREE = 1e6
FILE_NAME = "all_waybill_info_meituan_0322.csv.zip"

_IDS = ["order_id", "courier_id"]
_NUMBERS = ["dt", "grab_time"] + [
    f"{place}_{axis}" for place in ("sender", "recipient", "grab") for axis in ("lat", "lng")
]


def read_meituan(path: Path) -> list[Trips]:
    """Return each of the paper's days that the file holds, with degrees as plane coordinates."""
    offers = _read_offers(path)
    depots = _first_positions(offers)
    days = []
    for name, day in DAYS.items():
        # An order has a row for each courier that it was offered to.
        orders = offers.filter(dt=day).unique("order_id", keep="first", maintain_order=True)
        if len(orders):
            days.append(
                Trips(name, _points(orders, "sender"), _points(orders, "recipient"), depots)
            )
    if not days:
        wanted = " or ".join(map(str, DAYS.values()))
        raise InputError(f"{path}: no row has {wanted} in column dt. Give the whole {FILE_NAME}.")
    return days


def _first_positions(offers: pl.DataFrame) -> Floats:
    """Return where each courier first accepted an order. A refused offer has zeros instead."""
    accepted = offers.filter(pl.col("grab_time") > 0, pl.col("grab_lat", "grab_lng") != 0)
    in_order = accepted.sort("grab_time", maintain_order=True)
    return _points(in_order.unique("courier_id", keep="first", maintain_order=True), "grab")


def _points(rows: pl.DataFrame, place: str) -> Floats:
    return rows.select(f"{place}_lng", f"{place}_lat").to_numpy() / UNITS_PER_DEGREE


def _read_offers(path: Path) -> pl.DataFrame:
    table = open_table(path, "requests")
    names = _IDS + _NUMBERS
    if missing := [name for name in names if name not in table.headers]:
        raise InputError(
            f"{path}: these columns are missing: {', '.join(missing)}. Give Meituan's "
            f"{FILE_NAME}, or use --trips for another table of requests."
        )
    positions = [table.headers.index(name) for name in names]
    cells = table.read(positions).rename(dict(zip(map(str, positions), names, strict=True)))
    offers = cells.with_columns(pl.col(_NUMBERS).cast(pl.Float64, strict=False))
    for name in names:
        usable = offers[name].is_finite() if name in _NUMBERS else offers[name].is_not_null()
        if len(rows := offers[ROW].filter(~usable.fill_null(False))):
            raise InputError(
                f"{path}, row {rows[0]}, column {name}: this is empty or not a number. "
                "Correct the row, or download the file again."
            )
    return offers
