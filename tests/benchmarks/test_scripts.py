import sys

import polars as pl
import pytest

from benchmarks.capped import Caps, Usage
from benchmarks.cases import Case, find_cases
from benchmarks.compare import compare
from benchmarks.contest import read_case, run_deadhead, run_peer
from benchmarks.known import known
from benchmarks.live import day
from benchmarks.solo import solo
from benchmarks.tenfold import tenth
from deadhead.errors import InputError
from tests.maps import Map, tables

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")


def test_solo_runs_and_scores_the_whole_command(tiny_tables, tmp_path, capsys):
    solo(tmp_path, ["--method", "greedy"], results=tmp_path / "solo.csv")
    assert "| --method greedy | 5.00 | 0 |" in capsys.readouterr().out


def test_compare_runs_a_peer_and_reports_it_later(tiny_tables, tmp_path, capsys):
    pytest.importorskip("pyvrp")
    compare(tmp_path, solvers=["pyvrp"], seconds=0.05, results=tmp_path / "compare.csv")
    table = capsys.readouterr().out
    assert "| pyvrp | 0.05 | 5.00 | 0 |" in table
    compare(results=tmp_path / "compare.csv", report=True)
    assert capsys.readouterr().out == table


def test_known_values_are_compared_on_a_table_of_distances(tmp_path, capsys):
    pytest.importorskip("pyvrp")
    (day := tmp_path / "ring").mkdir()
    (day / "requests.csv").write_text("pickup,dropoff\nb,b\nc,c\n")
    (day / "fleet.csv").write_text("depot,speed,return\na,1,yes\na,1,yes\n")
    (day / "distances.csv").write_text(",a,b,c\na,0,1,9\nb,9,0,2\nc,3,9,0\n")
    (tmp_path / "values.csv").write_text("id,total_time\nring,5\n")
    known(tmp_path, seconds=0.05, results=tmp_path / "known.csv")
    row = capsys.readouterr().out.splitlines()[-1]
    assert row.startswith("| ring | 5 | +20.00% |")
    assert row.endswith("| +20.00% | +20.00% |")


def test_a_live_day_is_played_to_its_end(tiny_tables, tmp_path, capsys):
    rows = "a,1,0,5,0,30\nb,6,0,10,0,50\n"
    tiny_tables[0].write_text(f"id,pickup_x,pickup_y,dropoff_x,dropoff_y,due\n{rows}")
    day(tmp_path, notice=20, every=10)
    assert capsys.readouterr().out.startswith("2 of 2 served, in 2.500 each\n0 stops of the past")


def test_only_a_run_that_compiled_is_repeated(tiny_tables, tmp_path, monkeypatch):
    seconds = iter([60, 2, 3])

    def run(*_):
        (tmp_path / "kernel.nbc").touch()
        return Usage(next(seconds), 1, "", "no plan")

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("benchmarks.contest.run_capped", run)
    case = Case("tiny", *tiny_tables)
    assert [run_deadhead(case, [], Caps()).wall_seconds for _ in range(2)] == [2, 3]


def test_chargers_reach_deadhead_and_the_scorer(tmp_path):
    (tmp_path / "requests.csv").write_text("pickup_x,pickup_y,dropoff_x,dropoff_y\n1,0,5,0\n")
    (tmp_path / "fleet.csv").write_text("x,y,speed,range\n0,0,1,8\n")
    (tmp_path / "chargers.csv").write_text("x,y\n7,0\n")
    result = run_deadhead(*find_cases(tmp_path), [], Caps())
    assert (result.failure, result.total_time, result.unassigned) == ("", 14.0, 0)


def test_the_scorer_drives_on_the_roads_that_flags_or_the_folder_name(tmp_path):
    corner = Map()
    corner.way((0, 0), (4, 0), (4, 3))
    corner.write(roads := tmp_path / "corner.osm")
    files = tmp_path / "requests.csv", tmp_path / "fleet.csv"
    for file, table in zip(files, tables([((0, 0), (4, 3))], [(0, 0)], speed=[60]), strict=True):
        pl.DataFrame(table).write_csv(file)
    plain = Case("corner", *files)
    instances = (
        read_case(plain, "--seed", "1"),
        read_case(plain, "--seed", "1", f"--roads={roads}"),
        read_case(Case("corner", *files, roads=roads)),
    )
    loads = [instance.problem.loaded[0] for instance in instances]
    assert loads == pytest.approx([0.5, 0.7, 0.7], rel=0.01)


def test_a_tenth_keeps_only_the_pins_to_its_own_vehicles(tmp_path):
    files = tmp_path / "all.csv", tmp_path / "vans.csv"
    vans = [f"v{number}" for number in range(20)]
    ends = dict.fromkeys(("pickup_x", "pickup_y", "dropoff_x", "dropoff_y"), 1)
    pl.DataFrame({"vehicle": vans * 50, **ends}).write_csv(files[0])
    pl.DataFrame({"id": vans, "x": 0, "y": 0, "speed": 1}).write_csv(files[1])
    problem = read_case(tenth(Case("pinned", *files), tmp_path)).problem
    assert (problem.request_count, problem.vehicle_count) == (100, 2)
    assert set(problem.requests["vehicle"]) == {-1, 0, 1}


@pytest.mark.parametrize(
    ("peer", "headers", "cells", "missing"),
    [
        ("vroom", "range,max_requests", "50,1", "range"),
        ("pyvrp", "break,break_from,break_by,max_requests", "1,2,3,1", "breaks, max_requests"),
    ],
)
def test_a_peer_names_the_rules_that_it_lacks(tiny_tables, peer, headers, cells, missing):
    requests, fleet = tiny_tables
    fleet.write_text(f"x,y,speed,{headers}\n0,0,1,{cells}\n")
    result = run_peer(Case("day", requests, fleet), peer, "", 0.05, Caps())
    assert result.failure == f"has no model of {missing}"


@pytest.mark.parametrize("solver", ["cplex", "pyvrp:level-1"])
def test_unknown_solvers_and_settings_are_refused(solver, tmp_path):
    with pytest.raises(InputError, match=solver.rpartition(":")[2]):
        compare(solvers=[solver], results=tmp_path / "compare.csv")
