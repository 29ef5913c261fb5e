"""Sheets as people keep them, from their headers to the plan."""

from datetime import datetime, time

import pytest

import deadhead
from tests.reading.tables import ENDS, saved
from tests.reading.test_workbooks import xlsx

THERE, BACK = "48.1,11.5,48.2,11.6", "48.2,11.5,48.1,11.6"
VAN = "id,lat,lon,speed\nv,48.1,11.5,30"


def solve(requests, fleet=VAN, **options):
    return deadhead.solve(saved("requests", requests), saved("fleet", fleet), **options)


def causes(plan):
    return [each.cause for each in plan.unassigned]


def test_what_is_needed_by_a_time_arrives_by_then():
    plan = solve(
        f"{ENDS},Ready at,Needed by\n{THERE},08:00,08:45\n{BACK},08:00,08:45",
        "lat,lon,speed,On duty,Off duty\n48.1,11.5,30,07:30,18:30\n48.1,11.5,25,07:30,18:30",
    )
    assert [450 <= route.start_time < route.finish_time <= 525 for route in plan.routes] == [
        True
    ] * 2


@pytest.mark.parametrize(
    ("header", "more", "is_warned"),
    [
        ("Home By", "", True),
        ("Back at base", "", True),
        ("Home By", "return", False),
        ("Off", "", False),
    ],
)
def test_a_time_to_be_home_by_says_that_it_sends_nobody_home(header, more, is_warned):
    fleet = f"lat,lon,speed,{header},{more or 'note'}\n48.1,11.5,30,18:00,yes"
    plan = solve(f"{ENDS}\n{THERE}", fleet, columns={"shift_end": header})
    assert any("add a column return" in text for text in plan.warnings) == is_warned


def test_a_heavy_tote_stays_off_a_small_robot():
    plan = solve(f"{ENDS},Tote kg\n{THERE},50", "lat,lon,speed,Capacity (kg)\n48.1,11.5,30,30")
    assert causes(plan) == ["too_heavy"]


def test_both_ends_of_a_window_are_read_from_joined_words():
    plan = solve(
        f"Earliesttime,Latesttime,{ENDS}\n600,630,-37.8,145,-37.9,145\n600,630,-37.9,145,-37.8,145",
        "lat,lon,speed\n-37.8,145,30\n-37.91,145,30",
    )
    assert (len(plan.routes), round(plan.total_time, 1)) == (2, 46.7)


def test_samples_are_followed_by_their_own_ids():
    first = solve(f"Sample ID,{ENDS}\nS-1,{THERE}\nS-2,{BACK}")
    changes = solve(f"Sample ID,{ENDS}\nS-2,{BACK}\nS-3,{THERE}", start_from=first).changes
    assert (changes.kept, changes.added, changes.dropped) == (1, 1, 1)


@pytest.mark.parametrize(
    ("window", "shift_start", "served"),
    [
        ([datetime(2026, 3, 14, 20), datetime(2026, 3, 15)], "2026-03-15 08:00", 0),
        ([time(8), time(9, 30)], "2026-03-14 07:00", 1),
    ],
)
def test_a_workbooks_times_meet_the_fleets_dates(window, shift_start, served):
    book = xlsx([f"{ENDS},ready,due".split(","), [*THERE.split(","), *window]], from_1904=True)
    plan = solve(book, f"lat,lon,speed,shift_start\n48.1,11.5,30,{shift_start}")
    assert len(plan.routes) == served


def test_the_summary_tells_what_the_proof_ignores_and_how_pairs_were_read():
    summary = str(solve('pickup,dropoff,Frist\n"48.1, 11.5","48.2, 11.6",08:45'))
    assert "ignor" in summary
    assert "latitude, then longitude" in " ".join(summary.split())
