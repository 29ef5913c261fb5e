import pytest


@pytest.mark.parametrize("family", ["uniform", "gmm", "worst-case", "city"])
def test_generated_tables_can_be_planned_and_checked(family, command):
    tables = ("new/requests.csv", "new/fleet.csv")
    assert command("generate", family, "new", "--requests", 30, "--seed", 1).status == 0
    assert command("solve", *tables, "--method", "greedy", "-o", "plan.json").status == 0
    status, out, _ = command("check", *tables, "plan.json")
    assert status == 0
    assert "30 of 30 served" in out


def test_a_bad_size_writes_nothing(command, tmp_path):
    status, _, err = command("generate", "uniform", "new", "--vehicles", 2, "--levels", 3)
    assert status == 2
    assert "Lower --levels" in err
    assert not list(tmp_path.iterdir())
