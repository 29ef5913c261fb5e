"""Small days whose right re-plan can be worked out by hand."""

import json
from itertools import pairwise
from pathlib import Path

import pytest

import deadhead
from deadhead import InputError
from deadhead.reading.saved_routes import read_roster
from tests.replanning.line import course, load, orders, van

LUNCH = """id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,ready,due
o1,48.00,11.00,48.04,11.00,12:00,12:45
o2,48.10,11.00,48.13,11.00,12:05,12:50
o3,48.005,11.00,48.00,11.00,12:10,12:55"""


def table(text):
    header, *rows = (line.strip().split(",") for line in text.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.fixture
def saved(tmp_path):
    """Write a plan that says only who serves what."""

    def write(**routes):
        listed = [{"vehicle": name, "requests": text.split()} for name, text in routes.items()]
        (tmp_path / "old.json").write_text(json.dumps({"routes": listed}))
        return tmp_path / "old.json"

    return write


@pytest.fixture
def replan(tmp_path):
    """Re-plan, and see that the result passes its check, loads again and is stable."""

    def run(requests, fleet, earlier, now, **flags):
        plan = deadhead.solve(requests, fleet, start_from=earlier, now=now, **flags)
        plan.write(file := tmp_path / "new.json")
        assert deadhead.check(requests, fleet, file, now=now, **flags) == []
        assert deadhead.load(file).to_dict() == plan.to_dict()
        again = deadhead.solve(requests, fleet, start_from=file, now=now, **flags)
        assert [route.stops for route in again.routes] == [route.stops for route in plan.routes]
        assert again.unassigned == plan.unassigned
        return plan

    return run


def test_a_pickup_that_has_happened_is_not_moved(saved, replan):
    fleet = table("id,lat,lon,speed,shift_start\nA,48.00,11.00,20,12:00\nB,48.10,11.00,20,12:00")
    plan = replan(table(LUNCH), fleet, saved(A="o1", B="o2"), "12:10")
    assert orders(plan) == {"A": ["o1", "o3"], "B": ["o2"]}
    assert (round(plan.total_time, 1), plan.gap, plan.past.requests) == (36.7, 0, 2)
    assert "12:10; 2 requests had begun, with 23.4 min of travel" in str(plan)


SQUARE = table(
    """id,pickup_x,pickup_y,dropoff_x,dropoff_y
    a,1,0,10,0
    b,10,0,10,10
    c,10,10,0,10
    d,0,10,0,1
    late,0,0,0,10"""
)


def test_stops_are_not_reordered_for_a_small_saving(saved):
    plan = deadhead.solve(SQUARE, [van("v", 0)], start_from=saved(v="a b c d"))
    assert (orders(plan), plan.total_time) == ({"v": ["a", "b", "c", "d", "late"]}, 50)
    assert plan.lower_bound == pytest.approx(deadhead.solve(SQUARE, [van("v", 0)]).total_time)
    assert plan.reordered == []


def test_stops_are_reordered_for_a_large_saving_and_the_summary_says_so(saved):
    plan = deadhead.solve(SQUARE[:4], [van("v", 0)], start_from=saved(v="d c b a"))
    assert (orders(plan), plan.reordered) == ({"v": ["a", "b", "c", "d"]}, ["v"])
    assert "stops are in a new order on 1 vehicle: v" in str(plan)


def test_the_only_sensible_plan_has_no_gap(saved):
    fleet = table("id,lat,lon,speed,shift_start\nA,48.04,11.00,20,12:14\nB,48.13,11.00,20,12:15")
    plan = deadhead.solve(table(LUNCH)[2:], fleet, start_from=saved(A="o1", B="o2"))
    assert (orders(plan), plan.gap) == ({"A": ["o3"]}, 0)


def test_moves_are_named_in_the_summary_and_the_file(saved):
    loads, fleet = [load("a", 0, 5), load("b", 100, 105)], [van("v", 0), van("w", 100)]
    plan = deadhead.solve(loads, fleet, start_from=saved(v="a b"))
    assert plan.to_dict()["moves"] == [{"request": "b", "from_vehicle": "v", "to_vehicle": "w"}]
    assert "b from vehicle v to w" in str(plan)


def test_the_summary_holds_only_the_open_empty_travel_against_its_bound(saved, replan):
    loads = [load(f"r{step}", 5 * step + 3, 5 * step + 5) for step in range(15)]
    plan = replan(loads, [van("v", 0)], saved(v=" ".join(each["id"] for each in loads)), 4)
    assert "45 time units, of which 42 time units can change" in str(plan)


def test_nothing_begins_before_now_without_an_earlier_plan(replan):
    plan = replan([load("a", 1, 5), load("b", 1, 5, due=12)], [van("v", 0)], None, 10)
    assert course(plan) == [("start", 0, 10), ("pickup", 1, 11), ("dropoff", 5, 15)]
    assert [(each.request, each.cause) for each in plan.unassigned] == [("b", "too_late")]


def test_a_load_aboard_goes_first_and_is_delivered_even_if_late(replan):
    loads = [load("a", 0, 30, due=20, status="On board", vehicle="v"), load("b", 11, 12)]
    fleet = [van("v", 0, current_x=10, current_y=0)]
    plan = replan(loads, fleet, None, 15)
    assert course(plan)[:3] == [("start", 10, 15), ("dropoff", 30, 35), ("pickup", 11, 54)]
    assert any("Request a is late by 15" in text and "under way" in text for text in plan.warnings)
    assert deadhead.check(loads, fleet, plan)  # the lateness is excused only with `now`


def test_a_past_that_broke_a_rule_is_kept(saved, replan):
    loads = [load("a", 0, 10, due=5, weight=9), load("b", 10, 20)]
    plan = replan(loads, [van("v", 0, payload=2)], saved(v="a"), 12)
    assert orders(plan) == {"v": ["a", "b"]}
    assert any("That is past" in text for text in plan.warnings)


@pytest.mark.parametrize(
    ("later", "shift", "now", "words"),
    [
        ({"ready": 50}, 0, 2, "a is loaded at time 5, but may not be until time 50. It is under"),
        ({"ready": 50}, 0, 30, "a is loaded at time 5, but may not be until time 50. That is past"),
        ({"dropoff_from": 50}, 0, 2, "a is unloaded at time 9"),
        ({}, 50, 2, "v is at work before its shift starts at time 50"),
        ({}, 50, 30, None),
    ],
)
def test_a_kept_stop_whose_time_was_put_off_gets_a_warning(later, shift, now, words, replan):
    morning = deadhead.solve([load("a", 5, 9)], [van("v", 0)])
    plan = replan([load("a", 5, 9, **later)], [van("v", 0, shift_start=shift)], morning, now)
    assert course(plan) == course(morning)
    assert [words in text for text in plan.warnings] == [True] * bool(words)


@pytest.mark.parametrize("status", ["", "aboard"])
def test_a_load_on_a_vehicle_that_has_left_is_listed(status, replan):
    loads = [load("a", 0, 4), load("b", 5, 20), load("c", 21, 22)]
    morning = deadhead.solve(loads, [van("v", 0), van("w", 90)])
    loads[1]["status"] = status
    plan = replan(loads, [van("w", 90)], morning, 10)
    assert orders(plan) == {"w": ["c"], "v": ["a"]}
    [listed] = plan.unassigned
    assert (listed.request, listed.cause) == ("b", "vehicle_gone")
    assert listed.reason == "is aboard vehicle v, which has left the fleet"


def test_done_and_cancelled_are_listed_but_nobody_is_alarmed(replan):
    loads = [load("a", 0, 1, status="done"), load("b", 0, 1, status="Canceled"), load("c", 0, 1)]
    plan = replan(loads, [van("v", 0)], None, 5)
    assert [each.cause for each in plan.unassigned] == ["done", "cancelled"]
    assert "1 of 1 served" in str(plan)
    assert "unassigned" not in str(plan).lower() + repr(plan)
    assert not deadhead.solve(loads, [van("v", 0)]).unassigned  # it is read only with `now`


def test_a_replan_that_forgets_the_time_gets_a_warning():
    tables = [load("a", 1, 5)], [van("v", 0)]
    morning = deadhead.solve(*tables)
    assert not deadhead.solve(*tables, start_from=morning).warnings
    noon = deadhead.solve(*tables, start_from=morning, now=3)
    [warning] = deadhead.solve(*tables, start_from=noon).warnings
    assert "what has happened is planned anew" in warning


@pytest.mark.parametrize(("header", "is_known"), [("Status", True), ("Stage", False)])
def test_the_cure_for_an_unread_status_asks_only_for_what_is_needed(header, is_known):
    tables = [load("a", 1, 5, **{header: "Cancelled"}), load("b", 1, 5)], [van("v", 0)]
    [warning] = deadhead.solve(*tables).warnings
    assert ("name it with" not in warning) == is_known
    assert bool(deadhead.solve(*tables, now=0).unassigned) == is_known


def test_a_status_overrules_the_earlier_plan(replan):
    loads, fleet = [load("a", 1, 5), load("b", 6, 9)], [van("v", 0)]
    morning = deadhead.solve(loads, fleet)
    loads[0]["status"], loads[1]["status"] = "done", "open"
    plan = replan(loads, fleet, morning, 20)
    assert course(plan)[-3:] == [("start", 5, 20), ("pickup", 6, 21), ("dropoff", 9, 24)]


def test_a_drone_seen_elsewhere_recharges_and_ends_at_its_real_home(replan):
    drone = van("d", 0, range=50, recharge=5)
    morning = deadhead.solve([load("a", 0, 10)], [drone])
    loads = [load("a", 0, 10, status="done"), load("b", 5, 20)]
    plan = replan(loads, [drone | {"current_x": 12, "current_y": 0, "charge": 15}], morning, 11)
    assert [stop[:2] for stop in course(plan)[3:]] == [
        *(("start", 12), ("recharge", 0), ("pickup", 5), ("dropoff", 20), ("return", 0))
    ]


@pytest.mark.parametrize(
    ("news", "status", "way_on"),
    [
        ({"current_x": 4, "current_y": 0}, "", [("start", 4, 10), ("recharge", 0, 14)]),
        ({"current_x": 0.1, "current_y": 0}, "", [("recharge", 0, 0), ("start", 0.1, 20)]),
        ({}, "aboard", [("start", 1, 10), ("dropoff", 20, 29)]),
    ],
)
def test_a_recharge_under_way_fills_only_a_drone_that_is_there(news, status, way_on, replan):
    drone = van("d", 0, range=50, recharge=20, charge=8)
    morning = deadhead.solve([load("a", 1, 20)], [drone])
    plan = replan([load("a", 1, 20, status=status)], [drone | news | {"charge": 5}], morning, 10)
    assert way_on in map(list, pairwise(course(plan)))
    assert any("runs out of charge" in text for text in plan.warnings) == bool(status)


def test_a_vehicle_that_is_out_goes_home_although_its_work_is_cancelled(replan):
    loads, fleet = [load("a", 0, 10), load("b", 10, 20, ready=50)], [van("v", 0, range=99)]
    morning = deadhead.solve(loads, fleet)
    loads[1]["status"] = "cancelled"
    assert course(replan(loads, fleet, morning, 5))[-1] == ("return", 0, 20)


def test_dates_keep_their_past_when_the_first_day_leaves_the_table(replan):
    fleet = [{"id": "v", "lat": 1, "lon": 0, "speed": 60}]
    loads = table(
        """id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,ready
        a,1,0,1,0.1,2026-03-14 23:00
        b,1,0.1,1,0.2,2026-03-15 01:00"""
    )
    evening = deadhead.solve(loads[:1], fleet)
    plan = replan(loads[1:], fleet, evening, "2026-03-15 00:30")
    assert plan.routes[0].stops[:3] == evening.routes[0].stops
    assert plan.routes[0].stops[-2].depart_at.startswith("2026-03-15 01:00")


def night(evening, morning):
    header = "id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,ready"
    loads = table(f"{header}\na,1,0,1,0.1,{evening}\nb,1,0.1,1,0.2,{morning}")
    return loads, [{"id": "v", "lat": 1, "lon": 0, "speed": 60}]


@pytest.mark.parametrize(
    ("now", "is_doubted"),
    [("01:00", True), ("2026-03-15 01:00", True), ("01:00+1", False), ("21:00", False)],
)
def test_a_clock_time_that_may_be_after_midnight_gets_a_warning(now, is_doubted):
    tables = night("23:00", "02:00+1")
    plan = deadhead.solve(*tables, start_from=deadhead.solve(*tables), now=now)
    assert ["as in 01:00+1" in text for text in plan.warnings] == [True] * is_doubted


@pytest.mark.parametrize(
    ("now", "cure"),
    [("00:30", "as in 2026-03-15 00:30"), ("03:00", "as in 2026-03-15 03:00"), ("12.30", "colon")],
)
def test_a_time_that_could_be_misread_is_refused_with_the_likely_one(now, cure):
    with pytest.raises(InputError, match=cure):
        deadhead.solve(*night("2026-03-14 23:00", "2026-03-15 02:00"), now=now)


def test_named_places_keep_their_past(replan):
    links = table("from,to,distance\nA,B,10\nB,C,10")
    loads = table("id,pickup,dropoff\na,A,B\nb,B,C")
    fleet = table("id,depot,speed\nv,A,1")
    morning = deadhead.solve(loads[:1], fleet, distances=links)
    plan = replan(loads[1:], fleet, morning, 30, distances=links)
    assert [(stop.place, stop.arrive) for stop in plan.routes[0].stops[-2:]] == [
        *(("B", 30), ("C", 40))
    ]


@pytest.mark.parametrize("name", ["format-1", "format-1-dates", "format-1-places"])
def test_plans_of_the_first_release_have_a_past(name):
    log = read_roster(Path(__file__).parents[1] / f"reading/{name}.json", with_log=True).log
    assert log.begun(1e9).all()


@pytest.mark.parametrize(
    ("loads", "now", "message"),
    [
        ([load("a", 0, 1, status="aboard")], 5, "nothing says of which vehicle"),
        ([load(n, 0, 1, status="aboard", vehicle="v") for n in "ab"], 5, "one load at a time"),
        ([load("a", 0, 1, due=50)], "12:10", "Give it as a number"),
        ([load("a", 0, 1)], "noonish", "that is no time"),
        ([load("a", 0, 1)], -1, "must be a time"),
    ],
)
def test_what_cant_be_so_is_refused_with_a_cure(loads, now, message):
    with pytest.raises(InputError, match=message):
        deadhead.solve(loads, [van("v", 0)], now=now)


def test_the_command_replans_checks_and_writes_every_format(command, tiny_tables):
    assert command("solve", *tiny_tables, "-o", "old.json").status == 0
    outputs = [word for end in ("json", "csv", "xlsx", "geojson") for word in ("-o", f"new.{end}")]
    done = command("solve", *tiny_tables, "--start-from", "old.json", "--now", 1, *outputs)
    assert (done.status, "1 request had begun" in done.out) == (0, True)
    assert command("check", *tiny_tables, "new.json").status == 0


def test_check_counts_requests_and_vehicles_as_the_summary_does(command, tmp_path):
    morning = deadhead.solve([load("a", 0, 1), load("b", 1, 2)], [van("v", 0)])
    loads, fleet = tmp_path / "loads.json", tmp_path / "vans.json"
    loads.write_text(json.dumps([load("c", 0, 1), load("d", 0, 1, status="cancelled")]))
    fleet.write_text(json.dumps([van("w", 0)]))
    plan = deadhead.solve(loads, fleet, start_from=morning, now=9)
    plan.write(file := tmp_path / "new.json")
    for text in (str(plan), command("check", loads, fleet, file).out):
        assert "3 of 3 served" in text
        assert "2 of 2 used" in text


def test_the_past_keeps_its_streets(replan):
    town = Path(__file__).parents[2] / "examples/town"
    loads, fleet = table((town / "requests.csv").read_text().strip()), town / "fleet.csv"
    morning = deadhead.solve(loads[:4], fleet, roads=town / "map.osm")
    plan = replan(loads[:6], fleet, morning, 3, roads=town / "map.osm")
    old, new = (each.to_dict()["routes"][0]["stops"][:3] for each in (morning, plan))
    assert [stop["path"] for stop in old] == [stop["path"] for stop in new]
    assert old[2]["path"]


def test_a_load_that_is_done_sooner_than_its_vehicle_was_to_start_ends_by_now(replan):
    loads, fleet = [load("a", 0, 9, status="aboard", vehicle="v")], [van("v", 0, shift_start=50)]
    earlier = replan(loads, fleet, None, 5)
    loads[0]["status"] = "done"
    assert course(replan(loads, fleet, earlier, 20)) == [("start", 0, 20), ("dropoff", 9, 20)]


def test_only_what_is_still_wanted_counts_as_dropped(saved, replan):
    statuses = {"a": "En route", "b": "done", "c": "cancelled"}
    loads = [load(name, 50, 60, status=status) for name, status in statuses.items()]
    changes = replan(loads, [van("v", 0)], saved(v="a b c gone"), 1).changes
    assert (changes.kept, changes.dropped) == (1, 1)


@pytest.mark.parametrize(
    ("now", "service", "departures"),
    [(5, 8, [18, 36]), (12, 8, [18, 36]), (13, 1, [13, 24]), (16, 8, [14, 32]), (29, 8, [14, 28])],
)
def test_work_that_is_not_over_takes_the_tables_new_service(replan, now, service, departures):
    fleet = [van("v", 0)]
    morning = deadhead.solve([load("a", 10, 20, service=4)], fleet)
    plan = replan([load("a", 10, 20, service=service)], fleet, morning, now)
    assert [stop.depart for stop in plan.routes[0].stops[1:]] == departures
    assert plan.total_time == 20
