"""Whatever a map, zones, chargers or settings hold, they are read as meant or clearly refused.

Set DEADHEAD_FUZZ_ROUNDS for a longer run.
"""

import bz2
import gzip
import io
import json
import lzma
import os
import random
import re
import zipfile
from pathlib import Path

import osmium
import pytest

from deadhead import api
from deadhead.errors import InputError
from deadhead.options import DESCRIBING, Options
from deadhead.reading import read_instance
from deadhead.reading.roads.profiles import KEYS
from deadhead.reading.settings import read_settings
from deadhead.writing import check_output
from tests.maps import tables, town
from tests.reading import test_fuzz
from tests.reading.tables import meaning, read, saved
from tests.reading.test_fuzz import assert_sound, odd_text
from tests.reading.test_saved_plan import slots
from tests.reading.zones import test_avoiding as zones

ROUNDS = int(os.environ.get("DEADHEAD_FUZZ_ROUNDS", 15))
NUMBERS = ["0", "-0.0", "-1", "1e-320", "1e-9", "0.01", "89.9", "90", "180", "-180", "360", "1e9"]
NUMBERS += ["1e308", "1e999", "2147483648", "9223372036854775807", "9" * 400, "9" * 5000]

pytestmark = pytest.mark.filterwarnings("error")


def fuzz(attempt):
    """Make an attempt for each seed. Some must be refused, and some not."""
    refused = 0
    for seed in range(ROUNDS):
        try:
            attempt(random.Random(seed))
        except InputError as error:
            str(error).encode()  # it can be printed
            refused += 1
        except BaseException as error:
            error.add_note(f"Seed {seed}")
            raise
    assert 0 < refused < ROUNDS


def odd_bytes(data, rng):
    start = rng.randrange(len(data) + 1)
    put = rng.choice([b"", rng.randbytes(1), odd_text(rng).encode(), data[:start][-30:]])
    return data[:start] + put + data[start + rng.choice([0, 1, 1, 1, 10, len(data)]) :]


def odd_matches(text, pattern, choices, rng):
    """Put one of the choices, or another match, in the place of a few matches."""
    for _ in range(rng.randint(1, 3)):
        matches = list(re.finditer(pattern, text))
        victim, put = rng.choice(matches), rng.choice([rng.choice(choices), rng.choice(matches)[0]])
        text = text[: victim.start()] + put + text[victim.end() :]
    return text


