"""The sites of a problem: where the vehicles start, then other homes and ends, then chargers."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints
from deadhead.model.fields import NONE
from deadhead.reading.headers.catalogue import location_fields
from deadhead.reading.headers.parts import words_of
from deadhead.reading.rows import Rows

# Reads a location from the rows, some of which must have it. It gives each row's spot: two
# coordinates, or the number of a named place, and NaN for none.
Locator: TypeAlias = Callable[[Rows, str, Flags], Floats]

_HOMEWARD = words_of("home back return depot base")


class Sites(NamedTuple):
    spots: Floats
    home: Ints  # for each vehicle; this and `end` may be NONE
    end: Ints
    chargers: Ints


def locate_fleet(vehicles: Rows, locate: Locator) -> dict[str, Floats]:
    """Return the spots of each of the fleet's locations. A row needs a home or a current one."""
    nowhere = np.zeros(len(vehicles), bool)
    spots = {
        location: locate(vehicles, location, nowhere)
        for location in ("current", "end")
        if any(field in vehicles for field in location_fields(location, "fleet"))
    }
    is_required = ~is_given(spots["current"]) if "current" in spots else ~nowhere
    return {"depot": locate(vehicles, "depot", is_required), **spots}


def lay_out_sites(fleet: dict[str, Floats], chargers: Floats) -> Sites:
    nowhere = np.full_like(fleet["depot"], np.nan)
    current, ends = fleet.get("current", nowhere), fleet.get("end", nowhere)
    starts = np.where(is_given(current)[:, None], current, fleet["depot"])
    homes = np.where(is_given(fleet["depot"])[:, None], fleet["depot"], starts)
    own = np.arange(len(starts))

    is_away = (homes != starts).any(axis=1)
    home = np.where(is_away, len(starts) + np.cumsum(is_away) - 1, own)
    at_home, at_start = (ends == homes).all(axis=1), (ends == starts).all(axis=1)
    is_apart = is_given(ends) & ~at_home & ~at_start
    apart = len(starts) + is_away.sum() + np.cumsum(is_apart) - 1
    end = np.select([at_home, at_start, is_apart], [home, own, apart], NONE)

    spots = np.concatenate((starts, homes[is_away], ends[is_apart], chargers))
    return Sites(spots, home, end, np.arange(len(spots) - len(chargers), len(spots)))


def warn_of_open_routes(vehicles: Rows) -> list[str]:
    """A header such as "Home by" asks for more than the end of a shift."""
    endings = ("return", "range", *location_fields("end", "fleet"))
    if "shift_end" not in vehicles or any(field in vehicles for field in endings):
        return []
    if vehicles.columns["shift_end"].parts.words.isdisjoint(_HOMEWARD):
        return []
    remark = (
        "it is read as the shift's end, but routes end at their last drop-off. To have the "
        "vehicles home by then, add a column return with yes in it."
    )
    return [vehicles.about("shift_end", remark)]


def is_given(spots: Floats) -> Flags:
    return ~np.isnan(spots[:, 0])
