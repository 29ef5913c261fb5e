import numpy as np

from deadhead.model.routes import HOME, Routes, make_recharges
from deadhead.model.stops import ACTIONS
from deadhead.model.timetable import make_timetable
from tests.samples import small_instance


def test_stops_are_timed_as_worked_out_by_hand():
    routes = Routes.from_visits(
        3, np.array([0, 0]), np.array([0, 1]), make_recharges([(0, 1, HOME)])
    )
    timetable = make_timetable(small_instance().problem, routes)
    stops = timetable.stops[["action", "distance", "arrive", "wait", "depart"]].tolist()
    assert [(ACTIONS[action], *figures) for action, *figures in stops] == [
        ("start", 0, 2, 0, 2),  # just in time for the load that is ready at 7
        ("pickup", 5, 7, 0, 8),
        ("dropoff", 4, 12, 0, 13),
        ("recharge", 3, 16, 0, 25),  # it stays at home until the next load is ready
        ("pickup", 5, 30, 0, 30),
        ("dropoff", 4, 34, 0, 34),
        ("return", 9, 43, 0, 43),
    ]
    assert (timetable.loaded_time, timetable.empty_time, timetable.finish_time) == (8, 22, 43)


def test_a_slow_vehicle_without_a_range_stops_at_its_last_dropoff():
    timetable = make_timetable(small_instance().problem, Routes.from_lists([[], [1], []]))
    assert timetable.used.tolist() == [1]
    assert (timetable.total_time, timetable.finish_time) == (16, 38)
