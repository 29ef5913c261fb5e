import json

import pytest


@pytest.fixture
def check(command, tiny_tables, tmp_path):
    def check_route(*requests):
        plan = {"routes": [{"vehicle": "van", "requests": requests}]}
        (tmp_path / "plan.json").write_text(json.dumps(plan))
        return command("check", *tiny_tables, "plan.json")

    return check_route


def test_bare_routes_pass(check):
    status, out, _ = check("007", "b")
    assert status == 0
    assert "Total travel  5 time units" in out
    assert "no faults" in out


def test_faults_are_listed_and_exit_with_1(check):
    status, out, _ = check("7", "b")
    assert status == 1
    assert "Unknown request 7" in out
    assert "Request 007 is missing" in out
    assert "2 faults" in out


def test_what_is_no_plan_is_bad_input(command, tiny_tables):
    status, _, err = command("check", *tiny_tables, tiny_tables[0])
    assert status == 2
    assert "is not a .json plan" in err
