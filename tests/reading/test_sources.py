import gzip
import io
import json
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pandas as pd
import polars as pl
import pytest

from deadhead.reading import caps
from deadhead.reading.formats import records
from tests.reading.tables import ENDS, meaning, read, refusal

CLEAN = (
    f"id,{ENDS},weight\n007,52.52,13.405,52.53,13.385,1.25\nCafé Müller,52.51,13.415,52.49,13.4,\n"
)
FLEET = "lat,lon,speed\n52.5,13.4,30\n"
FRAME = pl.read_csv(CLEAN.encode(), schema_overrides={"id": pl.String})
HEADER, *LINES = CLEAN.splitlines()


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name + ".csv", content)
    return packed.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def nested(row):
    ends = {end: {a: row[f"{end}_{a}"] for a in ("lat", "lon")} for end in ("pickup", "dropoff")}
    return {"id": row["id"], **ends, "weight": row["weight"]}


SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows code page": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("é", "e\u0301"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": FRAME.write_csv(decimal_comma=True),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,\n"),
    "title": "Deliveries, from Monday\n\n" + CLEAN,
    "padding": CLEAN.replace(",", " ,\xa0 "),
    "padded quotes": FRAME.write_csv(quote_style="always").replace(",", " , "),
    "capitals": "\n".join([HEADER.upper(), *LINES]),
    "units below": "\n".join([HEADER, ",deg,deg,deg,deg,kg", *LINES]),
    "groups above": "\n".join([",Pickup,,Drop-off,,", "id,lat,lon,lat,lon,weight", *LINES]),
    "extra and reversed": FRAME.with_columns(note=pl.lit('a "b"\nc'))[:, ::-1].write_csv(),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(requests=CLEAN, fleet=FLEET),
    "parquet": written(FRAME.write_parquet),
    "workbook": workbook(notes=[["Read me"]], trips=[["Title"], [], FRAME.columns, *FRAME.rows()]),
    "json": FRAME.write_json(),
    "json in a fence": f"```json\n{FRAME.write_json()}\n```\n",
    "json lines": FRAME.write_ndjson(),
    "nested json": json.dumps({"orders": [nested(row) for row in FRAME.to_dicts()]}),
    "polars": FRAME,
    "lazy polars": FRAME.lazy(),
    "pandas": pd.DataFrame(FRAME.to_dict(as_series=False)),
    "pandas with an index": pd.DataFrame(FRAME.to_dict(as_series=False)).set_index("id"),
    "columns": FRAME.to_dict(as_series=False),
    "records": FRAME.to_dicts(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_means_the_same_however_it_was_saved(form):
    assert meaning(read(SAVED_AS[form], FLEET)) == meaning(read(CLEAN, FLEET))


def test_a_guessed_code_page_is_shown():
    (warning,) = read(CLEAN.encode("cp1252"), FLEET).warnings
    assert 'read as cp1252, which gives "Café"' in warning


@pytest.mark.parametrize(
    "text",
    [
        FRAME.write_json(),
        FRAME.write_ndjson(),
        json.dumps(FRAME.to_dicts(), indent=2),
        json.dumps([dict(row, id=row["id"] + "},{") for row in FRAME.to_dicts()]),
        json.dumps([FRAME.to_dicts()[0], FRAME.to_dicts()[1] | {"due": 7}]),
        json.dumps([FRAME.to_dicts()[0] | {"weight": 1}, FRAME.to_dicts()[1] | {"weight": 1.5}]),
    ],
)
def test_large_json_is_read_like_small_json(text, monkeypatch):
    small = meaning(read(text, FLEET))
    monkeypatch.setattr(records, "_LARGE_BYTES", 0)
    assert meaning(read(text, FLEET)) == small


def test_one_workbook_can_hold_both_tables_with_its_own_times():
    book = workbook(
        Vans=[
            ["Lat", "Lon", "Speed", "Shift start", "Shift end"],
            [52.5, 13.4, 30, time(8), timedelta(hours=30)],
        ],
        Jobs=[
            [*ENDS.split(","), "Ready", "Service"],
            [52.123456789012, 13.4, 52.5, 13.5, datetime(2026, 3, 14, 8, 30), time(0, 5)],
        ],
    )
    instance = read(book, book)
    assert instance.coordinates[0, 0] == 52.123456789012
    assert instance.problem.requests[["ready", "service"]].tolist() == [(510, 5)]
    assert instance.problem.fleet[["shift_start", "shift_end"]].tolist() == [(480, 1800)]
    assert instance.time_style.origin == datetime(2026, 3, 14)


def test_a_workbook_error_is_a_bad_row_not_an_empty_cell():
    rows = [[], [*ENDS.split(","), "due"], [1, 2, 3, 4, 5], [1, 2, 3, 4, "#N/A"]]
    assert 'row 4: due is "#N/A"' in refusal(workbook(trips=rows))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (gzip.compress(CLEAN.encode())[:-9], "can't be read as a gzip archive"),
        (zipped(a=CLEAN, b=CLEAN), "holds a.csv and b.csv"),
        (b"PAR1 and no more", "can't be read as Parquet"),
        (bytes(range(256)) * 4, "is not a table"),
        ('[{"id": 1},\n{"id": }]', "not valid JSON: Expecting value at line 2"),
        (CLEAN.replace("007", '"007'), "row 2: a cell opens with a quotation mark"),
        pytest.param(f"{ENDS}\n{'1' * 200_000},2,3,4", "row 2: pickup_lat", id="huge cell"),
        pytest.param(f"{ENDS}\n1,2,3,4{',a' * 200_000}", "more cells than headers", id="wide row"),
        pytest.param(ENDS + ",a" * 20_000, "limit of 20,000 columns", id="wide header"),
        ([{f"key {number}": 1} for number in range(2000)], "nearly all empty"),
        ({"pickup": ["1, 2"], "dropoff": []}, '"dropoff" has 0 values but "pickup" has 1'),
    ],
)
def test_a_broken_source_is_explained(content, expected):
    assert expected in refusal(content)


@pytest.mark.parametrize("pack", [zipped, lambda trips: workbook(trips=[[trips]])])
def test_an_archive_may_not_unpack_past_the_cap(pack, monkeypatch):
    monkeypatch.setattr(caps, "MOST_UNPACKED_BYTES", 1000)
    assert "unpacks to more than the limit" in refusal(pack(trips="x" * 2000))


def test_a_gzip_stream_is_measured_as_it_unpacks(monkeypatch):
    monkeypatch.setattr("deadhead.reading.formats.archives._CHUNK", 100)
    monkeypatch.setattr(caps, "MOST_UNPACKED_BYTES", 1000)
    assert meaning(read(gzip.compress(CLEAN.encode()))) == meaning(read(CLEAN))
    assert "unpacks to more than the limit" in refusal(gzip.compress(b"x" * 2000))


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_loaded():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "id", 1
    assert "reaches to column XFD and row 1000000" in refusal(written(book.save))
