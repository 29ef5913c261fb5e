from datetime import datetime, timedelta

import openpyxl
import pytest

from deadhead.writing import workbook
from tests.samples import CLOCK, DATES, HOSTILE_IDS, hostile_plan, small_plan


def written(plan, folder):
    plan.write(folder / "plan.xlsx")
    return openpyxl.load_workbook(folder / "plan.xlsx")


def test_the_workbook_holds_the_whole_plan(tmp_path):
    plan = small_plan()
    book = written(plan, tmp_path)
    assert book.sheetnames == ["Run sheet", "Vehicles", "Unassigned", "Summary"]
    assert list(book["Run sheet"].values)[1:] == plan.to_frame().rows()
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


def test_rows_beyond_excels_limit_go_on_in_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 5)
    book = written(small_plan(), tmp_path)
    rows = [row for name in ("Run sheet", "Run sheet 2") for row in list(book[name].values)[1:]]
    assert rows == small_plan().to_frame().rows()
