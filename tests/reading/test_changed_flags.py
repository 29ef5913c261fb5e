import json

import pytest
import shapely

import deadhead
from deadhead import api
from deadhead.assembly import assemble_plan
from deadhead.model.routes import Routes
from deadhead.model.solution import Solution
from deadhead.options import Options
from deadhead.plan import publish
from deadhead.reading import read_instance
from tests.maps import Map, tables

TRIP = {"id": ["a"], "pickup_lat": [0], "pickup_lon": [-0.02]}
TRIP |= {"dropoff_lat": [0], "dropoff_lon": [0.02]}
DRONE = {"id": ["v"], "lat": [0], "lon": [-0.02], "speed": [60]}
PARK, ASIDE = shapely.box(-0.01, -0.01, 0.01, 0.02), shapely.box(0, 0.5, 0.1, 0.6)
MAST = {"type": "Point", "coordinates": [0.015, 0], "radius": 100}
SOLUTION = Solution(Routes.from_lists([[0]]))


@pytest.fixture(autouse=True)
def no_search(monkeypatch):
    monkeypatch.setattr(api, "load_method", lambda *_: None)
    monkeypatch.setattr(api, "solve_problem", lambda *_, **__: SOLUTION)


def made(given=(TRIP, DRONE), **flags):
    return publish(assemble_plan(read_instance(*given, **flags), SOLUTION, Options()))


def changes(earlier, given=(TRIP, DRONE), **flags):
    warnings = deadhead.solve(*given, start_from=earlier, **flags).warnings
    return " ".join(warning for warning in warnings if "was made with" in warning)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ({}, "--avoid (2 zones) and --clearance 50m, but this run has no --avoid"),
        ({"avoid": [PARK, MAST]}, "--clearance 50m, but this run has none"),
        ({"avoid": [PARK, MAST], "clearance": 5}, "--clearance 50m, but this run has 5 m"),
        ({"avoid": [PARK, ASIDE], "clearance": 50}, "leave out all or part of"),
        ({"avoid": [PARK, MAST | {"radius": 90}], "clearance": 50}, "leave out all or part of"),
        ({"avoid": [PARK, MAST, ASIDE], "clearance": 50}, "(2 zones), but this run has 3"),
    ],
)
def test_a_changed_flag_for_zones_is_named(flags, expected, tmp_path):
    plan = made(avoid=[PARK, MAST], clearance=50)
    plan.write(tmp_path / "plan.json")
    assert expected in changes(plan, **flags)
    assert expected in changes(tmp_path / "plan.json", **flags)


def test_a_new_clearance_is_named():
    assert "--clearance 0, but this run has 5 m" in changes(
        made(avoid=PARK), avoid=PARK, clearance=5
    )


def test_the_same_zones_are_no_change_wherever_the_places_are():
    plan = made(avoid=[PARK, MAST], clearance=50)
    for lat in (0, 0.005, 1):
        given = TRIP | {"pickup_lat": [lat], "dropoff_lat": [lat]}, DRONE | {"lat": [lat]}
        assert not changes(plan, given, avoid=[MAST, PARK], clearance="0.05km")
    assert not changes(made(), avoid=PARK)


def test_a_changed_flag_for_roads_is_named(tmp_path):
    town, given = Map(), tables([((0, 0), (4, 0))], [(0, 0)], speed=[6])
    town.way((0, 0), (2, 0), (4, 0))
    old, new = tmp_path / "old.osm", tmp_path / "new.osm"
    town.write(old)
    town.write(new)
    plan = made(given, roads=old, profile="bike")
    assert "--roads old.osm --profile bike, but this run has no --roads" in changes(plan, given)
    assert "--profile bike, but this run goes by car" in changes(plan, given, roads=old)
    assert "this run has new.osm" in changes(plan, given, roads=new, profile="bike")
    assert not changes(plan, given, roads=old, profile="bike")


def test_check_hints_beside_faults_but_fails_no_sound_plan(command, tmp_path):
    (tmp_path / "r.csv").write_text(f"{','.join(TRIP)}\na,0,-0.02,0,0.02\n")
    (tmp_path / "f.csv").write_text(f"{','.join(DRONE)}\nv,0,-0.02,60\n")
    for zone, status in ((PARK, 1), (ASIDE, 0)):
        made(avoid=zone).write("plan.json")
        outcome = command("check", "r.csv", "f.csv", "plan.json")
        assert outcome.status == status
        assert "made with --avoid" in outcome.err
    assert "made with avoid" in deadhead.check(TRIP, DRONE, made(avoid=PARK))[-1]
    assert deadhead.check(TRIP, DRONE, made(avoid=ASIDE)) == []


def test_another_planners_notes_and_scenery_are_passed_over(tmp_path):
    plan = {"routes": [{"vehicle": "v", "requests": ["a"]}], "notes": 3, "scenery": "fine"}
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    assert not changes(tmp_path / "plan.json")
