import bz2
import gzip
import itertools
import zipfile

import numpy as np
import osmium
import pytest

import deadhead
from deadhead.reading import read_instance
from deadhead.reading.roads import driving, extract, preparing
from tests.brute_force import optimum
from tests.maps import Map, tables, town


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DEADHEAD_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "map.osm"


def ring(**tags):
    """A square of 400 m a side, and a street with these tags across it from west to east."""
    made = Map()
    made.way((0, 0), (4, 0), (4, 2), (4, 4), (0, 4), (0, 2), (0, 0))
    made.way((0, 2), (1, 2), (2, 2), (3, 2), (4, 2), **tags)
    return made


def grid():
    """Return three by three blocks, and each street's id by its ends."""
    made, spots = Map(), list(itertools.product(range(4), repeat=2))
    pairs = [
        (a, b) for a, b in itertools.combinations(spots, 2) if np.hypot(*np.subtract(a, b)) == 1
    ]
    return made, {pair: made.way(*pair) for pair in pairs}


def blocks(roads, origin, target, **options):
    """Return the length of a trip, in steps of the grid."""
    instance = read_instance(
        *tables([(origin, target)], [origin], speed=[6]), roads=roads, **options
    )
    return round(10 * instance.problem.loaded[0], 2)


def seconds(roads, origin, target):
    return 60 * read_instance(*tables([(origin, target)], [origin]), roads=roads).problem.loaded[0]


def test_a_one_way_street_is_driven_one_way_and_walked_both(path):
    ring(oneway="yes").write(path)
    assert blocks(path, (1.5, 2.1), (2.5, 1.8)) == 1
    assert blocks(path, (2.5, 2), (1.5, 2)) == 11
    assert blocks(path, (2.5, 2), (1.5, 2), profile="foot") == 1


def test_a_bollard_stops_a_car_but_both_its_sides_are_served(path):
    made = ring()
    made.marks[2, 2] = {"barrier": "bollard"}
    assert blocks(made.write(path), (1.5, 2), (2.5, 2)) == 11
    assert blocks(path, (1.5, 2), (2.5, 2), profile="bike") == 1


def test_a_road_for_destination_traffic_is_no_way_through(path):
    made = ring(access="destination")
    made.way((2, 2), (2, 3))  # public, but only reached that way
    assert blocks(made.write(path), (0, 1.5), (4, 1.5)) == 7
    assert blocks(path, (0, 1.5), (3.5, 2)) == blocks(path, (3.5, 2), (0, 1.5)) == 4
    assert blocks(path, (0, 1.5), (2, 3)) == blocks(path, (2, 3), (4, 1.5)) == 3.5
    assert blocks(path, (0.5, 2), (3.5, 2)) == 3


def test_missing_nodes_are_not_bridged_and_islands_are_not_used(path):
    made = ring()
    made.way((2, 0.8), (2.5, 0.8))
    assert blocks(made.write(path, without=[(2, 2)]), (1, 2), (3, 2)) == 10
    assert blocks(path, (2, 0.8), (4, 0)) == 2


@pytest.mark.parametrize(
    ("demand", "left", "straight"), [("no_left_turn", 3, 1), ("only_left_turn", 1, 3)]
)
def test_turn_restrictions_are_kept(path, demand, left, straight):
    made, ways = grid()
    made.restrict(ways[(0, 1), (1, 1)], (1, 1), ways[(1, 1), (1, 2)], restriction=demand)
    assert blocks(made.write(path), (0.5, 1), (1, 1.5)) == left
    assert blocks(path, (0.5, 1), (1.5, 1)) == straight
    assert blocks(path, (1, 1.5), (0.5, 1)) == blocks(path, (0.5, 1), (1, 1.5), profile="foot") == 1


def test_a_restriction_by_way_of_streets_bans_only_the_whole_sequence(path):
    made, ways = grid()
    via = [ways[(1, 0), (1, 1)], ways[(1, 1), (1, 2)]]
    made.restrict(ways[(0, 0), (1, 0)], via, ways[(1, 2), (2, 2)], restriction="no_right_turn")
    assert blocks(made.write(path), (0.9, 0), (1.1, 2)) == 4
    assert blocks(path, (1.1, 0), (1.1, 2)) == blocks(path, (0.9, 0), (0.9, 2)) == 2.2


