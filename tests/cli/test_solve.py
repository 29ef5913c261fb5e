import json
import os
import signal
import subprocess
import sys
import threading

import pytest

from deadhead import api
from deadhead.cli import interrupts
from deadhead.kernels.compiling import COMPILING
from deadhead.model.routes import Routes
from deadhead.model.solution import Solution
from tests.samples import EXTENSIONS

BY_THE_BIKE = Solution(Routes.from_lists([[], [0, 1]]))


def test_one_run_writes_every_format(command, tiny_tables, tmp_path):
    outputs = [part for extension in EXTENSIONS for part in ("-o", f"plan.{extension}")]
    status, out, err = command("solve", *tiny_tables, *outputs)
    assert status == 0
    assert "Total travel  5 time units" in out
    assert "proven to be the best possible" in out
    assert "GIS tool can't put the GeoJSON on a map" in err
    assert len(list(tmp_path.glob("plan.*"))) == len(EXTENSIONS)


def test_nothing_but_the_plan_goes_to_standard_output(command, tiny_tables):
    status, out, err = command("solve", *tiny_tables, "--method", "greedy", "-o", "-")
    assert status == 0
    assert json.loads(out)["routes"][0]["requests"] == ["007", "b"]
    assert "Total travel" in err


def test_quiet_prints_nothing(command, tiny_tables):
    assert command("solve", *tiny_tables, "--method", "greedy", "--quiet") == (0, "", "")


def test_unassigned_requests_warn_but_are_no_failure(command, tiny_tables):
    requests, fleet = tiny_tables
    requests.write_text("id,pickup_x,pickup_y,dropoff_x,dropoff_y,weight\n[red]\x1b[1m,1,0,5,0,6\n")
    fleet.write_text("x,y,speed,payload\n0,0,1,5\n")
    status, _, err = command("solve", requests, fleet, "--quiet")
    assert status == 0
    assert r"[red]\x1b[1m, for one, weighs 6 but the largest payload is 5" in err


def test_replanning_counts_the_changes(command, tiny_tables):
    command("solve", *tiny_tables, "-o", "plan.json")
    with tiny_tables[0].open("a") as requests:
        requests.write("new,10,0,11,0\n")
    out = command("solve", *tiny_tables, "--start-from", "plan.json", "-o", "plan.json").out
    assert "0 requests moved to another vehicle, 2 stayed, 1 added, 0 dropped" in out


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["-o", "plan.pdf"], "must be one of .json"),
        (["-o", "none/plan.csv"], "there is no folder none"),
        (["-o", "fleet.csv"], "would overwrite an input"),
        (["--time-limit", "nan"], "--time-limit must be a number"),
        (["--threads", "0"], "--threads must be a whole number"),
        (["--method", "best"], "is not one of"),
        (["--method", "greedy", "--objective", "finish-time"], "Use --method auto"),
        (["--method", "greedy", "--start-from", "old.json"], "Use --method auto"),
        (["--start-from", "none.json"], "Can't read the plan none.json"),
        (["--column", "due"], "FIELD=HEADER"),
        (["--distances", "none.csv"], "none.csv"),
    ],
)
def test_bad_usage_is_refused_before_planning(
    arguments, expected, command, tiny_tables, tmp_path, monkeypatch
):
    monkeypatch.setattr(api, "solve_problem", lambda *_, **__: pytest.fail("It planned."))
    (tmp_path / "old.json").write_text("old")
    status, out, err = command("solve", *tiny_tables, "-o", "old.json", *arguments)
    assert (status, out) == (2, "")
    assert expected in err
    assert (tmp_path / "old.json").read_text() == "old"


def test_ctrl_c_saves_the_best_plan_so_far(command, tiny_tables, tmp_path, monkeypatch):
    def plan_until_interrupted(problem, method, run, **_):
        signal.raise_signal(signal.SIGINT)
        assert run.interrupt.wait(30)
        return BY_THE_BIKE

    monkeypatch.setattr(api, "solve_problem", plan_until_interrupted)
    status, _, err = command("solve", *tiny_tables, "-o", "plan.json")
    assert status == 130
    assert "best plan found so far" in err
    saved = json.loads((tmp_path / "plan.json").read_text())
    assert (saved["interrupted"], saved["total_time"]) == (True, 98)


def test_ctrl_c_ends_a_method_that_has_no_plan_yet(command, tiny_tables, tmp_path, monkeypatch):
    over = threading.Event()

    def plan_on_and_on(*_, **__):
        signal.raise_signal(signal.SIGINT)
        over.wait(30)

    monkeypatch.setattr(api, "solve_problem", plan_on_and_on)
    monkeypatch.setattr(os, "_exit", sys.exit)
    status = command("solve", *tiny_tables, "--method", "greedy", "-o", "plan.json").status
    over.set()
    assert status == 130
    assert not (tmp_path / "plan.json").exists()


@pytest.mark.parametrize("is_compiling_already", [True, False])
def test_ctrl_c_ends_a_first_run_that_would_only_go_on_compiling(
    is_compiling_already, command, tiny_tables, tmp_path, monkeypatch
):
    over, ended = threading.Event(), threading.Event()

    def compile_on_and_on(problem, method, run, **_):
        if not is_compiling_already:
            signal.raise_signal(signal.SIGINT)
            run.interrupt.wait(30)
        with run.phase("search"), COMPILING.one_kernel():
            if is_compiling_already:
                signal.raise_signal(signal.SIGINT)
            over.wait(30)
        ended.set()

    monkeypatch.setattr(api, "solve_problem", compile_on_and_on)
    monkeypatch.setattr(interrupts, "_LITTLE_SECONDS", 1000)
    monkeypatch.setattr(os, "_exit", sys.exit)
    status = command("solve", *tiny_tables, "-o", "plan.json").status
    assert not ended.is_set()
    over.set()
    ended.wait(30)
    assert status == 130
    assert not (tmp_path / "plan.json").exists()


def test_a_closed_pipe_is_silent(tiny_tables):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["solve", *tiny_tables, "--method", "greedy", "--quiet", "-o", "-"]
    done = subprocess.run(
        [sys.executable, "-m", "deadhead", *arguments], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("flag", ["--distances", "--chargers"])
@pytest.mark.parametrize(("source", "output"), [("~/x.csv", "x.csv"), ("x.csv", "~/x.csv")])
def test_no_spelling_of_an_input_is_overwritten(
    command, tiny_tables, tmp_path, monkeypatch, flag, source, output
):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "x.csv").write_text("x,y\n1,1\n")
    status, _, err = command("solve", *tiny_tables, f"{flag}={source}", f"--output={output}")
    assert (status, "would overwrite an input" in err) == (2, True)
