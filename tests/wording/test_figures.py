import numpy as np
import pytest

from deadhead.model.units import Unit, Units
from deadhead.wording.figures import long_duration, measures, moment, moments, number, percent_up
from tests.samples import CLOCK, DATES


@pytest.mark.parametrize(
    ("value", "text"), [(0, "0"), (100, "100"), (1066.94, "1,066.9"), (0.0001234, "0.000123")]
)
def test_number(value, text):
    assert number(value) == text


def test_a_gap_never_reads_smaller_than_it_is():
    for gap in np.logspace(-14, 20, 500):
        assert float(percent_up(gap).rstrip("%").replace(",", "")) >= 100 * gap * (1 - 1e-9)
    assert [percent_up(gap) for gap in (0, 1e-12, 0.00231, 0.2)] == ["0%", "0.01%", "0.24%", "20%"]


def test_moments_come_back_as_the_tables_wrote_them():
    assert moment(510.2, Units("lat_lon")) == "minute 510.2"
    assert moment(510.2, Units("lat_lon", CLOCK)) == "08:30"
    assert moment(1500, Units("lat_lon", CLOCK)) == "25:00"
    assert moment(1500, Units("lat_lon", DATES)) == "2026-03-02 01:00"


def test_close_moments_are_told_apart():
    assert moments(510.2, 510, Units("lat_lon", CLOCK)) == ("08:30:12", "08:30:00")
    assert moments(10.001, 10, Units()) == ("time 10.001", "time 10")


def test_figures_are_in_the_units_that_the_tables_state():
    in_hours = Units("lat_lon", stated={"time": Unit("h", 60), "mass": Unit("g", 0.001)})
    assert (moment(150, in_hours), long_duration(150, in_hours)) == ("hour 2.5", "2.5 h")
    assert measures(0.70001, 0.7, "mass", in_hours) == ("700.01 g", "700 g")
    assert long_duration(9000, Units(stated={"time": Unit("s")})) == "9,000 s (2.5 h)"
