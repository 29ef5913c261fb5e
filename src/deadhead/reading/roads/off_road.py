"""Which places are too far from a road, whether an extract or a server has the map."""

import numpy as np

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats
from deadhead.model.instance import Instance

FARTHEST_FROM_ROAD = 0.5  # km
ATTRIBUTION = "© OpenStreetMap contributors, ODbL (openstreetmap.org/copyright)"


def find_off_road(
    instance: Instance, apart: Floats, roads: Floats, name: str, cure: str
) -> dict[int, str]:
    """Return `Terrain.barred`, given each point's km from a road, and some points on the roads."""
    _refuse_elsewhere(instance, apart, roads, name, cure)
    points = np.flatnonzero(apart > FARTHEST_FROM_ROAD).tolist()
    return {point: _how_far(apart[point]) for point in points}


def _refuse_elsewhere(
    instance: Instance, apart: Floats, roads: Floats, name: str, cure: str
) -> None:
    """A map that has no request's end on it is of another place."""
    count = 2 * instance.problem.request_count or len(apart)
    if apart[:count].min() > FARTHEST_FROM_ROAD:
        here, there = (
            "{:.3f}, {:.3f}".format(*np.median(lat_lon, axis=0))
            for lat_lon in (roads, instance.coordinates[:count])
        )
        raise InputError(
            f"{name} is a map of somewhere else: its roads are around {here}, the tables' places "
            f"are around {there}, and the nearest is {_how_far(apart[:count].min())}. {cure} "
            "If it does, check that latitude and longitude are not swapped."
        )


def _how_far(km: float) -> str:
    # Rounded up, so that no point which is too far reads as exactly at the limit.
    amount = f"{np.ceil(1000 * km):,.0f} m" if km < 2 else f"{km:,.1f} km"
    return f"{amount} from a usable road"
