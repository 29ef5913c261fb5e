from itertools import combinations

from deadhead import rehearsal
from deadhead.reading import read_instance
from deadhead.rehearsal import LINES, Kind, town
from deadhead.rules.stretch import RULES


def test_it_rehearses_in_other_processes_and_says_how_far_it_is(command, monkeypatch):
    """Other tests compile this kind too."""
    monkeypatch.setattr(rehearsal, "kinds_on", lambda: [Kind(LINES, ("breaks", "batteries"))])
    status, out, _ = command("compile")
    assert status == 0
    assert "1 of 1  straight lines and tables, with breaks and batteries" in out


def test_every_mix_of_rules_is_rehearsed(fewer_mixes_of_rules):
    rehearsed = [
        fewer_mixes_of_rules(read_instance(*town.tables(3, 2, kind.rules)).problem.limits)
        for kind in rehearsal.kinds_on([LINES])
    ]
    mixes = [mix for size in range(len(RULES) + 1) for mix in combinations(RULES, size)]
    possible = [
        list(mix) for mix in mixes if not any(getattr(rule, "REPLACES", 0) in mix for rule in mix)
    ]
    assert sorted(map(str, rehearsed)) == sorted(map(str, possible))
