"""What a plan aims at. Every objective first serves the most value, and last saves travel time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Floats, Records, record
from deadhead.model.problem import Problem
from deadhead.model.rounding import LAST_BITS
from deadhead.model.timetable import Timetable

# Of each vehicle, and 0 for one that is unused. `busy` is its work and its recharging.
FIGURES = record(
    is_used=np.bool_, distance=np.float64, work=np.float64, busy=np.float64, finish=np.float64
)

_TIE_BREAK = 1e-4  # the weight of travel time beside the cost of distance
_DECISIVE = 1000  # typical requests' time: a fee that no saving in travel makes up for


class Tariff(NamedTuple):
    """What each vehicle adds to the score for being used at all, and for a unit of distance."""

    fixed: Floats
    per_distance: Floats


@dataclass(frozen=True)
class Objective:
    """The score is a peak, which is one figure of the worst vehicle; or a tariff's sum; or none."""

    name: str
    peak: str = ""  # one of FIGURES
    capped_field: str = ""  # the vehicles' limit on that figure

    @property
    def implied_limits(self) -> frozenset[str]:
        return frozenset({self.capped_field} - {""})

    def tariff(self, problem: Problem) -> Tariff:
        fleet, nothing = problem.fleet, np.zeros(problem.vehicle_count)
        if self.name == "cost":
            return Tariff(fleet["fixed_cost"].copy(), fleet["distance_cost"].copy())
        return Tariff(nothing + (self.name == "vehicles"), nothing)

    def score(self, problem: Problem, figures: Records) -> float:
        if self.peak:
            return float(figures[self.peak].max())
        fixed, per_distance = self.tariff(problem)
        return float(fixed[figures["is_used"]].sum() + (per_distance * figures["distance"]).sum())

    def worth_of_time(self, problem: Problem) -> float:
        """Return roughly how much of the score a unit of travel time stands for."""
        if self.peak:
            return 1 / problem.vehicle_count
        per_time = self.tariff(problem).per_distance / problem.pace
        return float(np.median(per_time[per_time > 0])) if per_time.any() else 0.0

    def charges(self, problem: Problem, time_per_request: float) -> tuple[Floats, Floats]:
        """Return the search's rate for each vehicle's distance, and its fee, both as time."""
        fixed, per_distance = self.tariff(problem)
        if per_distance.any():
            worth = self.worth_of_time(problem)
            return per_distance / worth + _TIE_BREAK * problem.pace, fixed / worth
        least = fixed.min(where=fixed > 0, initial=np.inf)
        return problem.pace, fixed / least * _DECISIVE * (time_per_request or 1.0)


TRAVEL_TIME = Objective("travel-time")
FINISH_TIME = Objective("finish-time", "finish", "shift_end")
EVEN_WORK = Objective("even-work", "work", "most_work")
VEHICLES, COST = Objective("vehicles"), Objective("cost")
OBJECTIVES = {each.name: each for each in (TRAVEL_TIME, FINISH_TIME, EVEN_WORK, VEHICLES, COST)}


def figures_of(problem: Problem, timetable: Timetable) -> Records:
    figures = np.zeros(problem.vehicle_count, FIGURES)
    figures["is_used"][timetable.used] = True
    figures["finish"][timetable.used] = timetable.last_stops["depart"]
    figures["distance"], figures["work"] = timetable.distance, timetable.work(problem)
    return figures


def just_above(peak: Floats | float) -> Floats | float:
    """Return a cap that a route with this figure surely keeps."""
    return peak * (1 + LAST_BITS)
