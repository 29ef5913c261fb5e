from xml.etree import ElementTree

import numpy as np
from matplotlib.figure import Figure

from tests.samples import ODD_PLANS, free_plan, hostile_plan, relay_plan, small_plan


def test_loaded_and_empty_legs_are_drawn_apart():
    empty, loaded = small_plan().plot(Figure().subplots()).collections
    assert np.array(loaded.get_segments()).tolist() == [[[3, 4], [3, 0]], [[0, 5], [0, 9]]]
    assert len(empty.get_segments()) == 4
    assert empty.get_linestyle() != loaded.get_linestyle()


def test_places_across_the_date_line_stay_together():
    west, east = ODD_PLANS["date line"]().plot(Figure().subplots()).get_xlim()
    assert 3 < east - west < 4


def test_one_stray_does_not_shrink_a_city():
    points = np.random.default_rng(0).random((2001, 2))
    points[0] = 1000
    ax = free_plan(*np.split(points, [1000, 2000])).plot(Figure().subplots())
    assert ax.get_xlim()[1] < 2
    assert "cropped" in ax.get_title("left")


def test_no_id_becomes_markup_in_the_svg(tmp_path):
    hostile_plan().write(tmp_path / "plan.svg")
    tags = {node.tag.rpartition("}")[2] for node in ElementTree.parse(tmp_path / "plan.svg").iter()}
    assert "path" in tags
    assert not tags & {"script", "img"}


def test_the_legend_has_the_marks_that_are_drawn():
    legend = relay_plan().plot(Figure().subplots()).get_legend()
    labels = [text.get_text() for text in legend.get_texts()]
    assert labels == ["loaded", "empty", "depot", "end", "charger", "break"]
