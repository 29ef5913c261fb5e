from deadhead.display import progress
from deadhead.run import Progress
from tests.samples import small_instance


def test_progress_shows_cost_and_gap_and_announces_compiling_once(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_LOG_EVERY_SECONDS", 0.0)
    with progress.Display() as display:
        show = display.planning(small_instance())
        show(Progress("search", compiling=True))
        show(Progress("search", compiling=True))
        show(Progress("search", total_time=110.0, lower_bound=100.0, unassigned=2))
    out, err = capsys.readouterr()
    assert out == ""
    assert err.count("Compiling") == 1
    assert err.endswith("Planning (search): travel 110 time units, gap 10%, 2 unassigned\n")
