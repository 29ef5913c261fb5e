from pathlib import Path

import pytest

import deadhead
from deadhead import api
from deadhead.model.routes import Routes
from deadhead.model.solution import Solution
from deadhead.reading.settings import read_settings

SETTINGS = """
objective = "even-work"
time-limit = 5
distances = "links.csv"
ignore = ["Booked"]
output = "plan.json"

[columns]
speed = "Pace"
due = "Wanted"
fleet.id = "Tag"
"""
TABLES = "depot/requests.csv", "depot/fleet.csv"


@pytest.fixture
def asked(monkeypatch):
    """Lay out a folder with settings, and keep what the planner is asked."""
    Path("depot").mkdir()
    for name, text in {
        "day.toml": SETTINGS,
        "links.csv": "from,to,distance\nA,B,6",
        "requests.csv": "pickup,dropoff,Wanted,Latest wanted,Booked\nA,B,9,7,08:00",
        "fleet.csv": "Tag,depot,Pace\nvan,A,2",
    }.items():
        Path("depot", name).write_text(text)
    calls = []

    def solve_problem(problem, method, run, **options):
        calls.append((options["objective"], run.time_limit, problem.requests["due"][0]))
        return Solution(Routes.from_lists([[0]]))

    monkeypatch.setattr(api, "solve_problem", solve_problem)
    return calls


def test_both_commands_take_their_flags_from_the_file(asked, command):
    status, _, err = command("solve", *TABLES, "--settings", "depot/day.toml")
    assert (status, asked, "Booked" in err) == (0, [("even-work", 5, 9)], False)
    assert deadhead.load("depot/plan.json").routes[0].vehicle == "van"
    assert command("check", *TABLES, "depot/plan.json", "--settings=depot/day.toml").status == 0


def test_flags_overrule_it_even_with_their_defaults(asked, command):
    flags = "--objective", "travel-time", "--column", "due=Latest wanted"
    assert command("solve", *TABLES, "--settings", "depot/day.toml", *flags).status == 0
    options = {"objective": "travel-time", "columns": {"due": "Latest wanted"}}
    plan = deadhead.solve(*TABLES, settings="depot/day.toml", **options)
    assert asked == [("travel-time", 5, 7)] * 2
    assert deadhead.check(*TABLES, plan, settings="depot/day.toml") == []


def test_a_table_that_only_the_settings_name_is_not_overwritten(asked, command):
    outcome = command("solve", *TABLES, "--settings", "depot/day.toml", "-o", "depot/links.csv")
    assert "would overwrite an input" in outcome.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_may_come_from_any_editor(encoding):
    Path("day.toml").write_bytes('column = ["due=Fällig"]\r\n'.encode(encoding))
    assert read_settings("day.toml") == {"columns": {"due": "Fällig"}}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("timelimit = 5", "Is it time"),
        ("objective = cost", "not valid TOML: Invalid value (at line 1"),
        ('skip-bad-rows = "no"', "skip-bad-rows must be true or false"),
        ("now = true", "now must be a time"),
        ("time-limit = 5\ntime_limit = 6", "gives time_limit twice"),
        ('output = ["~\\u0000"]', "holds the character"),
        (f"gap = {10**30}", "too large"),
        ("chargers = 3", "chargers must be the name of a file"),
        ("[columns]\ndue = 3", "columns.due must be text"),
        (None, "Can't read the settings day.toml"),
    ],
)
def test_bad_settings_are_explained(text, expected):
    if text:
        Path("day.toml").write_text(text)
    with pytest.raises(deadhead.InputError) as caught:
        read_settings("day.toml")
    assert expected in str(caught.value)
