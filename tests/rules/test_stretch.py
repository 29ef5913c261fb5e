import pytest

from deadhead.rules import breaks, energy, windows


@pytest.mark.parametrize(
    ("limits", "rules"),
    [
        ("", []),
        ("ready service payload needs max_requests", []),
        ("shift_end", []),  # a sum says all
        ("shift_end ready", [windows]),
        ("pickup_by", [windows]),
        ("range", [energy]),
        ("due range", [windows, energy]),
        ("due break_length", [breaks]),
    ],
)
def test_a_problem_pays_only_for_the_rules_that_bind(fewer_mixes_of_rules, limits, rules):
    binding = fewer_mixes_of_rules  # the real one
    assert binding(frozenset(limits.split())) == rules
