"""No column is lost in silence, and a harmless one raises no alarm."""

import pytest

from tests.reading.tables import (
    FLEET,
    PLANE_REQUESTS,
    REQUESTS,
    advised,
    fleet_with,
    read,
    requests_with,
)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Frist", ["08:45", "9:00"]),
        ("期限", ["8時45分"]),
        ("Echéance", ["15 mars 2027"]),
        ("Срок", ["15.03.2027"]),
        ("Franja", ["9-11h"]),
        ("Uiterlijk", ["ASAP", "ASAP", "uiterlijk 14:00"]),
        ("t2", ["1773477000", "1573477200"]),
        ("Appt", ["0945"]),
        ("Kiste", ["12 kg"]),
        ("Kiste (lb)", ["12"]),
        ("Via", ["40.7512"]),
        ("Via", ['"40.75, -73.9"']),
        ("Max ride (min)", ["45"]),
    ],
)
def test_a_column_is_judged_by_its_cells_and_its_unit(header, cells):
    table = requests_with(header, *cells)
    instance = read(table)
    assert (instance.unused_columns["requests"], instance.ignored_limits) == ([header], [header])
    answered = read(table, ignore=advised(*instance.warnings, flag="--ignore"))
    assert (answered.warnings, answered.ignored_limits) == ([], [])
    assert answered.unused_columns == {"requests": [header], "fleet": []}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Notes", ["at 10:30", "2 kg"]),
        ("Hinweis", ["Bitte erst um 10:30 hinten klingeln"]),
        ("Telefon", ["089 5550101", "+49 89 5550102"]),
        ("Mobiel", ["2125550101", "06.39.98.00.01"]),
        ("Rate", ["580.64"]),
        ("passenger_count", ["2"]),
        ("trip_seconds", ["600"]),
        ("Priority", ["STAT"]),
        ("Frist", [""]),
    ],
)
def test_what_limits_nothing_is_only_listed(header, cells):
    instance = read(requests_with(header, *cells))
    assert (instance.unused_columns["requests"], instance.warnings) == ([header], [])


def test_the_users_own_columns_stay_text_for_the_good_rows():
    table = requests_with("Phone,due,Note,Note", "007,5,a,b", "008,x,c,d", ",5,e,f")
    extras = read(table, skip_bad_rows=True).request_extras
    assert extras.to_dict(as_series=False) == {
        "Phone": ["007", None],
        "Note": ["a", "e"],
        "Note (#8)": ["b", "f"],
    }


def test_the_columns_of_links_and_chargers_are_accounted_for_too():
    chargers = {"id": ["B"], "Open": ["08:00-17:00"]}
    links = "from,to,distance,Max weight (t)\nA,B,1,7.5"
    instance = read("pickup,dropoff\nA,B", "depot,speed,range\nA,1,9", links, chargers=chargers)
    assert instance.ignored_limits == ["Open", "Max weight (t)"]
    assert "Every charger is always available" in instance.warnings[0]


def test_stated_units_are_kept_for_people():
    instance = read(requests_with("Weight (lbs)", 9), "lat,lon,Avg MPH\n40.7,-74,55")
    assert instance.stated_units == {"length": "mi", "speed": "mph", "mass": "lb"}
    assert instance.unit_sizes == pytest.approx(
        {"length": 1.609344, "speed": 1.609344, "mass": 0.45359237}
    )
    instance = read(PLANE_REQUESTS, "x (m),y (m),Speed (m/s)\n0,0,1.5")
    assert instance.own_units == {"length": "m", "time": "s"}
    assert instance.unit_sizes == {"length": 1, "speed": 1}


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Mobile clinic closes", "16:00"), ("Ext. deadline", "0945"), ("Mobile unit (kg)", "12")],
)
def test_a_word_for_phones_does_not_hide_a_limit(header, cell):
    assert read(requests_with(header, cell)).ignored_limits == [header]


def test_an_extension_is_no_clock_time():
    assert read(requests_with("Ext", "0945")).warnings == []


@pytest.mark.parametrize(
    "fleet", [fleet_with("Wheelchair ramp", "Y", "N"), fleet_with("skills", "wheelchair", "")]
)
def test_a_need_in_yes_and_no_gets_a_warning_if_the_fleet_answers_it(fleet):
    requests = requests_with("Wheelchair,Paid", "yes,yes", "no,no")
    assert read(requests, fleet).ignored_limits == ["Wheelchair"]
    assert read(requests, fleet, ignore=["Wheelchair"]).warnings == []
    assert read(requests).warnings == []


def test_a_cost_per_hour_is_no_duration():
    (warning,) = read(REQUESTS, fleet_with("Cost per hour", 20)).warnings
    assert "durations" not in warning


@pytest.mark.parametrize(
    ("requests", "fleet", "header"),
    [
        (requests_with("weight,UoM", "2,t", "500,g"), FLEET, "UoM"),
        (requests_with("Day", "Monday", "Tue"), FLEET, "Day"),
        (REQUESTS, fleet_with("Einheit", "mph"), "Einheit"),
        (REQUESTS, fleet_with("Available", "yes", "no"), "Available"),
        (REQUESTS, fleet_with("Flight time (min)", 25), "Flight time (min)"),
    ],
)
def test_what_would_change_the_plan_gets_a_warning(requests, fleet, header):
    assert read(requests, fleet).ignored_limits == [header]


def test_text_that_would_change_nothing_gets_no_warning():
    requests = requests_with("weight,UoM,Day,Size", "2,kg,Mon,S", "3,KG,Mon,M")
    assert read(requests, fleet_with("Available", "yes")).warnings == []


@pytest.mark.parametrize(
    ("asked", "offered"),
    [
        ("Pallet count", "Pallet count"),
        ("Length (m)", "Length (m)"),
        ("palletCount", "Total pallets"),
        ("Load length (ft)", "Trailer length (ft)"),
    ],
)
def test_numbers_under_like_headers_in_both_tables_get_a_warning(asked, offered):
    tables = requests_with(asked, 4, 9), fleet_with(offered, 6)
    instance = read(*tables)
    assert set(instance.ignored_limits) == {asked, offered}
    assert read(*tables, ignore=advised(*instance.warnings, flag="--ignore")).warnings == []


def test_what_both_tables_may_have_by_chance_gets_no_warning():
    headers, cells = "Notes,Phone,Telefon,Zip,Price,City", "4,5550101,089 5550101,10115,12,"
    fleet = fleet_with(headers, cells + "Ulm", cells + "Bonn")
    assert read(requests_with(headers, cells + "Ulm"), fleet).warnings == []


@pytest.mark.parametrize(
    ("header", "cells", "is_limit"),
    [
        ("Daily mileage", [200], True),
        ("Miles", [200], True),
        ("Mileage", [84_000], False),
        ("Status", ["Active", "Out of service"], True),
        ("Status", ["w trasie", "awaria"], True),
        ("Heute", ["", "Werkstatt"], True),
        ("Status", ["Active", "Idle"], False),
        ("Notes", ["Out of service"], False),
        ("Shift", ["Early", "Late"], True),
    ],
)
def test_a_vehicles_allowance_and_state_get_a_warning(header, cells, is_limit):
    instance = read(REQUESTS, fleet_with(header, *cells))
    assert instance.ignored_limits == [header] * is_limit


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Slot", ["AM", "PM", "Any"]),
        ("Wann", ["vormittags"]),
        ("Status", ["Open", "Cancelled"]),
        ("Status", ["Open", "Delivered"]),
    ],
)
def test_words_that_say_when_or_whether_to_serve_get_a_warning(header, cells):
    assert read(requests_with(header, *cells)).ignored_limits == [header]
