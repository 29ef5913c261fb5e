"""Give one case to one solver in a process of its own, and score the plan that it writes."""

import json
import os
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from benchmarks.capped import ROOT, Caps, Usage, run_capped
from benchmarks.cases import Case
from benchmarks.scoring import score
from deadhead.model.instance import Instance
from deadhead.reading import read_instance
from deadhead.reading.saved_routes import read_roster
from deadhead.space.distance import EARTH_RADIUS_KM, Space, distances

DEADHEAD = Path(sys.executable).with_name("deadhead")


@dataclass(frozen=True)
class Result:
    wall_seconds: float
    peak_mb: float
    failure: str = ""
    total_time: float | None = None
    unassigned: int | None = None
    # Only deadhead reports these.
    gap: float | None = None
    planning_seconds: float | None = None


def saved_kernels(cache: str | None = None) -> set[Path]:
    """Return the files of machine code. A run that adds one has had to compile."""
    return set(Path(cache or os.environ.get("NUMBA_CACHE_DIR") or ROOT / "src").rglob("*.nbc"))


def run_deadhead(case: Case, flags: Sequence[str], caps: Caps) -> Result:
    """Measure the whole command: start-up, reading, planning and writing."""
    with tempfile.TemporaryDirectory() as scratch:
        plan = Path(scratch, "plan.json")
        command: list[str | Path] = [DEADHEAD, "solve", case.requests, case.fleet]
        command += ["--chargers", case.chargers] if case.chargers else []
        command += ["--distances", case.distances] if case.distances else []
        command += ["--quiet", "-o", plan, *flags]
        known = saved_kernels()
        usage = run_capped(command, caps)
        if saved_kernels() - known:  # it happens once, and `startup` measures it
            usage = run_capped(command, caps)
        return _result(case, usage, plan)


def run_peer(case: Case, peer: str, setting: str, seconds: float, caps: Caps) -> Result:
    """The peer gets the instance as ready-made arrays, and `seconds` for its search alone."""
    with tempfile.TemporaryDirectory() as scratch:
        arrays, plan = Path(scratch, "instance.npz"), Path(scratch, "plan.json")
        np.savez(arrays, **as_arrays(_read(case)))
        command: list[str | Path] = [sys.executable, "-m", "benchmarks.peers"]
        command += [peer, setting, str(seconds), arrays, plan]
        return _result(case, run_capped(command, caps), plan)


@lru_cache(maxsize=1)
def _read(case: Case) -> Instance:
    return read_instance(
        case.requests, case.fleet, chargers=case.chargers, distances=case.distances
    )


def as_arrays(instance: Instance) -> dict:
    """Return what `peers.network.Network` is made from."""
    problem = instance.problem
    has_values = np.ptp(problem.requests["value"]) > 0
    return {
        "rules": np.array(sorted(problem.limits | ({"value"} if has_values else set())), np.str_),
        **_space_as_arrays(problem.space),
        "requests": problem.requests,
        "fleet": problem.fleet,
        "qualified": problem.qualified,
        "request_ids": np.array(instance.request_ids),
        "vehicle_ids": np.array(instance.vehicle_ids),
    }


def _space_as_arrays(space: Space) -> dict:
    """In a table a point is the number of its row, and a leg that can't be driven is infinite."""
    if not space.is_straight:
        points = np.arange(len(space.points))
        table = distances(space, points[:, None], points)
        return {"points": points[:, None], "table": np.where(table < space.no_way, table, np.inf)}
    on_sphere = space.places == "lat_lon"
    radius = np.array(EARTH_RADIUS_KM if on_sphere else 0.0)
    return {"points": space.points[:, : 3 if on_sphere else 2], "radius": radius}


def _result(case: Case, usage: Usage, plan_file: Path) -> Result:
    result = Result(round(usage.wall_seconds, 2), round(usage.peak_mb), usage.failure)
    if usage.failure:
        return result
    plan = json.loads(plan_file.read_text(encoding="utf-8"))
    result = replace(result, gap=plan.get("gap"), planning_seconds=plan.get("seconds"))
    return replace(result, **score(_read(case), read_roster(plan_file))._asdict())