def zipped(name, data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def usable(instance):
    """Return what the instance means, once all that a plan would take from it has been tried."""
    assert_sound(instance)
    if terrain := instance.terrain:
        texts = [terrain.note, *terrain.barred.values(), *instance.warnings]
        "".join(texts + [zone.name for zone in terrain.backdrop().zones]).encode()
    return meaning(instance)


# Maps

TRIPS = tables([((0, 0), (2, 1)), ((1, 2), (0, 1))], [(1, 1)])
TAGS = [*KEYS, "oneway:bicycle", "maxspeed:forward", "restriction:conditional", "restriction:hgv"]
VALUES = ["no", "yes", "-1", "reversible", "0", "0 mph", "1e9", "nan", "only_u_turn", "no_entry"]
VALUES += ["", ";", "%", "%d800%", "a,b=c@ d", "&#10;", "\U0001f69a", "restriction:", "x" * 2000]


def xml_map():
    return town(1, size=3, bans=4).write(Path("whole.osm")).read_text()


def as_pbf(compression):
    target = osmium.io.File("whole.pbf", f"pbf,pbf_compression={compression}")
    with osmium.SimpleWriter(target, overwrite=True) as writer:
        osmium.apply("whole.osm", writer)
    return Path("whole.pbf").read_bytes()


def driven(content, profile="car"):
    return usable(read_instance(*TRIPS, roads=saved("map", content), profile=profile))


def odd_map(text, rng):
    tag = f'<tag k="{rng.choice(TAGS)}" v="{rng.choice(VALUES)}"/>'
    return rng.choice(
        [
            lambda: odd_matches(text, r'(?<==")[-\d.]+(?=")', NUMBERS, rng),
            lambda: odd_matches(text, r'(?<==")[a-z_]+(?=")', VALUES + TAGS, rng),
            lambda: odd_matches(text, r"<(?:nd|tag|member) [^>]*>", ["", tag], rng),
            lambda: odd_matches(text, r"(?m)^<[nwr].*\n", [""], rng),
            lambda: re.sub("(?=</[nwr])", lambda _: tag * rng.randrange(2), text),
            lambda: odd_bytes(text.encode(), rng),
            lambda: odd_bytes(as_pbf("none"), rng),
        ]
    )()


def test_an_odd_map_is_driven_on_or_refused():
    text = xml_map()
    fuzz(lambda rng: driven(odd_map(text, rng), rng.choice(["car", "car", "bike", "foot"])))


def test_a_damaged_download_of_a_map_never_passes_for_another_map():
    data = xml_map().encode()
    packed = [gzip.compress(data, mtime=0), bz2.compress(data), lzma.compress(data)]
    packed += [zipped("map.osm", data), as_pbf("zlib")]
    expected = driven(data)

    def attempt(rng):
        whole = rng.choice(packed)
        assert driven(odd_bytes(whole, rng) if rng.random() < 0.8 else whole) == expected

    fuzz(attempt)


# Zones

HOLE = [[0, 0.011], [0.001, 0.011], [0, 0.012], [0, 0.011]]
ZONES = [
    zones.collection(zones.feature(zones.POLYGON | {"coordinates": [zones.RING, HOLE]}, name="A")),
    zones.feature({"type": "MultiPolygon", "coordinates": [[zones.RING]]}, title="B"),
    zones.feature({"type": "GeometryCollection", "geometries": [zones.POLYGON]}),
    zones.feature(zones.CENTRE, radius=1, radius_unit="km"),
    {"UASZoneList": [zones.ed269(zones.circle(3000), "FT")]},
    {"features": [zones.ed269(zones.POLYGON)]},
    zones.collection(zones.feature(zones.ED318, type="PROHIBITED", name=[{"text": "C"}])),
]
BLANK = [None, ""]
NONSENSE = [*BLANK, True, False, float("nan"), "x", "\ud800", [], [[]], [None], {}, {"a": 1}]


def flown(content, **more):
    return read_instance(zones.TRIP, zones.DRONE, avoid=saved("zones", content), **more)


def test_nonsense_in_a_zone_never_changes_it_unsaid():
    expected = [usable(flown(json.dumps(each))) for each in ZONES]

    def attempt(rng):
        number = rng.randrange(len(ZONES))
        content = json.loads(json.dumps(ZONES[number]))
        container, key = rng.choice(list(slots(content)))
        is_unit = key in ("radius_unit", "uomDimensions")  # with none, metres are meant
        container[key] = rng.choice([each for each in NONSENSE if not is_unit or each not in BLANK])
        instance = flown(text := json.dumps(content))
        assert usable(instance) == expected[number] or instance.warnings, text

    fuzz(attempt)


def odd_zones(rng):
    text = rng.choice([json.dumps(rng.choice(ZONES))] * 2 + [zones.KML])
    return rng.choice(
        [
            lambda: odd_matches(text, r"-?\b\d[\d.]*", NUMBERS, rng),
            lambda: odd_matches(text, r"-?\b\d[\d.]*", NUMBERS[:6], rng),
            lambda: odd_matches(text, r"[A-Za-z]+", ["", "Point", "LineString", "Circle"], rng),
            lambda: odd_matches(zones.KML, r"(?s)<(\w+)>(?:(?!<\w).)*?</\1>", [""], rng),
            lambda: odd_bytes(text.encode(rng.choice(["utf-8", "utf-16"])), rng),
            lambda: odd_bytes(zipped("doc.kml", zones.KML), rng),
        ]
    )()


def test_odd_zones_are_avoided_or_refused():
    fuzz(lambda rng: usable(flown(odd_zones(rng), clearance=rng.choice([None, None, 50]))))


# Chargers

CHARGERS = [
    (test_fuzz.SAMPLES[0], "id,lat,lon,kW\nc,40.7,-74.1,50\nd,40.8,-74,7"),
    (test_fuzz.SAMPLES[1], "name,position\nc,40.7 -74.1\nd,POINT (-74 40.8)"),
    (test_fuzz.SAMPLES[2], "x_m,y\n1,2\n3,4"),
    (test_fuzz.SAMPLES[4], "id,place\nc,B\nd,C"),
]


def test_odd_chargers_are_all_read_or_refused():
    def attempt(rng):
        others, table = rng.choice(CHARGERS)
        spoil = rng.choice(["odd_cells", "odd_headers", "odd_bytes", "odd_objects"])
        chargers = saved("chargers.csv", getattr(test_fuzz, spoil)(table, rng))
        instance = read(*others, chargers=chargers, skip_bad_rows=rng.random() < 0.5)
        assert len(instance.problem.chargers) == len(set(instance.charger_ids))
        assert spoil != "odd_cells" or len(instance.charger_ids) == 2 or instance.warnings

    fuzz(attempt)


# Settings

SETTINGS = """objective = "cost"
time-limit = 10
gap = 0.5
seed = 1
threads = 1
mst_factor = 7
quiet = true
skip-bad-rows = false
output = ["plan.json"]
ignore = ["note"]
clearance = 0
now = 08:00:00
[columns]
due = "Frist"
fleet.speed = "speed"
"""
TOML = [*NUMBERS, "inf", "nan", "true", "[]", "[[1]]", '["a=b", 1]', "{}", "{a = {b = {c = 1}}}"]
TOML += ['""', '"-"', '"\\u0000.json"', '"~\\u0000"', '"~nobody/x.csv"', f'"{"x" * 5000}.json"']
TOML += ["0001-01-01", "9999-12-31T23:59:59-23:59", "00:00:00.000001", f"0x{'f' * 5000}"]
NAMES = [
    "distances",
    "roads",
    "profile",
    "chargers",
    "avoid",
    "start_from",
    "method",
    "column",
    '""',
]
SHEETS = (
    "pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,Frist,note\n1,1,1,1.01,09:00,x",
    "lat,lon,speed\n1,1,30",
)


def odd_settings(rng):
    return rng.choice(
        [
            lambda: odd_matches(SETTINGS, r"(?<= = ).*", TOML, rng),
            lambda: odd_matches(SETTINGS, r"(?m)^[\w.-]+", NAMES, rng),
            lambda: f"{rng.choice(NAMES)} = {rng.choice(TOML)}",
            lambda: "".join(rng.sample(SETTINGS.splitlines(keepends=True)[:-3], 3)),
            lambda: odd_bytes(SETTINGS.encode(), rng),
        ]
    )()


def test_odd_settings_are_followed_or_refused():
    def attempt(rng):
        settings = read_settings(saved("settings.toml", odd_settings(rng)))
        options = Options(**{key: settings[key] for key in vars(Options()) if key in settings})
        for output in set(settings.get("output", [])) - {"-"}:
            check_output(output)
        api.earlier_roster(settings.get("start_from"), options)
        usable(read(*SHEETS, **{key: settings[key] for key in DESCRIBING if key in settings}))

    fuzz(attempt)
