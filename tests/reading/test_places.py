"""Coordinates and ids that could be taken for something else."""

import pytest

from tests.reading.tables import (
    ENDS,
    FLEET,
    TRIP,
    following,
    meaning,
    read,
    refusal,
)

PAIRS = '"40.7,-74.0","40.8,-73.9"'


def test_the_order_of_a_pair_is_stated_and_can_be_turned():
    tables = 'pickup,dropoff\n"-2.0,53.0","-1.7,53.0"', 'depot,speed\n"-2.0,53.0",60'
    (note,) = read(*tables).notes
    assert "were read as latitude, then longitude" in note
    turned = read(*tables, columns=following(note))
    assert (turned.problem.loaded, turned.notes) == (pytest.approx(20.1, abs=0.05), [])


def test_degrees_under_x_and_y_get_a_warning_with_a_cure():
    tables = "pickup_x,pickup_y,dropoff_x,dropoff_y\n-2.0,53,-1.7,53", "x,y,speed\n-2.0,53,60"
    cured = read(*tables, columns=following(*read(*tables).warnings))
    assert (cured.problem.loaded, cured.warnings) == (pytest.approx(20.1, abs=0.05), [])


def test_every_swapped_row_is_named_with_its_distance_over_the_earth():
    rows = [f"40.7{digit},-73.98,40.76,-73.9{digit}" for digit in range(9)] * 4
    rows[2:22:2] = ["-73.98,40.75,-73.97,40.76"] * 10
    (warning,) = read("\n".join([ENDS, *rows])).warnings
    assert (
        "rows 4, 6, 8, 10, 12, 14, 16, 18, 20 and 22: latitude and longitude look swapped"
        in warning
    )
    assert "15,080 km" in warning


@pytest.mark.parametrize("depots", ["13.0,77.6,25\n19.1,72.85,25", "26.9,75.8,25"])
def test_a_lost_sign_is_named_among_cities_far_apart(depots):
    rows = "13,77.6,13.04,77.64\n26.9,75.8,26.95,75.85\n"
    rows += "22.5,88.35,22.54,88.39\n-19.12,72.86,19.15,72.89"
    (warning,) = read(f"{ENDS}\n{rows}", f"lat,lon,speed\n{depots}").warnings
    assert "row 5: the latitude looks to have the wrong sign in the pickups" in warning


@pytest.mark.parametrize(
    "table",
    [
        f"Origin_Location,Destination_Location,Org_lat_lon,Des_lat_lon\nYard,Plant,{PAIRS}",
        f"Collection lat,Collection long,Lab lat,Lab long\n{TRIP}",
        f"Kitchen,Venue\n{PAIRS}",
    ],
)
def test_a_second_pair_can_only_be_the_dropoff(table):
    assert meaning(read(table)) == meaning(read())


def test_a_drivers_position_is_no_dropoff():
    assert "no column for dropoff_lat" in refusal(
        f"pickup_lat,pickup_lon,driver_lat,driver_lon\n{TRIP}"
    )


@pytest.mark.parametrize(
    "table", [f"Von lat,Von lon,Nach lat,Nach lon\n{TRIP}", f"Von,Nach\n{PAIRS}"]
)
def test_the_advice_for_unknown_coordinates_works(table):
    assert meaning(read(table, columns=following(refusal(table)))) == meaning(read())


def test_the_advice_for_unknown_ends_of_links_works():
    tables = "pickup,dropoff\nA,B", "depot,speed\nA,1", "Von,Nach,Length\nA,B,30"
    assert read(*tables, columns=following(refusal(*tables))).problem.loaded == 30


@pytest.mark.parametrize(
    ("header", "cells", "ids"),
    [
        ("Sample ID", ["S-1", "S-2"], ["S-1", "S-2"]),
        ("Load", ["L1", "L2"], ["L1", "L2"]),
        ("Load", ["10", "25"], ["1", "2"]),
        ("Batch ID", ["B", "B"], ["1", "2"]),
        ("Phone number", ["5550101", "5550102"], ["1", "2"]),
    ],
)
def test_a_first_column_of_names_is_the_id(header, cells, ids):
    table = "\n".join([f"{header},{ENDS}", *(f"{cell},{TRIP}" for cell in cells)])
    assert read(table, FLEET).request_ids == ids


def test_a_square_table_with_its_unit_last_is_no_list_of_links():
    instance = read("pickup,dropoff\nA,B", "depot,speed\nA,1", "B,A,km\n2,0,A\n0,3,B")
    assert instance.problem.loaded == 2


def test_pairs_that_can_only_be_the_other_way_round_are_refused_with_the_cure():
    tables = 'pickup,dropoff\n"-122.4,37.7","37.8,-122.3"', 'depot,speed\n"-122.4,37.7",30'
    instance = read(*tables, columns=following(refusal(*tables)))
    assert instance.coordinates[:, 0].tolist() == [37.7, 37.8, 37.7]
