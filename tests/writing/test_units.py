"""From the tables to what people read, in the tables' own units."""

import openpyxl
import pytest

import deadhead


def table(text):
    headers, *rows = (line.split(",") for line in text.split("\n"))
    return dict(zip(headers, map(list, zip(*rows, strict=True)), strict=True))


def workbook_rows(plan, folder):
    """Return each sheet's rows by their headings, from a plan that was saved and loaded."""
    plan.write(folder / "plan.json")
    deadhead.load(folder / "plan.json").write(folder / "plan.xlsx")
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    return {
        sheet.title: [dict(zip(next(sheet.values), row, strict=True)) for row in sheet.values][1:]
        for sheet in book
    }


def test_pounds_and_miles(tmp_path):
    requests = table(
        "id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,Weight (lbs)\n"
        "a,48.1,11.5,48.2,11.6,46000\nb,48.2,11.5,48.1,11.6,20000"
    )
    plan = deadhead.solve(
        requests, table("id,lat,lon,Avg MPH,Max Weight (lbs)\nv,48.1,11.5,55,45000")
    )
    assert plan.unassigned[0].reason == "weighs 46,000 lb but the largest payload is 45,000 lb"
    sheets = workbook_rows(plan, tmp_path)
    assert sheets["Run sheet"][1]["distance (mi)"] == pytest.approx(6.909, abs=1e-3)
    assert sheets["Vehicles"][0]["speed (mph)"] == 55
    assert plan.to_frame()["distance"][1] == pytest.approx(11.12, abs=1e-2)  # programs get km


def test_metres_and_seconds(tmp_path):
    plan = deadhead.solve(
        table("id,pickup,dropoff\na,A,B"),
        table("id,depot,Speed (m/s)\nr,A,1.5"),
        distances=table("from,to,Length (m)\nA,B,30"),
    )
    assert "Total travel  20 s\n" in str(plan)
    assert workbook_rows(plan, tmp_path)["Vehicles"][0].items() >= {
        ("loaded_time (s)", 20),
        ("distance (m)", 30),
        ("speed (m/s)", 1.5),
    }


def test_hours():
    requests = table(
        "Load,Pickup x (km),Pickup y (km),Delivery x (km),Delivery y (km)\n"
        "L1,10,0,70,0\nL2,80,0,20,0\nL3,210,0,260,0\nL4,250,0,205,0"
    )
    fleet = table(
        "Driver,Start x (km),Start y (km),End x (km),End y (km),Speed (km/h)\n"
        "T1,0,0,0,0,60\nT2,200,0,200,0,60"
    )
    summary = str(deadhead.solve(requests, fleet))
    assert "Total travel  4.67 h\n" in summary
    assert "all done at hour 2.67" in summary
