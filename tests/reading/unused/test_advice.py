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
    values,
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


def allowed(instance):
    """For each request, whether each vehicle may serve it."""
    problem = instance.problem
    return problem.qualified[problem.fleet["skills"]][:, problem.requests["needs"]].T.tolist()


@pytest.mark.parametrize(
    "fleet",
    [
        fleet_with("WAV", "Y", "N"),
        fleet_with("Insured,Wheelchair ramp", "no,x", "yes,"),
        fleet_with("skills", "wheelchair", "child seat"),
    ],
)
def test_a_yes_can_be_made_a_need_and_a_no_asks_for_nothing(fleet):
    requests = requests_with("Wheelchair? (Y/N)", "yes", "no")
    instance = read(requests, fleet, columns=following(*read(requests, fleet).warnings))
    assert (allowed(instance), instance.warnings) == ([[True, False], [True, True]], [])


@pytest.mark.parametrize(("asked", "held"), [("NN", "SN"), ("xy", "yx")])
def test_letters_that_name_zones_are_no_yes_or_no(asked, held):
    tables = requests_with("Zone", *asked), fleet_with("Zone", *held)
    assert allowed(read(*tables, columns={"needs": "Zone", "skills": "Zone"}))[0] == [False, True]


@pytest.mark.parametrize("asked", [["Flatbed", "Fridge"], ["Flatbed", "Tanker"]])
def test_kinds_are_found_in_the_fleets_lists(asked):
    fleet = fleet_with("Trailer types", '"Box, Flatbed"', "Box; Fridge")
    tables = requests_with("Trailer type", *asked), fleet
    assert allowed(read(*tables, columns=following(*read(*tables).warnings)))[0] == [True, False]


def test_skills_that_are_parted_by_a_slash_get_a_warning():
    fleet = fleet_with("skills", "A/C", "Box/Fridge")
    (warning,) = read(requests_with("needs", "A/C", "fridge"), fleet).warnings
    assert '"Box/Fridge" was read as one skill' in warning


@pytest.mark.parametrize(("asked", "held"), [("Pax", "Seats"), ("Pallet count", "Max pallets")])
def test_a_count_that_must_fit_is_offered_as_the_weight(asked, held):
    tables = requests_with(asked, 6, 1), fleet_with(held, 4)
    instance = read(*tables, columns=following(*read(*tables).warnings))
    assert (instance.problem.requests["weight"].tolist(), instance.warnings) == ([6, 1], [])
    assert instance.problem.fleet["payload"] == pytest.approx(4, abs=1e-3)
    weighed = read(requests_with(f"weight,{asked}", "80,6"), fleet_with(f"payload,{held}", "400,4"))
    assert (following(*weighed.warnings), weighed.ignored_limits) == ({}, [asked, held])


def test_a_pickup_time_is_offered_as_a_booking_too():
    table = requests_with("Pickup Time", "09:30")
    instance = read(table, columns=following(*read(table).warnings, choice=1))
    assert values(instance.problem.requests, "ready,pickup_by") == [(570, 570)]


@pytest.mark.parametrize(
    ("header", "cell"), [("Endurance (min)", 24), ("Max flight time", "0.4 h")]
)
def test_a_range_may_be_how_long_the_battery_lasts(header, cell):
    fleet = fleet_with(header, cell)
    instance = read(REQUESTS, fleet, columns=following(*read(REQUESTS, fleet).warnings))
    assert instance.problem.fleet["range"] == pytest.approx(12, abs=1e-3)
