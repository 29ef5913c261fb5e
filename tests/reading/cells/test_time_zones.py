"""Zones in headers are never taken for the same in silence."""

import pytest

from tests.reading.tables import fleet_with, read, requests_with


@pytest.mark.parametrize(
    ("headers", "differ"),
    [
        ("Ready (UTC),Due (local)", True),
        ("ready_utc,due_local", True),
        ("Ready (UTC),Due (GMT)", False),
        ("Ready (local),Due", False),
    ],
)
def test_headers_that_name_two_zones_get_a_warning(headers, differ):
    warnings = read(requests_with(headers, "08:00,10:00")).warnings
    assert ["another time zone" in warning for warning in warnings] == [True] * differ


def test_the_fleets_zone_counts_too():
    tables = requests_with("Due (UTC)", "10:00"), fleet_with("Shift start (local)", "08:00")
    assert "another time zone" in read(*tables).warnings[0]


@pytest.mark.parametrize("due", ["2026-03-14T10:00:00-05:00", "2026-03-14 10:00-05:00"])
def test_offsets_in_the_cells_settle_it(due):
    instance = read(requests_with("Ready (UTC),Due (local)", f"2026-03-14T08:00Z,{due}"))
    assert (instance.problem.requests["due"].tolist(), instance.warnings) == ([900], [])


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [("2026-03-14T03:00-05:00", (0, 180)), ("2026-03-14 08:00-10:00", (480, 600))],
)
def test_an_offset_is_told_from_a_window(cell, minutes):
    requests = read(requests_with("due", cell)).problem.requests
    assert requests[["dropoff_from", "due"]].tolist() == [minutes]
