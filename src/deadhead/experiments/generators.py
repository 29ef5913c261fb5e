"""The instance families: the paper's three, a city, and a day with every rule."""

import os
import random
from pathlib import Path

import numpy as np

from deadhead.errors import InputError
from deadhead.experiments.city import city
from deadhead.experiments.day import REQUESTS_PER_VEHICLE, day
from deadhead.experiments.tables import Tables, fleet_speeds, level_sizes
from deadhead.kernels.arrays import Floats

FAMILIES = ("uniform", "gmm", "worst-case", "city", "day")

# The paper's default settings.
REQUESTS, VEHICLES, LEVELS, SEED = 10_000, 90, 3, 11
CLUSTERS, SIGMA = 5, 15.0
SIDE = 100.0
WORST_CASE_SPEED, WORST_CASE_EPSILON = 1000.0, 0.01

# About 2 GB of CSV. A larger number is a slip that would exhaust the memory.
MOST_ROWS = 30_000_000


def uniform(requests: int, vehicles: int, levels: int, seed: int) -> Tables:
    """The paper's SY-U, from the very random numbers that its authors drew."""
    trips = SIDE * _python_stream(seed).random((requests, 4))
    depot_streams = (
        random.Random(seed + 10_000 * level + depot)
        for level, size in enumerate(level_sizes(vehicles, levels).tolist(), start=1)
        for depot in range(1, size + 1)
    )
    depots = SIDE * np.array([(stream.random(), stream.random()) for stream in depot_streams])
    return Tables.from_points(trips[:, :2], trips[:, 2:], depots, fleet_speeds(vehicles, levels))


def _python_stream(seed: int) -> np.random.Generator:
    """Return a generator that draws what `random.Random(seed)` would, by the array."""
    *key, position = random.Random(seed).getstate()[1]
    twister = np.random.MT19937()
    twister.state = {
        "bit_generator": "MT19937",
        "state": {"key": np.array(key, np.uint32), "pos": position},
    }
    return np.random.Generator(twister)


def gmm(
    requests: int,
    vehicles: int,
    levels: int,
    seed: int,
    clusters: int = CLUSTERS,
    sigma: float = SIGMA,
) -> Tables:
    """The paper's SY-GMM: each point picks one of some equally likely Gaussian clusters."""
    layout, trips, fleet = np.random.default_rng(seed).spawn(3)
    centres = layout.uniform(0.0, SIDE, (clusters, 2))
    pickups, dropoffs = np.split(_around(trips, centres, sigma, 2 * requests), 2)
    depots = _around(fleet, centres, sigma, vehicles)
    return Tables.from_points(pickups, dropoffs, depots, fleet_speeds(vehicles, levels))


def _around(rng: np.random.Generator, centres: Floats, sigma: float, count: int) -> Floats:
    means = rng.choice(centres, count)
    points = rng.normal(means, sigma)
    while (outside := ((points < 0.0) | (points > SIDE)).any(axis=1)).any():
        points[outside] = rng.normal(means[outside], sigma)
    return points


def worst_case(requests: int) -> Tables:
    """Stops on a line that the baseline gives, one by one, to a vehicle 1,000 times too slow."""
    stops = np.column_stack((float(requests) * np.arange(requests), np.zeros(requests)))
    fast_depot = -(requests + WORST_CASE_EPSILON) * WORST_CASE_SPEED
    depots = np.array([[fast_depot, 0.0], [-requests, 0.0]])
    return Tables.from_points(stops, stops, depots, np.array([WORST_CASE_SPEED, 1.0]))


def generate(
    family: str,
    *,
    requests: int | None = None,
    vehicles: int | None = None,
    levels: int | None = None,
    seed: int | None = None,
    limits: bool = False,
) -> Tables:
    """Check the arguments and make an instance. None stands for the family's default."""
    if family not in FAMILIES:
        raise InputError(f"There is no family '{family}'. Choose from {', '.join(FAMILIES)}.")
    if limits and family != "city":
        raise InputError(f"Only city takes --limits. Leave out --limits for {family}.")
    requests = _count("requests", requests, REQUESTS)
    seed = SEED if seed is None else seed
    if seed < 0:
        raise InputError(f"--seed must be 0 or more, not {seed}.")
    if family == "worst-case":
        if {vehicles, levels} - {None, 2}:
            raise InputError(
                "worst-case always has 2 vehicles and 2 speeds. Leave out --vehicles and --levels."
            )
        return worst_case(requests)

    usual = -(-requests // REQUESTS_PER_VEHICLE) if family == "day" else VEHICLES
    vehicles = _count("vehicles", vehicles, usual)
    levels = _count("levels", levels, min(LEVELS, vehicles))
    if levels > vehicles:
        raise InputError(
            f"{levels} speed levels need at least {levels} vehicles, not {vehicles}. "
            "Lower --levels or raise --vehicles."
        )
    if family == "day":
        return day(requests, vehicles, levels, seed).tables
    if family == "city":
        return city(requests, vehicles, levels, seed, limits)
    return (uniform if family == "uniform" else gmm)(requests, vehicles, levels, seed)


def _count(name: str, given: int | None, default: int) -> int:
    if given is not None and not 1 <= given <= MOST_ROWS:
        raise InputError(f"--{name} must be from 1 to {MOST_ROWS:,}, not {given:,}.")
    return default if given is None else given


def write_instance(
    family: str,
    folder: str | os.PathLike[str],
    *,
    requests: int | None = None,
    vehicles: int | None = None,
    levels: int | None = None,
    seed: int | None = None,
    limits: bool = False,
) -> Tables:
    """Write the tables into the folder, and return what they hold."""
    tables = generate(
        family, requests=requests, vehicles=vehicles, levels=levels, seed=seed, limits=limits
    )
    tables.write(Path(folder))
    return tables
