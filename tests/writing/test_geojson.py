import json

from tests.samples import ODD_PLANS, free_plan, relay_plan, small_plan


def features(plan, folder):
    plan.write(folder / "plan.geojson")
    collection = json.loads((folder / "plan.geojson").read_text("utf-8"))
    assert collection["type"] == "FeatureCollection"
    return collection["features"]


def test_each_leg_and_all_that_is_left_out_is_a_feature(tmp_path):
    found = features(small_plan(), tmp_path)
    kinds = [feature["properties"]["kind"] for feature in found]
    assert " ".join(kinds) == "depot empty loaded empty empty loaded empty unassigned skipped"
    assert found[2] == {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": [[3, 4], [3, 0]]},
        "properties": {
            "kind": "loaded",
            "vehicle": "van",
            "order": 3,
            "request": "a",
            "action": "dropoff",
            "depart": 8,
            "arrive": 12,
            "distance": 4,
        },
    }
    assert found[7]["properties"]["reason"] == "weighs 6 but the largest payload is 5"


def test_longitude_comes_first_and_stays_within_180(tmp_path):
    plan = free_plan([[40, 286]], [[41, -73]], [[40, 286]], on_globe=True)
    depot, _, loaded = features(plan, tmp_path)
    assert depot["geometry"] == {"type": "Point", "coordinates": [-74, 40]}
    assert loaded["geometry"]["coordinates"] == [[-74, 40], [-73, 41]]


def test_a_leg_is_cut_at_the_date_line(tmp_path):
    assert features(ODD_PLANS["date line"](), tmp_path)[2]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [[[179, -16], [180, -17]], [[-180, -17], [-179, -18]]],
    }


def test_named_places_have_names_and_no_geometry(tmp_path):
    loaded = features(small_plan(places="names"), tmp_path)[2]
    assert loaded["geometry"] is None
    assert loaded["properties"].items() >= {"from_place": "place 0", "to_place": "place 3"}.items()


def test_an_end_each_charger_and_a_break_are_points(tmp_path):
    found = features(relay_plan(), tmp_path)
    points = [each for each in found if each["geometry"]["type"] == "Point"]
    assert [(each["geometry"]["coordinates"][0], each["properties"]) for each in points] == [
        (0, {"kind": "depot", "vehicle": "van"}),
        (20, {"kind": "end", "vehicle": "van"}),
        (2, {"kind": "charger", "charger": None}),
        (5, {"kind": "charger", "charger": "west"}),
        (12, {"kind": "charger", "charger": "east"}),
        (9, {"kind": "break", "vehicle": "van", "begin": 11}),
    ]
