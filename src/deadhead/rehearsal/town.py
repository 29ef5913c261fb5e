"""The made-up town of the rehearsals: a grid of streets at the equator, with its tables."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from deadhead.kernels.arrays import Floats

Table = dict[str, Any]

_CORNERS, _BLOCK = 12, 0.002  # along each side; in degrees
_SIDE = (_CORNERS - 1) * _BLOCK
ZONE = {
    "type": "Polygon",
    "coordinates": [[[0.008, 0.01], [0.014, 0.01], [0.014, 0.012], [0.008, 0.012], [0.008, 0.01]]],
}

# For each rule: the columns of the requests and of the fleet that make it bind.
_COLUMNS: dict[str, tuple[Table, Table]] = {
    "deadlines": ({"due": 60.0}, {}),
    "breaks": ({}, {"break": 5.0, "break_from": 10.0, "break_by": 30.0}),
    "batteries": ({}, {"range": 6.0, "recharge": 1.0}),
}


def tables(count: int, vehicles: int, rules: Collection[str] = ()) -> tuple[Table, Table]:
    ends, homes = _spots(2 * count, 1), _spots(vehicles, 2)
    requests = _located(ends[:count], "pickup_") | _located(ends[count:], "dropoff_")
    fleet = _located(homes) | {"speed": np.resize([30.0, 20.0], vehicles)}
    for rule in rules:
        for table, columns in zip((requests, fleet), _COLUMNS[rule], strict=True):
            table |= {header: np.full(len(table["id"]), cell) for header, cell in columns.items()}
    return requests, fleet


def chargers() -> Table:
    return _located(_spots(3, 3))


def named_places(count: int) -> tuple[Table, Table, Table]:
    """Return requests, a fleet and the ring of links between their places."""
    places = np.arange(2 * count)
    requests = {"pickup": places[:count], "dropoff": places[:count][::-1] + count}
    links = {"from": places, "to": np.roll(places, 1), "distance": places + 1}
    return requests, {"depot": [0, count], "speed": [1, 2]}, links


def write_map(path: Path) -> Path:
    grid = np.arange(_CORNERS**2).reshape(_CORNERS, _CORNERS) + 1
    nodes = [
        f'<node id="{node}" lat="{row * _BLOCK:.3f}" lon="{column * _BLOCK:.3f}"/>'
        for (row, column), node in np.ndenumerate(grid)
    ]
    streets = ["".join(f'<nd ref="{node}"/>' for node in line) for line in (*grid, *grid.T)]
    ways = [
        f'<way id="{number}">{street}<tag k="highway" v="residential"/></way>'
        for number, street in enumerate(streets, 1)
    ]
    path.write_text("\n".join(['<osm version="0.6">', *nodes, *ways, "</osm>"]))
    return path


def _spots(count: int, seed: int) -> Floats:
    return np.random.default_rng(seed).uniform(0, _SIDE, (count, 2))


def _located(spots: Floats, prefix: str = "") -> Table:
    return {"id": np.arange(len(spots)), f"{prefix}lat": spots[:, 0], f"{prefix}lon": spots[:, 1]}
