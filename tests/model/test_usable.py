"""Whatever a space bars is set aside: in planning, re-planning and checking."""

import numpy as np
import pytest

from deadhead.api import plan_instance
from deadhead.audit import audit
from deadhead.errors import InputError
from deadhead.model.roster import Duty, Roster
from deadhead.model.routes import HOME, Routes, make_recharges
from deadhead.options import Options
from deadhead.reading import read_instance
from deadhead.reading.terrain import on_terrain
from deadhead.space.terrain import Terrain

REQUESTS = {
    "id": ["a", "b", "c", "d"],
    "pickup_x": [1, -1, 2, 3],
    "pickup_y": [0, 0, 0, 0],
    "dropoff_x": [2, -2, -3, 4],
    "dropoff_y": [0, 0, 0, 0],
}
FLEET = {"id": ["west", "east"], "x": [-1, 9], "y": [0, 0], "speed": [9, 1]}


def west_is_barred(requests=REQUESTS, fleet=FLEET, **described):
    instance = read_instance(requests, fleet, **described)
    barred = dict.fromkeys(np.flatnonzero(instance.coordinates[:, 0] < 0).tolist(), "at sea")
    terrain = Terrain("off_road", barred)
    return on_terrain(instance, instance.problem.space, terrain, "Move one.")


def reasons(plan):
    return {each.request: each.reason for each in plan.unassigned}


@pytest.mark.parametrize("method", ["auto", "greedy"])
def test_barred_requests_are_listed_and_barred_vehicles_idle(method):
    plan = plan_instance(west_is_barred(), Options(method=method))
    assert [(route.vehicle, sorted(route.requests)) for route in plan.routes] == [
        ("east", ["a", "d"])
    ]
    assert {each.cause for each in plan.unassigned} == {"off_road"}
    assert reasons(plan) == {
        "b": "has its pickup and its drop-off at sea",
        "c": "has its drop-off at sea",
    }
    assert plan.idle == ["west"]
    assert plan.warnings == ["1 vehicle must stay idle: west, whose start is at sea."]


def test_pins_follow_their_vehicles():
    instance = west_is_barred(REQUESTS | {"vehicle": ["west", None, None, "east"]})
    plan = plan_instance(instance, Options())
    assert reasons(plan)["a"] == "is pinned to vehicle west, whose start is at sea"
    assert plan.routes[0].requests == ["d"]


def test_other_reasons_own_up_to_the_idle_vehicles():
    instance = west_is_barred(REQUESTS | {"weight": [5, 1, 1, 1]}, FLEET | {"payload": [9, 2]})
    reason = reasons(plan_instance(instance, Options()))["a"]
    assert reason.endswith("(not counting 1 vehicle that must stay idle)")


def test_a_home_or_an_end_bars_a_vehicle_only_if_it_is_needed():
    fleet = {
        "id": ["free", "battery", "ends", "away"],
        "x": [-1, -1, 1, 5],
        "y": [0] * 4,
        "current_x": [1, 2, 3, 4],
        "current_y": [0] * 4,
        "end_x": [None, 7, -1, 6],
        "end_y": [None, 0, 0, 0],
        "range": [None, 50, None, 50],
        "speed": [1] * 4,
    }
    instance = west_is_barred(fleet=fleet, chargers={"id": ["p", "q"], "x": [-5, 8], "y": [0, 0]})
    assert instance.warnings[-2:] == [
        "2 vehicles must stay idle: battery, whose home is at sea; ends, whose end is at sea.",
        "1 charger can't be used: p is at sea.",
    ]
    roster = Roster([Duty("battery", ["a"])], ["b", "c", "d"])
    assert audit(instance, roster).faults == ["Vehicle battery must stay idle: its home is at sea."]
    part = instance.usable.problem
    sites = (part.depots, part.homes, part.ends, part.points_of(part.chargers))
    assert [part.space.sketch[each, 0].tolist() for each in sites] == [[1, 4], [1, 5], [1, 6], [8]]

    recharges = make_recharges([(1, 0, 1), (3, 3, 0), (3, 3, 1)])
    routes = Routes.from_visits(4, np.array([1, 3, 3]), np.array([0, 1, 3]), recharges)
    narrowed = instance.usable.narrowed(routes)
    assert (narrowed.vehicles.tolist(), narrowed.requests.tolist()) == ([1], [1])
    assert narrowed.recharges.tolist() == [(1, 1, HOME), (1, 1, 0)]


def test_an_earlier_plan_loses_what_is_barred_now():
    earlier = Roster([Duty("west", ["a", "b"]), Duty("east", ["c", "d"])])
    changes = plan_instance(west_is_barred(), Options(), earlier).changes
    assert (changes.kept, changes.moved, changes.dropped) == (1, 1, 2)


def test_check_finds_each_stop_at_a_barred_point():
    verdict = audit(
        west_is_barred(), Roster([Duty("west", ["a"]), Duty("east", ["c"])], ["b", "d"])
    )
    assert verdict.faults == [
        "Vehicle west starts at sea.",
        "Vehicle east drops off request c at sea.",
    ]
    assert verdict.total_time is None


def test_every_request_may_be_barred_but_not_every_vehicle():
    plan = plan_instance(west_is_barred(REQUESTS | {"pickup_x": [-1] * 4}), Options())
    assert (len(plan.unassigned), plan.routes) == (4, [])
    with pytest.raises(InputError, match=r"No vehicle can be used.*Move one\."):
        west_is_barred(fleet=FLEET | {"x": [-1, -2]})
