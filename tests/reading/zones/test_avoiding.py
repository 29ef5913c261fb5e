import gzip
import json
import math
import zipfile

import pytest
import shapely

import deadhead
from deadhead.audit import audit
from deadhead.errors import InputError
from deadhead.model.roster import Duty, Roster
from deadhead.model.solution import Obstacle, Refusal
from deadhead.reading import caps, read_instance
from deadhead.wording.reasons import explain_refusal

# One load flies 0.04 degrees east along the equator, past a zone in the middle.
TRIP = {"pickup_lat": [0.0], "pickup_lon": [-0.02], "dropoff_lat": [0.0], "dropoff_lon": [0.02]}
DRONE = {"lat": [0.0], "lon": [-0.02], "speed": [60]}
KM = 111.19508
RING = [[-0.01, -0.01], [0.01, -0.01], [0.01, 0.02], [-0.01, 0.02], [-0.01, -0.01]]
POLYGON = {"type": "Polygon", "coordinates": [RING]}
STRAIGHT, ROUND_POLYGON = 0.04 * KM, (0.02 + 2 * math.hypot(0.01, 0.01)) * KM
ROUND_CIRCLE = 2 * math.sqrt((0.02 * KM) ** 2 - 1) + 2 * math.asin(1 / (0.02 * KM))  # of 1 km
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><Placemark><name>Park</name>
<MultiGeometry><Polygon><outerBoundaryIs><LinearRing><coordinates>
-0.01,-0.01,0 0.01, -0.01,0
0.01,0.02 -0.01,0.02
</coordinates></LinearRing></outerBoundaryIs></Polygon></MultiGeometry>
</Placemark></Folder></Document></kml>"""


def feature(geometry, **properties):
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def ed269(projection, unit="M", restriction="PROHIBITED"):
    volume = {"uomDimensions": unit, "lowerLimit": 300, "horizontalProjection": projection}
    return {"identifier": "A", "type": "COMMON", "restriction": restriction, "geometry": [volume]}


def circle(radius):
    return {"type": "Circle", "center": [0, 0], "radius": radius}


def flown(avoid, **more):
    return read_instance(TRIP, DRONE, avoid=avoid, **more).problem.loaded[0]


CENTRE = {"type": "Point", "coordinates": [0, 0]}
ED318 = CENTRE | {"extent": {"subType": "Circle", "radius": 1000}}


@pytest.mark.parametrize(
    ("content", "length"),
    [
        (collection(feature(POLYGON)), ROUND_POLYGON),
        ({"type": "MultiPolygon", "coordinates": [[RING[:-1]], [RING[::-1]]]}, ROUND_POLYGON),
        (feature({"type": "GeometryCollection", "geometries": [POLYGON]}), ROUND_POLYGON),
        (feature(CENTRE, radius=1000), ROUND_CIRCLE),
        ({"UASZoneList": [ed269(POLYGON)]}, ROUND_POLYGON),
        ({"features": [ed269(circle(1000))]}, ROUND_CIRCLE),
        ({"features": [ed269(circle(1000 / 0.3048), "FT")]}, ROUND_CIRCLE),
        ({"features": [ed269(POLYGON, restriction="NO_RESTRICTION")]}, STRAIGHT),
        (collection(feature(ED318, type="REQ_AUTHORIZATION")), ROUND_CIRCLE),
        (collection(feature(ED318, type="NO_RESTRICTION")), STRAIGHT),
    ],
)
def test_each_form_of_json(content, length, tmp_path):
    (tmp_path / "zones").write_text(json.dumps(content), "utf-16")
    assert flown(tmp_path / "zones") == flown(content) == pytest.approx(length, rel=3e-4)


def test_kml_packed_or_not_and_shapes_from_python(tmp_path):
    (tmp_path / "a.kml").write_text(KML)
    (tmp_path / "a.json.gz").write_bytes(gzip.compress(json.dumps(POLYGON).encode()))
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
        archive.writestr("files/icon.png", "")
    for source in (*tmp_path.iterdir(), shapely.Polygon(RING), [tmp_path / "a.kml", ED318]):
        assert flown(source) == pytest.approx(ROUND_POLYGON)


@pytest.mark.parametrize("clearance", [1000, "1000", "1 km", "3280.84ft"])
def test_a_clearance_is_in_metres_and_gives_a_point_an_area(clearance):
    assert flown(CENTRE, clearance=clearance) == pytest.approx(ROUND_CIRCLE, rel=3e-4)


def test_what_is_not_avoided_is_said():
    far = {"type": "Polygon", "coordinates": [[[x + 50, y] for x, y in RING]]}
    zones = collection(
        feature(CENTRE, name="Mast"), feature(far), feature(ED318, type="NO_RESTRICTION")
    )
    instance = read_instance(TRIP, DRONE, avoid=zones)
    assert 'only a point or a line: the zone "Mast"' in instance.warnings[-2]
    assert "longitude before the latitude" in instance.warnings[-1]
    assert instance.notes[-1] == (
        "Legs go round 1 zone, at all heights and times. "
        "Left open, as marked NO_RESTRICTION: 1 more zone."
    )


def test_each_file_is_judged_near_or_far(tmp_path):
    for name, spot in (("good", [0, 0]), ("swapped", [40, 5])):
        point = {"type": "Point", "coordinates": spot}
        (tmp_path / name).write_text(json.dumps(feature(point, radius=50)))
    [warning] = about_zones([tmp_path / "good", tmp_path / "swapped"])
    assert "swapped is anywhere near" in warning
    assert "/good" not in warning
    [warning] = about_zones([POLYGON, feature(point, radius=50)])
    assert "No zone in item 2 of --avoid is" in warning


def about_zones(avoid, **more):
    warnings = read_instance(TRIP, DRONE, avoid=avoid, **more).warnings
    return [warning for warning in warnings if "zone" in warning]


@pytest.mark.parametrize(
    "properties",
    [
        {"radius_m": 1000},
        {"radiusKm": 1, "radius": None},
        {"Radius (ft)": "3280.84"},
        {"radius_in_meters": 1000, "radius_nm": 0.5},
        {"radius": "1 km"},
        {"radius": 1, "units": "kilometers"},
        {"radius": 1000, "unit": "Fire brigade", "radius_source": "law"},
    ],
)
def test_each_spelling_of_a_radius(properties):
    assert flown(feature(CENTRE, **properties)) == pytest.approx(ROUND_CIRCLE, rel=3e-4)


@pytest.mark.parametrize("properties", [{"radius": "1,000"}, {"radius": 1, "radius_unit": "px"}])
def test_an_unclear_radius_is_refused(properties):
    with pytest.raises(InputError, match="radius"):
        flown(feature(CENTRE, **properties))


def test_a_point_with_no_radius_is_said_under_a_clearance_too():
    [warning] = about_zones(feature(CENTRE, name="Mast", size=250), clearance=10)
    assert 'clearance of 10 m, for being a point with no radius: the zone "Mast"' in warning
    assert not about_zones(feature(CENTRE, radius_m=250), clearance=10)


def test_a_radius_on_the_plane_is_in_its_unit_unless_it_states_one(tiny_tables):
    ends = {"pickup_x": -2, "pickup_y": 0, "dropoff_x": 2, "dropoff_y": 0}
    trip = {f"{key} (km)": [value] for key, value in ends.items()}
    drone = {"x (km)": [-2], "y (km)": [0], "speed (km/h)": [60]}
    for properties in ({"radius": 1}, {"radius_m": 1000}, {"radius": "1000 m"}):
        instance = read_instance(trip, drone, avoid=feature(CENTRE, **properties))
        assert instance.problem.loaded[0] == pytest.approx(2 * 3**0.5 + math.pi / 3, rel=3e-4)
    with pytest.raises(InputError, match=r"radius is in m, but .* no stated unit"):
        read_instance(*tiny_tables, avoid=feature(CENTRE, radius_m=1))


def test_too_long_a_detour_is_told_from_no_way_at_all():
    def reason(avoid, needs=math.inf):
        instance = read_instance(TRIP, DRONE, avoid=avoid)
        return explain_refusal(instance, 0, Refusal(Obstacle.UNREACHABLE, needs, 0.0))

    wall = shapely.box(-0.001, -3, 0.001, 3)
    yard = shapely.box(0.01, -0.01, 0.03, 0.01) - shapely.box(0.015, -0.005, 0.025, 0.005)
    assert "to its drop-off stays within 200 km" in reason(wall)
    assert "for any vehicle" in reason(wall, needs=0.0)
    assert "there is no way" in reason(yard)
    assert "there is no way" in reason([wall, yard])
    roster = Roster([Duty("1", ["1"])])
    assert "within 200 km" in audit(read_instance(TRIP, DRONE, avoid=wall), roster).faults[0]


def test_the_reason_names_the_zone():
    trips = {key: values * 2 for key, values in TRIP.items()} | {"dropoff_lon": [0.001, 0.0105]}
    zones = feature(POLYGON, name=[{"text": "Castle", "lang": "en-GB"}])
    barred = read_instance(trips, DRONE, avoid=zones, clearance=100).terrain.barred
    assert barred == {
        2: 'in the zone "Castle"',
        3: 'within the clearance of 100 m around the zone "Castle"',
    }


def test_a_zone_may_be_all_the_world_but_one_town():
    world = [[-180, -90], [180, -90], [180, 90], [-180, 90], [-180, -90]]
    town = [[-0.03, -0.03], [0.03, -0.03], [0.03, 0.03], [-0.03, 0.03], [-0.03, -0.03]]
    fence = {"type": "Polygon", "coordinates": [world, town]}
    assert flown([fence, POLYGON], clearance=0.01) == pytest.approx(ROUND_POLYGON, rel=1e-4)


def test_a_zone_cut_at_the_180th_meridian_is_one():
    halves = [shapely.box(179.99, -0.01, 180, 0.02), shapely.box(-180, -0.01, -179.99, 0.02)]
    trip = TRIP | {"pickup_lon": [179.98], "dropoff_lon": [-179.98]}
    instance = read_instance(trip, DRONE | {"lon": [179.98]}, avoid=halves)
    assert instance.problem.loaded[0] == pytest.approx(ROUND_POLYGON)


def polygon(*ring):
    return json.dumps(feature({"type": "Polygon", "coordinates": [ring]}, name="Park"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("id,lat,lon", "is of another format"),
        (json.dumps(collection()), "holds no zone"),
        ('{"routes": []}', "which is no zone"),
        (json.dumps(POLYGON)[:-9], r"cut off or damaged \(.*line 1"),
        (KML[:-20], r"cut off or damaged \(.*line 7"),
        (KML.replace("0.01,0.02", "0,01,0,02"), "not a list of longitude and latitude"),
        ("[" * 100_000, "nested too deeply"),
        (polygon([0, 0], [2, 4], [2, 0], [0, 4]), r'1 \("Park"\).*self-intersection at 1, 2\)'),
        (polygon([0, 0], [1, 1], [0, 0]), "fewer than 3"),
        (polygon([0, 0], [1, None], [1, 0]), "not a list of longitude"),
        (polygon([583e3, 45e5], [584e3, 45e5], [583e3, 46e5]), "WGS 84"),
        (polygon([179, 0], [-179, 0], [-179, 1]), "180th meridian"),
        (json.dumps(feature(None)), "no shape"),
        (json.dumps([ed269(circle(-1))]), "radius must be"),
        (json.dumps([ed269(circle(1), "NM")]), "M or FT"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files_are_named_with_their_flaw(text, message, tmp_path):
    (tmp_path / "bad.geojson").write_text(text)
    with pytest.raises(InputError, match=rf"bad\.geojson.*{message}"):
        flown(tmp_path / "bad.geojson")


def test_bad_options_and_limits(monkeypatch, tiny_tables):
    for described, message in (
        ({"avoid": "missing.kml"}, "no such file"),
        ({"clearance": 5}, "Add --avoid"),
        ({"avoid": POLYGON, "clearance": -5}, "0 or more"),
        ({"avoid": POLYGON, "clearance": "5 m"}, "no stated unit"),
        ({"avoid": POLYGON, "distances": "links.csv"}, "can't be combined"),
        ({"avoid": ED318}, "the tables have x and y"),
    ):
        with pytest.raises(InputError, match=message):
            read_instance(*tiny_tables, **described)
    with pytest.raises(InputError, match="plan each region apart"):
        read_instance(TRIP, DRONE | {"lon": [60.0]}, avoid=POLYGON)
    monkeypatch.setattr(caps, "MOST_ZONE_CORNERS", 50)
    with pytest.raises(InputError, match=r"64 outward corners.*limit is 50"):
        flown(ED318)


def test_range_is_drained_by_the_way_round(command, tmp_path):
    """Past the wall and back is 20, and the straight lines would be 12."""
    (tmp_path / "r.csv").write_text(
        "id,pickup_x,pickup_y,dropoff_x,dropoff_y\nover,0,0,6,0\nin,0,0,3,0\nyard,0,0,0,30\n"
    )
    (tmp_path / "f.csv").write_text("id,x,y,speed,range\nfast,0,0,9,19\nslow,0,0,1,20.1\n")
    wall = shapely.Polygon([(3, -4), (3.5, 0), (3, 4), (2.5, 0)])
    yard = shapely.box(-2, 28, 2, 32) - shapely.box(-1, 29, 1, 31)
    for name, shape in (("wall", wall), ("yard", yard)):
        (tmp_path / f"{name}.json").write_text(shapely.to_geojson(shape))
    zones = ("--avoid", "wall.json", "--avoid", "yard.json")
    outcome = command("solve", "r.csv", "f.csv", *zones, "-o", "plan.json")
    assert "Legs go round 2 zones, at all heights and times" in outcome.out
    plan = deadhead.load("plan.json")
    assert [(route.vehicle, route.distance) for route in plan.routes] == [("slow", 20)]
    assert plan.lower_bound == 20
    assert [each.cause for each in plan.unassigned] == ["in_zone", "unreachable"]
    assert plan.unassigned[0].reason == "has its drop-off in zone 1 of wall.json"
    assert command("check", "r.csv", "f.csv", "plan.json", *zones).status == 0

    straight = deadhead.solve("r.csv", "f.csv")
    faults = deadhead.check("r.csv", "f.csv", straight, avoid="wall.json")
    assert "Vehicle fast drops off request in in zone 1 of wall.json." in faults
