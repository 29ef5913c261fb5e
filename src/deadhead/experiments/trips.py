"""The user's own trips, with a pool of depots from which fleets of any size are drawn."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from deadhead.experiments.generators import LEVELS
from deadhead.experiments.tables import Tables, fleet_speeds
from deadhead.kernels.arrays import Floats
from deadhead.reading import read_instance
from deadhead.reading.headers.catalogue import LIMITS

# The reader wants a fleet. This one suits either kind of coordinates.
_ANY_FLEET = {name: [1] for name in ("lat", "lon", "x", "y", "speed")}


@dataclass(frozen=True, eq=False)
class Trips:
    name: str
    pickups: Floats
    dropoffs: Floats
    depots: Floats
    lat_lon: bool = False
    skipped_rows: int = 0

    @cached_property
    def digest(self) -> str:
        """Identifies the data, so that runs on another file are never taken for runs on this."""
        points = np.concatenate((self.pickups, self.dropoffs, self.depots))
        return hashlib.sha256(points.tobytes() + bytes([self.lat_lon])).hexdigest()[:16]

    def tables(self, vehicles: int, seed: int) -> Tables:
        """Draw a fleet that contains every smaller one of the same seed, speeds included."""
        depots = np.random.default_rng(seed).permutation(self.depots)[:vehicles]
        speeds = np.resize(fleet_speeds(LEVELS, LEVELS), vehicles)
        return Tables.from_points(self.pickups, self.dropoffs, depots, speeds, lat_lon=self.lat_lon)


def read_trips(path: Path) -> Trips:
    """Read any requests table, less its limits and its bad rows. Every pickup may be a depot."""
    unread = dict.fromkeys(["id", *LIMITS["requests"]], "")
    instance = read_instance(path, _ANY_FLEET, columns=unread, skip_bad_rows=True)
    problem, points = instance.problem, instance.coordinates
    pickups, dropoffs = points[problem.pickups], points[problem.dropoffs]
    lat_lon = problem.space.places == "lat_lon"
    return Trips("trips", pickups, dropoffs, pickups, lat_lon, len(instance.skipped))
