"""The fields that real fleets need, as they reach the problem."""

from math import inf

import numpy as np
import pytest

from deadhead.model.fields import NONE
from deadhead.reading import caps
from deadhead.reading.headers.fields import field_of, likely_field_of
from tests.reading.tables import (
    FLEET,
    PLANE_FLEET,
    PLANE_REQUESTS,
    REQUESTS,
    fleet_with,
    meaning,
    read,
    refusal,
    requests_with,
)

LINKS = "from,to,distance\nA,B,1\nB,C,2\nC,D,3"
NAMED_REQUESTS = "pickup,dropoff\nA,B"
TWO_VANS = fleet_with("id", "a", "b")


def first(records, names):
    return records[names.split(",")].tolist()[0]


def sites(instance):
    return instance.coordinates[2 * instance.problem.request_count :].tolist()


def test_every_field_of_a_request_is_read():
    names = "ready,pickup_by,dropoff_from,due,service,dropoff_service,value,vehicle"
    rows = "08:00,08:10,09:00,09:30,4,90 s,$12.50,B", ",,,,4,,,"
    requests = read(requests_with(names, *rows), TWO_VANS).problem.requests
    assert requests[names.split(",")].tolist() == [
        (480, 490, 540, 570, 4, 1.5, 12.5, 1),
        (0, inf, 0, inf, 4, 4, 1, NONE),
    ]


def test_every_field_of_a_vehicle_is_read():
    names = "break_from,break_by,payload,range,loaded_range,charge,max_requests,fixed_cost"
    table = fleet_with(
        f"break,distance_cost,{names}", "0.5 h,2,11:00,13:00,2,30,20,9,3,100", "," * 9
    )
    fleet = read(REQUESTS, table).problem.fleet
    assert fleet[["break_length", "distance_cost", *names.split(",")]].tolist() == [
        (30, 2, 660, 780, 2, 30, 20, 9, 3, 100),
        (0, 0, 0, inf, inf, inf, inf, inf, inf, 0),
    ]


@pytest.mark.parametrize(
    ("role", "field", "headers"),
    [
        ("requests", "ready", "pickup_tw_start|Released|Pickup from|earliestPickup"),
        ("requests", "pickup_by", "latest pickup|pickup_tw_end|Collect by|Pickup deadline"),
        ("requests", "dropoff_from", "earliest delivery|delivery_time_window_start|Deliver after"),
        ("requests", "due", "Needed by|Cut-off|Latesttime|delivery_tw_end|Delivery until"),
        ("requests", "service", "pickup_service|Loading time (min)|Pick time (s)"),
        ("requests", "dropoff_service", "delivery_service_time|Unloading (min)"),
        ("requests", "weight", "Tote kg|Box weight (g)"),
        ("requests", "needs", "Required skills|skills|Equipment"),
        ("requests", "vehicle", "vehicle_id|Assigned driver|Assigned to"),
        ("requests", "value", "revenue|Prize|Order value (EUR)"),
        ("requests", None, "priority|Rate|pickup_time|vehicle_type|Delivery date"),
        ("fleet", "shift_start", "On duty|tw_start"),
        ("fleet", "shift_end", "Off duty|Clock out"),
        ("fleet", "break", "Break (min)|break_duration|Lunch break"),
        ("fleet", "break_by", "Latest break start|break_tw_end"),
        ("fleet", "charge", "battery_level|SoC|State of charge|Battery %|Range left (km)"),
        ("fleet", "loaded_range", "Range at full payload (km)|laden_range"),
        ("fleet", "recharge", "Battery swap (min)|Charge time"),
        ("fleet", "max_requests", "max_tasks|Max jobs|maxTrips"),
        ("fleet", "fixed_cost", "fixedCost|Day rate"),
        ("fleet", "distance_cost", "cost_per_km|Cost per mile|unit_distance_cost"),
        ("fleet", "skills", "Capabilities"),
        ("fleet", None, "max_empty_distance|reserve|Cost per hour|break_end|max_stops"),
    ],
)
def test_a_field_goes_by_many_names(role, field, headers):
    for header in headers.split("|"):
        assert (likely_field_of(header, role) or field_of(header, role)) == field, header


@pytest.mark.parametrize(
    ("header", "cell", "charge"),
    [
        ("charge", "20%", 10),
        ("charge", "20", 20),
        ("charge", "2000 m", 2),
        ("charge (%)", "20", 10),
        ("SoC", "20", 10),
        ("SoC", "0.2", 10),
        ("charge", "0%", 0),
    ],
)
def test_a_charge_is_a_distance_or_a_share(header, cell, charge):
    fleet = read(REQUESTS, fleet_with(f"range,{header}", f"50,{cell}", "50,")).problem.fleet
    assert fleet["charge"] == pytest.approx([charge, 50])


