"""Small days that real fleets have, from the tables to the plan."""

import json

import pytest

import deadhead
from deadhead.experiments.day import day

ON_GLOBE = "id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon"
ON_PLANE = "id,pickup_x,pickup_y,dropoff_x,dropoff_y"


@pytest.fixture
def tables(tmp_path):
    """Write tables whose rows are parted by bars, and return them as keywords."""

    def write(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text.replace("|", "\n"))
        return {name: tmp_path / f"{name}.csv" for name in texts}

    return write


@pytest.fixture
def solve(tables):
    """Plan, and make sure that `check` finds no fault in the plan."""

    def plan(requests, fleet, objective="travel-time", **more):
        given = tables(requests=requests, fleet=fleet, **more)
        made = deadhead.solve(**given, objective=objective)
        assert deadhead.check(**given, plan=made) == []
        return made

    return plan


def shares(plan):
    return {route.vehicle: route.requests for route in plan.routes}


def stops(plan, *keys):
    return [tuple(stop.get(key) for key in keys) for stop in plan.to_dict()["routes"][0]["stops"]]


def test_a_converted_weight_fits_the_same_payload(solve):
    plan = solve(
        f"{ON_PLANE},weight (g)|a,1,1,2,2,700",
        "id,x,y,speed,payload (kg)|fast,1,1,10,0.7|slow,1,1,1,5",
    )
    assert shares(plan) == {"fast": ["a"]}
    assert plan.total_time == plan.lower_bound == pytest.approx(0.1414, abs=1e-4)


@pytest.mark.parametrize("count", [2, 20])  # for the exact search, and for the other
@pytest.mark.parametrize("seed", range(1, 7))
def test_no_plan_that_check_accepts_beats_the_bound_in_converted_units(
    tables, tmp_path, seed, count
):
    """Each limit is met exactly, or missed by a share that `check` may forgive."""
    step, grams, share = 130 * seed, 700 + 410 * seed, 1 - [0, 1e-9, 2e-8, 2e-6][seed % 4]
    rows = [
        f"r{n},{n * step},0,{(n + 1) * step},0,{grams},{(n + 1) * step / 10 * share} s"
        for n in range(count)
    ]
    there_and_back = 2 * count * step * share
    limits = f"{grams / 1000 * share},{there_and_back / 1000} km,{there_and_back / 600} min"
    given = tables(
        requests="id,pickup_x (m),pickup_y (m),dropoff_x (m),dropoff_y (m),weight (g),due|"
        + "|".join(rows),
        fleet=f"id,x (m),y (m),speed (m/s),payload (kg),range,shift_end|fast,0,0,10,{limits}",
    )
    everything = {"routes": [{"vehicle": "fast", "requests": [f"r{n}" for n in range(count)]}]}
    (tmp_path / "all.json").write_text(json.dumps(everything))
    is_accepted, plan = (
        not deadhead.check(**given, plan=tmp_path / "all.json"),
        deadhead.solve(**given),
    )
    assert is_accepted == (seed % 4 != 3) == (not plan.unassigned)
    assert not is_accepted or plan.lower_bound <= 2 * count * step / 10 * (1 + 1e-12)


def test_a_vehicle_without_a_range_cannot_recharge_for_a_shortcut(tables, tmp_path):
    given = tables(
        requests="id,pickup,dropoff|a,A,B|c,C,D",
        fleet="id,depot,speed|v,H,1",
        distances="km,H,A,B,C,D|H,0,1,1,1,1|A,1,0,1,99,99|B,1,99,0,99,99|C,1,99,99,0,1|D,1,99,99,99,0",
    )
    route = {"vehicle": "v", "requests": ["a", "c"], "recharge_before": ["c"]}
    (tmp_path / "plan.json").write_text(json.dumps({"routes": [route]}))
    (fault,) = deadhead.check(**given, plan=tmp_path / "plan.json")
    assert "has no range" in fault


def test_a_latest_pickup_takes_a_second_car(solve):
    plan = solve(
        f"{ON_GLOBE},earliest pickup,latest pickup"
        "|a,48,11,48.2,11,08:00,08:10|b,48,11.01,48.2,11.01,08:00,08:10",
        "id,lat,lon,speed|car1,48,11,40|car2,47.7,11,40",
    )
    assert (len(plan.routes), round(plan.total_time, 1)) == (2, 116.8)


