import csv
from datetime import datetime, timedelta, timezone

import pytest

from deadhead.model.instance import TimeStyle
from deadhead.writing import links
from tests.samples import (
    CLOCK,
    DATES,
    HOSTILE_IDS,
    MILE,
    POINTS,
    free_plan,
    hostile_columns_plan,
    labelled_plan,
    small_plan,
)


def written(plan, folder):
    plan.write(folder / "plan.csv")
    with open(folder / "plan.csv", newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_run_sheet_in_full(tmp_path):
    small_plan().write(tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text().splitlines() == [
        "vehicle,order,request,action,x,y,arrive,wait,depart,distance,reason,"
        "earliest,latest,slack,stay",
        "van,1,,start,0.0,0.0,2.0,0.0,2.0,0.0,,,,,0.0",
        "van,2,a,pickup,3.0,4.0,7.0,0.0,8.0,5.0,,7.0,,,0.0",
        "van,3,a,dropoff,3.0,0.0,12.0,0.0,13.0,4.0,,,20.0,8.0,0.0",
        "van,4,,recharge,0.0,0.0,16.0,0.0,25.0,3.0,,,,,7.0",
        "van,5,b,pickup,0.0,5.0,30.0,0.0,30.0,5.0,,30.0,,,0.0",
        "van,6,b,dropoff,0.0,9.0,34.0,0.0,34.0,4.0,,,40.0,6.0,0.0",
        "van,7,,return,0.0,0.0,43.0,0.0,43.0,9.0,,,50.0,7.0,0.0",
        ",,c,unassigned,1.0,1.0,,,,,weighs 6 but the largest payload is 5,,,,",
        ",,,skipped,,,,,,,requests row 18: pickup_x is empty,,,,",
    ]


def test_the_order_starts_again_with_each_vehicle():
    sheet = free_plan(POINTS[:3], POINTS[3:6], POINTS[7:]).to_frame()
    assert sheet["order"].to_list() == [1, 2, 3, 4, 5, 1, 2, 3]
    assert sheet["vehicle"].to_list() == ["v0"] * 5 + ["v1"] * 3


@pytest.mark.parametrize(
    ("style", "text", "value"),
    [
        (CLOCK, "00:07:00", timedelta(minutes=7)),
        (DATES, "2026-03-01 00:07:00", datetime(2026, 3, 1, 0, 7)),
        (
            TimeStyle("datetime", datetime(2026, 3, 1, tzinfo=timezone(timedelta(hours=2)))),
            "2026-03-01 00:07:00+02:00",
            datetime(2026, 3, 1, 0, 7),
        ),
    ],
)
def test_times_come_out_as_they_went_in(style, text, value, tmp_path):
    plan = small_plan(time_style=style)
    assert written(plan, tmp_path)[1]["arrive"] == text
    assert plan.to_frame()["arrive"][1] == value


def test_named_places_show_no_made_up_coordinates(tmp_path):
    pickup = written(small_plan(places="names"), tmp_path)[1]
    assert pickup["place"] == "place 0"
    assert "x" not in pickup


def test_no_id_becomes_a_formula(tmp_path):
    ids = ["=1+1", "-5", "\t+cmd", "@SUM(A1)", "007", HOSTILE_IDS[3]]
    plan = free_plan(*POINTS.reshape(3, 3, 2), ids=ids)
    rows = [row for row in written(plan, tmp_path) if row["action"] == "pickup"]
    assert [row["request"] for row in rows] == ["'=1+1", "-5", "'\t+cmd"]
    assert [row["vehicle"] for row in rows] == ["'@SUM(A1)", "007", HOSTILE_IDS[3]]
    assert plan.to_frame()["request"][1] == "=1+1"


def test_new_columns_follow_the_released_ones_which_keep_their_units(tmp_path):
    rows = written(labelled_plan(), tmp_path)
    assert ",".join(rows[0]) == (
        "vehicle,order,request,action,lat,lon,arrive,wait,depart,distance,reason,"
        "name,earliest,latest,slack,stay,distance (mi),map,Customer,Plate"
    )
    assert list(rows[0]) == labelled_plan().to_frame().columns
    names = ["HQ", "Mill", "Bakery", "HQ", "Farm", "", "HQ", "Quarry", ""]
    assert [row["name"] for row in rows] == names
    assert [row["Customer"] for row in rows] == ["", "C-1", "C-1", "", "C-2", "C-2", "", "C-3", ""]
    dropoff = rows[2]
    assert (dropoff["latest"], dropoff["Plate"]) == ("00:20:00", "P1")
    assert float(dropoff["distance"]) == pytest.approx(3.7065, abs=1e-4)
    assert float(dropoff["distance (mi)"]) == pytest.approx(3.7065 / MILE, abs=1e-4)
    assert dropoff["map"] == links.MAP_ADDRESS + "0.025000%2C0.000000"
    assert rows[7]["reason"] == "weighs 12 lb but the largest payload is 10 lb"


def test_a_long_sheet_has_no_links(monkeypatch):
    monkeypatch.setattr(links, "MOST_LINKED_ROWS", 8)
    assert "map" not in labelled_plan().to_frame()


def test_own_columns_stay_text_and_displace_nothing(tmp_path):
    pickup = written(hostile_columns_plan(), tmp_path)[1]
    assert (pickup["vehicle"], pickup["reason"], pickup["name"]) == ("van", "", "'=1+1")
    assert list(pickup.items())[-9:] == [
        *((header, "'=1+1") for header in ("*", "^x$", "Vehicle (2)", "reason (2)")),
        *((header, "'=1+1") for header in ("'=A1", "'=A1 (2)", "<r>é", " ")),
        ("* (2)", HOSTILE_IDS[3]),
    ]
