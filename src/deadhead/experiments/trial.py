"""One method on one instance: the unit that is sent to a worker, measured and kept."""

import functools
import threading
from dataclasses import dataclass, field
from typing import NamedTuple

from deadhead.experiments import generators
from deadhead.experiments.tables import Tables
from deadhead.experiments.trips import Trips
from deadhead.methods import load_method, solve_problem
from deadhead.model.timetable import total_time
from deadhead.run import Run


class Variant(NamedTuple):
    method: str
    mst_factor: int = 0

    @property
    def label(self) -> str:
        return f"{self.method}, MST {self.mst_factor}" if self.mst_factor else self.method


BASELINE, AUTO = Variant("greedy"), Variant("auto")
PRIMAL_DUAL = tuple(
    Variant(method, factor) for method in ("pd-dfs", "pd-dgreedy", "pd-greedy") for factor in (0, 7)
)
VARIANTS = (BASELINE, *PRIMAL_DUAL, AUTO)
PHASES = ("trees", "primal-dual", "tours")


@dataclass(frozen=True)
class Setting:
    """All that is needed to make an instance again. The defaults are the paper's."""

    family: str
    requests: int = generators.REQUESTS
    vehicles: int = generators.VEHICLES
    levels: int = generators.LEVELS
    clusters: int | None = None
    sigma: int | None = None
    seed: int = generators.SEED
    trips: Trips | None = field(default=None, repr=False)

    def tables(self) -> Tables:
        if self.trips:
            return self.trips.tables(self.vehicles, self.seed)
        if self.family == "worst-case":
            return generators.worst_case(self.requests)
        sizes = (self.requests, self.vehicles, self.levels, self.seed)
        if self.clusters and self.sigma:
            return generators.gmm(*sizes, self.clusters, self.sigma)
        return generators.uniform(*sizes)

    def columns(self) -> dict[str, str | int | None]:
        return {name: value for name, value in vars(self).items() if name != "trips"}


@dataclass(frozen=True)
class Trial:
    setting: Setting
    variant: Variant

    @property
    def key(self) -> str:
        """Names the trial in the journal."""
        data = [self.setting.trips.digest] if self.setting.trips else []
        return "/".join(map(str, (*self.setting.columns().values(), *data, *self.variant)))


@dataclass(frozen=True)
class Outcome:
    total_time: float
    lower_bound: float | None
    seconds: float
    phase_seconds: dict[str, float]


_WARMING = threading.Lock()


def measure(trial: Trial) -> Outcome:
    """Plan on one thread, as the paper does, with every kernel already loaded."""
    with _WARMING:
        _warm_up(trial.variant)
    return _plan(trial)


@functools.cache
def _warm_up(variant: Variant) -> None:
    """A run's clock stops for compiling, but not for imports or for loading compiled code."""
    _plan(Trial(Setting("uniform", requests=60, vehicles=6), variant))


def _plan(trial: Trial) -> Outcome:
    problem = trial.setting.tables().problem()
    method, mst_factor = trial.variant
    load_method(problem, method)
    run = Run(threads=1)
    solution = solve_problem(problem, method, run, mst_factor=float(mst_factor))
    seconds = run.seconds
    cost = total_time(problem, solution.routes)
    return Outcome(cost, solution.lower_bound, seconds, run.phase_seconds)
