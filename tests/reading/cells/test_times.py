from datetime import UTC, datetime, time, timedelta, timezone

import pandas as pd
import pytest

from deadhead.model.instance import TimeStyle
from tests.reading.tables import (
    PLANE_FLEET,
    fleet_with,
    read,
    refusal,
    requests_with,
)

MARCH_14 = TimeStyle("datetime", datetime(2026, 3, 14))


def window(instance):
    return instance.problem.requests[["ready", "due"]].tolist()[0]


@pytest.mark.parametrize(
    ("cells", "minutes", "style"),
    [
        ("5,2 h", (5, 120), TimeStyle()),
        ("08:30,17:00:30", (510, 1020.5), TimeStyle("clock")),
        ("8:30 AM,5pm", (510, 1020), TimeStyle("clock")),
        ("12:15 AM,12:15 p.m.", (15, 735), TimeStyle("clock")),
        ("0830,1700", (510, 1020), TimeStyle("clock")),
        ("08.30,17.00", (510, 1020), TimeStyle("clock")),
        ("5.30am,noon", (330, 720), TimeStyle("clock")),
        ("8時30分,17時", (510, 1020), TimeStyle("clock")),
        ("za 14-3-2026 8:30,za 14-3-2026 9:00", (510, 540), MARCH_14),
        ("8h30,25:00", (510, 1500), TimeStyle("clock")),
        ("22:00,06:00+1", (1320, 1800), TimeStyle("clock")),
        ("2026-03-14 08:30,2026-03-15T00:10:30.0", (510, 1450.5), MARCH_14),
        ("3/14/2026 8:30 AM,3/15/26 9:30 PM", (510, 2730), MARCH_14),
        ("14/03/2026 08:30,01/04/2026 00:00", (510, 18 * 1440), MARCH_14),
        ("14.03.2026 08:30,14 Mar 2026 10:00", (510, 600), MARCH_14),
        ('"Sat, March 14th, 2026 at 8:30 AM",14-Mar-26', (510, 1440), MARCH_14),
        ("2026-03-14,2026-03-14", (0, 1440), MARCH_14),
        ("46095.25,46095.5", (360, 720), MARCH_14),
        (
            "1773477000,1773478800000",
            (510, 540),
            TimeStyle("datetime", datetime(2026, 3, 14, tzinfo=UTC)),
        ),
    ],
)
def test_times_come_in_many_forms(cells, minutes, style):
    instance = read(requests_with("ready,due", cells))
    assert (window(instance), instance.time_style) == (minutes, style)


def test_zones_are_converted_to_the_first_one():
    instance = read(requests_with("ready,due", "2026-03-14T08:30+01:00,2026-03-14T09:30:00Z"))
    assert window(instance) == (510, 630)
    assert instance.time_style.origin.tzinfo == timezone(timedelta(hours=1))


def test_a_zone_may_move_a_moment_to_the_day_before():
    instance = read(requests_with("ready", "2026-03-14T08:00Z", "2026-03-14T01:00+02:00"))
    assert instance.time_style.origin == datetime(2026, 3, 13, tzinfo=UTC)
    assert instance.problem.requests["ready"].tolist() == [1440 + 480, 1380]


@pytest.mark.parametrize(
    "cell", ["08:61", "13:00 PM", "2026-02-30 08:00", "2026-03-14 25:00", "510"]
)
def test_an_impossible_time_is_a_bad_row(cell):
    message = refusal(requests_with("due", "2026-03-14 09:00", "2026-03-14 10:00", cell))
    assert f'row 4: due is "{cell}", which is not a clock time or a date' in message


def test_swappable_dates_are_refused_unless_something_settles_them():
    cells = "03/04/2026 08:00,04/04/2026 08:00"
    assert "day and month could be either way round" in refusal(requests_with("ready,due", cells))
    assert window(read(requests_with("ready (dd/mm/yyyy),due", cells))) == (480, 1920)
    assert window(read(requests_with("ready (MM/DD/YYYY hh:mm),due", cells)))[1] == 480 + 31 * 1440
    fleet = fleet_with("shift_end", "13/04/2026 08:00")
    assert window(read(requests_with("ready,due", cells), fleet)) == (480, 1920)


def test_a_single_swappable_date_only_gets_a_warning():
    instance = read(requests_with("ready,due", "03/04/2026 08:00,03/04/2026 09:00"))
    assert window(instance) == (480, 540)
    assert "It was read as 03 April 2026" in instance.warnings[0]


def test_shifts_on_the_clock_fall_on_the_first_day():
    fleet = fleet_with("shift_start", "07:00")
    instance = read(requests_with("due", "2026-03-14 09:00"), fleet)
    assert (instance.problem.fleet["shift_start"], instance.warnings) == (420, [])
    instance = read(requests_with("due", "2026-03-14 09:00", "2026-03-15 09:00"), fleet)
    assert "put on 2026-03-14" in instance.warnings[0]


def test_dates_in_a_column_of_their_own_get_a_warning_if_they_vary():
    headers, first = "Delivery date,due", "2026-03-14,09:00"
    assert read(requests_with(headers, first, first)).warnings == []
    (warning,) = read(requests_with(headers, first, "2026-03-15,08:00")).warnings
    assert 'one day, although "Delivery date" varies' in warning


def test_plain_numbers_do_not_mix_silently_with_clocks_or_dates():
    fleet = fleet_with("shift_end", 17)
    assert "counted from midnight" in read(requests_with("due", "09:00"), fleet).warnings[0]
    assert "other times are dates" in refusal(requests_with("due", "2026-03-14 09:00"), fleet)


def test_clock_times_need_a_unit_of_speed():
    requests = "pickup_x,pickup_y,dropoff_x,dropoff_y,due\n1,2,3,4,08:30"
    assert "the speeds have no stated unit" in refusal(requests, PLANE_FLEET)


def test_frames_bring_their_own_kinds_of_time():
    requests = pd.DataFrame(
        {
            "pickup": ["40.7, -74"] * 2,
            "dropoff": ["40.8, -74"] * 2,
            "ready": pd.to_datetime(["2026-03-14 08:30", None]),
            "due": [time(9), None],
            "service": pd.to_timedelta([90, None], "s"),
        }
    )
    instance = read(requests)
    times = instance.problem.requests[["ready", "due", "service"]]
    assert times.tolist() == [(510, 540, 1.5), (0, float("inf"), 0)]
    assert instance.time_style == MARCH_14
