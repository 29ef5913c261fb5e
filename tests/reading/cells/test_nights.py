"""A break by the clock falls within its shift."""

import pytest

from tests.reading.tables import REQUESTS, fleet_with, read, refusal

HEADERS = "Shift,break,break_from,break_by"


@pytest.mark.parametrize(
    ("shift", "times", "minutes"),
    [
        ("22:00-06:00", "01:00,03:00", (1500, 1620)),
        ("22:00-06:00", "23:30,00:30", (1410, 1470)),
        ("22:00-06:00", "21:00,01:00", (1260, 1500)),
        ("22:00-06:00", "05:00,07:00", (1740, 1860)),
        ("22:00-06:00", "01:00,03:00+1", (1500, 1620)),
        ("06:00-06:00+1", "05:00,07:00", (300, 420)),
        ("2026-03-14 22:00 - 2026-03-15 06:00", "01:00,03:00", (1500, 1620)),
    ],
)
def test_a_break_may_be_after_midnight(shift, times, minutes):
    instance = read(REQUESTS, fleet_with(HEADERS, f"{shift},30,{times}"))
    assert instance.problem.fleet[["break_from", "break_by"]].tolist() == [minutes]
    assert instance.warnings == []


@pytest.mark.parametrize("row", ["22:00-06:00,30,12:00,13:00", "08:00-17:00,30,01:00,03:00"])
def test_a_break_that_fits_on_no_day_is_refused(row):
    assert "which is before" in refusal(REQUESTS, fleet_with(HEADERS, row))
