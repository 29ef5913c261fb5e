"""Whatever the tables hold, reading gives a sound instance or an InputError.

Set DEADHEAD_FUZZ_ROUNDS for a longer run.
"""

import gzip
import json
import os
import random
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

from deadhead.errors import InputError
from deadhead.reading.headers.catalogue import FIELDS
from deadhead.reading.headers.vocabulary import KNOWN_WORDS
from tests.brute_force import distance_matrix
from tests.reading.tables import ENDS, TRIP, read
from tests.reading.test_sources import workbook, written

ROUNDS = int(os.environ.get("DEADHEAD_FUZZ_ROUNDS", 20))
SHIFTS = "shift_start,shift_end,return,payload,range,recharge"
NAMED = ("id,pickup,dropoff,due\na,A,B,5\nb,B,C,", "depot,speed\nA,1\nC,2")
SAMPLES = [
    (
        f"id,{ENDS},ready,due,service,weight\na,{TRIP},2026-03-14 08:30,09:00,2,1\nb,{TRIP},,,,",
        f"id,lat,lon,speed,{SHIFTS}\nv,40.7,-74,30,08:00,17:00,yes,5,20,0:30\nw,40.7,-74,9,,,,,,",
    ),
    (
        "from,to,ready,due\n40.7 -74,40.8 -74,1,90\nPOINT (-74 40.7),40.8 -74,2,",
        "position,speed_mph,shift_end\n40.7 -74,30,600\n40.6 -74,20,",
    ),
    (
        "pickup_x_m,pickup_y,dropoff_x,dropoff_y,ready\n1,2,3,4,5\n6,7,8,9,",
        "x,y,speed (m/s),range\n0,0,1,50\n1,1,2,",
    ),
    (
        f"{ENDS},Due date,Due time,Pickup window,value,needs,vehicle,Frist,Kiste\n"
        f"{TRIP},2026-03-14,11:00,8-9am,$5,ramp,v,09:00,3\n{TRIP},,,,2,,,10:00,4",
        "id,lat,lon,current,end_lat,end_lon,speed,break,break_from,break_by,payload,range,"
        "loaded_range,charge,skills,max_requests,distance_cost\n"
        "v,40.7,-74,40.6 -74,40.8,-74,30,30,11:00,13:00,5,20,9,50%,ramp,3,0.5\n"
        "w,40.7,-74,,,,9,,,,,,,,,,",
    ),
    (*NAMED, "km,A,B,C\nA,0,1,2\nB,1,0,3\nC,2,,0"),
    (*NAMED, "from,to,distance,oneway\nA,B,1,no\nB,C,2,yes"),
]
PIECES = [
    *("0", "1", "7", "12", "31", "99", "0830", "2026", "1900", "9999", "46095.5", "1773477000"),
    *("1e9", "1e999", "1e-320", "9" * 22, "nan", "inf", "NULL", "Total", "yes", "POINT"),
    *("am", "PM", "kg", "km", "mph", "min", "days", "PT", "Mar", "08:30", "+01:00"),
    *("2026-03-14", "03/04/26", "9-11", "$", "#N/A", "/km"),
    *"-+.,:/; \t\n'\"()[{%°#\0\u2212\u0663²éßİ年TZhmsNWAB",
]
OBJECTS = [None, True, 2**70, -0.0, np.nan, np.inf, b"\xff", "\ud800", (), (1, 2), [[1]], {"x": 1}]
OBJECTS += [date.min, datetime.max, time(8), timedelta(-1), Decimal("1.5"), 1j, pd.NaT, object()]
WORDS = sorted(KNOWN_WORDS)


def odd_text(rng):
    return "".join(rng.choices(PIECES, k=rng.choice([0, 1, 1, 2, 2, 3, 5])))


def grid(table):
    return [line.split(",") for line in table.split("\n")]


def as_csv(rows):
    return "\n".join(",".join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows)


def as_columns(table):
    return {header: cells for header, *cells in zip(*grid(table), strict=True)}


def odd_cells(table, rng):
    rows = grid(table)
    for _ in range(rng.randint(1, 3)):
        row, column = rng.choice(rows[1:]), rng.randrange(len(rows[0]))
        row[column] = rng.choice(["", row[column]]) + odd_text(rng)
    return as_csv(rows)


