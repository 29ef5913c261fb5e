"""Where the fleet table and an earlier plan say that the vehicles are."""

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats
from deadhead.model.logbook import Logbook
from deadhead.model.present import Sighting, Sightings, Spot, as_keys
from deadhead.reading.ground import Ground
from deadhead.reading.headers.catalogue import location_fields
from deadhead.reading.rows import Rows
from deadhead.reading.sites import is_given

_KINDS = {"lat_lon": "latitudes and longitudes", "x_y": "x and y", "names": "named places"}


def read_sightings(
    ground: Ground, ids: list[str], located: dict[str, Floats], charge: Floats | None
) -> Sightings:
    """Return the cells of these two fields of the fleet that are filled in."""
    sightings: Sightings = {}
    current = located["depot"] if _has_only_current(ground.vehicles) else None
    if (current := located.get("current", current)) is not None:
        rows = np.flatnonzero(is_given(current))
        for row, spot in zip(rows.tolist(), _as_spots(ground, current[rows]), strict=True):
            sightings[ids[row], "current"] = Sighting(spot, 0.0)
    if charge is not None:
        for row in np.flatnonzero(~np.isnan(charge)).tolist():
            sightings[ids[row], "charge"] = Sighting(float(charge[row]), 0.0)
    return sightings


def _has_only_current(vehicles: Rows) -> bool:
    """Given alone, the current place has been read as the home."""
    homes = [vehicles.columns[f] for f in location_fields("depot", "fleet") if f in vehicles]
    is_wished = not vehicles.wishes.wished.isdisjoint(location_fields("current", "fleet"))
    return is_wished or any("current" in column.parts.words for column in homes)


def with_former_spots(
    spots: Floats, ground: Ground, log: Logbook, now: float, ids: pl.Series
) -> Floats:
    """Add the places where a vehicle may be left by its past, if no row has them any more."""
    former = _former_spots(ground, log, now, ids)
    likely = spots[np.isin(spots[:, 0], former[:, 0])]
    is_known = np.isin(as_keys(former), as_keys(likely))
    return np.concatenate((spots, former[~is_known]))


def _former_spots(ground: Ground, log: Logbook, now: float, ids: pl.Series) -> Floats:
    places = "names" if ground.named else "lat_lon" if ground.on_earth else "x_y"
    if log.units.places != places:
        raise InputError(
            f"The plan has {_KINDS[log.units.places]}, but the tables have {_KINDS[places]}, so "
            "--now can't tell where its vehicles are. Give the plan that was made for these tables."
        )
    stops = log.stops.filter(pl.Series(log.begun(now), dtype=pl.Boolean))
    is_listed = pl.col("request").is_in(ids.implode()).fill_null(False)
    # A status may undo any request that is still listed, but none that has vanished. A listed one
    # may have been given another address, which matters only for a route's last few stops.
    last_vanished = stops.filter(~is_listed, action="dropoff").unique(
        "route", keep="last", maintain_order=True
    )
    is_late = pl.col("route").ne_missing(pl.col("route").shift(-4))
    others = stops.filter(pl.col("request").is_null() | is_late)
    ends = pl.concat([last_vanished, others])
    seen = [seen.value for (_, matter), seen in log.sightings.items() if matter == "current"]
    if not ground.named:
        points = ends[log.units.axes].unique(maintain_order=True).to_numpy()
        return np.concatenate((points, np.array(seen, np.float64).reshape(-1, 2)))
    spots = {*ends["place"], *seen}
    is_wanted = ground.named.names.is_in(pl.Series(list(spots), dtype=pl.String).implode())
    return np.flatnonzero(is_wanted.to_numpy()).astype(np.float64)[:, None]


def _as_spots(ground: Ground, spots: Floats) -> list[Spot]:
    if ground.named:
        return ground.named.names.gather(spots[:, 0].astype(np.int64)).to_list()
    return [(first, second) for first, second in spots.tolist()]
