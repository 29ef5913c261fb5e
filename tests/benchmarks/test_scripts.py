import sys

import pytest

from benchmarks.capped import Caps
from benchmarks.cases import Case
from benchmarks.compare import compare
from benchmarks.contest import run_peer
from benchmarks.solo import solo
from deadhead.errors import InputError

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


def test_a_range_is_beyond_the_peers(tiny_tables):
    requests, fleet = tiny_tables
    fleet.write_text("x,y,speed,range\n0,0,1,50\n")
    result = run_peer(Case("drone", requests, fleet), "pyvrp", "", 0.05, Caps())
    assert result.failure == "has no model of recharging"


@pytest.mark.parametrize("solver", ["cplex", "pyvrp:level-1"])
def test_unknown_solvers_and_settings_are_refused(solver, tmp_path):
    with pytest.raises(InputError, match=solver.rpartition(":")[2]):
        compare(solvers=[solver], results=tmp_path / "compare.csv")
