import numpy as np
import pytest

from tests.samples import free_plan, labelled_plan, relay_plan, small_plan


def test_the_summary_in_full():
    plan = small_plan(columns={"requests": {"id": "id", "due": "Deliver by"}})
    assert str(plan).splitlines() == [
        "Requests      2 of 3 served",
        "Vehicles      1 of 3 used",
        "Total travel  30 time units",
        "  loaded      8 time units",
        "  empty       22 time units, at most 29.5% above the least possible "
        "(bound: 17 time units)",
        "Quality       travel is at most 20% above the best possible for the requests served",
        "Finish        all done at time 43",
        "Unassigned    1 too heavy for every vehicle (c)",
        "Skipped       1 bad row",
        "              requests row 18: pickup_x is empty",
        'Columns       requests: id, due from "Deliver by"',
        "Planned       in 0.25 s by method auto",
    ]


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ({"lower_bound": 30}, "proven to be the best possible"),
        ({"factor": 12}, "at most 12 times the best possible"),
        ({"factor": 12, "lower_bound": 1}, "at most 12 times the best possible"),
        ({"lower_bound": 0}, "no bound above 0 could be proven"),
        ({"finish_bound": 40}, "no plan for these requests can finish before time 40, which is 3"),
        ({"finish_bound": 43}, "all done at time 43, the earliest possible for the requests"),
    ],
)
def test_what_is_proven_is_said_in_words(bounds, expected):
    assert expected in str(small_plan(bounds=bounds))


def test_only_a_lopsided_plan_gets_the_note():
    points = np.split(np.arange(56).reshape(-1, 2), [12, 24])
    (note,) = free_plan(*points, vehicles=[0] * 11 + [1]).notes
    assert "vehicle v0 carries 11 of 12 requests" in note
    assert "--objective even-work" in note
    assert free_plan(*points).notes == []


@pytest.mark.parametrize(
    ("objective", "bounds", "expected"),
    [
        (
            "cost",
            {"cost_bound": 100},
            "cost is at most 13% above the least possible (bound: 100.00)",
        ),
        ("cost", {"cost_bound": 113}, "the cost is proven to be the least possible"),
        ("cost", {}, "no bound above 0 is proven for the cost"),
        ("vehicles", {"vehicles_bound": 1}, "proven to be the fewest possible"),
        ("vehicles", {"vehicles_bound": 0}, "at most 1 vehicle more than the fewest possible"),
        ("finish-time", {"finish_bound": 70}, "at most 7 time units after the earliest possible"),
        ("even-work", {}, "vehicle van, with 30 time units of travel and service"),
        ("even-work", {}, "has 2 times the fleet's mean work"),
    ],
)
def test_a_plan_is_judged_by_its_own_objective(objective, bounds, expected):
    plan = relay_plan(objective, bounds | {"lower_bound": 26})
    assert expected in str(plan)
    assert "Cost          113.00" in str(plan)
    assert "travel comes second" in str(plan)
    assert "best possible" not in str(plan) + repr(plan)


def test_unused_columns_are_listed():
    assert 'Unused        requests: "From", "To", "Customer"\n' in str(labelled_plan())


@pytest.mark.parametrize("objective", ["travel-time", "vehicles"])
def test_the_quality_line_owns_up_to_ignored_limits(objective):
    plan = relay_plan(objective, {"lower_bound": 26, "vehicles_bound": 1}, ignored_limits=["Frist"])
    (line,) = (line for line in str(plan).splitlines() if line.startswith("Quality"))
    assert line.endswith('the proof ignores the unused column "Frist", which looks like a limit')
    assert "ignoring 1 possible limit" in repr(plan)
