"""Random days that unfold, and a plain reading of what a re-plan must keep."""

import math
import random
from itertools import pairwise

import pytest

RULES = ("windows", "shifts", "return", "end", "range", "break", "max_requests", "costs", "weights")


def random_day(seed, count=9, vehicles=3):
    """Return rows of requests, each with the time from which it is `known`, and of a fleet."""
    draw = random.Random(seed)
    rules = {rule for rule in RULES if draw.random() < 0.4}
    return (
        [_request(draw, rules, f"r{number}") for number in range(count)],
        [_vehicle(draw, rules, f"v{number}") for number in range(vehicles)],
    )


def _spot(draw, prefix):
    return {prefix + axis: round(draw.uniform(0, 20), 2) for axis in "xy"}


def _request(draw, rules, name):
    known = max(draw.uniform(-60, 90), 0) * (name != "r0")
    row = {"id": name, **_spot(draw, "pickup_"), **_spot(draw, "dropoff_"), "known": known}
    row["service"] = draw.choice([0, 2])
    if "windows" in rules:
        row["ready"] = round(known + draw.uniform(0, 40), 1)
        row["due"] = row["ready"] + draw.randint(25, 120)
        row["dropoff_from"] = draw.choice([None, None, row["ready"] + 20])
    if "weights" in rules:
        row["weight"] = draw.randint(1, 4)
    return row


def _vehicle(draw, rules, name):
    row = {"id": name, **_spot(draw, ""), "speed": draw.choice([1, 1.5])}
    if "shifts" in rules:
        row |= {"shift_start": draw.choice([0, 10, 30]), "shift_end": draw.choice([80, 150, 250])}
    if "return" in rules:
        row["return"] = draw.choice(["yes", "yes", "no"])
    if "end" in rules:
        row |= _spot(draw, "end_")
    if "weights" in rules:
        row["payload"] = draw.randint(3, 5)
    if "range" in rules:
        row |= {"range": 70, "recharge": draw.choice([0, 6]), "charge": draw.randint(30, 70)}
        row |= {"loaded_range": 55} if "weights" in rules else {}
    if "break" in rules:
        row |= {"break": 12, "break_from": 40, "break_by": draw.choice([50, 75])}
    if "max_requests" in rules:
        row["max_requests"] = draw.randint(2, 4)
    if "costs" in rules:
        row |= {"fixed_cost": draw.randint(0, 30), "distance_cost": draw.choice([1, 2])}
    return row


def known_by(requests, now):
    rows = [row for row in requests if row["known"] <= now]
    return [{key: cell for key, cell in row.items() if key != "known"} for row in rows]


def assert_keeps_the_past(old, new, now):
    """Every stop that a vehicle had left for stands, and it leaves for no other before now."""
    before = {route.vehicle: route.stops for route in old.routes}
    after = {route.vehicle: route.stops for route in new.routes}
    for vehicle in before | after:
        then, stops = before.get(vehicle, []), after.get(vehicle, [])
        kept = sum(stop.depart < now for stop in then[:-1])
        kept += bool(kept) and (then[kept].action != "start" or then[kept].depart < now)
        kept += bool(kept) and then[kept - 1].action == "break" and then[kept - 1].distance > 0
        kept += bool(kept) and then[kept - 1].action == "pickup"
        assert list(map(_deed, stops[:kept])) == list(map(_deed, then[:kept]))
        if len(stops) > kept:
            assert stops[kept if stops[kept].action == "start" else kept - 1].depart >= now


def _deed(stop):
    return stop.action, stop.request, stop.x, stop.y, stop.arrive, stop.wait, stop.distance


def assert_can_be_driven(plan, requests, fleet):
    """Follow the whole day's stops, as if it had been planned at once."""
    loads, total = {row["id"]: row for row in requests}, 0.0
    for route in plan.routes:
        vehicle = next(row for row in fleet if row["id"] == route.vehicle)
        stops, charge = route.stops, vehicle.get("charge", math.inf)
        for before, stop in pairwise(stops):
            way = math.dist((before.x, before.y), (stop.x, stop.y))
            load, begin = loads.get(stop.request, {}), stop.arrive + stop.wait
            total += way / vehicle["speed"]
            charge -= way * _drain(vehicle, load if stop.action == "dropoff" else {})
            assert stop.arrive >= before.depart + way / vehicle["speed"] - 1e-6
            assert charge > -1e-3
            assert (
                begin
                >= (load.get("ready" if stop.action == "pickup" else "dropoff_from") or 0) - 1e-6
            )
            assert stop.action != "dropoff" or begin <= load.get("due", math.inf) + 1e-3
            charge = vehicle["range"] if stop.action == "recharge" else charge
        assert len(route.requests) <= vehicle.get("max_requests", math.inf)
        assert stops[-1].depart <= vehicle.get("shift_end", math.inf) + 1e-3
        must_return = vehicle.get("return") == "yes" or "range" in vehicle or "end_x" in vehicle
        assert (stops[-1].action == "return") == must_return
        assert _has_its_break(vehicle, stops)
    assert plan.total_time == pytest.approx(total)
    assert sum(route.loaded_time + route.empty_time for route in plan.routes) == pytest.approx(
        total
    )


def _drain(vehicle, load):
    sag = vehicle["range"] / vehicle["loaded_range"] - 1 if "loaded_range" in vehicle else 0
    return 1 + sag * load.get("weight", 0) / vehicle.get("payload", 1)


def _has_its_break(vehicle, stops):
    if "break" not in vehicle or stops[0].depart >= vehicle["break_from"]:
        return True
    rests = [(stop.arrive + stop.wait, stop.depart) for stop in stops if stop.action == "break"]
    for stop, following in pairwise(stops):
        end = following.depart if following.action == "start" else stop.depart
        rests.append((max(stop.depart - stop.stay, vehicle["break_from"]), end))
    return stops[-1].depart <= vehicle["break_by"] + 1e-3 or any(
        begin <= vehicle["break_by"] + 1e-3 and end - begin >= vehicle["break"] - 1e-6
        for begin, end in rests
    )


def upset(draw, requests, fleet, plan):
    """Edit the tables as a dispatcher might on a bad day, with no regard for the plan."""
    for row in requests:
        if row.get("status") in ("aboard", "open"):
            row["status"] = draw.choice([None, "done"])
        elif not row.get("status") and draw.random() < 0.15:
            row["status"] = draw.choice(["open", "done", "cancelled"])
    names = {row["id"]: row for row in requests}
    for route in plan.routes:
        row = names.get(draw.choice(route.requests or [None]))
        if row and draw.random() < 0.25 and route.vehicle in {each["id"] for each in fleet}:
            row["status"] = "aboard"
    for row in fleet:
        if draw.random() < 0.25:
            row |= _spot(draw, "current_")
        if "range" in row and draw.random() < 0.25:
            row["charge"] = draw.randint(1, 70)
    for table in (requests, fleet):
        if len(table) > 2 and draw.random() < 0.2:
            table.pop(draw.randrange(1, len(table)))
    if draw.random() < 0.3:
        draw.choice(requests).update(_spot(draw, draw.choice(["pickup_", "dropoff_"])))
