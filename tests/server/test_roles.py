import io

import openpyxl
import pytest

from deadhead.server.roles import roles_of
from deadhead.upload import Upload


@pytest.mark.parametrize(
    ("name", "text", "roles"),
    [
        ("trucks today.csv", "pickup_x,pickup_y,dropoff_x,dropoff_y\n1,2,3,4", ["requests"]),
        ("a.csv", "Driver,Start x,Start y,End x,End y,Speed\nT,0,0,0,0,60", ["fleet"]),
        ("links.csv", "from,to,length\nA,B,30", ["distances"]),
        ("a.csv", "from,to,weight\nA,B,30", ["requests"]),
        ("Matrix.csv", "km,A,B\nA,0,1\nB,1,0", ["distances"]),
        ("a.csv", "Miles,Leeds,York\nLeeds,0,24\nYork,24,0", ["distances"]),
        ("drone chargers.csv", "id,lat,lon\nhub,1,2", ["chargers"]),
        ("a.json", '{"format": 1, "routes": []}', ["start_from"]),
        ("a.json", '{"type": "FeatureCollection", "features": []}', ["avoid"]),
        ("a.csv", "this,that\n1,2", []),
        ("a.csv", "", []),
    ],
)
def test_headers_tell_what_a_file_is_and_else_its_name(name, text, roles):
    assert roles_of(Upload(name, text.encode())) == roles


@pytest.mark.parametrize(
    ("title", "rows", "roles"),
    [
        ("Customers", [["Name", "x", "y"], ["A", 0, 1]], []),
        ("Charging pads", [["Name", "x", "y"], ["A", 0, 1]], ["chargers"]),
        ("Mileage", [["Miles", "A", "B"], ["A", 0, 1], ["B", 1, 0]], ["distances"]),
    ],
)
def test_one_workbook_may_hold_all_tables(title, rows, roles):
    book = openpyxl.Workbook()
    fleet, requests = [["x", "y", "speed"], [0, 0, 1]], [["pickup", "dropoff"], ["A", "B"]]
    for name, lines in (("One", fleet), ("Two", requests), (title, rows)):
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    book.save(content := io.BytesIO())
    assert roles_of(Upload("day.xlsx", content.getvalue())) == ["requests", "fleet", *roles]
