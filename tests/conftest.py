import os
import sys
from typing import NamedTuple

import pytest

from deadhead.cli import main
from deadhead.kernels import spare_cores
from deadhead.planner import pipeline
from deadhead.planner.search.effort import effort_factor
from deadhead.rules import breaks, energy, stretch

os.environ["MPLBACKEND"] = "Agg"


# While one worker compiles the planner, the other reads tables. Short files come last, so that both
# end together.
_FIRST = ("planner/test_auto", "reading", "space", "planner", "server", "replanning", "experiments")


def pytest_collection_modifyitems(items):
    def turn(item):
        starts = [item.nodeid.startswith(f"tests/{name}") for name in _FIRST]
        return [*starts, True].index(True)

    items.sort(key=turn)


@pytest.fixture(autouse=True, scope="session")
def _own_cache_folder(tmp_path_factory):
    """Keep the prepared roads of tests out of the user's cache."""
    os.environ["DEADHEAD_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(autouse=True, scope="session")
def _no_spare_cores():
    """The other worker has them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(spare_cores, "_may_start_processes", lambda: False)
        yield


@pytest.fixture(autouse=True, scope="session")
def fewer_mixes_of_rules():
    """Each mix compiles the search anew. A rule that doesn't bind changes no plan, so any rule
    turns all of them on. Yields the real choice, which the exact solver's tests put back."""
    binding = stretch.binding

    def widened(limits):
        return [breaks, energy] if binding(limits) else []

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stretch, "binding", widened)
        yield binding


@pytest.fixture(autouse=True, scope="session")
def no_longer_search():
    """A wide gap gets a search several times as long, which runs no other code."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pipeline, "effort_factor", lambda *given: min(effort_factor(*given), 1.0))
        yield


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Run `deadhead` with some arguments, in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["deadhead", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def tiny_tables(tmp_path):
    """Two loads on a line. The best plan takes 5: the van drives 2 empty and 8 loaded, at 2."""
    requests, fleet = tmp_path / "requests.csv", tmp_path / "fleet.csv"
    requests.write_text("id,pickup_x,pickup_y,dropoff_x,dropoff_y\n007,1,0,5,0\nb,6,0,10,0\n")
    fleet.write_text("id,x,y,speed\nvan,0,0,2\nbike,90,0,1\n")
    return requests, fleet
