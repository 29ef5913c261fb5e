import pytest

from deadhead.errors import InputError
from deadhead.experiments.studies import PRESETS, fleet_size_study
from deadhead.experiments.trips import read_trips


@pytest.mark.parametrize("axes", [("x", "y"), ("lat", "lon")])
def test_either_kind_of_coordinates_is_read_and_limits_are_not(tmp_path, axes):
    headers = [f"{end}_{axis}" for end in ("pickup", "dropoff") for axis in axes]
    (tmp_path / "trips.csv").write_text(",".join([*headers, "due"]) + "\n1,2,3,4,soon\n")
    trips = read_trips(tmp_path / "trips.csv")
    assert (trips.pickups.tolist(), trips.dropoffs.tolist()) == ([[1, 2]], [[3, 4]])
    assert trips.lat_lon == ("lat" in axes)


def test_too_few_places_for_the_smallest_fleet(tiny_tables):
    with pytest.raises(InputError, match="at least 3 places"):
        fleet_size_study(read_trips(tiny_tables[0]), PRESETS["quick"])
