import pickle

import pytest

from deadhead import Unassigned
from deadhead.model.plan import gap_between
from tests.samples import POINTS, hostile_plan, small_plan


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
        "at most 20% above the best possible>"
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
