"""No column is lost in silence, and the advice about it works."""

from math import inf

import pytest

from tests.reading.tables import (
    FLEET,
    PLANE_REQUESTS,
    REQUESTS,
    advised,
    fleet_with,
    following,
    read,
    refusal,
    requests_with,
)
from tests.reading.trades import SHEETS


def values(records, names):
    return records[names.split(",")].tolist()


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


def test_half_of_a_pair_makes_plain_numbers_suspect():
    tables = requests_with("Kiste", 50), fleet_with("payload", 30)
    (warning,) = read(*tables).warnings
    assert "payload but no weight" in warning
    assert read(*tables, columns=following(warning)).problem.requests["weight"] == 50
    (warning,) = read(requests_with("earliest,Frist", "5,60")).warnings
    assert following(warning) == {"due": "Frist"}


def test_a_payload_with_nothing_to_weigh_gets_a_warning():
    (warning,) = read(REQUESTS, fleet_with("payload", 30)).warnings
    assert read(REQUESTS, fleet_with("payload", 30), columns=following(warning)).warnings == []


@pytest.mark.parametrize(
    ("header", "cell"),
    [("max_empty_distance", 15), ("reserve", "10%"), ("range_margin", 2), ("seat_capacity", 4)],
)
def test_a_rule_that_does_not_exist_is_offered_no_field(header, cell):
    instance = read(REQUESTS, fleet_with(header, cell))
    assert "there is no such rule" in instance.warnings[0]
    assert (following(*instance.warnings), instance.ignored_limits) == ({}, [header])


@pytest.mark.parametrize(
    ("requests", "fleet"),
    [
        (requests_with("created_at", "08:00"), FLEET),
        (requests_with("ready,Frist", "09:00,08:00"), FLEET),
        (requests_with("wieght", "heavy"), FLEET),
        (REQUESTS, fleet_with("Lunch", "12:00-12:30")),
    ],
)
def test_no_offer_is_made_that_would_fail_or_mislead(requests, fleet):
    assert "due" not in following(*read(requests, fleet).warnings)
    assert set(following(*read(requests, fleet).warnings)) <= {"pickup_by"}


def test_a_priority_is_a_value_only_when_asked():
    instance = read(requests_with("priority", 1, 3))
    assert (instance.problem.requests["value"].tolist(), instance.ignored_limits) == ([1, 1], [])
    asked = read(requests_with("priority", 1, 3), columns=following(*instance.warnings))
    assert asked.problem.requests["value"].tolist() == [1, 3]


def test_needs_and_skills_are_offered_together():
    tables = requests_with("Equipment", "bed"), fleet_with("Trained on", '"bed, chair"', "chair")
    problem = read(*tables, columns=following(*read(*tables).warnings)).problem
    assert problem.qualified[problem.fleet["skills"], 1].tolist() == [True, False]


@pytest.mark.parametrize(("choice", "names"), [(0, "ready,pickup_by"), (1, "dropoff_from,due")])
def test_a_window_in_one_cell_serves_as_either_window(choice, names):
    table = requests_with("Time window", "09:40-09:45")
    instance = read(table, columns=following(*read(table).warnings, choice=choice))
    assert values(instance.problem.requests, names) == [(580, 585)]
    assert (instance.problem.limits, instance.warnings) == (set(names.split(",")), [])


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        ("9-11am", (540, 660)),
        ("11-1 PM", (660, 780)),
        ("8h à 9h30", (480, 570)),
        ("0800-1700", (480, 1020)),
        ("22:00 to 06:00", (1320, 1800)),
        ("2026-03-14 08:00 - 10:00", (480, 600)),
        ("2026-03-14T08:00/2026-03-15T10:00", (480, 2040)),
        ("600-630", (600, 630)),
    ],
)
def test_a_window_that_says_whose_it_is_needs_no_flag(cell, minutes):
    problem = read(requests_with("Delivery window", cell, "")).problem
    assert values(problem.requests, "dropoff_from,due") == [minutes, (0, inf)]


