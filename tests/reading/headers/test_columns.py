import pytest

from deadhead.reading.headers.fields import field_of
from tests.reading.tables import (
    ENDS,
    FLEET,
    REQUESTS,
    TRIP,
    fleet_with,
    meaning,
    read,
    refusal,
    requests_with,
)


@pytest.mark.parametrize(
    "headers",
    [
        "Pick-up Lat.,Pick-up Long.,Drop-Off Lat.,Drop-Off Long.",
        "originLatitude,originLongitude,destinationLatitude,destinationLongitude",
        "STARTLAT,STARTLNG,ENDLAT,ENDLNG",
        "lat_from,lon_from,lat_to,lon_to",
        "source.lat,source.lng,target.lat,target.lng",
        "Latitude (sender),Longitude (sender),Latitude (recipient),Longitude (recipient)",
        "Restaurant_latitude,Restaurant_longitude,cust_lat,cust_lon",
        "customer_pickup_lat,customer_pickup_lon,Delivery_location_lat,Delivery_location_lon",
        "start station latitude,start station longitude,end station latitude,end station longitude",
        "ShipFromLat,ShipFromLong,ShipToLat,ShipToLong",
        "lat1,lon1,lat2,lon2",
    ],
)
def test_coordinates_are_recognised_by_the_parts_of_their_headers(headers):
    instance = read(f"{headers}\n{TRIP}")
    assert meaning(instance) == meaning(read())
    assert list(instance.columns["requests"].values()) == headers.split(",")


@pytest.mark.parametrize(
    ("role", "header", "field"),
    [
        ("requests", "Order No.", "id"),
        ("requests", "Deliver By", "due"),
        ("requests", "Earliest Pickup", "ready"),
        ("requests", "service_time_min", "service"),
        ("requests", "Gross Wt. (lbs)", "weight"),
        ("requests", "VendorID", "pickup"),
        ("requests", "amount_due", None),
        ("requests", "service_type", None),
        ("fleet", "Home Base", "depot"),
        ("fleet", "avg_speed_kmh", "speed"),
        ("fleet", "Capacity (kg)", "payload"),
        ("fleet", "Return to Base", "return"),
        ("fleet", "end_lat", "end_lat"),
        ("distances", "origin_id", "from"),
        ("distances", "length_m", "distance"),
    ],
)
def test_a_header_names_its_field(role, header, field):
    assert field_of(header, role) == field


@pytest.mark.parametrize(
    "table",
    [
        'From,To\n"40.7, -74.0","(40.8,-73.9)"',
        "From;To\n40,7, -74,0;40.8 -73.9",
        'pickup_lon_lat,dropoff (lng lat)\n"-74.0, 40.7","[-73.9, 40.8]"',
        "Pickup Address,Pickup Point,Dropoff Point\n1 Elm St,POINT (-74 40.7),POINT(-73.9 40.8)",
        f"{ENDS}\n40.7 N,74°W,N40.8,73°54'W",
        "from_lat_e6,from_lon_e6,to_lat_e6,to_lon_e6\n40700000,-74000000,40800000,-73900000",
        {"pickup": [(40.7, -74.0)], "dropoff": ["40.8/-73.9"]},
    ],
)
def test_coordinates_come_in_many_notations(table):
    assert read(table).coordinates[:2].ravel() == pytest.approx([40.7, -74.0, 40.8, -73.9])


def test_a_latitude_is_never_west():
    assert 'pickup_lat is "40.7 W"' in refusal(f"{ENDS}\n40.7 W,74 N,1,1")


def test_addresses_are_not_taken_for_coordinates():
    assert "need --distances" in refusal("From,To\n12 Main St,5 Oak Ave")


TWO_ORIGINS = f"start_lat,origin_lat,origin_lon,dest_lat,dest_lon\n1,{TRIP}"


