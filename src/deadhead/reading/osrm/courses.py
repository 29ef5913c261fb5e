"""The streets that a finished plan's legs follow, from OSRM's route service."""

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, offsets
from deadhead.reading.osrm.server import NoWay, Server, TooBig
from deadhead.space.ways import Polylines

_MOST_LEGS = 50  # in one question


def ask_shapes(server: Server, spots: Floats, origins: Ints, targets: Ints) -> Polylines:
    """Legs that follow each other are asked for together, as one route through their ends."""
    breaks = np.flatnonzero(origins[1:] != targets[:-1]) + 1
    lines: list[Floats] = []
    for chain in np.split(np.arange(len(origins)), breaks):
        for begin in range(0, len(chain), _MOST_LEGS):
            legs = chain[begin : begin + _MOST_LEGS]
            lines += _legs_through(server, spots[np.append(origins[legs[0]], targets[legs])])
    sizes = np.array([len(line) for line in lines], np.int64)
    return Polylines(offsets(sizes), np.concatenate([np.zeros((0, 2)), *lines]))


def _legs_through(server: Server, stops: Floats) -> list[Floats]:
    try:
        # A table lets a vehicle turn round at each stop, so the route must too.
        answer = server.ask(
            "route",
            stops,
            steps="true",
            overview="false",
            geometries="geojson",
            continue_straight="false",
        )
    except (TooBig, NoWay):
        if len(stops) == 2:
            return [np.zeros((0, 2))]
        half = len(stops) // 2
        return _legs_through(server, stops[: half + 1]) + _legs_through(server, stops[half:])
    try:
        lines = [
            np.array(
                [corner for step in leg["steps"] for corner in step["geometry"]["coordinates"]],
                np.float64,
            ).reshape(-1, 2)[:, ::-1]
            for leg in answer["routes"][0]["legs"]
        ]
        if len(lines) == len(stops) - 1 and all((abs(line) <= 180).all() for line in lines):
            return lines
    except (LookupError, TypeError, ValueError, OverflowError):
        pass
    server.refuse("answers without the streets of each leg", "Check that it is OSRM")
