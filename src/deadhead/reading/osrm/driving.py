"""Move an instance onto the roads that the user's OSRM server knows."""

from collections.abc import Callable

import numpy as np

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats, Ints
from deadhead.model.instance import Instance
from deadhead.reading.osrm.courses import ask_shapes
from deadhead.reading.osrm.matrix import Matrix
from deadhead.reading.osrm.server import Server
from deadhead.reading.roads.off_road import ATTRIBUTION, find_off_road
from deadhead.reading.terrain import on_terrain
from deadhead.space.cells import group_equal
from deadhead.space.distance import MOST_PLACES, Space
from deadhead.space.table import routed
from deadhead.space.terrain import Backdrop, Terrain
from deadhead.space.ways import Polylines

_DECIMALS = 6  # of a degree, which is all that OSRM keeps
_CURE = "Give the server a map that covers the tables' places."


def on_server(
    instance: Instance,
    address: str,
    profile: object,
    is_quickest: bool,
    announce: Callable[[str], None],
) -> Instance:
    """With `is_quickest` the space's distances are the server's minutes, and else its km."""
    if profile is not None:
        raise InputError(
            "--profile is for an extract. A server keeps the profile that its map was prepared "
            "with, so drop --profile, and give the address of a server for those vehicles."
        )
    server, (spots, places) = Server(address), _distinct(instance.coordinates)
    announce(f"Asking the server about {len(spots):,} places")
    matrix = Matrix(server, spots, is_quickest)
    apart = matrix.survey()[places]
    barred = find_off_road(instance, apart, matrix.snapped, f"The map at {server.name}", _CURE)
    matrix.complete(announce)
    km = matrix.tables["distance"]

    def shapes(space: Space, origins: Ints, targets: Ints) -> Polylines:
        return ask_shapes(server, spots, space.place_numbers(origins), space.place_numbers(targets))

    def lengths(space: Space, origins: Ints, targets: Ints) -> Floats:
        legs = km[space.place_numbers(origins), space.place_numbers(targets)]
        return np.nan_to_num(legs.astype(np.float64), posinf=0.0).round(4)

    pace = "its times" if is_quickest else "the vehicles' own speeds"
    terrain = Terrain(
        "off_road",
        barred,
        shapes,
        lambda: Backdrop(attribution=ATTRIBUTION),
        f"Legs take the ways that the OSRM server {server.name} prefers, at {pace}. Map data "
        f"{ATTRIBUTION}.",
        lengths if is_quickest else None,
    )
    table = matrix.tables["duration"] if is_quickest else km
    return on_terrain(instance, routed(table, places), terrain, _CURE)


def _distinct(coordinates: Floats) -> tuple[Floats, Ints]:
    """Return the spots to ask about, and which of them each point is at."""
    spots = coordinates.copy()
    spots[:, 1] -= 360.0 * np.round(spots[:, 1] / 360.0)
    places = group_equal(spots := spots.round(_DECIMALS))
    if len(places.sizes) > MOST_PLACES:
        raise InputError(
            f"The tables have {len(places.sizes):,} different places, and a server is asked about "
            f"{MOST_PLACES:,} at most. Give --roads an OpenStreetMap extract of the area, "
            "which has no such limit, or split the requests by day or by area."
        )
    return spots[places.leaders], places.labels()
