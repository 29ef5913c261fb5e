from math import inf
from pathlib import Path

import numpy as np
import pytest

from deadhead.model.instance import SkippedRow
from deadhead.reading import caps
from tests.reading.tables import (
    ENDS,
    FLEET,
    PLANE_FLEET,
    PLANE_REQUESTS,
    REQUESTS,
    TRIP,
    fleet_with,
    read,
    refusal,
    requests_with,
)


def test_every_canonical_column_reaches_the_problem():
    instance = read(
        "id,pickup_x,pickup_y,dropoff_x,dropoff_y,ready,due,service,weight\n"
        "007,1,2,3,4,5,60,7,8\nb,-1e6,1e-6,0,0,,,,\n",
        "id,x,y,speed,shift_start,shift_end,return,payload,range,recharge\n"
        "van,0,0,4,1,99,no,10,50,3\nbike,5,5,2,,,yes,,,\ncart,5,5,1,,,,,,\n",
    )
    assert instance.problem.space.places == "x_y"
    assert (instance.request_ids, instance.vehicle_ids) == (["007", "b"], ["van", "bike", "cart"])
    assert instance.coordinates[:5].tolist() == [[1, 2], [-1e6, 1e-6], [3, 4], [0, 0], [0, 0]]
    assert instance.problem.requests[["ready", "due", "service", "weight"]].tolist() == [
        (5, 60, 7, 8),
        (0, inf, 0, 0),
    ]
    names = ["pace", "shift_start", "shift_end", "payload", "range", "recharge", "returns"]
    assert instance.problem.fleet[names].tolist() == [
        (0.25, 1, 99, 10, 50, 3, True),
        (0.5, 0, inf, inf, inf, 0, True),
        (1.0, 0, inf, inf, inf, 0, False),
    ]


def test_on_the_earth_pace_is_minutes_per_km():
    instance = read()
    assert instance.problem.space.places == "lat_lon"
    assert instance.problem.pace.tolist() == [2.0]
    assert (instance.request_ids, instance.warnings) == (["1"], [])


def test_a_table_with_no_requests_is_fine():
    assert read(ENDS).problem.request_count == 0


@pytest.mark.parametrize(
    ("requests", "fleet", "expected"),
    [
        (Path("none.csv"), FLEET, "none.csv: there is no such file"),
        (Path("."), FLEET, "is a folder"),
        ("", FLEET, "requests.csv is empty"),
        (REQUESTS, "lat,lon,speed\n", "fleet.csv has no vehicles"),
        (REQUESTS, "lat,lon\n1,2\n", "fleet.csv has no column for speed"),
        (FLEET, REQUESTS, "Give the requests first"),
        (PLANE_REQUESTS, FLEET, "requests.csv has x and y, but fleet.csv has latitude"),
        (REQUESTS, PLANE_FLEET, "requests.csv has latitude and longitude, but fleet.csv has x"),
        (f"{ENDS}\nabc,1,2,3", FLEET, 'row 2: pickup_lat is "abc", which is not a number'),
        (f"{ENDS}\n1,NaN,2,3", FLEET, 'row 2: pickup_lon is "NaN", which is not a number'),
        (f"{ENDS}\n1,2,inf,3", FLEET, 'row 2: dropoff_lat is "inf", which is infinite'),
        (f"{ENDS}\n91,2,1,3", FLEET, 'pickup_lat is "91", which is a latitude past 90'),
        (f"{ENDS}\n1,2,1,181", FLEET, "a longitude past 180"),
        (f"{ENDS}\n{TRIP},5", FLEET, "row 2: there are more cells than headers"),
        (PLANE_REQUESTS, "x,y,speed\n1e200,0,1", 'x is "1e200", which is too large'),
        (REQUESTS, "lat,lon,speed\n1,1,0", 'row 2: speed is "0", which is not above 0'),
        (REQUESTS, "lat,lon,speed\n1,1,1e-320", "which is too small"),
        (REQUESTS, "lat,lon,speed\n1,1,", "row 2: speed is empty"),
        (requests_with("id", "a", "b", "a"), FLEET, 'row 4: id is "a", which repeats row 2'),
        (requests_with("ready,due", "9,8"), FLEET, 'due is "8", which is before ready, "9"'),
        (requests_with("due", "inf"), FLEET, "leave the cell empty for no limit"),
        (requests_with("service", "Express", "Saver"), FLEET, "add --column service="),
        (REQUESTS, fleet_with("shift_start,shift_end", "22:00,06:00"), "add +1, as in 06:00+1"),
        (REQUESTS, fleet_with("return", "maybe"), "neither yes nor no"),
        (42, FLEET, "must be a path, a pandas or Polars frame"),
    ],
)
def test_bad_input_is_explained(requests, fleet, expected):
    assert expected in refusal(requests, fleet)


