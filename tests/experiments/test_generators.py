import random

import numpy as np
import pytest

from deadhead.errors import InputError
from deadhead.experiments.generators import FAMILIES, generate, gmm, write_instance
from deadhead.experiments.tables import fleet_speeds
from deadhead.reading import read_instance


def test_uniform_draws_the_papers_random_numbers():
    tables = generate("uniform", requests=5, vehicles=4, levels=2, seed=13)
    stream = random.Random(13)
    trips = [[stream.uniform(0, 100) for _ in range(4)] for _ in range(5)]
    np.testing.assert_allclose(np.column_stack(list(tables.requests.values())), trips, atol=1e-7)
    first_slow_depot = random.Random(13 + 20_000 + 1)
    assert tables.fleet["x"][2] == pytest.approx(first_slow_depot.uniform(0, 100))
    assert tables.fleet["y"][2] == pytest.approx(first_slow_depot.uniform(0, 100))


def test_leftover_vehicles_go_one_each_to_the_fastest_levels():
    assert fleet_speeds(8, 3).tolist() == [50, 50, 50, 45, 45, 45, 40, 40]


def test_many_levels_keep_distinct_positive_speeds():
    speeds = fleet_speeds(40, 40)
    assert len(set(speeds)) == 40
    assert speeds.min() > 0


def test_gmm_stays_in_the_square_and_spreads_by_sigma():
    wide = np.column_stack(list(gmm(500, 3, 1, 11, clusters=2, sigma=60).requests.values()))
    assert ((wide > 0) & (wide < 100)).all()
    narrow = gmm(500, 3, 1, 11, clusters=1, sigma=0.5)
    assert narrow.requests["pickup_x"].std() == pytest.approx(0.5, rel=0.15)


def test_worst_case_is_the_papers_line():
    tables = generate("worst-case", requests=3)
    assert tables.requests["pickup_x"].tolist() == [0, 3, 6]
    assert not tables.problem().loaded.any()
    assert tables.fleet["x"].tolist() == [-3010, -3]
    assert tables.fleet["speed"].tolist() == [1000, 1]


def test_city_with_limits_has_orders_that_no_drone_can_take():
    problem = generate("city", requests=100, vehicles=6, limits=True).problem()
    assert (problem.requests["weight"] > problem.fleet["payload"].max()).sum() == 1
    assert (2 * problem.loaded > problem.fleet["range"].max()).sum() == 1


@pytest.mark.parametrize("family", ["uniform", "gmm", "city"])
def test_the_seed_alone_decides(family):
    first, again, other = (
        generate(family, requests=20, seed=seed).problem().space.points for seed in (1, 1, 2)
    )
    assert (first == again).all()
    assert (first != other).any()


@pytest.mark.parametrize("family", [family for family in FAMILIES if family != "day"])
def test_files_read_back_as_the_same_problem(family, tmp_path):
    made = write_instance(family, tmp_path, requests=30, limits=family == "city").problem()
    read = read_instance(tmp_path / "requests.csv", tmp_path / "fleet.csv").problem
    np.testing.assert_allclose(read.space.points, made.space.points, rtol=1e-12)
    assert read.requests.tolist() == made.requests.tolist()
    assert read.fleet.tolist() == made.fleet.tolist()


@pytest.mark.parametrize(
    ("family", "arguments", "advice"),
    [
        ("spiral", {}, "Choose from uniform"),
        ("uniform", {"requests": 0}, "--requests must be from 1"),
        ("uniform", {"vehicles": 10**9}, "--vehicles must be from 1"),
        ("uniform", {"vehicles": 2, "levels": 3}, "Lower --levels"),
        ("uniform", {"seed": -1}, "--seed"),
        ("gmm", {"limits": True}, "Only city"),
        ("worst-case", {"vehicles": 5}, "always has 2"),
    ],
)
def test_bad_arguments_get_advice(family, arguments, advice):
    with pytest.raises(InputError, match=advice):
        generate(family, **arguments)


def test_a_file_in_place_of_the_folder_is_an_input_error(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="Choose another folder"):
        write_instance("uniform", tmp_path / "taken", requests=3)