def test_signals_and_turns_take_time(path):
    made, _ = grid()
    made.marks[2, 1] = {"highway": "traffic_signals"}
    block = 3600 * 0.1 / 25
    assert seconds(made.write(path), (0.5, 1), (1.5, 1)) == pytest.approx(block, abs=0.01)
    assert seconds(path, (0.5, 1), (1, 1.5)) == pytest.approx(block + 4, abs=0.01)
    assert seconds(path, (1.5, 1), (2.5, 1)) == pytest.approx(block + 3, abs=0.01)


def test_without_speeds_vehicles_take_the_quickest_way_and_the_plan_has_its_km(path):
    ring(maxspeed="5").write(path)
    given = tables([((0, 2), (4, 2))], [(0, 2)], speed_factor=["50%"])
    plan = deadhead.solve(*given, roads=path, method="greedy")
    assert plan.total_time == pytest.approx(2 * 60 * 0.8 / 25, abs=0.01)
    assert (plan.routes[0].distance, plan.routes[0].speed) == pytest.approx((0.8, 12.5), rel=0.01)
    assert plan.routes[0].stops[-1].distance == pytest.approx(0.8, rel=1e-3)
    assert deadhead.check(*given, plan, roads=path) == []


def test_a_factor_beside_a_speed_is_said_to_have_no_effect():
    instance = read_instance(*tables([((0, 2), (4, 2))], [(0, 2)], speed=[9], speed_factor=[2]))
    assert "no effect" in instance.warnings[0]


def test_what_is_far_from_a_road_is_set_aside(path):
    given = tables([((0, 0), (8.9, 0)), ((0, 0), (9.1, 0))], [(0, 0), (0, 20)], speed=[9, 9])
    plan = deadhead.solve(*given, roads=ring().write(path), method="greedy")
    assert [(each.request, each.cause) for each in plan.unassigned] == [("2", "off_road")]
    assert "m from a usable road" in plan.unassigned[0].reason
    assert any("must stay idle" in warning for warning in plan.warnings)


@pytest.mark.parametrize("seed", range(3))
def test_tiny_plans_are_optimal(path, seed):
    spots = np.random.default_rng(seed).uniform(0, 5, (14, 2))
    given = tables(spots[:12].reshape(6, 2, 2), spots[12:])
    plan = deadhead.solve(*given, roads=town(seed).write(path))
    assert plan.total_time == pytest.approx(optimum(read_instance(*given, roads=path).problem))


def test_the_papers_methods_stop_where_a_table_would(path, monkeypatch):
    monkeypatch.setattr("deadhead.space.base.MOST_PLACES", 2)
    given = tables([((0, 0), (4, 0))], [(0, 4)])
    with pytest.raises(deadhead.InputError, match=r"places.*Use method=.auto"):
        deadhead.solve(*given, roads=ring().write(path), method="pd-euler")


def test_every_packing_gives_the_same_roads(path, tmp_path):
    text = ring(oneway="yes").write(path).read_bytes()
    with osmium.SimpleWriter(tmp_path / "map.pbf") as writer:
        osmium.apply(str(path), writer)
    with zipfile.ZipFile(tmp_path / "map.zip", "w") as archive:
        archive.write(path, "map.osm")
    lines = text.replace(b'id="', b'id="-').replace(b'ref="', b'ref="-').splitlines()
    edited = b"\n".join([lines[0], *lines[-2:0:-1], lines[-1]])  # new objects, in any order
    for name, data in (("gz", gzip.compress(text)), ("bz2", bz2.compress(text)), ("new", edited)):
        (tmp_path / f"map.{name}").write_bytes(data)
    for name in ("pbf", "zip", "gz", "bz2", "new"):
        assert blocks(tmp_path / f"map.{name}", (2.5, 2), (1.5, 2)) == 11


