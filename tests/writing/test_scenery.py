"""Legs that bend, zones and streets, through every output."""

import json
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
import shapely
from matplotlib.figure import Figure

import deadhead
from deadhead.errors import InputError
from deadhead.model.polylines import PATTERN, decode, encode
from deadhead.space.ways import Polylines
from deadhead.writing.drawing import split
from tests.samples import CREDIT, bent_plan


def lines_of(*lines):
    start = np.cumsum([0, *map(len, lines)])
    return Polylines(start, np.concatenate([np.reshape(line, (-1, 2)) for line in lines]))


def test_the_format_is_googles():
    line = [(38.5, -120.2), (40.7, -120.95), (43.252, -126.453)]
    assert encode(lines_of(line), 5).to_list() == ["_p~iF~ps|U_ulLnnqC_mqNvxq`@"]


@pytest.mark.parametrize(("size", "digits"), [(180, 7), (1e-3, 12), (1e15, 0), (1e12, -3)])
def test_lines_come_back_as_they_were(size, digits):
    rng = np.random.default_rng(0)
    lines = lines_of(*(rng.uniform(-size, size, (count, 2)) for count in (0, 1, 9, 0, 0, 40, 0)))
    texts = encode(lines, digits)
    assert texts.str.contains(PATTERN).all()
    start, corners = decode(texts, digits)
    assert start.tolist() == lines.start.tolist()
    assert abs(corners - lines.corners).max() <= 0.51 * 10.0**-digits
    assert decode(pl.Series([None], dtype=pl.String), 5).start.tolist() == [0, 0]


def test_a_simplified_line_stays_near():
    walks = np.random.default_rng(1).normal(size=(20, 200, 2)).cumsum(axis=1)
    for walk, line in zip(walks, split(decode(encode(lines_of(*walks), 6, 2.0), 6)), strict=True):
        assert len(line) < 80
        assert shapely.LineString(line).distance(shapely.points(walk)).max() <= 2.0 + 1e-5


def features(plan, tmp_path, *kinds):
    plan.write(tmp_path / "plan.geojson")
    content = json.loads((tmp_path / "plan.geojson").read_text())
    assert content["attribution"] == CREDIT
    return [each for each in content["features"] if each["properties"]["kind"] in kinds]


@pytest.mark.parametrize("on_earth", [False, True])
def test_geojson_has_the_bends_and_the_zones(on_earth, tmp_path):
    plan = bent_plan(on_earth)
    (leg,), (zone,) = (features(plan, tmp_path, kind) for kind in ("loaded", "zone"))
    assert leg["geometry"]["coordinates"] == [[1, 2], [1, 6], [5, 6], [5, 2]]
    polygon = shapely.geometry.shape(zone["geometry"])
    assert (polygon.bounds, polygon.area) == ((2, 1, 4, 5), 7)
    assert polygon.exterior.is_ccw
    assert not polygon.interiors[0].is_ccw


def test_a_bent_leg_is_cut_at_the_date_line(tmp_path):
    (leg,) = features(bent_plan(True, east=177.0), tmp_path, "loaded")
    assert leg["geometry"]["coordinates"] == [
        [[178, 2], [178, 6], [180, 6]],
        [[-180, 6], [-178, 6], [-178, 2]],
    ]


def test_the_picture_shows_all_of_it():
    ax = bent_plan(True).plot(Figure().subplots())
    assert ax.collections[-1].get_segments()[0].tolist() == [[1, 2], [1, 6], [5, 6], [5, 2]]
    assert ax.get_ylim()[1] > 6
    assert (len(ax.patches), ax.texts[0].get_text()) == (1, CREDIT)


def test_a_saved_plan_keeps_its_shapes_and_drivers_are_spared_them(tmp_path):
    plan = bent_plan(True)
    plan.write(tmp_path / "plan.json")
    assert deadhead.load(tmp_path / "plan.json") == plan != replace(plan, _scenery=None)
    assert "path" not in plan.to_frame()
    assert len(plan.routes[0].stops) == 3


@pytest.mark.parametrize(
    "damage",
    [
        lambda plan: plan.pop("scenery"),
        lambda plan: plan["routes"][0]["stops"][2].update(path="_p~iF"),
        lambda plan: plan["scenery"].update(digits=400),
        lambda plan: plan["scenery"].update(streets=["é"]),
        lambda plan: plan["scenery"]["zones"][0].update(rings=[]),
    ],
)
def test_damaged_shapes_are_refused(damage, tmp_path):
    damage(content := bent_plan(True).to_dict())
    (tmp_path / "plan.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match="should be"):
        deadhead.load(tmp_path / "plan.json")


def test_a_plan_outlives_a_failure_to_get_its_shapes():
    def fail(*_):
        raise InputError("The server is down.")

    plan = bent_plan(True, shapes=fail)
    assert plan.warnings[-1].endswith("drawn straight. The server is down.")