@pytest.mark.parametrize("field", ["ready", "due", "service", "weight"])
def test_a_request_has_no_negative_limit(field):
    assert f'row 2: {field} is "-1", which is negative' in refusal(requests_with(field, -1))


@pytest.mark.parametrize("field", ["shift_start", "shift_end", "payload", "range", "recharge"])
def test_a_vehicle_has_no_negative_limit(field):
    assert f'row 2: {field} is "-1", which is negative' in refusal(REQUESTS, fleet_with(field, -1))


def test_a_rare_load_that_is_due_before_it_is_ready_is_kept_with_a_warning():
    instance = read(requests_with("ready,due", "9,8", *["1,2"] * 100))
    assert instance.problem.requests[["ready", "due"]].tolist()[0] == (9, 8)
    assert "due before it is ready in row 2" in instance.warnings[0]
    assert "which is before ready" in refusal(requests_with("ready,due", "9,8", *["1,2"] * 99))


DIRTY = (
    f'Trips\n\n{ENDS},note\n{TRIP},"two\nlines"\n,-74,40.8,-73.9,a\n\n0,0,40.8,-73.9,\n{TRIP},\n'
)


def test_bad_rows_are_counted_as_an_editor_numbers_them():
    message = refusal(DIRTY)
    assert "requests.csv has 2 bad rows" in message
    assert "row 6: pickup_lat is empty" in message
    assert "row 8: pickup_lat and pickup_lon are 0, 0" in message
    assert "--skip-bad-rows" in message


def test_skipping_lists_bad_rows_and_renumbers_no_other():
    instance = read(DIRTY, FLEET + "40.7,-74,0\n", skip_bad_rows=True)
    assert (instance.request_ids, instance.vehicle_ids) == (["1", "4"], ["1"])
    assert len(instance.coordinates) == 5
    assert instance.skipped == [
        SkippedRow(6, "pickup_lat is empty"),
        SkippedRow(8, "pickup_lat and pickup_lon are 0, 0"),
        SkippedRow(3, 'speed is "0", which is not above 0', "fleet"),
    ]


def test_skipping_never_leaves_nothing():
    assert "No good row is left" in refusal(REQUESTS, "lat,lon,speed\n1,1,0", skip_bad_rows=True)


def test_the_id_of_a_skipped_row_is_free_for_a_good_one():
    instance = read(requests_with("id,weight", "a,x", "a,1", "a,2", ",3"), skip_bad_rows=True)
    assert instance.request_ids == ["a", "row 5"]
    assert instance.problem.requests["weight"].tolist() == [1, 3]


def test_a_row_of_totals_and_a_repeated_header_are_no_vehicles():
    instance = read(PLANE_REQUESTS, "id,x,y,speed\na,1,1,1\nid,x,y,speed\nb,2,2,2\nTotal,3,3,3")
    assert instance.vehicle_ids == ["a", "b"]
    assert instance.warnings == ["fleet.csv, row 5: this row of totals was left out."]


def test_swapped_coordinates_get_a_warning():
    (warning,) = read(REQUESTS, "lat,lon,speed\n-73.95,40.75,30").warnings
    assert "look swapped" in warning


def test_a_far_outlier_gets_a_warning():
    trips = np.random.default_rng(0).random((30, 4)) / 10 + [40.7, -74, 40.7, -74]
    trips[7, 2] = 4.07
    (warning,) = read(dict(zip(ENDS.split(","), trips.T, strict=True))).warnings
    assert "row 8: these drop-offs are far from the other points" in warning


def test_one_busy_restaurant_makes_no_outliers():
    dropoffs = np.random.default_rng(0).random((2, 50))
    requests = {"pickup_x": [0.5] * 50, "pickup_y": [0.5] * 50}
    requests |= {"dropoff_x": dropoffs[0], "dropoff_y": dropoffs[1]}
    assert read(requests, PLANE_FLEET).warnings == []


def test_too_many_rows_are_refused(monkeypatch):
    assert "more than 100,000 rows" in refusal(REQUESTS, FLEET + "1,1,1\n" * 100_000)
    monkeypatch.setitem(caps.MOST_ROWS, "requests", 2)
    assert read(f"{ENDS}\n{TRIP}\n\n\n{TRIP}\n").problem.request_count == 2
    assert "more than 2 rows" in refusal(f"{ENDS}\n" + f"{TRIP}\n" * 3)
    assert "more than 2 rows" in refusal({"pickup": ["1, 2"] * 3})
