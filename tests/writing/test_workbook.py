from datetime import datetime, timedelta

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from deadhead.writing import links, sheet_cells, workbook
from tests.samples import (
    CLOCK,
    DATES,
    HOSTILE_IDS,
    MILE,
    POINTS,
    city_plan,
    free_plan,
    hostile_columns_plan,
    hostile_plan,
    labelled_plan,
    relay_plan,
    small_plan,
)


def written(plan, folder):
    plan.write(folder / "plan.xlsx")
    return openpyxl.load_workbook(folder / "plan.xlsx")


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_the_workbook_holds_the_whole_plan(tmp_path):
    plan = small_plan()
    book = written(plan, tmp_path)
    assert book.sheetnames == ["Run sheet", "Vehicles", "Unassigned", "Summary"]
    assert records(book["Run sheet"]) == plan.to_frame().to_dicts()
    assert list(book["Vehicles"].values)[1] == ("van", 2, 1, 1, 2, 43, 8, 22, 30)
    assert [row[0] for row in book["Vehicles"].values] == ["vehicle", "van", "bike", "spare"]
    assert book["Unassigned"]["C2"].value == "weighs 6 but the largest payload is 5"


@pytest.mark.parametrize(
    ("style", "arrival"), [(CLOCK, timedelta(minutes=7)), (DATES, datetime(2026, 3, 1, 0, 7))]
)
def test_times_are_excels_own(style, arrival, tmp_path):
    assert written(small_plan(time_style=style), tmp_path)["Run sheet"]["G3"].value == arrival


def test_ids_stay_text(tmp_path):
    sheet = written(hostile_plan(), tmp_path)["Run sheet"]
    cells = [cell for column in "AC" for cell in sheet[column][1:] if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {cell.value.replace("_x001B_", "\x1b") for cell in cells} == set(HOSTILE_IDS)


def test_any_text_comes_back_as_it_was(tmp_path):
    ids = [" a ", "a\tb\nc\rd", "_x0041_", "&amp;<{}>", "\0\uffff", "\U0001f69a$1"]
    free_plan(POINTS[:3], POINTS[3:6], POINTS[6:], ids=ids).write(tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Run sheet"]
    texts = {cell.value for column in "AC" for cell in sheet[column][1:] if cell.value}
    assert set(map(unescape, texts)) == set(ids)


def test_a_sheet_is_the_same_in_any_batches(tmp_path, monkeypatch):
    def cells():
        sheet = written(labelled_plan(), tmp_path)["Run sheet"]
        return [(c.coordinate, c.value, c.style_id) for row in sheet.rows for c in row]

    at_once = cells()
    monkeypatch.setattr(sheet_cells, "_ROWS_AT_ONCE", 2)
    assert cells() == at_once


def test_rows_beyond_excels_limit_go_on_in_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 5)
    book = written(small_plan(), tmp_path)
    rows = [row for name in ("Run sheet", "Run sheet 2") for row in records(book[name])]
    assert rows == small_plan().to_frame().to_dicts()


def test_a_driver_reads_names_first_and_in_the_tables_units(tmp_path):
    book = written(labelled_plan(), tmp_path)
    sheet, rows = book["Run sheet"], records(book["Run sheet"])
    assert ",".join(rows[0]) == (
        "vehicle,order,request,action,name,lat,lon,arrive,wait (min),depart,distance (mi),"
        "earliest,latest,slack (min),stay (min),Customer,Plate,reason"
    )
    assert rows[2]["distance (mi)"] == pytest.approx(3.7065 / MILE, abs=1e-4)
    assert rows[2]["latest"] == timedelta(minutes=20)
    assert sheet["E4"].value == "Bakery"
    assert sheet["E4"].hyperlink.target == links.MAP_ADDRESS + "0.025000%2C0.000000"
    assert sheet["F7"].hyperlink.target.endswith("0.000000%2C0.075000")  # it has no name
    van, bike, _ = records(book["Vehicles"])
    assert (van["speed (mph)"], bike["Plate"]) == (pytest.approx(60 / MILE), "P2")
    assert records(book["Unassigned"])[0].items() >= {
        ("pickup_name", "Quarry"),
        ("dropoff_name", "Yard"),
        ("Customer", "C-3"),
    }


def test_a_chargers_id_is_its_name(tmp_path):
    rows = records(written(relay_plan(), tmp_path)["Run sheet"])
    assert [row["name"] for row in rows if row["action"] == "recharge"] == [
        None,
        "west",
        "east",
        "east",
    ]


def test_own_columns_stay_text(tmp_path):
    book = written(hostile_columns_plan(), tmp_path)
    assert "f" not in {cell.data_type for sheet in book for row in sheet.rows for cell in row}
    pickup = records(book["Run sheet"])[1]
    assert pickup["name"] == pickup["=A1"] == pickup["<r>é"] == pickup["*"] == "=1+1"
    assert pickup["* (2)"] == HOSTILE_IDS[3]


def test_each_driver_starts_a_page_that_excel_does_not_overrule(tmp_path):
    sheet = written(city_plan(5, 3), tmp_path)["Run sheet"]
    assert [each.id for each in sheet.row_breaks.brk] == [6, 11]
    assert not (sheet.sheet_properties.pageSetUpPr and sheet.sheet_properties.pageSetUpPr.fitToPage)


def test_a_wide_page_is_scaled_and_long_text_has_room(tmp_path):
    book = written(labelled_plan(warnings=["word " * 50]), tmp_path)
    assert 50 < book["Run sheet"].page_setup.scale < 100
    assert book["Run sheet"].print_area.endswith("$A$1:$Q$10")  # all but the reason
    assert max(row.height for row in book["Summary"].row_dimensions.values()) >= 40
