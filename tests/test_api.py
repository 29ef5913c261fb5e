from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import polars as pl
import pytest

import deadhead
from deadhead import api
from deadhead.experiments.generators import generate
from deadhead.model.routes import Routes
from deadhead.model.solution import Solution
from deadhead.run import Run

REQUESTS = {"pickup_x": [1, 6], "pickup_y": [0, 0], "dropoff_x": [5, 10], "dropoff_y": [0, 0]}
FLEET = {"x": [0], "y": [0], "speed": [2]}


@pytest.mark.parametrize("form", [dict, pl.DataFrame, pd.DataFrame])
def test_tables_in_memory_are_planned_without_a_word(form, capsys):
    plan = deadhead.solve(form(REQUESTS), form(FLEET))
    assert (plan.total_time, plan.lower_bound, plan.gap) == (5, 5, 0)
    assert [(route.vehicle, route.requests) for route in plan.routes] == [("1", ["1", "2"])]
    assert capsys.readouterr() == ("", "")


def test_the_summary_is_shown_when_asked_for(capsys):
    deadhead.solve(REQUESTS, FLEET, method="greedy", quiet=False)
    assert "Total travel  5 time units" in capsys.readouterr().err


@pytest.mark.parametrize(
    "option",
    [
        {"method": "best"},
        {"time_limit": "10"},
        {"gap": -1},
        {"seed": 0.5},
        {"threads": True},
        {"start_from": 3},
    ],
)
def test_bad_options_are_input_errors(option):
    with pytest.raises(deadhead.InputError) as caught:
        deadhead.solve(REQUESTS, FLEET, **option)
    assert isinstance(caught.value, ValueError)


@pytest.fixture
def calls(monkeypatch):
    """Stand in for the planner, and keep what it is asked."""
    asked = []

    def solve_problem(problem, method, run, **options):
        asked.append(options | {"run": (run.seed, run.threads, run.time_limit)})
        return Solution(Routes.from_lists([[1, 0]]))

    monkeypatch.setattr(api, "solve_problem", solve_problem)
    return asked


def test_options_reach_the_planner(calls):
    first = deadhead.solve(REQUESTS, FLEET, gap=2, seed=np.int64(5), threads=3, time_limit=9)
    second = deadhead.solve(REQUESTS, FLEET, start_from=first, objective="finish-time")
    assert (calls[0]["gap"], calls[0]["run"]) == (0.02, (5, 3, 9))
    assert (calls[1]["start"].requests.tolist(), calls[1]["objective"]) == ([1, 0], "finish-time")
    assert (second.changes.kept, second.changes.moved) == (2, 0)


def test_a_plan_says_when_it_needed_longer_than_the_limit(calls, monkeypatch):
    monkeypatch.setattr(Run, "seconds", 3.0)
    assert deadhead.solve(REQUESTS, FLEET, time_limit=2.5).warnings == []
    (warning,) = deadhead.solve(REQUESTS, FLEET, time_limit=1).warnings
    assert "first plan took 3 s, longer than the time limit of 1 s" in warning


def test_two_plans_in_two_threads_do_not_disturb_each_other():
    def routes(seed):
        tables = generate("uniform", requests=60, vehicles=4, seed=seed)
        return deadhead.solve(tables.requests, tables.fleet, seed=seed).routes

    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(routes, (1, 2)))
    assert together == [routes(1), routes(2)]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"time_limit": -1}, "time_limit must be a number"),
        ({"method": "greedy", "objective": "cost"}, 'objective="cost" doesn\'t work with greedy.'),
        ({"method": "greedy", "start_from": "old.json"}, 'Use method="auto".'),
        ({"columns": {"speed": "It's --gap"}}, """columns={"speed": "It's --gap"} asks for"""),
        ({"columns": {"sped": "speed"}}, "columns: there is no field"),
        ({"fleet": {"speed": [1]}}, 'where it is: columns={"x": "HEADER", "y": "HEADER"}'),
        ({"fleet": {"x": [0, 0], "y": [0, 0], "speed": [1, 0]}}, "add skip_bad_rows=True to"),
    ],
)
def test_errors_name_keywords(options, expected):
    with pytest.raises(deadhead.InputError) as caught:
        deadhead.solve(**{"requests": REQUESTS, "fleet": FLEET} | options)
    assert expected in str(caught.value)


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(TypeError, match="charger"):
        deadhead.solve(REQUESTS, FLEET, charger="hubs.csv")


def test_check_takes_a_plan_its_file_or_its_content(calls, tmp_path):
    plan = deadhead.solve(REQUESTS, FLEET)
    plan.write(tmp_path / "plan.json")
    content = {"routes": [{"vehicle": "1", "requests": np.array(["2", "1"])}]}
    for form in (plan, tmp_path / "plan.json", content):
        assert deadhead.check(REQUESTS, FLEET, form) == []
        (fault,) = deadhead.check(REQUESTS | {"By": [3, 9]}, FLEET, form, columns={"due": "By"})
        assert "Request 1 is late" in fault


def test_rows_that_are_matched_by_number_get_a_warning(calls):
    named = FLEET | {"id": ["van"]}
    again = deadhead.solve(REQUESTS, named, start_from=deadhead.solve(REQUESTS, named))
    assert ["requests table has no ids" in warning for warning in again.warnings] == [True]


@pytest.fixture
def reporting(monkeypatch):
    """Stand in for a planner that reports three plans, unless it is stopped."""

    def solve_problem(problem, method, run, **options):
        for phase, figures in (("first", (9, 4)), ("search", (8,)), ("polish", (7, 5))):
            if not run.expired():
                with run.phase(phase):
                    run.report(*figures)
        return Solution(Routes.from_lists([[1, 0]]))

    monkeypatch.setattr(api, "solve_problem", solve_problem)


def test_progress_is_reported_and_can_stop_the_run(reporting):
    seen = []
    assert not deadhead.solve(REQUESTS, FLEET, on_progress=seen.append).interrupted
    assert [each[:3] for each in seen[1::2]] == [
        ("first", 9, 4),
        ("search", 8, 4),
        ("polish", 7, 5),
    ]
    plan = deadhead.solve(REQUESTS, FLEET, on_progress=lambda at: seen.append(at) or at.cost == 8)
    assert (plan.interrupted, seen[-1].phase) == (True, "search")


def test_a_failure_of_the_listener_reaches_the_caller(reporting):
    with pytest.raises(ZeroDivisionError):
        deadhead.solve(REQUESTS, FLEET, on_progress=lambda _: 1 / 0)


def test_losing_a_request_worth_billions_changes_nothing_for_the_others():
    spots = np.random.default_rng(0).uniform(0, 10, (4, 60))
    spots[:2, :2] = 0  # the first two are wanted at the depot at once, so only one can be served
    requests = dict(zip(REQUESTS, spots, strict=True)) | {"pickup_by": [1] * 2 + [1000] * 58}
    modest, huge = (
        deadhead.solve(requests | {"value": [worth] * 2 + [1] * 58}, FLEET | {"shift_end": [125]})
        for worth in (1e3, 1e12)
    )
    # The two searches take different paths, and either may find room for one more.
    assert abs(len(huge.unassigned) - len(modest.unassigned)) <= 1
    assert huge.total_time == pytest.approx(modest.total_time, rel=0.04)