def test_a_rider_boards_just_in_time_for_the_appointment(solve):
    plan = solve(
        f"{ON_GLOBE},earliest delivery,latest delivery,service|rider,48,11,48.05,11,09:40,09:45,4",
        "id,lat,lon,speed,shift_start|car,48,11,40,06:00",
    )
    assert stops(plan, "arrive_at", "wait")[1:] == [("09:27:40", 0), ("09:40:00", 0)]


def test_all_four_ends_of_the_windows_count(solve):
    plan = solve(
        f"{ON_GLOBE},pickup_tw_start,pickup_tw_end,delivery_tw_start,delivery_tw_end"
        "|a,48,11,48.05,11,09:00,09:10,09:00,11:00|b,48,11,48.05,11,09:00,09:10,10:30,11:00",
        "id,lat,lon,speed|car1,48,11,40|car2,47.9,11,40",
    )
    assert (len(plan.routes), round(plan.total_time, 1)) == (2, 33.4)


def test_trucks_go_on_to_their_ends(solve):
    plan = solve(
        "Load,Pickup x (km),Pickup y (km),Delivery x (km),Delivery y (km)"
        "|L1,10,0,70,0|L2,80,0,20,0|L3,210,0,260,0|L4,250,0,205,0",
        "Driver,Start x (km),Start y (km),End x (km),End y (km),Speed (km/h)"
        "|T1,0,0,0,0,60|T2,200,0,200,0,60",
    )
    assert plan.total_time == pytest.approx(280 / 60)
    assert "4.67 h" in str(plan)


def test_a_part_charged_vehicle_recharges_first(solve):
    plan = solve(
        f"{ON_PLANE}|a,5,0,30,0",
        "id,x,y,speed,range,recharge,battery_level,reserve|ev,0,0,1,100,30,20%,10%",
    )
    assert (plan.routes[0].recharge_before, plan.finish_time) == (["a"], 90)
    assert any("reserve" in warning for warning in plan.warnings)


def test_the_most_value_is_served(solve):
    plan = solve(
        f"{ON_PLANE},revenue|long,0,0,100,0,500|s1,0,10,0,15,25",
        "id,x,y,speed,shift_end|t,0,0,1,105",
    )
    assert shares(plan) == {"t": ["long"]}


@pytest.mark.parametrize(("most", "objective"), [(2, "travel-time"), ("", "even-work")])
def test_work_is_shared_out(solve, most, objective):
    north, south = "48,11,48.03,11", "48.03,11,48,11"
    rides = [
        f"r{n},{(north, south)[n % 2]},{hour}:00" for n, hour in enumerate((8, 9, 10, 11, 13, 16))
    ]
    fleet = "id,lat,lon,speed,max_tasks" + "".join(f"|{name},48,11,30,{most}" for name in "ABC")
    plan = solve("|".join([f"{ON_GLOBE},ready", *rides]), fleet, objective)
    assert [len(route.requests) for route in plan.routes] == [2, 2, 2]
    assert round(plan.total_time, 1) == 40.0


def test_a_pinned_load_stays_with_its_vehicle(solve):
    plan = solve(
        f"{ON_PLANE},vehicle|aboard,10,0,40,0,bike|new,12,0,0,0,",
        "id,x,y,speed|bike,10,0,1|van,8,0,3",
    )
    assert shares(plan) == {"bike": ["aboard"], "van": ["new"]}
    assert plan.total_time == pytest.approx(35.33, abs=0.005)


def test_a_drone_waits_at_home(solve):
    plan = solve(
        f"{ON_GLOBE},ready,due|a,48.1,11.6,48.1,11.5,08:00,08:30|b,48.2,11.5,48.1,11.5,14:30,15:30",
        "id,lat,lon,speed,range|d,48.1,11.5,60,60",
    )
    assert stops(plan, "action", "depart_at")[2] == ("dropoff", "14:18:53")
    assert not any(wait for (wait,) in stops(plan, "wait"))


