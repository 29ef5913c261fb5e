import polars as pl
import pytest

from deadhead.model.solution import Obstacle, Refusal
from deadhead.wording.reasons import CAUSES, explain_group, explain_refusal
from tests.samples import CLOCK, small_instance

EXPECTED = {
    Obstacle.OFF_DUTY: "no vehicle can work any more",
    Obstacle.UNREACHABLE: "no vehicle has a direct way",
    Obstacle.NO_SKILL: "no vehicle has all of that in its skills",
    Obstacle.TAKES_NONE: "has a max_requests of 0",
    Obstacle.PICKUP_TOO_LATE: "picked up by 01:00 but can't be loaded before 01:15, 15 min late",
    Obstacle.RECHARGING: "wherever it recharges",
    Obstacle.BREAK: "no vehicle can serve it and take its break",
    Obstacle.TOO_HEAVY: "weighs 75 but the largest payload is 60",
    Obstacle.OUT_OF_RANGE: "needs 75 km for the round trip, and its range is 60 km",
    Obstacle.TOO_LATE: "is due at 01:00 but can't arrive before 01:15, 15 min late",
    Obstacle.SHIFT_TOO_SHORT: "would finish at 01:15, and its shift ends at 01:00",
    Obstacle.NO_ROOM: "for 60 vehicles, in 75 min at best, but no vehicle has room",
    Obstacle.NO_TIME: "planning stopped before room was found",
}


@pytest.mark.parametrize("obstacle", [each for each in Obstacle if each > Obstacle.OFF_ROAD])
def test_every_obstacle_is_explained_in_numbers(obstacle):
    instance = small_instance(places="lat_lon", time_style=CLOCK)
    assert EXPECTED[obstacle] in explain_refusal(instance, 0, Refusal(obstacle, 75, 60))
    assert obstacle.cause in CAUSES


def test_a_group_with_a_pinned_request_says_nothing_of_the_other_vehicles():
    free = ["weighs 9 but the largest payload is 5"]
    pinned = [*free, "is pinned to vehicle bike, and with only that one it weighs 2"]
    assert explain_group("too_heavy", pl.Series(free)) == "too heavy for every vehicle"
    assert explain_group("too_heavy", pl.Series(pinned)) == "too heavy for every vehicle allowed"
