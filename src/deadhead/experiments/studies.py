"""The paper's studies. Each varies one setting and holds the others at their defaults."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from deadhead.errors import InputError
from deadhead.experiments.generators import CLUSTERS, REQUESTS, SEED, SIGMA
from deadhead.experiments.trial import BASELINE, VARIANTS, Setting, Trial, Variant
from deadhead.experiments.trips import Trips


@dataclass(frozen=True)
class Study:
    name: str
    base: Setting
    varied: str
    values: Sequence[int]
    seeds: Sequence[int] = (SEED,)
    variants: Sequence[Variant] = VARIANTS

    def trials(self) -> Iterator[Trial]:
        for seed in self.seeds:
            for value in self.values:
                changes: dict = {"seed": seed, self.varied: value}
                setting = replace(self.base, **changes)
                yield from (Trial(setting, variant) for variant in self.variants)


@dataclass(frozen=True)
class Preset:
    """The values that each study goes through, and the size at which the others are studied."""

    default_requests: int
    seeds: Sequence[int]
    requests: Sequence[int]
    vehicles: Sequence[int]
    levels: Sequence[int]
    mixtures: Sequence[int]  # both the numbers of clusters and their sigmas


_PAPER = Preset(
    default_requests=REQUESTS,
    seeds=range(SEED, SEED + 10),
    requests=(5_000, 10_000, 15_000, 20_000),
    vehicles=(3, 9, 15, 21, 27, 30, 45, 60, 90, 120),
    levels=(1, 2, 3, 4, 5),
    mixtures=(5, 10, 15, 20, 25, 30),
)
# A part of the full grid, so the full preset resumes from the quick one's runs.
PRESETS = {"quick": replace(_PAPER, seeds=(SEED,), vehicles=(3, 15, 30, 90, 120)), "full": _PAPER}


def synthetic_studies(preset: Preset) -> list[Study]:
    uniform = Setting("uniform", preset.default_requests)
    gmm = replace(uniform, family="gmm", clusters=CLUSTERS, sigma=int(SIGMA))
    sweeps = {"requests": preset.requests, "vehicles": preset.vehicles, "levels": preset.levels}
    mixtures = {"clusters": preset.mixtures, "sigma": preset.mixtures}
    worst_case = Setting("worst-case", vehicles=2, levels=2)
    return [Study("worst-case", worst_case, "requests", preset.requests)] + [
        Study(f"{base.family}-{varied}", base, varied, values, preset.seeds)
        for base, grid in ((uniform, sweeps), (gmm, sweeps | mixtures))
        for varied, values in grid.items()
    ]


def fleet_size_study(trips: Trips, preset: Preset) -> Study:
    sizes = [size for size in preset.vehicles if size <= len(trips.depots)]
    if not sizes:
        raise InputError(
            f"The {trips.name} study needs at least {min(preset.vehicles)} places for depots, "
            f"but the file gives {len(trips.depots)}. Use a larger file."
        )
    return Study(
        trips.name, Setting(trips.name, len(trips.pickups), trips=trips), "vehicles", sizes
    )


def whole_pool_study(trips: Trips) -> Study:
    """The baseline with a vehicle at every depot, which the paper quotes for reference."""
    base = Setting(trips.name, len(trips.pickups), trips=trips)
    sizes = [len(trips.depots)]
    return Study(f"{trips.name}-all-depots", base, "vehicles", sizes, variants=(BASELINE,))


def select(studies: Sequence[Study], names: Sequence[str]) -> list[Study]:
    """Keep the studies of these names. A family's name stands for all of its studies."""

    def is_named(study: Study, name: str) -> bool:
        return f"{study.name}-".startswith(f"{name}-")

    for name in names:
        if not any(is_named(study, name) for study in studies):
            known = ", ".join(study.name for study in studies)
            raise InputError(f"There is no study '{name}'. Choose from {known}.")
    return [study for study in studies if any(is_named(study, name) for name in names)]