def test_two_candidates_are_refused_with_the_options_that_settle_it():
    message = refusal(TWO_ORIGINS)
    assert "start_lat, origin_lat, origin_lon, dest_lat and dest_lon" in message
    assert "--column pickup_lat=start_lat or --column pickup_lat=origin_lat" in message
    assert meaning(read(TWO_ORIGINS, columns={"pickup_lat": "Origin_Lat"})) == meaning(read())


def test_equal_headers_are_told_apart_by_number():
    table = requests_with("due,due", "5,6")
    assert "--column 'due=#6'" in refusal(table)
    assert read(table, columns={"due": "#6"}).problem.requests["due"] == 6


def test_the_canonical_header_wins_but_its_rival_is_named():
    instance = read(requests_with("deadline,due", "5,6"))
    assert instance.problem.requests["due"] == 6
    assert "--column due=deadline" in instance.warnings[0]


def test_unknown_headers_are_listed_and_can_be_named():
    table = f"Report, March\na,b,c,d\n{TRIP}"
    assert "Its headers are: a, b, c and d" in refusal(table)
    columns = dict(zip(ENDS.split(","), "abcd", strict=True))
    assert meaning(read(table, columns=columns)) == meaning(read())


def test_tables_with_both_kinds_of_coordinates_must_choose():
    requests = requests_with("pickup_x,pickup_y,dropoff_x,dropoff_y", "1,2,3,4")
    fleet = fleet_with("x,y", "5,6")
    assert "add --column pickup_x=" in refusal(requests, fleet)
    assert meaning(read(requests, fleet, columns={"pickup_x": ""})) == meaning(read())
    assert meaning(read(requests)) == meaning(read())


def test_a_recorded_time_is_a_limit_only_when_asked():
    table = requests_with("pickup_time,trip_end_timestamp,start_time", "08:00,09:00,08:00")
    instance = read(table, fleet_with("end_time", "17:00"))
    assert not instance.problem.limits
    assert read(table, columns={"ready": "pickup_time"}).problem.requests["ready"] == 480


@pytest.mark.parametrize(
    ("requests", "fleet", "option"),
    [
        (requests_with("wieght", 1), FLEET, "weight=wieght"),
        (requests_with("Dedline", 1), FLEET, "due=Dedline"),
        (REQUESTS, fleet_with("paylod_kg", 1), "payload=paylod_kg"),
        (REQUESTS, fleet_with("shift_ned", 1), "shift_end=shift_ned"),
        (REQUESTS, fleet_with("Start", "08:00"), "shift_start=Start"),
    ],
)
def test_a_misspelt_limit_gets_a_warning(requests, fleet, option):
    instance = read(requests, fleet)
    assert not instance.problem.limits
    assert [warning.rpartition("--column ")[2] for warning in instance.warnings] == [option]


def test_a_field_can_be_left_out():
    instance = read(requests_with("id,due,deadlin", "a,5,6"), columns={"due": "", "id": ""})
    assert (instance.problem.limits, instance.request_ids, instance.warnings) == (set(), ["1"], [])


@pytest.mark.parametrize(
    ("columns", "ids"),
    [
        ({"id": "tag"}, ["r-tag", "v-tag"]),
        ({"id": "memo"}, ["r-memo", "v"]),
        ({"fleet.id": "tag"}, ["r", "v-tag"]),
        ({"requests.id": "", "id": "tag"}, ["1", "v-tag"]),
    ],
)
def test_an_id_goes_to_the_table_that_is_meant(columns, ids):
    tables = requests_with("id,tag,memo", "r,r-tag,r-memo"), fleet_with("id,tag", "v,v-tag")
    instance = read(*tables, columns=columns)
    assert instance.request_ids + instance.vehicle_ids == ids


def test_a_wrong_wish_is_explained():
    assert "Is it speed?" in refusal(columns={"sped": "speed"})
    assert 'fleet.csv has no column "pace"' in refusal(columns={"speed": "pace"})
    assert "no column for speed" in refusal(columns={"speed": ""})
