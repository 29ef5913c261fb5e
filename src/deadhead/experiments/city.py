"""A made-up day of food delivery: orders leave clustered restaurants for homes close by."""

import math

import numpy as np

from deadhead.experiments.tables import Tables, fleet_speeds
from deadhead.kernels.arrays import Floats
from deadhead.space.distance import EARTH_RADIUS_KM

CENTRE = (45.464, 9.19)  # Milan: flat and far from the sea, so every point is on land
DISTRICTS = 30
CITY_RADIUS_KM = 7.0
ORDERS_PER_RESTAURANT = 25
MEDIAN_TRIP_KM, LONGEST_TRIP_KM = 1.6, 6.0

# Payload in kg, range in km and recharge in minutes, from the slowest third of a fleet upwards.
DRONES = np.array([[6.0, 36.0, 40.0], [3.5, 28.0, 30.0], [2.0, 20.0, 20.0]])
ORDERS_PER_IMPOSSIBLE_ORDER = 500


def city(requests: int, vehicles: int, levels: int, seed: int, limits: bool = False) -> Tables:
    """With `limits` the vehicles are drones, and a few orders are too heavy or too far for all."""
    layout, orders, fleet = np.random.default_rng(seed).spawn(3)
    restaurants = _restaurants(layout, max(DISTRICTS, requests // ORDERS_PER_RESTAURANT))
    popularity = layout.lognormal(sigma=1.1, size=len(restaurants))
    pickups = orders.choice(restaurants, requests, p=popularity / popularity.sum())
    lengths = orders.lognormal(math.log(MEDIAN_TRIP_KM), 0.55, requests).clip(0.1, LONGEST_TRIP_KM)
    trips = lengths[:, None] * directions(orders, requests)
    depots = fleet.choice(restaurants, vehicles) + fleet.normal(0.0, 0.4, (vehicles, 2))

    weights = orders.lognormal(math.log(1.2), 0.6, requests).clip(0.2, DRONES[0, 0])
    if limits:
        _make_some_impossible(orders, weights, trips)
    speeds = fleet_speeds(vehicles, levels)
    tables = Tables.from_points(
        lat_lon(pickups), lat_lon(pickups + trips), lat_lon(depots), speeds, lat_lon=True
    )
    if limits:
        payload, reach, recharge = DRONES[len(DRONES) * np.arange(vehicles)[::-1] // vehicles].T
        tables.requests.update(weight=weights.round(1))
        tables.fleet.update(payload=payload, range=reach, recharge=recharge)
    return tables


def _restaurants(rng: np.random.Generator, count: int) -> Floats:
    """Place restaurants in districts of uneven size and spread, which thin out from the centre."""
    radii = CITY_RADIUS_KM * rng.random((DISTRICTS, 1)) ** 0.75
    centres = radii * directions(rng, DISTRICTS)
    spreads = rng.uniform(0.15, 0.7, (DISTRICTS, 1))
    district = rng.choice(DISTRICTS, count, p=rng.dirichlet(np.full(DISTRICTS, 2.0)))
    return centres[district] + spreads[district] * rng.normal(size=(count, 2))


def directions(rng: np.random.Generator, count: int) -> Floats:
    angles = rng.uniform(0.0, math.tau, count)
    return np.column_stack((np.cos(angles), np.sin(angles)))


def _make_some_impossible(rng: np.random.Generator, weights: Floats, trips: Floats) -> None:
    count = len(weights)
    if count < 20:  # among so few, two would be a large share
        return
    chosen = rng.choice(count, max(2, count // ORDERS_PER_IMPOSSIBLE_ORDER), replace=False)
    heavy, far = chosen[::2], chosen[1::2]
    largest_payload, longest_range, _ = DRONES.max(axis=0)
    weights[heavy] = largest_payload * rng.uniform(1.1, 2.0, len(heavy))
    trips[far] = 0.55 * longest_range * directions(rng, len(far))  # the way home is as long


def lat_lon(north_east_km: Floats) -> Floats:
    radii = EARTH_RADIUS_KM * np.array([1.0, math.cos(math.radians(CENTRE[0]))])
    return np.array(CENTRE) + np.degrees(north_east_km / radii)