def test_a_shift_may_be_one_cell_and_a_stray_cell_is_a_bad_row():
    fleet = read(REQUESTS, fleet_with("Shift", "08:00-17:00")).problem.fleet
    assert values(fleet, "shift_start,shift_end") == [(480, 1020)]
    message = refusal(REQUESTS, fleet_with("Shift", "8:00-9:00", "8:00-9:00", "10:00"))
    assert 'row 4: Shift is "10:00", which is no window' in message


@pytest.mark.parametrize(
    "headers",
    ["Pickup Date,Pickup Time,Delivery Date,Delivery Time", "PU Tag,PU um,DEL Tag,DEL um"],
)
def test_each_date_and_its_time_are_one_moment(headers):
    table = requests_with(headers, "1/13/2027,2:00 PM,1/14/2027,8:00 AM")
    instance = read(table, columns=following(*read(table).warnings))
    assert values(instance.problem.requests, "ready,due") == [(840, 1920)]
    assert (instance.warnings, instance.unused_columns["requests"]) == ([], [])


@pytest.mark.parametrize("columns", [{}, {"due": "Due time"}, {"due": "Due date"}])
@pytest.mark.parametrize("day", ["2026-03-1{}", "1{} Mar 2026", "4609{}"])
def test_a_limit_finds_its_own_date(columns, day):
    table = requests_with("Due time,Due date", f"09:00,{day.format(4)}", f",{day.format(5)}")
    assert read(table, columns=columns).problem.requests["due"].tolist() == [540, 2880]


def test_one_date_may_serve_all_times():
    table = requests_with("Day,ready,due", "2026-03-14,08:00,09:00", "2026-03-15,08:00,09:00")
    requests = read(table, columns=following(*read(table).warnings)).problem.requests
    assert values(requests, "ready,due") == [(480, 540), (1920, 1980)]


def test_clock_times_without_colons_get_a_warning_with_a_cure():
    table = requests_with("ready,due", "830,930", "1400,1500")
    cured = read(table, columns=following(*read(table).warnings))
    assert (values(cured.problem.requests, "ready,due"), cured.warnings) == (
        [(510, 570), (840, 900)],
        [],
    )
    assert read(requests_with("ready,due", "600,630")).warnings == []


def test_a_haulier_needs_four_flags_and_is_told_each():
    requests = requests_with(
        "Load #,PU Date,PU Time,DEL Date,DEL Time,Weight (lbs),Miles,Rate",
        '881,1/12/2027,2:00 PM,1/13/2027,3:00 PM,"37,750",223,$580.64',
    )
    fleet = fleet_with("Avail Date,Avail Time,Home By", "1/12/2027,5:00 AM,1/15/2027 6:00 PM")
    columns = following(*read(requests, fleet).warnings)
    instance = read(requests, fleet, columns=columns)
    assert (len(columns), instance.warnings) == (4, [])
    assert values(instance.problem.requests, "ready,due") == [(840, 2340)]
    assert values(instance.problem.fleet, "shift_start,shift_end") == [(300, 5400)]


def test_a_laboratorys_drones_need_no_flag():
    instance = read(
        "Sample ID,Collection site,Collection lat,Collection long,Lab,Lab lat,Lab long,Ready at,"
        "Needed by,Box weight (g),Priority\n"
        "S-1,Clinic,51.48,-0.2,Central,51.5,-0.1,08:00,08:45,800,STAT",
        "Callsign,Hub,Hub lat,Hub long,Cruise speed (km/h),Max payload (kg),Max range (km),"
        "Battery swap (min),On duty,Off duty\nMED-1,Central,51.5,-0.1,90,1.5,60,5,07:30,18:30",
    )
    assert (instance.request_ids, instance.warnings) == (["S-1"], [])
    assert instance.coordinates[1].tolist() == [51.5, -0.1]
    assert values(instance.problem.requests, "ready,due,weight") == [(480, 525, 0.8)]
    assert values(instance.problem.fleet, "shift_start,shift_end,recharge") == [(450, 1110, 5)]
    names = instance.pickup_name_column, instance.dropoff_name_column, instance.depot_name_column
    assert names == ("Collection site", "Lab", "Hub")


