"""Give one case to one solver in a process of its own, and score the plan that it writes."""

import argparse
import contextlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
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
# The flags that say what the problem is, which the scorer must know too, and how each is read.
_GROUND: dict[str, dict] = {
    **{name: {} for name in ("chargers", "distances", "roads", "profile", "clearance")},
    "avoid": {"action": "append"},
}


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


@cache
def _package_of(program: Path) -> str | None:
    """Return where another installation's command has its package, and so its machine code."""
    if program == DEADHEAD or os.environ.get("NUMBA_CACHE_DIR"):
        return None
    question = "import deadhead; print(deadhead.__path__[0])"
    return subprocess.check_output([program.with_name("python"), "-c", question], text=True).strip()


def run_deadhead(
    case: Case,
    flags: Sequence[str],
    caps: Caps,
    program: Path = DEADHEAD,
    is_unprepared: bool = False,
) -> Result:
    """Measure the whole command: start-up, reading, planning and writing."""
    with tempfile.TemporaryDirectory() as scratch:
        plan = Path(scratch, "plan.json")
        usage = solve(case, flags, plan, caps, program, is_unprepared)
        return _result(case, usage, plan, flags)


def solve(
    case: Case,
    flags: Sequence[str],
    plan: Path,
    caps: Caps,
    program: Path = DEADHEAD,
    is_unprepared: bool = False,
) -> Usage:
    """Run `deadhead solve`. With `is_unprepared` it finds no map in its cache."""
    command = [program, "solve", case.requests, case.fleet, *_own_flags(case), *flags]

    def run() -> Usage:
        with tempfile.TemporaryDirectory() as empty:
            variables = {"DEADHEAD_CACHE_DIR": empty} if is_unprepared else {}
            return run_capped([*command, "--quiet", "-o", plan], caps, variables)

    known, usage = saved_kernels(_package_of(program)), run()
    has_compiled = saved_kernels(_package_of(program)) - known
    return run() if has_compiled else usage  # it happens once, and `startup` measures it


def _own_flags(case: Case) -> list[str]:
    files = {"--chargers": case.chargers, "--distances": case.distances, "--roads": case.roads}
    return [word for flag, file in files.items() if file for word in (flag, str(file))]


def run_peer(case: Case, peer: str, setting: str, seconds: float, caps: Caps) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        plan = Path(scratch, "plan.json")
        usage = solve_by_peer(as_arrays(read_case(case)), peer, setting, seconds, plan, caps)
        return _result(case, usage, plan)


def solve_by_peer(
    arrays: dict, peer: str, setting: str, seconds: float, plan: Path, caps: Caps
) -> Usage:
    """The peer gets the instance as ready-made arrays, and `seconds` for its search alone."""
    np.savez(file := plan.with_name("instance.npz"), **arrays)
    command = [sys.executable, "-m", "benchmarks.peers", peer, setting, str(seconds)]
    return run_capped([*command, file, plan], caps)


@lru_cache(maxsize=1)
def read_case(case: Case, *flags: str) -> Instance:
    """Return the instance that `deadhead solve` reads, given these further flags."""
    parser = argparse.ArgumentParser(allow_abbrev=False)
    for name, reading in _GROUND.items():
        parser.add_argument(f"--{name}", default=argparse.SUPPRESS, **reading)
    ground, _ = parser.parse_known_args([*_own_flags(case), *flags])
    with contextlib.chdir(ROOT):  # where the command ran
        return read_instance(case.requests, case.fleet, **vars(ground))


def as_arrays(instance: Instance, space: dict | None = None) -> dict:
    """Return what `peers.network.Network` is made from, with these arrays of a space if given."""
    problem = instance.problem
    has_values = np.ptp(problem.requests["value"]) > 0
    return {
        "rules": np.array(sorted(problem.limits | ({"value"} if has_values else set())), np.str_),
        **(space or _space_as_arrays(problem.space)),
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


def _result(case: Case, usage: Usage, plan_file: Path, flags: Sequence[str] = ()) -> Result:
    result = Result(round(usage.wall_seconds, 2), round(usage.peak_mb), usage.failure)
    if usage.failure:
        return result
    plan = json.loads(plan_file.read_text(encoding="utf-8"))
    result = replace(result, gap=plan.get("gap"), planning_seconds=plan.get("seconds"))
    return replace(result, **score(read_case(case, *flags), read_roster(plan_file))._asdict())
