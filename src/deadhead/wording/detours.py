"""Tell a place that zones enclose from one that is only too far round."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from deadhead.kernels.arrays import Flags, Ints
from deadhead.model.instance import Instance
from deadhead.space.terrain import Terrain


@dataclass(frozen=True, eq=False, kw_only=True)
class DividedTerrain(Terrain):
    """Zones cut the whole area that ways may use in two. Nobody has looked for a way beyond it."""

    reach: float  # in km, from the places to that area's edge
    is_open: Flags  # for each point: whether it has a way to that edge

    def take(self, points: Ints) -> Self:
        return replace(super().take(points), is_open=self.is_open[points])


def detour_limit(instance: Instance, *points: int) -> str:
    """Return words to follow "no way", if the limit on detours may be all that parts the points."""
    terrain = instance.terrain
    if not (isinstance(terrain, DividedTerrain) and np.all(terrain.is_open[list(points)])):
        return ""
    return f"within {terrain.reach:,.0f} km of the tables' places, which is the limit for a detour"
