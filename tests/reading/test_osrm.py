"""`--roads URL`, against a stand-in for OSRM whose streets run only north and east."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import pairwise
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

import deadhead
from deadhead.errors import InputError
from deadhead.model.roster import Roster
from deadhead.reading import read_instance
from deadhead.reading.changed_flags import warn_of_changed_flags
from deadhead.reading.osrm import server as client
from deadhead.space.distance import distances

COAST, ISLAND = 9.1, 46.0  # no road lies east of the first, and none leads north of the second
REQUESTS = {
    "id": ["a", "b", "at sea", "island"],
    "pickup_lat": [45.0, 45.02, 45.0, 45.0],
    "pickup_lon": [9.0, 9.01, 9.2, 9.0],
    "dropoff_lat": [45.02, 45.05, 45.0, 46.5],
    "dropoff_lon": [9.01, 9.03, 9.0, 9.0],
}
FLEET = {"id": ["van"], "lat": [45.0], "lon": [9.0]}


def metres(one, other):
    """Each degree is 100 km, and twice that going south."""
    if (one[1] > ISLAND) != (other[1] > ISLAND):
        return None
    east, north = other[0] - one[0], other[1] - one[1]
    return round(1e5 * (abs(east) + max(north, -2 * north)), 1)


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        state, address = self.server, urlsplit(self.path)
        state.asked.append((self.path, self.headers["Authorization"]))
        *_, service, _, _, places = address.path.split("/")
        spots = [[float(each) for each in place.split(",")] for place in places.split(";")]
        spots = [[min(lon, COAST), lat] for lon, lat in spots]
        mishap = state.mishaps.pop(0) if state.mishaps else state.broken.get(service)
        if mishap == "hang up":
            return
        if mishap == "silence":
            self.rfile.read(1)  # until the client gives up
            return
        status, answer = mishap or getattr(self, service)(spots, dict(parse_qsl(address.query)))
        self.send_response(status)
        self.send_header("Location", "/moved")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def table(self, spots, options):
        ends = {
            key: [spots[int(row)] for row in options[key].split(";")]
            for key in ("sources", "destinations")
        }
        if len(ends["sources"]) * len(ends["destinations"]) > self.server.table_size**2:
            return 400, {"code": "TooBig", "message": "Too many table coordinates"}
        lengths = [[metres(a, b) for b in ends["destinations"]] for a in ends["sources"]]
        tables = {"distance": lengths, "duration": [[m and m / 10 for m in row] for row in lengths]}
        answer = {f"{name}s": tables[name] for name in options["annotations"].split(",")}
        answer |= {key: [{"location": spot} for spot in each] for key, each in ends.items()}
        return 200, answer | {"code": "Ok"}

    def route(self, spots, options):
        if len(spots) > 2 and self.server.table_size < 100:
            return 400, {"code": "TooBig"}
        lines = ([a, [a[0], b[1]], b] for a, b in pairwise(spots))
        legs = [{"steps": [{"geometry": {"coordinates": line}}]} for line in lines]
        return 200, {"code": "Ok", "routes": [{"legs": legs}]}

    def log_message(self, *_):
        pass


@pytest.fixture
def osrm(monkeypatch):
    monkeypatch.setattr(client, "PAUSES", (0.0, 0.0))
    with HTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.asked, server.mishaps, server.broken, server.table_size = [], [], {}, 100
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize("table_size", [100, 3])
def test_a_plan_has_the_servers_times_lengths_and_streets(osrm, table_size, tmp_path):
    osrm.table_size = table_size
    plan = deadhead.solve(REQUESTS, FLEET, roads=osrm.url)
    assert plan.total_time == plan.lower_bound == pytest.approx(8000 / 10 / 60)
    assert (plan.routes[0].requests, plan.routes[0].distance) == (["a", "b"], 8)
    assert [each.cause for each in plan.unassigned] == ["off_road", "unreachable"]
    assert plan.unassigned[0].reason == "has its pickup 7.9 km from a usable road"
    assert deadhead.check(REQUESTS, FLEET, plan, roads=osrm.url) == []
    plan.write(tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    loads = [each["geometry"] for each in features if each["properties"]["kind"] == "loaded"]
    assert [9.0, 45.02] in loads[0]["coordinates"]
    assert [9.01, 45.05] in loads[1]["coordinates"]


@pytest.mark.parametrize("table_size", [1, 7, 100])
def test_blocks_of_any_size_make_the_same_table(osrm, table_size, monkeypatch):
    monkeypatch.setattr("deadhead.reading.osrm.matrix._LARGEST_SIDE", 2 * table_size)
    osrm.table_size, count = table_size, 2 * table_size + 1
    lat, lon = np.random.default_rng(0).uniform(0, 0.05, (2, 2, count)).round(5)
    ends = {"pickup_lat": 45 + lat[0], "pickup_lon": 9 + lon[0]}
    ends |= {"dropoff_lat": 45 + lat[1], "dropoff_lon": 9 + lon[1]}
    instance = read_instance(ends, FLEET | {"speed": [30]}, roads=osrm.url)
    points, spots = np.arange(2 * count + 1), instance.coordinates[:, ::-1].tolist()
    lengths = distances(instance.problem.space, points[:, None], points)
    np.testing.assert_allclose(1000 * lengths, [[metres(a, b) for b in spots] for a in spots])


def test_the_command_and_settings_take_an_address(osrm, command, tmp_path):
    (tmp_path / "r.csv").write_text("pickup_lat,pickup_lon,dropoff_lat,dropoff_lon\n45,9,45.01,9\n")
    (tmp_path / "f.csv").write_text("lat,lon\n45,9\n")
    address = osrm.url.replace("//", "//me:secret@") + "/maps/?key=secret"
    (tmp_path / "s.toml").write_text(f'roads = "{address}"')
    for flags in (("--roads", address), ("--settings", "s.toml")):
        outcome = command("solve", "r.csv", "f.csv", *flags, "-o", "plan.json")
        assert outcome.status == 0
        assert "secret" not in outcome.out + outcome.err + (tmp_path / "plan.json").read_text()
    path, login = osrm.asked[0]
    assert path.startswith("/maps/table/v1/driving/9.000000,45.000000;")
    assert ("key=secret" in path, login) == (True, "Basic bWU6c2VjcmV0")
    osrm.broken["table"] = (503, "")
    assert command("solve", "r.csv", "f.csv", "--roads", osrm.url).status == 2


def test_a_forgotten_server_is_named(osrm):
    earlier = Roster([], notes=read_instance(REQUESTS, FLEET, roads=osrm.url).notes)
    straight = read_instance(REQUESTS, FLEET | {"speed": [30]})
    [warning] = warn_of_changed_flags(earlier, straight, "It")
    assert f"--roads {osrm.url}, but this run has no --roads" in warning


def test_a_hiccup_is_tried_again(osrm):
    osrm.mishaps = ["hang up", (503, "busy"), None, (429, "slow down")]
    assert read_instance(REQUESTS, FLEET, roads=osrm.url).problem.loaded[0] == pytest.approx(5)


@pytest.mark.parametrize(
    ("mishap", "message"),
    [
        ("hang up", "gives no answer, in 3 tries"),
        ("silence", "timed out"),
        ((404, "<html>"), "HTTP 404, and not as OSRM does"),
        ((302, ""), "HTTP 302"),
        ((400, {"code": "NoSegment", "message": "No segment for 3"}), "No segment for 3"),
        ((400, {"code": "TooBig"}), "max-table-size"),
        ((200, {"code": "Ok", "durations": [[1, 2, 3]]}), "without a whole table"),
    ],
)
def test_failures_name_the_server(osrm, mishap, message, monkeypatch):
    if mishap == "silence":
        monkeypatch.setattr(client, "FIRST_SECONDS", 0.02)
    osrm.broken["table"] = mishap
    with pytest.raises(InputError, match=f"{osrm.url} .*{message}"):
        read_instance(REQUESTS, FLEET, roads=osrm.url)
    assert len(osrm.asked) <= 3


def test_a_server_that_fails_at_the_end_costs_only_the_shapes(osrm):
    osrm.broken["route"] = (500, "")
    plan = deadhead.solve(REQUESTS, FLEET, roads=osrm.url)
    assert plan.routes
    assert "drawn straight" in plan.warnings[-1]


def test_what_is_refused(osrm, monkeypatch):
    far = REQUESTS | {"pickup_lon": [20.0] * 4, "dropoff_lon": [20.1] * 4}
    with pytest.raises(InputError, match="a map of somewhere else"):
        read_instance(far, FLEET, roads=osrm.url)
    osrm.asked.clear()
    monkeypatch.setattr("deadhead.reading.osrm.driving.MOST_PLACES", 3)
    for described, message in (
        ({"roads": osrm.url}, "5 different places"),
        ({"roads": osrm.url, "profile": "bike"}, "drop --profile"),
        ({"roads": "http://127.0.0.1:port"}, "no valid address"),
    ):
        with pytest.raises(InputError, match=message):
            read_instance(REQUESTS, FLEET, **described)
    assert osrm.asked == []
