"""The figures that a plan claims, of any part of it."""

from typing import NamedTuple


class Figures(NamedTuple):
    loaded_time: float = 0.0
    empty_time: float = 0.0
    cost: float = 0.0
    finish_time: float = 0.0
    vehicles: int = 0

    @property
    def total_time(self) -> float:
        return self.loaded_time + self.empty_time
