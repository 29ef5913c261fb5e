from deadhead.model.plan import Changes
from deadhead.model.roster import Duty, Roster, count_changes, fit_roster
from deadhead.model.routes import HOME, Routes
from tests.samples import small_instance


def test_what_has_vanished_is_dropped_but_its_recharge_stays():
    duties = [Duty("van", ["a", "gone", "b", "a"], {"gone": [None]}), Duty("sold", ["c"])]
    routes = fit_roster(Roster(duties), small_instance())
    assert routes.start.tolist() == [0, 2, 2, 2]
    assert routes.requests.tolist() == [0, 1]
    assert routes.recharges.tolist() == [(0, 1, HOME)]


def test_changes_are_counted_by_vehicle():
    before = Roster([Duty("van", ["a", "b", "gone"])])
    changes = count_changes(before, small_instance(), Routes.from_lists([[2, 0], [1], []]))
    assert changes == Changes(kept=1, moved=1, added=1, dropped=1)
