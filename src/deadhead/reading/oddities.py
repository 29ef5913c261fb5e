"""Warn of coordinates that are possible but unlikely."""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.reading.wording import listed
from deadhead.space.distance import sphere

_SAMPLE = 10_000
_FAR_FACTOR = 30.0
_FAR_KM = 100.0


_PLURALS = {
    "pickup": "pickups",
    "dropoff": "drop-offs",
    "depot": "depots",
    "current": "starts",
    "end": "ends",
    "place": "chargers",
}


class Points(NamedTuple):
    """One location of one table, in the rows that have it."""

    location: str
    table: str
    row_numbers: Ints
    coordinates: Floats

    @property
    def what(self) -> str:
        return _PLURALS[self.location]


def find(groups: list[Points], on_earth: bool) -> list[str]:
    groups = [group for group in groups if len(group.coordinates)]
    spots = np.concatenate([group.coordinates for group in groups])
    points = sphere(spots).points if on_earth else spots
    return (swapped_axes(groups) if on_earth else []) or far_outliers(groups, points, on_earth)


def swapped_axes(groups: list[Points]) -> list[str]:
    """Find a group that is far from the pickups, but close with latitude and longitude swapped."""
    pickups, *others = groups
    if not len(pickups.coordinates):
        return []
    home = _middle(pickups.coordinates)
    for group in others:
        middle = _middle(group.coordinates)
        here, there, turned = sphere(np.array([home, middle, middle[::-1]])).points
        apart = float(np.linalg.norm(here - there))
        if apart > _FAR_KM and np.linalg.norm(here - turned) < 0.1 * apart:
            return [
                f"Latitude and longitude look swapped: the {pickups.what} in {pickups.table} are "
                f"around {home[0]:.2f}, {home[1]:.2f}, but the {group.what} in {group.table} are "
                f"around {middle[0]:.2f}, {middle[1]:.2f}. Check the headers of both."
            ]
    return []


def far_outliers(groups: list[Points], points: Floats, on_earth: bool) -> list[str]:
    """Find points far beyond the rest. `points` are those of all groups, in straight-line space."""
    offsets = points[:, :3] - _middle(points[:, :3])
    reach = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
    # Points at the very centre, such as one restaurant's, say nothing about the area's size.
    spread = _sample(reach[reach > 0])
    if len(spread) < 3:
        return []
    usual = float(np.quantile(spread, 0.75, method="lower"))
    is_far = reach > max(_FAR_FACTOR * usual, _FAR_KM * on_earth)
    warnings, start = [], 0
    for group in groups:
        part = slice(start, start + len(group.row_numbers))
        start = part.stop
        if len(rows := group.row_numbers[is_far[part]]):
            farthest = reach[part].max()
            warnings.append(
                f"{group.table}, row{'s' * (len(rows) > 1)} {listed(rows.tolist())}: these "
                f"{group.what} are far from the other points, "
                + (f"up to {farthest:,.0f} km" if on_earth else f"up to {farthest:,.6g}")
                + " in a straight line. Check their coordinates."
            )
    return warnings


def _middle(points: Floats) -> Floats:
    return np.median(_sample(points), axis=0)


def _sample(values: Floats) -> Floats:
    return values[:: len(values) // _SAMPLE + 1]
