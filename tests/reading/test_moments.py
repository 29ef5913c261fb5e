"""Windows in one cell, and dates and times in columns of their own."""

from math import inf

import pytest

from tests.reading.tables import (
    REQUESTS,
    fleet_with,
    following,
    read,
    refusal,
    requests_with,
    values,
)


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


@pytest.mark.parametrize("header", ["Pickup window", "Franja"])
def test_a_window_is_not_blamed_for_the_cells_beside_it(header):
    table = requests_with(header, "08:00-09:00", "ASAP", "09:00")
    for message in (*read(table).warnings, refusal(table, columns={"ready": header})):
        assert '"ASAP", which is no window' in message
        assert '"08:00-09:00"' not in message
