"""Whatever is listed here is supported for good. Add to these lists, but never take away."""

import inspect
from dataclasses import fields
from importlib.metadata import version
from typing import get_args

import typer

import deadhead
from deadhead.cli.app import app
from deadhead.model.plan import Move
from deadhead.options import Method, Objective
from tests.samples import small_plan

TABLE_FLAGS = (
    "--distances --roads --profile --chargers --avoid --clearance --now "
    "--column --ignore --settings --skip-bad-rows"
)
FLAGS = {
    "solve": "-o --output --objective --time-limit --gap --start-from --method --mst-factor "
    f"--seed --threads -q --quiet {TABLE_FLAGS}",
    "check": TABLE_FLAGS,
    "serve": "--host --port --token --roads --scheduler",
    "compile": "-q --quiet",
    "generate": "--requests --vehicles --levels --seed --limits",
    "reproduce": "--preset --study --meituan --trips --processes --scheduler",
}


def words(text):
    return set(text.split())


def test_the_packages_names():
    assert set(deadhead.__all__) == words(
        "InputError Plan Route Unassigned check load solve "
        "Carry HandOverSchedule TreeCombination combine_trees"
    )
    assert all(getattr(deadhead, name).__name__ == name for name in deadhead.__all__)
    assert deadhead.__version__ == version("deadhead")


def test_the_arguments_of_solve():
    parameters = inspect.signature(deadhead.solve).parameters
    assert list(parameters)[:2] == ["requests", "fleet"]
    assert {name: each.default for name, each in list(parameters.items())[2:]} == {
        "method": "auto",
        "objective": "travel-time",
        "time_limit": None,
        "gap": 0,
        "seed": 0,
        "threads": None,
        "mst_factor": 7,
        "start_from": None,
        "distances": None,
        "roads": None,
        "profile": None,
        "chargers": None,
        "avoid": None,
        "clearance": None,
        "now": None,
        "columns": None,
        "ignore": None,
        "skip_bad_rows": False,
        "settings": None,
        "on_progress": None,
        "quiet": True,
    }


def test_the_arguments_of_check():
    assert list(inspect.signature(deadhead.check).parameters)[:3] == ["requests", "fleet", "plan"]
    assert set(inspect.signature(deadhead.check).parameters) == words(
        "requests fleet plan distances chargers columns ignore skip_bad_rows settings quiet "
        "roads profile "
        "avoid clearance now"
    )


def test_the_attributes_of_a_plan():
    assert {name for name in dir(small_plan()) if not name.startswith("_")} == words(
        "method objective total_time loaded_time empty_time finish_time lower_bound gap "
        "empty_bound finish_bound factor dual_value seconds phases interrupted changes columns "
        "warnings notes routes idle unassigned skipped write to_frame plot "
        "cost cost_bound vehicles_bound unused_columns ignored_limits to_dict "
        "now past moves reordered"
    )
    assert {field.name for field in fields(deadhead.Route)} == words(
        "vehicle requests recharge_before speed start_time finish_time loaded_time empty_time "
        "distance"
    )
    assert {field.name for field in fields(small_plan().routes[0].stops[0])} == words(
        "action request name charger place x y lat lon arrive wait stay depart distance "
        "earliest latest slack arrive_at depart_at"
    )
    assert {field.name for field in fields(deadhead.Unassigned)} == words("request cause reason")
    assert {field.name for field in fields(Move)} == words("request from_vehicle to_vehicle")
    assert set(vars(small_plan().past)) == words("requests total_time empty_time cost")


def test_the_commands_and_their_flags():
    flags = {
        name: {flag for each in command.params for flag in each.opts if flag.startswith("-")}
        for name, command in typer.main.get_command(app).commands.items()
    }
    assert flags == {name: words(text) for name, text in FLAGS.items()}


def test_the_methods_and_objectives():
    assert set(get_args(Method)) == words(
        "auto pd-dfs pd-greedy pd-dgreedy greedy pd-euler two-speed single-depot"
    )
    assert set(get_args(Objective)) == words("travel-time finish-time vehicles cost even-work")