def test_uneven_work_gets_a_note_whose_advice_works(solve):
    loads = "|".join(f"j{n},{n % 3},{n // 3},{(n + 1) % 3},{(n + 1) // 3}" for n in range(1, 10))
    fleet = "id,x,y,speed,return,shift_end" + "".join(f"|{name},-5,0,1,yes,480" for name in "ABC")
    (note,) = solve(f"{ON_PLANE}|{loads}", fleet).notes
    assert "9 of 9" in note
    assert "--objective even-work" in note
    even = solve(f"{ON_PLANE}|{loads}", fleet, "even-work")
    assert (len(even.routes), even.notes) == (3, [])


def test_a_break_is_taken_empty_and_in_its_window(solve):
    plan = solve(
        f"{ON_PLANE},pickup_by|a,0,0,50,0,5|b,60,0,90,0,",
        "id,x,y,speed,break,break_from,break_by|v,0,0,1,20,30,55",
    )
    assert stops(plan, "action", "arrive", "depart")[2:5] == [
        ("dropoff", 50, 50),
        ("break", 50, 70),
        ("pickup", 80, 80),
    ]


def test_stops_that_leave_the_break_out_are_a_fault(solve, tmp_path):
    plan = solve(
        f"{ON_PLANE},pickup_by|a,0,0,50,0,5|b,60,0,90,0,",
        "id,x,y,speed,break,break_from,break_by|v,0,0,1,20,30,55",
    ).to_dict()
    del plan["routes"][0]["stops"][3]
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    (fault,) = deadhead.check(
        *(tmp_path / name for name in ("requests.csv", "fleet.csv", "plan.json"))
    )
    assert "is owed a break" in fault


@pytest.mark.parametrize("count", [1, 15])
def test_a_far_load_is_reached_from_charger_to_charger(solve, count):
    loads = "|".join(f"r{n},{330 + n},0,{331 + n},0" for n in range(count))
    chargers = "id,x,y" + "".join(f"|c{n},{80 * n},0" for n in range(1, 5))
    plan = solve(f"{ON_PLANE}|{loads}", "id,x,y,speed,range|ev,0,0,1,100", chargers=chargers)
    assert not plan.unassigned
    assert plan.total_time == pytest.approx(2 * (330 + count), rel=0.01)
    assert [name for (name,) in stops(plan, "charger") if name][:4] == ["c1", "c2", "c3", "c4"]


def test_a_load_beyond_every_chain_of_chargers_is_out_of_range(solve):
    plan = solve(
        f"{ON_PLANE}|a,330,0,331,0", "id,x,y,speed,range|ev,0,0,1,100", chargers="id,x,y|c,320,0"
    )
    assert [each.cause for each in plan.unassigned] == ["out_of_range"]


def test_a_load_that_needs_a_missing_skill_says_so(solve):
    plan = solve(
        f"{ON_PLANE},needs|a,0,0,1,0,Cold;lift|b,0,0,1,0,cold", "id,x,y,speed,skills|v,0,0,1,COLD"
    )
    assert [(each.request, each.cause) for each in plan.unassigned] == [("a", "no_skill")]


def test_the_papers_methods_refuse_the_rules(tables):
    given = tables(
        requests=f"{ON_PLANE},pickup_by|a,0,0,1,0,5", fleet="id,x,y,speed,max_requests|v,0,0,1,3"
    )
    with pytest.raises(deadhead.InputError, match="max_requests, pickup_by"):
        deadhead.solve(**given, method="pd-euler")


@pytest.mark.parametrize(("requests", "seed"), [(50, 1), (300, 3)])
def test_a_day_built_around_a_plan_is_served_whole_and_no_dearer(tmp_path, requests, seed):
    made, known_time = day(requests, -(-requests // 16), 3, seed)
    made.write(tmp_path)
    given = {name: tmp_path / f"{name}.csv" for name in made.by_name}
    plan = deadhead.solve(**given)
    assert (plan.unassigned, deadhead.check(**given, plan=plan)) == ([], [])
    assert plan.lower_bound <= plan.total_time <= known_time
    if requests == 300:
        again = deadhead.solve(**given, start_from=plan, seed=1)
        assert again.changes.kept > 270
        assert again.total_time <= plan.total_time * (1 + 1e-9)