def test_the_cache_is_by_content_and_profile_and_is_mended(path, cache, monkeypatch):
    prepared, prepare = [], preparing.prepare_network
    monkeypatch.setattr(driving, "prepare_network", lambda *a: prepared.append(1) or prepare(*a))
    trip = (2.5, 2), (1.5, 2)
    assert blocks(ring().write(path), *trip) == blocks(path.rename("moved.osm"), *trip) == 1
    assert len(prepared) == 1
    (file,) = cache.iterdir()
    whole = file.read_bytes()
    for damaged in (b"", whole[:-100], whole[:400] + b"flaw" + whole[404:]):
        file.write_bytes(damaged)
        assert blocks("moved.osm", *trip) == blocks("moved.osm", *trip) == 1
    assert len(prepared) == 4
    assert blocks(ring(oneway="yes").write(path), *trip) == 11
    assert blocks(path, *trip, profile="foot") == 1


def test_a_cache_that_cant_be_written_only_warns(path, cache):
    cache.touch()
    steps, given = [], tables([((0, 0), (4, 0))], [(0, 0)])
    instance = read_instance(*given, steps.append, roads=ring().write(path))
    assert "DEADHEAD_CACHE_DIR" in instance.warnings[0]
    assert any(step.startswith("Preparing") for step in steps)


def only(*spots, **tags):
    made = Map()
    made.way(*spots, **tags)
    return made


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda path: path.unlink(), "no such file"),
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: path.write_text("id,x,y"), "not an OpenStreetMap extract"),
        (lambda path: path.write_bytes(path.read_bytes()[:-40]), "cut off"),
        (lambda path: path.write_bytes(gzip.compress(path.read_bytes())[:-40]), "cut off"),
        (lambda path: path.write_bytes(b"\0\0\0\x0e\n\tOSMHeader\x18"), "cut off"),
        (lambda path: only((0, 0), (0, 1e6)).write(path), "damaged .wrong format"),
        (lambda path: path.write_text('<osmChange version="0.6"></osmChange>'), "changes to"),
        (lambda path: Map().write(path), "has no roads"),
        (lambda path: only((0, 0), (1, 0), highway="footway").write(path), "has no roads"),
        (lambda path: only((0, 0), (1, 0), oneway="yes").write(path), "lead nowhere"),
        (lambda path: only((900, 0), (901, 0)).write(path), "somewhere else"),
    ],
)
def test_a_bad_map_is_named(path, spoil, complaint):
    spoil(ring().write(path))
    with pytest.raises(deadhead.InputError, match=f"map.osm.*{complaint}"):
        blocks(path, (0, 0), (1, 0))


def test_a_map_that_is_too_large_is_refused(path, monkeypatch):
    monkeypatch.setattr(preparing, "MOST_SEGMENTS", 2)
    with pytest.raises(deadhead.InputError, match=r"limit is 2\. Cut out"):
        blocks(ring().write(path), (0, 0), (1, 0))
    monkeypatch.setitem(extract.MOST_BYTES, "osm", 500)
    path.write_bytes(gzip.compress(path.read_bytes()))
    with pytest.raises(deadhead.InputError, match=r"larger than the limit.*Cut out"):
        blocks(path, (0, 0), (1, 0))


@pytest.mark.parametrize(
    ("fleet", "options", "complaint"),
    [
        ({"range": [5]}, {}, "about distance.*Add a column speed"),
        ({"distance_cost": [5]}, {}, "about distance"),
        ({"speed_factor": [0]}, {}, "not above 0"),
        ({"speed_factor": [80]}, {}, "such as 0.9"),
        ({}, {"profile": "boat"}, "one of car, bike, foot"),
        ({}, {"roads": None, "profile": "car"}, "Add roads"),
        ({}, {"roads": 7}, "path of a map"),
    ],
)
def test_what_doesnt_go_with_roads_is_refused(path, fleet, options, complaint):
    given = tables([((0, 0), (4, 0))], [(0, 0)], **fleet)
    with pytest.raises(deadhead.InputError, match=complaint):
        deadhead.solve(*given, **{"roads": ring().write(path)} | options)


def test_roads_need_latitudes_and_longitudes(command, tiny_tables, path):
    status, _, err = command("solve", *tiny_tables, "--roads", ring().write(path))
    assert (status, "needs latitudes and longitudes" in err) == (2, True)
