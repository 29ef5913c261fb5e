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
