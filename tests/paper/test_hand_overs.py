import math

import numpy as np
import pytest

from deadhead import InputError
from deadhead.paper.hand_overs import Carry, HandOverSchedule
from tests.brute_force import distance_matrix, optimum
from tests.families import small_cases

START, MIDDLE, END = (0, 0), (2, 0), (10, 0)
RELAY = {
    "packages": [(START, END)],
    "depots": [START, (6, 0)],
    "speeds": [1, 4],
    "carries": [(1, 0, MIDDLE, END, 2), (0, 0, START, MIDDLE, 0)],
}


def relay(**changes):
    return HandOverSchedule(**RELAY | changes)


def test_waiting_for_a_hand_over_counts():
    assert relay().faults() == []
    assert relay().cost == 2 + 4  # the fast drone flies for 3 and waits for 1


def test_a_schedule_shows_its_cost_and_carries():
    assert "cost=6.0 and carries=(Carry(drone=0" in repr(relay())


def test_the_fastest_drone_that_touches_a_package_takes_it_over():
    direct = relay().without_hand_overs()
    assert direct.carries == (Carry(1, 0, START, END, 1.5),)
    assert direct.cost == 4


def test_nothing_to_carry_costs_nothing():
    assert relay(packages=[], carries=[]).without_hand_overs().cost == 0


@pytest.mark.parametrize(
    ("carries", "fault"),
    [
        ([], "Package 0 is never picked up."),
        ([(0, 0, START, MIDDLE, 0)], "Package 0 ends at (2.0, 0.0), not at (10.0, 0.0)."),
        ([(1, 0, START, END, 1)], "can't be there and free before 1.5."),
        ([(1, 0, MIDDLE, END, 1)], "the package is at (0.0, 0.0)."),
        ([(0, 0, START, MIDDLE, 0), (1, 0, MIDDLE, END, 1)], "the package only arrives at 2."),
    ],
)
def test_faults_are_found_and_bar_the_conversion(carries, fault):
    (found,) = relay(carries=carries).faults()
    assert found.endswith(fault)
    with pytest.raises(InputError, match="Only a valid schedule"):
        relay(carries=carries).without_hand_overs()


def test_a_drone_carries_one_package_at_a_time():
    both = relay(packages=[(START, END)] * 2, carries=[(0, i, START, END, 0) for i in (0, 1)])
    (found,) = both.faults()
    assert found.endswith("free before 20.")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"speeds": [1]}, "depots has 2 entries and speeds has 1"),
        ({"speeds": [1, -4]}, r"speeds\[1\] must be above 0"),
        ({"depots": None}, "depots must be a list"),
        ({"depots": [START, 3]}, r"depots\[1\] must be an \(x, y\) pair"),
        ({"packages": [(START,)]}, r"packages\[0\] must be \(pickup, dropoff\)"),
        ({"carries": [(2, 0, START, END, 0)]}, r"carries\[0\].drone must number one of the 2"),
        ({"carries": [(0, 0.5, START, END, 0)]}, r"carries\[0\].package"),
        ({"carries": [(0, 0, START, END, -1)]}, r"carries\[0\].time must be one number, 0 or more"),
        ({"carries": [(0, 0, START, END, math.nan)]}, "finite"),
        ({"carries": [(0, 0, START, END)]}, "origin, target, time"),
        ({"distances": [[0]]}, r"depots\[0\] must number one of the 1 rows of distances"),
    ],
)
def test_malformed_arguments_are_named(change, message):
    with pytest.raises(InputError, match=message):
        relay(**change)


def random_relays(problem, lengths, rng):
    """Pass the packages from drone to drone by way of random places, each as early as it can."""
    places = [[pickup] for pickup in problem.pickups]
    for way, dropoff in zip(places, problem.dropoffs, strict=True):
        stops = rng.integers(0, len(lengths), rng.integers(0, 3))
        way += [*sorted(stops, key=lambda stop: lengths[way[0], stop]), dropoff]
    ready, free = [0.0] * len(places), [(depot, 0.0) for depot in problem.depots]
    while waiting := [package for package, way in enumerate(places) if len(way) > 1]:
        package = rng.choice(waiting)
        origin, target = places[package].pop(0), places[package][0]
        arrivals = [
            time + lengths[place, origin] * pace
            for (place, time), pace in zip(free, problem.pace, strict=True)
        ]
        drone = np.argmin(arrivals) if rng.random() < 0.7 else rng.integers(len(free))
        time = max(arrivals[drone], ready[package])
        ready[package] = time + lengths[origin, target] * problem.pace[drone]
        free[drone] = target, ready[package]
        yield drone, package, origin, target, time


def test_factor_3():
    rng, dearer = np.random.default_rng(0), 0
    for problem in small_cases(450, most_requests=4):
        lengths = distance_matrix(problem)
        schedule = HandOverSchedule(
            zip(problem.pickups, problem.dropoffs, strict=True),
            problem.depots,
            1 / problem.pace,
            random_relays(problem, lengths, rng),
            distances=lengths,
        )
        direct = schedule.without_hand_overs()
        assert direct.faults() == []
        assert sorted(carry.package for carry in direct.carries) == list(problem.pickups)
        assert optimum(problem) * (1 - 1e-12) <= direct.cost <= 3 * schedule.cost
        assert problem.loaded.sum() * problem.pace.min() <= schedule.cost * (1 + 1e-12)
        dearer += direct.cost > schedule.cost * (1 + 1e-9)
    assert dearer > 0
