import pytest

from benchmarks import scaling, solo
from benchmarks.cases import find_cases, generate_cases
from benchmarks.contest import Result
from benchmarks.ledger import Ledger
from benchmarks.standings import RUN, standings
from deadhead.errors import InputError


def rows(path, key, results):
    ledger = Ledger(path / "results.csv", key)
    return [ledger.row(run, lambda result=result: result) for run, result in results.items()]


def test_a_ledger_measures_a_run_once_unless_asked_again(tmp_path):
    def wall_seconds(measured, again=False):
        ledger = Ledger(tmp_path / "new" / "runs.csv", ("instance",), again)
        return ledger.row(("a",), lambda: Result(measured, 1))["wall_seconds"]

    seen = [wall_seconds(1), wall_seconds(2), wall_seconds(3, again=True), wall_seconds(4)]
    assert seen == ["1", "1", "3", "3"]


def test_a_ledger_leaves_other_files_alone(tmp_path, tiny_tables):
    with pytest.raises(InputError, match="Choose another --results"):
        Ledger(tiny_tables[0], RUN)


def test_serving_more_beats_costing_less(tmp_path):
    results = {
        ("a", "ortools", "60"): Result(300, 900, "over 300 s"),
        ("a", "vroom", "60"): Result(61, 500, total_time=90, unassigned=1),
        ("a", "deadhead", "3"): Result(4, 200, total_time=102, unassigned=0),
        ("a", "pyvrp", "60"): Result(80, 1000, total_time=100, unassigned=0),
    }
    ranking, duels = (
        table.splitlines()[2:] for table in standings(rows(tmp_path, RUN, results)).split("\n\n")
    )
    assert ranking == [
        "| a | pyvrp | 60 | 100.00 | 0 | 0.00% | 80.00 | 1,000 |",
        "| a | deadhead | 3 | 102.00 | 0 | 2.00% | 4.00 | 200 |",
        "| a | vroom | 60 | 90.00 | 1 |  | 61.00 | 500 |",
        "| a | ortools | 60 | over 300 s |  |  | 300.00 | 900 |",
    ]
    assert duels == ["| a | 3 | 102.00 | 0 | 4.00 | pyvrp, 60 s | -1.96% | 0 | 20.0x | 5.0x |"]


def test_speed_up_is_over_one_thread(tmp_path):
    results = {
        ("a", "", ""): Result(5, 1, planning_seconds=4.0),
        ("a", "--threads 1", ""): Result(8, 1, planning_seconds=7.0),
    }
    assert solo.table(rows(tmp_path, solo.RUN, results)).splitlines()[2].endswith("| 1.75x |")


def test_a_run_is_held_against_the_other_commands(tmp_path):
    results = {("a", "", ""): Result(3, 1), ("a", "", solo.OTHER): Result(5, 1)}
    assert solo.table(rows(tmp_path, solo.RUN, results)).splitlines()[2].endswith("| 0.60x |")


def test_the_chart_has_time_and_memory(tmp_path):
    results = {("city-1000",): Result(1, 200), ("city-10000",): Result(3, 250)}
    time, memory = scaling.draw(rows(tmp_path, ("instance",), results)).axes
    assert time.lines[0].get_xydata().tolist() == [[1000, 1], [10000, 3]]
    assert memory.lines[0].get_xydata().tolist() == [[1000, 200], [10000, 250]]


def test_each_fleet_in_a_folder_is_a_case(tmp_path):
    (case,) = generate_cases(tmp_path, ["uniform-7"])
    case.fleet.with_name("fleet-shifts.csv").touch()
    assert [case.name for case in find_cases(tmp_path)] == ["uniform-7", "uniform-7-shifts"]
    assert [case.fleet.name for case in find_cases(tmp_path, ["*-shifts"])] == ["fleet-shifts.csv"]
    with pytest.raises(InputError, match="No instance matches 'city'"):
        find_cases(tmp_path, ["city"])
