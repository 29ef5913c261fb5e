"""What a re-plan says of the legs and waits that it keeps."""

import polars as pl
import pytest
import shapely

import deadhead
from tests.replanning.line import load, van

LOADS = [load("a", 0, 10, due=10), load("b", 20, 40, ready=100)]
FLEET = [van("v", 0)]


def replanned(now, fleet=FLEET, loads=LOADS, **flags):
    return deadhead.solve(loads, fleet, start_from=deadhead.solve(LOADS, FLEET), now=now, **flags)


def about_zones(plan):
    return [text for text in plan.warnings if text.startswith(("Vehicle v", "1 vehicle"))]


def test_a_kept_leg_through_a_new_zone_is_named_and_its_cure_works():
    zone = shapely.box(29, -0.1, 31, 5)
    plan = replanned(50, avoid=zone)
    (warning,) = about_zones(plan)
    assert "goes through a zone on the leg to where it drops off request b" in warning
    assert "current place" in warning
    assert any("goes through a zone" in f for f in deadhead.check(LOADS, FLEET, plan, avoid=zone))
    cured = replanned(50, [van("v", 0, current_x=20, current_y=0)], avoid=zone)
    assert about_zones(cured) == []
    assert cured.routes[0].stops[-1].distance > 20


def test_a_kept_stop_in_a_new_zone_is_named_and_so_is_the_vehicle_that_it_strands():
    first, second = about_zones(replanned(105, avoid=shapely.box(38, -2, 42, 2)))
    assert first.startswith("Vehicle v drops off request b in ")
    assert second.startswith("1 vehicle must stay idle: v")


@pytest.mark.parametrize("zone", [shapely.box(29, 1, 31, 5), shapely.box(4, -1, 6, 1)])
def test_a_zone_beside_a_leg_or_across_one_that_is_over_gets_no_warning(zone):
    assert about_zones(replanned(50, avoid=zone)) == []


def test_a_leg_that_was_planned_round_a_zone_gets_no_warning():
    zone = shapely.box(29, -3, 31, 5)
    earlier = deadhead.solve(LOADS, FLEET, avoid=zone)
    assert about_zones(deadhead.solve(LOADS, FLEET, start_from=earlier, now=50, avoid=zone)) == []


@pytest.mark.parametrize(("now", "is_noted"), [(30, True), (95, False), (105, False)])
def test_a_long_wait_at_a_kept_pickup_is_noted(now, is_noted):
    assert any("had left early" in note for note in replanned(now).notes) == is_noted


def test_its_current_place_frees_a_vehicle_that_waits():
    loads = [*LOADS, load("c", 20, 22, due=60)]
    assert [each.request for each in replanned(30, loads=loads).unassigned] == ["c"]
    freed = replanned(30, [van("v", 0, current_x=20, current_y=0)], loads)
    assert freed.routes[0].requests == ["a", "c", "b"]


@pytest.mark.parametrize("rows", [0, 1])
def test_only_the_way_home_is_left_of_a_sheet_with_notes(rows):
    loads, fleet = pl.DataFrame([load("a", 0, 10, notes="Gate 2")]), [van("v", 0, end_x=0, end_y=0)]
    plan = deadhead.solve(loads.head(rows), fleet, start_from=deadhead.solve(loads, fleet), now=5)
    assert (plan.routes[0].requests, plan.total_time) == (["a"], 20)