def test_a_share_that_lost_its_percent_sign_gets_a_warning():
    (warning,) = read(REQUESTS, fleet_with("range,charge", "50,0.2")).warnings
    assert "0.2 was read as a distance" in warning


@pytest.mark.parametrize(
    ("header", "cell"), [("Cost per mile", "1.609344"), ("distance_cost", "$1.609344/mi")]
)
def test_a_cost_for_each_mile_is_converted(header, cell):
    assert read(REQUESTS, fleet_with(header, cell)).problem.fleet["distance_cost"] == pytest.approx(
        1
    )


def test_a_vehicle_qualifies_if_it_has_all_that_is_needed():
    instance = read(
        requests_with("needs", "", "Ramp", '"ramp; tail lift"', '"Tail  Lift,RAMP"', "crane"),
        fleet_with("skills", "", "ramp", '"tail lift, ramp, oxygen"'),
    )
    problem = instance.problem
    may = problem.qualified[np.ix_(problem.fleet["skills"], problem.requests["needs"])]
    assert may.tolist() == [[1, 0, 0, 0, 0], [1, 1, 0, 0, 0], [1, 1, 1, 1, 0]]
    assert instance.needs == [[], ["Ramp"], ["ramp", "tail lift"], ["crane"]]


def test_too_many_sets_of_needs_are_refused(monkeypatch):
    monkeypatch.setattr(caps, "MOST_SKILL_PAIRS", 5)
    tables = requests_with("needs", "a", "b"), fleet_with("skills", "a")
    assert "3 different sets of needs, and the fleet 2 of skills" in refusal(*tables)


def test_pins_are_numbered_among_the_vehicles_that_are_left():
    fleet = fleet_with("id,payload", "a,x", "b,1")
    instance = read(requests_with("vehicle", "b", "b", "a", ""), fleet, skip_bad_rows=True)
    assert instance.problem.requests["vehicle"].tolist() == [0, 0, NONE]
    assert instance.skipped[0].reason == 'vehicle is "a", which is not a good vehicle in fleet.csv'


def test_a_vehicle_in_every_row_is_used_only_when_asked():
    requests = requests_with("vehicle", "b", "a")
    instance = read(requests, TWO_VANS)
    assert not instance.problem.limits
    assert "may record who drove" in instance.warnings[0]
    asked = read(requests, TWO_VANS, columns={"vehicle": "vehicle"})
    assert asked.problem.requests["vehicle"].tolist() == [1, 0]


def test_starts_come_first_among_the_sites_and_no_home_is_repeated():
    fleet = (
        "x,y,current_x,current_y,end_x,end_y,speed\n"
        "0,0,,,,,1\n1,1,5,5,1,1,1\n2,2,2,2,7,7,1\n,,3,3,3,3,1"
    )
    instance = read(PLANE_REQUESTS, fleet, chargers={"id": ["hub"], "x": [9], "y": [9]})
    assert sites(instance) == [[0, 0], [5, 5], [2, 2], [3, 3], [1, 1], [7, 7], [9, 9]]
    assert instance.problem.fleet[["home", "end", "returns"]].tolist() == [
        (0, 0, False),
        (4, 4, True),
        (2, 5, True),
        (3, 3, True),
    ]
    assert (instance.problem.chargers.tolist(), instance.charger_ids) == ([6], ["hub"])


@pytest.mark.parametrize("headers", ["current_lat,current_lon", "Start lat,Start lon"])
def test_a_current_place_alone_is_home_too(headers):
    assert meaning(read(REQUESTS, FLEET.replace("lat,lon", headers))) == meaning(read())


def test_sites_may_be_pairs_in_one_cell():
    fleet = 'Home,Start,End,speed\n"40, -74","41, -74","40.5, -74",30'
    instance = read(REQUESTS, fleet, chargers={"Location": ["40.2, -74"]})
    assert [lat for lat, _ in sites(instance)] == [41, 40, 40.5, 40.2]


@pytest.mark.parametrize("chargers", [{"id": ["hub"], "place": ["b"]}, {"id": ["B"]}])
def test_sites_may_be_named_places(chargers):
    fleet = "depot,current,end,speed,range\nA,C,D,1,50"
    instance = read(NAMED_REQUESTS, fleet, LINKS, chargers=chargers)
    places = instance.problem.space.place_numbers(np.arange(2, 6))
    assert [instance.place_names[place] for place in places] == ["C", "A", "D", "B"]
    assert (len(instance.coordinates), instance.warnings) == (6, [])


