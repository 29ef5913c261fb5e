from deadhead.model.changes import with_changes
from deadhead.model.plan import Changes, Move
from deadhead.model.roster import Duty, Roster, fit_roster
from deadhead.model.routes import HOME
from tests.samples import small_instance, small_plan


def test_what_has_vanished_is_dropped_but_its_recharge_stays():
    duties = [Duty("van", ["a", "gone", "b", "a"], {"gone": [None]}), Duty("sold", ["c"])]
    routes = fit_roster(Roster(duties), small_instance())
    assert routes.start.tolist() == [0, 2, 2, 2]
    assert routes.requests.tolist() == [0, 1]
    assert routes.recharges.tolist() == [(0, 1, HOME)]


def test_changes_are_counted_by_vehicle():
    plan = small_plan()
    route = plan.routes[0]
    changed = with_changes(plan, Roster([Duty("sold", [route.requests[0], "gone"])]))
    added = sum(len(each.requests) for each in plan.routes) - 1
    assert changed.changes == Changes(kept=0, moved=1, added=added, dropped=1)
    assert changed.moves == [Move(route.requests[0], "sold", route.vehicle)]