def odd_times(table, rng):
    rows = grid(table)
    for column, header in enumerate(rows[0]):
        if header in ("ready", "due", "service", "shift_start", "shift_end", "recharge"):
            for row in rows[1:]:
                day = rng.choice(["", "", "2026-03-14 ", "3/4/26 ", "31.12.9999 ", "1900-01-01T"])
                clock = rng.choice(["", "8:30", "24:00", "999:59:59", "00:00"])
                row[column] = day + clock + rng.choice(["", "Z", "+23:59", "-99", odd_text(rng)])
    return as_csv(rows)


def odd_headers(table, rng):
    rows = grid(table)
    for _ in range(rng.randint(1, 2)):
        column = rng.randrange(len(rows[0]))
        parts = [rows[0][column], rng.choice(rows[0]), odd_text(rng), *rng.sample(WORDS, 2)]
        rows[0][column] = rng.choice("_ (").join(rng.sample(parts, rng.randint(0, 3)))
    return as_csv(rows)


def odd_bytes(table, rng):
    frame = pl.DataFrame(as_columns(table))
    save = rng.choice(
        [table.encode] * 5
        + [
            lambda: table.encode("utf-16"),
            lambda: gzip.compress(table.encode(), mtime=0),
            lambda: json.dumps(frame.to_dicts()).encode(),
            lambda: written(frame.write_parquet),
            lambda: workbook(sheet=grid(table)),
        ]
    )
    data = bytearray(save())
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        cut = slice(start, start + rng.choice([0, 1, 1, 1, 10, 1000]))
        data[cut] = rng.choice([rng.randbytes(1), odd_text(rng).encode(), data[:start][-30:]])
    return bytes(data)


def odd_objects(table, rng):
    columns = as_columns(table)
    cells = rng.choice(list(columns.values()))
    cells[:] = rng.choices([rng.choice(OBJECTS), rng.choice(OBJECTS + cells)], k=len(cells))
    return rng.choice([dict, lambda cells: pd.DataFrame(cells, dtype=object)])(columns)


def assert_sound(instance):
    problem = instance.problem
    assert len(set(instance.request_ids)) == problem.request_count
    assert len(set(instance.vehicle_ids)) == problem.vehicle_count > 0
    last_point = max(problem.homes.max(), problem.ends.max(), problem.depots[-1])
    assert len(problem.space.points) == last_point + 1
    assert (problem.fleet["charge"] <= problem.fleet["range"] * 1.001).all()
    assert np.isfinite(problem.space.points).all()
    lengths = distance_matrix(problem)
    assert (np.isfinite(lengths) & (lengths >= 0)).all()
    assert (np.isfinite(problem.pace) & (problem.pace > 0)).all()
    for records in (problem.requests, problem.fleet):
        assert all((records[field] >= 0).all() for field in set(records.dtype.names) - {"vehicle"})
    assert (problem.requests["ready"] <= problem.requests["due"]).all()
    assert (problem.fleet["shift_start"] <= problem.fleet["shift_end"]).all()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("spoil", [odd_cells, odd_times, odd_headers, odd_bytes, odd_objects])
def test_reading_gives_an_instance_or_an_input_error(spoil):
    outcomes = {outcome_of(spoil, seed) for seed in range(ROUNDS)}
    assert outcomes == {"read", "refused"}


def outcome_of(spoil, seed):
    rng = random.Random(seed)
    tables = list(rng.choice(SAMPLES))
    victim = rng.randrange(len(tables))
    tables[victim] = spoil(tables[victim], rng)
    columns = {}
    if rng.random() < 0.1:
        columns[rng.choice(rng.choice(list(FIELDS.values())))] = rng.choice(["", "#1", "#2", "#6"])
    try:
        assert_sound(read(*tables, columns=columns, skip_bad_rows=rng.random() < 0.7))
    except InputError:
        return "refused"
    except BaseException as error:
        error.add_note(f"Seed {seed}: {tables[victim]!r} with columns {columns}")
        raise
    return "read"
