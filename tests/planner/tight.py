"""Days with windows that are laid closely around a plan which serves every request."""

import numpy as np

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.space.distance import plane


def around_a_walk(
    seed, count, vehicles=1, slack=20.0, wide=0.0, open_early=0.0, load=10.0, long_first=0.0
):
    """Each vehicle of the plan goes on to the nearest pickup, and never waits.

    Windows reach up to `slack` each way. A share of them are `wide`, the whole day, and another
    `open_early`, at the start of the day. The first job's service takes `long_first`.
    """
    rng = np.random.default_rng(seed)
    pickups, depots = rng.uniform(0, 100, (count, 2)), rng.uniform(0, 100, (vehicles, 2))
    dropoffs, service = pickups + rng.normal(0, load, (count, 2)), rng.uniform(0, 10, count)
    loads = np.linalg.norm(dropoffs - pickups, axis=1)
    here, clock, begins = depots.copy(), np.zeros(vehicles), np.full(count, np.nan)
    is_wide = rng.random(count) < wide
    for turn in range(count):
        vehicle = clock.argmin()
        legs = np.where(np.isnan(begins), np.linalg.norm(pickups - here[vehicle], axis=1), np.inf)
        request = legs.argmin()
        if turn == 0 and long_first:
            service[request], is_wide[request] = long_first, False
        begins[request], here[vehicle] = clock[vehicle] + legs[request], dropoffs[request]
        clock[vehicle] = begins[request] + service[request] + loads[request]
    early, late = rng.uniform(0, slack, (2, count))
    if long_first:  # so that no order by opening times puts it first
        early[service.argmax()] = 0.0
    is_open = is_wide | (rng.random(count) < open_early)
    is_open[service.argmax()] &= not long_first
    ready = np.where(is_open, 0.0, np.maximum(begins - early, 0.0))
    pickup_by = np.where(is_wide, np.inf, begins + late)
    requests = make_requests(
        count, ready=ready, pickup_by=pickup_by, service=service, dropoff_service=0.0
    )
    fleet = make_fleet(np.ones(vehicles), shift_end=clock + slack)
    space = plane(np.vstack((pickups, dropoffs, depots)))
    return Problem(space, requests, fleet)