def test_a_warehouses_robots_need_no_flag():
    instance = read(
        "Task,From bin,To station,Released,Cut-off,Tote kg,Pick time (s)\nT1,A,B,09:43,10:03,50,30",
        "Robot,Home,Speed (m/s),Capacity (kg)\nR1,A,1.5,30",
        "Node A,Node B,Length (m),One way?\nA,B,30,N",
    )
    problem = instance.problem
    assert values(problem.requests, "ready,due,weight,service") == [(583, 603, 50, 0.5)]
    assert (problem.loaded * problem.pace * 60, instance.warnings) == (pytest.approx(20), [])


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


def test_stated_units_are_kept_for_people():
    instance = read(requests_with("Weight (lbs)", 9), "lat,lon,Avg MPH\n40.7,-74,55")
    assert instance.stated_units == {"length": "mi", "speed": "mph", "mass": "lb"}
    assert instance.unit_sizes == pytest.approx(
        {"length": 1.609344, "speed": 1.609344, "mass": 0.45359237}
    )
    instance = read(PLANE_REQUESTS, "x (m),y (m),Speed (m/s)\n0,0,1.5")
    assert instance.own_units == {"length": "m", "time": "s"}
    assert instance.unit_sizes == {"length": 1, "speed": 1}


@pytest.mark.parametrize("trade", SHEETS)
def test_no_trade_loses_a_limit_in_silence(trade):
    requests, fleet, limits, harmless, columns, distances = SHEETS[trade]
    instance = read(requests, fleet, distances, columns=columns)
    unused = {header for headers in instance.unused_columns.values() for header in headers}
    warned = {header for header in unused if any(header in w for w in instance.warnings)}
    assert unused & set(limits.split("|")) <= warned
    assert not warned & set(harmless.split("|"))
    for warning in instance.warnings:
        first, second = (following(warning, choice=choice) for choice in (0, 1))
        for advice in [first] if first == second else [first, second]:
            read(requests, fleet, distances, columns=(columns or {}) | advice)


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


def test_words_that_are_the_fleets_skills_are_offered_as_needs():
    tables = requests_with("Mobility,Ward", "bed,East"), fleet_with("skills", "bed", "")
    assert following(*read(*tables).warnings) == {"needs": "Mobility"}


def test_a_break_without_a_length_is_offered_no_flag_but_its_columns():
    instance = read(REQUESTS, fleet_with("Break start,Break end", "12:00,12:30"))
    assert instance.ignored_limits == ["Break start", "Break end"]
    assert following(*instance.warnings) == {}
    assert "break (its length)" in instance.warnings[0]


def test_a_cost_per_hour_is_no_duration():
    (warning,) = read(REQUESTS, fleet_with("Cost per hour", 20)).warnings
    assert "durations" not in warning


def test_a_bad_cell_in_a_doubtful_column_offers_to_leave_the_column_out():
    table = requests_with("Value", 25, 0, 40)
    instance = read(table, columns=following(refusal(table)))
    assert (len(instance.request_ids), instance.warnings) == (3, [])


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


def test_times_of_day_and_lengths_of_time_are_not_offered_for_each_other():
    instance = read(requests_with("Loading time", "08:00", "14:00"))
    assert following(*instance.warnings) == {"ready": "Loading time"}
    instance = read(REQUESTS, fleet_with("shift_start,Shift hours", "07:00,8"))
    assert (following(*instance.warnings), instance.ignored_limits) == ({}, ["Shift hours"])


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


def test_an_allowance_is_not_offered_as_the_missing_payload():
    (warning,) = read(requests_with("weight", 5), fleet_with("Daily km", 200)).warnings
    assert following(warning) == {}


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


def test_kinds_that_the_fleet_has_are_offered_as_needs():
    tables = requests_with("Mezzo", "furgone"), fleet_with("Tipo", "furgone", "moto")
    problem = read(*tables, columns=following(*read(*tables).warnings)).problem
    assert problem.qualified[problem.fleet["skills"], 1].tolist() == [True, False]


@pytest.mark.parametrize("header", ["Pickup window", "Franja"])
def test_a_window_is_not_blamed_for_the_cells_beside_it(header):
    table = requests_with(header, "08:00-09:00", "ASAP", "09:00")
    for message in (*read(table).warnings, refusal(table, columns={"ready": header})):
        assert '"ASAP", which is no window' in message
        assert '"08:00-09:00"' not in message
