"""Whole sheets, as people of several trades keep them."""

import pytest

from tests.reading.tables import (
    fleet_with,
    following,
    read,
    requests_with,
    values,
)
from tests.reading.trades import SHEETS


def test_a_haulier_needs_four_flags_and_is_told_each():
    requests = requests_with(
        "Load #,PU Date,PU Time,DEL Date,DEL Time,Weight (lbs),Miles,Rate",
        '881,1/12/2027,2:00 PM,1/13/2027,3:00 PM,"37,750",223,$580.64',
    )
    fleet = fleet_with("Avail Date,Avail Time,Home By", "1/12/2027,5:00 AM,1/15/2027 6:00 PM")
    columns = following(*read(requests, fleet).warnings)
    instance = read(requests, fleet, columns=columns)
    (warning,) = instance.warnings
    assert (len(columns), "add a column return" in warning) == (4, True)
    assert values(instance.problem.requests, "ready,due") == [(840, 2340)]
    assert values(instance.problem.fleet, "shift_start,shift_end") == [(300, 5400)]


def test_a_laboratorys_drones_need_no_flag():
    instance = read(
        "Sample ID,Collection site,Collection lat,Collection long,Lab,Lab lat,Lab long,Ready at,"
        "Needed by,Box weight (g),Priority\n"
        "S-1,Clinic,51.48,-0.2,Central,51.5,-0.1,08:00,08:45,800,STAT",
        "Callsign,Hub,Hub lat,Hub long,Cruise speed (km/h),Max payload (kg),Max range (km),"
        "Battery swap (min),On duty,Off duty\nMED-1,Central,51.5,-0.1,90,1.5,60,5,07:30,18:30",
    )
    assert (instance.request_ids, instance.warnings) == (["S-1"], [])
    assert instance.coordinates[1].tolist() == [51.5, -0.1]
    assert values(instance.problem.requests, "ready,due,weight") == [(480, 525, 0.8)]
    assert values(instance.problem.fleet, "shift_start,shift_end,recharge") == [(450, 1110, 5)]
    names = instance.pickup_name_column, instance.dropoff_name_column, instance.depot_name_column
    assert names == ("Collection site", "Lab", "Hub")


def test_a_warehouses_robots_need_no_flag():
    instance = read(
        "Task,From bin,To station,Released,Cut-off,Tote kg,Pick time (s)\nT1,A,B,09:43,10:03,50,30",
        "Robot,Home,Speed (m/s),Capacity (kg)\nR1,A,1.5,30",
        "Node A,Node B,Length (m),One way?\nA,B,30,N",
    )
    problem = instance.problem
    assert values(problem.requests, "ready,due,weight,service") == [(583, 603, 50, 0.5)]
    assert (problem.loaded * problem.pace * 60, instance.warnings) == (pytest.approx(20), [])


@pytest.mark.parametrize("trade", SHEETS)
def test_no_trade_loses_a_limit_in_silence(trade):
    requests, fleet, limits, harmless, columns, distances = SHEETS[trade]
    instance = read(requests, fleet, distances, columns=columns)
    unused = {header for headers in instance.unused_columns.values() for header in headers}
    warned = {header for header in unused if any(header in w for w in instance.warnings)}
    assert unused & set(limits.split("|")) <= warned
    assert not warned & set(harmless.split("|"))
    for warning in instance.warnings:
        first, second = (following(warning, choice=choice) for choice in (0, 1))
        for advice in [first] if first == second else [first, second]:
            read(requests, fleet, distances, columns=(columns or {}) | advice)


def test_a_hauliers_own_words_need_no_flag():
    instance = read(
        "Job,Customer,Collection point,Delivery point,Load time (mins),Tip time (mins)\n"
        "J1,Brickworks,Leeds,Yard,30,45",
        "Lorry,Driver,Depot,Speed (mph)\nL1,D1,Yard,40",
        "Miles,Leeds,Yard\nLeeds,0,20\nYard,20,0",
    )
    assert (instance.vehicle_ids, instance.warnings) == (["L1"], [])
    assert values(instance.problem.requests, "service,dropoff_service") == [(0.5, 0.75)]


def test_collect_from_and_deliver_to_name_the_stops():
    instance = read(requests_with("Collect from,Deliver to", "Clinic,Lab"))
    names = instance.pickup_name_column, instance.dropoff_name_column
    assert (names, instance.warnings) == (("Collect from", "Deliver to"), [])
