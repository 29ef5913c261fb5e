"""Whether `deadhead compile` leaves anything to compile: `python -m benchmarks.compiled`."""

import importlib
import pkgutil
import re
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import typer
from numba.core.dispatcher import Dispatcher

import deadhead
from benchmarks import command
from benchmarks.capped import ROOT
from deadhead.experiments.generators import generate
from deadhead.rehearsal import kinds_on, rehearse
from deadhead.writing import _WRITERS

TOWN = ROOT / "examples/town"
SPACES = ({}, {"roads": TOWN / "map.osm"}, {"avoid": TOWN / "zones.geojson", "clearance": 30})
# The ways of the spaces that kernels are for, by the start of their names. The first that fits.
WAYS = {
    ("deadhead.paper", "deadhead.space.gaps._fill_row"): {"none", "Roads"},  # zones become a table
    ("deadhead.space.price_tree",): {"none", "ZoneWays"},
    ("deadhead.space.roads",): {"Roads"},
    ("deadhead",): {"none", "ZoneWays", "Roads"},
}
SECONDS = 0.5  # for each stranger

Variant = tuple[str, frozenset[str]]  # the class of a space's ways, and the rules that bind


def compiled(
    folders: Annotated[
        list[Path] | None, typer.Argument(help="More instances to try, each a folder.")
    ] = None,
) -> None:
    """Rehearse every kind of problem, and list what is missed. Run `deadhead compile` first.

    That is a kernel that nothing reached, one that lacks a space for some of its rules,
    and one that a problem from outside the rehearsals has to compile.
    """
    for kind in kinds_on():
        rehearse(kind)
    missed = [f"{name}: {gap}" for name, each in kernels().items() for gap in gaps(name, each)]
    for title, tables, options in strangers(folders or []):
        before = _counts()
        _plan_and_write(tables, options)
        missed += [f"{name}: new for {title}" for name, _ in _counts().items() - before.items()]
    print("\n".join(missed) or f"The rehearsals reach all {len(kernels())} kernels.")
    raise typer.Exit(bool(missed))


def kernels() -> dict[str, Any]:
    found = pkgutil.walk_packages(deadhead.__path__, "deadhead.")
    modules = [importlib.import_module(each.name) for each in found if "__" not in each.name]
    return {
        f"{value.__module__}.{value.__name__}": value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, Dispatcher)
    }


def gaps(name: str, kernel: Any) -> list[str]:
    variants = set(map(_variant, kernel.signatures))
    if not variants:
        return ["never reached"]
    spaces, mixes = map(set, zip(*variants, strict=True))
    if spaces != {""}:
        spaces |= next(ways for starts, ways in WAYS.items() if name.startswith(starts))
    pairs = set(product(spaces, mixes))
    return sorted(f"not for {ways} with {sorted(rules)}" for ways, rules in pairs - variants)


def _variant(signature: Any) -> Variant:
    ways = re.search(r"Space\(.*?, float64, (\w+)", str(signature))
    return ways[1] if ways else "", frozenset(re.findall(r"keeps_(\w+)", str(signature)))


def strangers(folders: list[Path]) -> Iterator[tuple[str, tuple[Any, Any], dict[str, Any]]]:
    for family, requests in product(("uniform", "city", "day"), (8, 60, 800, 20_000)):
        tables = generate(family, requests=requests, limits=family == "city").by_name
        yield f"{family} {requests}", (tables.pop("requests"), tables.pop("fleet")), dict(tables)
    for described in SPACES:
        yield f"the town, {list(described)}", _tables(TOWN), described
    for folder in (ROOT / "examples", *folders):
        yield str(folder), _tables(folder), {}


def _tables(folder: Path) -> tuple[Path, Path]:
    return folder / "requests.csv", folder / "fleet.csv"


def _plan_and_write(tables: tuple[Any, Any], options: dict[str, Any]) -> None:
    plan = deadhead.solve(*tables, time_limit=SECONDS, **options)
    deadhead.check(*tables, plan, **options)
    deadhead.solve(
        *tables, time_limit=SECONDS, start_from=plan, now=plan.finish_time / 2, **options
    )
    if sum(len(route.requests) for route in plan.routes) < 100:  # pictures are slow
        with tempfile.TemporaryDirectory() as folder:
            for extension in _WRITERS:
                plan.write(Path(folder, f"plan{extension}"))


def _counts() -> dict[str, int]:
    return {name: len(each.signatures) for name, each in kernels().items()}


if __name__ == "__main__":
    command.run(compiled)