def test_chargers_without_a_range_get_a_warning():
    (warning,) = read(chargers={"lat": [40.7], "lon": [-74]}).warnings
    assert "no vehicle in fleet.csv has a range" in warning


@pytest.mark.parametrize(
    ("chargers", "expected"),
    [
        ({"lat": [40.7, None], "lon": [-74, -74]}, "row 2: lat is empty"),
        ({"x": [1], "y": [1]}, "has no column for lat and lon"),
        ({"lat": [1] * 10_001, "lon": [1] * 10_001}, "more than 10,000 rows"),
    ],
)
def test_a_fault_among_the_chargers_is_never_skipped(chargers, expected):
    assert expected in refusal(chargers=chargers, skip_bad_rows=True)


BREAK = "shift_start,shift_end,break,break_from,break_by"


@pytest.mark.parametrize(
    ("requests", "fleet", "expected"),
    [
        (requests_with("ready,pickup_by", "9,8"), FLEET, 'pickup_by is "8", which is before ready'),
        (requests_with("dropoff_from,due", "9,8"), FLEET, "which is before dropoff_from"),
        (requests_with("vehicle", "a", "c", ""), TWO_VANS, 'row 3: vehicle is "c", which is not a'),
        (requests_with("value", 5, 0), FLEET, 'row 3: value is "0", which is not above 0'),
        (REQUESTS, fleet_with(BREAK, "0,99,5,30,20"), "which is before break_from"),
        (REQUESTS, fleet_with(BREAK, "50,99,5,20,30"), "which is before shift_start"),
        (REQUESTS, fleet_with(BREAK, "0,10,5,20,30"), "which is after shift_end"),
        (REQUESTS, fleet_with(BREAK, "0,99,5,20,"), 'break is "5", but there is no break_by'),
        (REQUESTS, fleet_with("range,charge", "50,60"), 'charge is "60", which is above range'),
        (REQUESTS, fleet_with("range,charge", "50,120%"), "which is above range"),
        (REQUESTS, fleet_with("range,charge", "50,9", ",20%"), "but there is no range"),
        (REQUESTS, fleet_with("range,loaded_range", "50,40"), "but there is no payload"),
        (REQUESTS, fleet_with("payload,loaded_range", "5,40"), "but there is no range"),
        (REQUESTS, fleet_with("payload,range,loaded_range", "5,9,40"), "which is above range"),
        (REQUESTS, fleet_with("max_requests", 2, 2.5), "which is not a whole number"),
        (REQUESTS, fleet_with("end_lat,end_lon", "40,"), "row 2: end_lon is empty"),
    ],
)
def test_a_rule_that_cannot_hold_is_a_bad_row(requests, fleet, expected):
    assert expected in refusal(requests, fleet)


@pytest.mark.parametrize(
    ("role", "header", "cells"),
    [
        ("requests", "value", ["High", "Low"]),
        ("requests", "revenue", [5, 6, -1]),
        ("requests", "vehicle", ["Sedan", ""]),
        ("requests", "pickup_by", ["Ann", "Bo"]),
        ("requests", "pickup_by", ["08:00"]),  # the plane has no clock
        ("requests", "needs", ["Ring twice"]),
        ("requests", "Delivery service", ["Express"]),
        ("fleet", "charge", [15]),
        ("fleet", "break", [30]),
        ("fleet", "break", ["yes"]),
        ("fleet", "cost_per_km", [2]),
    ],
)
def test_an_old_table_that_means_something_else_plans_as_it_did(role, header, cells):
    plain = {"requests": PLANE_REQUESTS, "fleet": PLANE_FLEET}
    top, row = plain[role].split()
    plain[role] = "\n".join([top, *[row] * len(cells)])
    old = plain | {role: "\n".join([f"{top},{header}", *(f"{row},{cell}" for cell in cells)])}
    instance = read(**old)
    assert meaning(instance) == meaning(read(**plain))
    assert [f'"{header}" is not used' in warning for warning in instance.warnings] == [True]


def test_a_column_that_was_asked_for_is_never_left_unused():
    message = refusal(requests_with("value", "High"), columns={"value": "value"})
    assert 'value is "High", which is not a number' in message


def test_an_end_that_is_a_time_is_no_place():
    instance = read(NAMED_REQUESTS, "depot,speed,End\nA,1,17:00", LINKS)
    assert not instance.problem.limits
    assert '"End" is not used' in instance.warnings[0]


def test_a_row_of_units_may_hold_a_currency():
    fleet = read(REQUESTS, "lat,lon,speed,fixed_cost\n-,-,mph,$\n40.7,-74,30,90").problem.fleet
    assert fleet["fixed_cost"] == 90
