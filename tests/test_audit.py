import pytest

import deadhead
from deadhead.audit import audit
from deadhead.model.roster import Duty, Roster
from tests.samples import small_instance

GOOD = [Duty("van", ["a", "b"], {"b": [None]})]


def faults(duties=GOOD, unassigned=("c",), instance=None, **claims):
    return audit(instance or small_instance(), Roster(duties, list(unassigned), claims)).faults


def test_a_sound_plan_has_no_faults():
    assert faults(total_time=30, finish_time=43, lower_bound=25, gap=0.2) == []


def test_ids_match_whatever_their_padding_and_accents():
    instance = small_instance(ids=["\u00e9", "b", "\u2003c", "van", "bike", "spare"])
    assert faults([Duty("van ", ["e\u0301", "b"], {" b": [None]})], ["\u2003c"], instance) == []


def test_an_empty_battery_is_named_with_its_size():
    assert faults([Duty("van", ["a", "b"])]) == [
        "Vehicle van exceeds its range of 18 distance units by 9.83 distance units "
        "on the charge whose last request is b."
    ]


def test_lateness_and_overtime_are_named_with_their_sizes():
    assert faults([Duty("van", ["b", "a"], {"a": [None]})]) == [
        "Request a is late by 35 time units: vehicle van arrives at time 55 and it is due at "
        "time 20.",
        "Vehicle van overruns its shift by 9 time units: it finishes at time 59 and the shift "
        "ends at time 50.",
    ]


def test_overloading_is_named_with_its_size():
    assert faults([*GOOD, Duty("bike", ["c"])], unassigned=[]) == [
        "Request c is too heavy for vehicle bike by 5: its weight is 6 and the payload is 1."
    ]


def test_a_leg_that_the_distances_do_not_allow_is_a_fault():
    instance = small_instance(places="names", closed=[(0, 3)])
    (fault,) = faults(instance=instance)
    assert "no way to travel" in fault
    assert "request a" in fault


@pytest.mark.parametrize(
    ("duties", "unassigned", "expected"),
    [
        (GOOD, [], "Request c is missing"),
        (GOOD, ["c", "c"], "Request c is repeated"),
        (GOOD, ["c", "a"], "Request a is both served and listed"),
        (GOOD, ["c", "z"], "Unknown request z"),
        ([*GOOD, Duty("bike", ["a"])], ["c"], "Request a is repeated"),
        ([*GOOD, Duty("bike", ["z"])], ["c"], "Unknown request z"),
        ([*GOOD, Duty("ghost", ["c"])], [], "Unknown vehicle ghost"),
        ([*GOOD, Duty("van", [])], ["c"], "Vehicle van has 2 routes"),
        ([*GOOD, Duty("bike", [], {"a": [None]})], ["c"], "recharges before request a"),
    ],
)
def test_every_request_must_appear_just_once(duties, unassigned, expected):
    (fault,) = faults(duties, unassigned)
    assert expected in fault


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        ({"total_time": 29}, "total_time as 29, but the routes take 30 (off by 1)"),
        ({"empty_time": 20}, "empty_time as 20, but the routes take 22"),
        ({"finish_time": 40}, "finish_time as 40, but the earliest is 43"),
        ({"lower_bound": 31}, "lower_bound as 31"),
        ({"lower_bound": 25, "gap": 0.1}, "gap as 0.1"),
    ],
)
def test_false_totals_are_faults(claims, expected):
    (fault,) = faults(**claims)
    assert expected in fault


@pytest.mark.parametrize("key", ["empty_bound", "finish_bound"])
def test_every_bound_is_held_against_the_routes(key):
    (fault,) = faults(**{key: 1000})
    assert f"gives {key} as 1000" in fault


def check_one_load(fleet, **route):
    requests = {"id": ["a"], "pickup_x": [0], "pickup_y": [0], "dropoff_x": [40], "dropoff_y": [0]}
    columns = {"id": "v", "x": 0, "y": 0, "speed": 1} | fleet
    plan = {"routes": [{"vehicle": "v", "requests": ["a"], **route}]}
    return deadhead.check(requests, [columns], plan)


@pytest.mark.parametrize(("end", "expected"), [(60, []), (41, [True]), (None, [])])
def test_a_break_that_is_cut_short_is_a_fault(end, expected):
    stops = [
        {"action": "start", "depart": 0},
        {"action": "break", "arrive": 40, "depart": end},
        {"action": "return", "depart": 100},
    ]
    found = check_one_load(
        {"return": 1, "break": 20, "break_from": 30, "break_by": 50}, stops=stops
    )
    assert ["19 time units too short" in fault for fault in found] == expected


def test_a_flat_battery_within_the_range_says_why():
    (fault,) = check_one_load({"range": 100, "charge": "50%"})
    assert "given that it starts part-charged" in fault
