import json
import pickle
from dataclasses import asdict, fields

import polars as pl
import pytest

from deadhead import Route, Unassigned
from deadhead.model.plan import gap_between
from tests.samples import ODD_PLANS, POINTS, hostile_plan, labelled_plan, relay_plan, small_plan


def test_a_plan_speaks_in_the_users_ids():
    plan = small_plan()
    (route,) = plan.routes
    assert (route.vehicle, route.requests, route.recharge_before) == ("van", ["a", "b"], ["b"])
    assert (route.start_time, route.finish_time, route.distance) == (2, 43, 30)
    assert plan.idle == ["bike", "spare"]
    assert plan.unassigned == [
        Unassigned("c", "too_heavy", "weighs 6 but the largest payload is 5")
    ]
    assert plan.gap == pytest.approx(0.2)
    assert plan.warnings == []


def test_repr_is_one_readable_line():
    assert repr(small_plan()) == (
        "<Plan: 2 requests on 1 vehicle, 1 unassigned, 30 time units of travel, "
        "at most 20% above the best possible for the requests served>"
    )


def test_the_notebook_view_escapes_ids():
    view = hostile_plan()._repr_html_()
    assert "&lt;/script&gt;&lt;img" in view
    assert "<img" not in view


def test_a_plan_can_pass_between_processes():
    assert pickle.loads(pickle.dumps(small_plan())) == small_plan() != hostile_plan()


def test_a_bound_within_rounding_of_the_total_is_a_gap_of_zero():
    assert small_plan(bounds={"lower_bound": 30 + 1e-13}).gap == 0.0


def test_routes_that_break_a_rule_are_never_passed_on_silently():
    (warning,) = small_plan(points=POINTS * 2).warnings
    assert "exceeds its range" in warning or "is late" in warning


@pytest.mark.parametrize(
    ("value", "bound", "gap"), [(3, 2, 0.5), (0, 0, 0), (1, 0, None), (1, None, None)]
)
def test_gap(value, bound, gap):
    assert gap_between(value, bound) == gap


def test_each_stop_has_its_window_and_its_slack():
    (route,) = relay_plan().routes
    assert [
        (s.action, s.x, s.arrive, s.depart, s.earliest, s.latest, s.slack) for s in route.stops
    ] == [
        ("start", 0, 0, 0, None, None, None),
        ("recharge", 2, 2, 3, None, None, None),
        ("recharge", 5, 6, 7, None, None, None),
        ("pickup", 6, 8, 8, None, 10, 2),
        ("dropoff", 9, 11, 11, None, 12, 1),
        ("break", 9, 11, 16, 11, 12, 1),
        ("recharge", 12, 19, 58, None, None, None),
        ("pickup", 14, 60, 62, 60, 70, 10),
        ("dropoff", 15, 63, 65, 63, 80, 17),
        ("recharge", 12, 68, 69, None, None, None),
        ("return", 20, 77, 77, None, 90, 13),
    ]
    assert (route.stops[6].charger, route.stops[6].stay) == ("east", 38)


def test_a_hair_of_rounding_is_no_negative_slack():
    points = POINTS.copy()
    points[3, 1] -= 8 + 1e-6  # a is due at 20
    assert small_plan(points=points).routes[0].stops[2].slack == 0


def test_only_home_has_the_depots_name():
    extras = pl.DataFrame({"Base": ["HQ", "Shed"]})
    (route,) = relay_plan(vehicle_extras=extras, depot_name_column="Base").routes
    assert [(stop.x, stop.name) for stop in route.stops if stop.name] == [(2, "HQ")]


@pytest.mark.parametrize("name", ODD_PLANS)
def test_the_dict_and_the_stops_are_the_plan_files(name, tmp_path):
    plan = ODD_PLANS[name]()
    plan.write(tmp_path / "plan.json")
    content = json.loads((tmp_path / "plan.json").read_text("utf-8"))
    assert plan.to_dict() == content
    for route, written in zip(plan.routes, content["routes"], strict=True):
        for stop, keys in zip(route.stops, written["stops"], strict=True):
            assert asdict(stop).items() >= keys.items()


def test_a_route_is_still_a_plain_record_and_keeps_its_stops_in_a_pickle():
    (route,) = labelled_plan().routes
    assert pickle.loads(pickle.dumps(route)).stops == route.stops
    assert route.stops[1].arrive_at == "00:07:00"
    assert list(vars(route)) == list(asdict(route)) == [field.name for field in fields(Route)]
