"""What a warning about an unused column offers can be followed, and is right."""

import pytest

from tests.reading.tables import (
    FLEET,
    REQUESTS,
    fleet_with,
    following,
    read,
    refusal,
    requests_with,
)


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


def test_words_that_are_the_fleets_skills_are_offered_as_needs():
    tables = requests_with("Mobility,Ward", "bed,East"), fleet_with("skills", "bed", "")
    assert following(*read(*tables).warnings) == {"needs": "Mobility"}


def test_a_break_without_a_length_is_offered_no_flag_but_its_columns():
    instance = read(REQUESTS, fleet_with("Break start,Break end", "12:00,12:30"))
    assert instance.ignored_limits == ["Break start", "Break end"]
    assert following(*instance.warnings) == {}
    assert "break (its length)" in instance.warnings[0]


def test_a_bad_cell_in_a_doubtful_column_offers_to_leave_the_column_out():
    table = requests_with("Value", 25, 0, 40)
    instance = read(table, columns=following(refusal(table)))
    assert (len(instance.request_ids), instance.warnings) == (3, [])


def test_times_of_day_and_lengths_of_time_are_not_offered_for_each_other():
    instance = read(requests_with("Loading time", "08:00", "14:00"))
    assert following(*instance.warnings) == {"ready": "Loading time"}
    instance = read(REQUESTS, fleet_with("shift_start,Shift hours", "07:00,8"))
    assert (following(*instance.warnings), instance.ignored_limits) == ({}, ["Shift hours"])


def test_an_allowance_is_not_offered_as_the_missing_payload():
    (warning,) = read(requests_with("weight", 5), fleet_with("Daily km", 200)).warnings
    assert following(warning) == {}


def test_kinds_that_the_fleet_has_are_offered_as_needs():
    tables = requests_with("Mezzo", "furgone"), fleet_with("Tipo", "furgone", "moto")
    problem = read(*tables, columns=following(*read(*tables).warnings)).problem
    assert problem.qualified[problem.fleet["skills"], 1].tolist() == [True, False]
