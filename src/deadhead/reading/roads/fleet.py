"""What `--roads` asks of the tables, whether it names an extract or a server."""

import numpy as np

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats
from deadhead.options import Description
from deadhead.reading import caps
from deadhead.reading.cells.measures import filled_cells, read_measure
from deadhead.reading.ground import Ground
from deadhead.reading.limits import Limits
from deadhead.reading.rows import Rows
from deadhead.reading.units import Scale
from deadhead.reading.wording import column_option, quoted

_ABOUT_DISTANCE = ("range", "distance_cost")  # `charge` and `loaded_range` need a range
_FASTEST = 10  # a factor above it is a percentage without its sign


def check_road_options(described: Description) -> None:
    if described.get("roads") is None and described.get("profile") is not None:
        raise InputError("--profile says which roads may be used. Add --roads, or drop it.")


def require_earth(ground: Ground) -> None:
    if not ground.on_earth:
        raise InputError(
            f"--roads needs latitudes and longitudes, and {ground.loads.table.name} has x and y. "
            "If those are degrees, name them: "
            f"{column_option('pickup_lat', 'HEADER')}, and so on. Otherwise convert them."
        )


def read_road_paces(vehicles: Rows, limits: Limits) -> Floats:
    """Return the minutes that each vehicle takes for a minute at the roads' speeds."""
    for field in _ABOUT_DISTANCE:
        if field in vehicles and (limits.fleet[field] > 0).any():
            raise InputError(
                f"{vehicles.table.name}: {quoted(vehicles.columns[field].header)} is about "
                "distance, but vehicles without a speed take the quickest ways, by time. Add a "
                f"column speed, so that they take the shortest, or add {column_option(field)}"
            )
    if "speed_factor" not in vehicles:
        return np.ones(len(vehicles))
    cells = filled_cells(vehicles, "speed_factor")
    factors = read_measure(vehicles, "speed_factor", cells, "share", Scale())
    cure = "Write a share of the roads' speeds, such as 0.9, or leave it empty."
    vehicles.reject_cells(factors <= 0, "speed_factor", "is not above 0", cure)
    vehicles.reject_cells(factors < caps.SMALLEST_SPEED, "speed_factor", "is too small", cure)
    vehicles.reject_cells(factors > _FASTEST, "speed_factor", f"is above {_FASTEST}", cure)
    return 1.0 / np.where(vehicles.bad | np.isnan(factors), 1.0, factors)


def warn_of_idle_factors(ground: Ground) -> list[str]:
    vehicles = ground.vehicles
    has_factors = "speed_factor" in vehicles and vehicles.filled("speed_factor").any()
    if ground.at_road_speeds or not has_factors:
        return []
    remark = "it has no effect, since it is for --roads and a fleet without speeds. If that is "
    return [vehicles.about("speed_factor", f"{remark}right, add {column_option('speed_factor')}")]
