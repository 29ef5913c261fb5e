"""Where its past leaves each vehicle: its place, its time and what it has left of its limits."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records
from deadhead.model.faults import begins_break
from deadhead.model.fields import NONE
from deadhead.model.instance import Instance
from deadhead.model.logbook import Call
from deadhead.model.present import DONE, Present, Sighting
from deadhead.model.rounding import exceeds
from deadhead.model.stops import BREAK, DROPOFF, RECHARGE, RETURN
from deadhead.replanning.parts import points_at
from deadhead.replanning.past import Past, is_sighted
from deadhead.space.distance import distances


@dataclass
class Posts:
    fleet: Records  # with `shift_start`, `charge`, `max_requests` and the break as they are now
    points: Ints
    is_out: Flags  # whether it has a route already
    owes_return: Flags  # even if it gets no more work
    may_run_on: Flags  # whether its new stops can follow its last one without a new start
    flat: list[int] = field(default_factory=list)  # these have used more charge than they had
    unrested: list[int] = field(default_factory=list)  # and these are too late for their break


def take_posts(instance: Instance, present: Present, past: Past) -> Posts:
    problem, names = instance.problem, instance.vehicle_ids
    calls = [past.calls.get(name, []) for name in names]
    is_out = np.array([bool(own) for own in calls])
    last_points, points = problem.depots, problem.depots
    spots = {
        v: past.sightings[name, "current"].value
        for v, name in enumerate(names)
        if is_sighted(past, name, calls[v])
    }
    unseen = [vehicle for vehicle in np.flatnonzero(is_out).tolist() if vehicle not in spots]
    points[unseen] = points_at(instance, [calls[vehicle][-1].spot for vehicle in unseen])
    points[list(spots)] = points_at(instance, list(spots.values()))
    last_points[is_out] = points_at(
        instance, [own[-1].spot for own in calls if own], points[is_out]
    )
    jumps = np.where(is_out, distances(problem.space, last_points, points), 0.0)
    jumps[jumps >= problem.space.no_way] = 0.0

    has_returned = np.array([bool(own) and own[-1].action == RETURN for own in calls])
    owes_return = is_out & problem.fleet["returns"] & ~(has_returned & (jumps == 0))
    may_run_on = is_out & ~has_returned
    may_run_on[list(spots)] = False
    posts = Posts(problem.fleet.copy(), points, is_out, owes_return, may_run_on)
    free = np.array([own[-1].done if own else 0.0 for own in calls])
    posts.fleet["shift_start"] = np.maximum(problem.fleet["shift_start"], free.clip(present.now))
    if "max_requests" in problem.limits:
        served = _served(instance, present, calls)
        posts.fleet["max_requests"] = np.maximum(problem.fleet["max_requests"] - served, 0)
    if "range" in problem.limits:
        _settle_charges(instance, present, past, posts, jumps)
    for vehicle in np.flatnonzero(problem.fleet["break_length"]).tolist():
        _settle_break(instance, present, past, posts, vehicle, float(jumps[vehicle]))
    return posts


def _served(instance: Instance, present: Present, calls: list[list[Call]]) -> Ints:
    """Count each vehicle's drop-offs, and the loads that only the table knows it to have done."""
    delivered = [[call.request for call in own if call.action == DROPOFF] for own in calls]
    known, pins = set().union(*delivered), instance.problem.requests["vehicle"]
    done = np.flatnonzero((present.status == DONE) & (pins != NONE)).tolist()
    others = [pins[request] for request in done if instance.request_ids[request] not in known]
    counts = np.array([len(own) for own in delivered])
    return counts + np.bincount(np.array(others, np.int64), minlength=len(calls))


def drain_rate(vehicle: Records, weight: float) -> float:
    """Return the range that a unit of distance uses up, with this weight aboard."""
    if not weight or vehicle["loaded_range"] == vehicle["range"]:
        return 1.0
    return 1 + (vehicle["range"] / vehicle["loaded_range"] - 1) * weight / vehicle["payload"]


def _settle_charges(
    instance: Instance, present: Present, past: Past, posts: Posts, jumps: Floats
) -> None:
    """Go on from the last charge that was stated or reckoned, over all legs since."""
    weights = dict(
        zip(instance.request_ids, instance.problem.requests["weight"].tolist(), strict=True)
    )
    for number in np.flatnonzero(np.isfinite(posts.fleet["range"])).tolist():
        vehicle, name = posts.fleet[number], instance.vehicle_ids[number]
        known = (past.sightings.get((name, matter)) for matter in ("charge", "reckoned"))
        seen = max(filter(None, known), key=lambda each: each.since, default=None)
        level, since = seen or (vehicle["range"], 0.0)
        level, lowest = min(level, vehicle["range"]), 0.0
        for before, call in pairwise(past.calls.get(name, [])):
            if call.distance and call.arrive > since:
                share = (call.arrive - since) / max(
                    call.arrive - before.depart, call.arrive - since
                )
                aboard = weights.get(call.request or "", 0.0) * (call.action == DROPOFF)
                level -= share * call.distance * drain_rate(vehicle, aboard)
                lowest = min(lowest, level)
            if call.action == RECHARGE and call.done >= since:
                level = vehicle["range"]
        if (name, "current") in past.news and (name, "charge") not in past.news and jumps[number]:
            aboard = weights[instance.request_ids[past.aboard[name]]] if name in past.aboard else 0
            level = max(level - jumps[number] * drain_rate(vehicle, aboard), 0.0)
            past.sightings[name, "reckoned"] = Sighting(float(level), present.now)
        vehicle["charge"] = max(level, 0.0)
        if exceeds(vehicle["range"] - lowest, vehicle["range"]):
            posts.flat.append(number)


def _settle_break(
    instance: Instance, present: Present, past: Past, posts: Posts, number: int, jump: float
) -> None:
    """Strike a break that is taken or not owed, and hold a vehicle at work to one that is."""
    vehicle, name = posts.fleet[number], instance.vehicle_ids[number]
    calls, is_loaded = past.calls.get(name, []), name in past.aboard
    if calls and not is_loaded and (name, "rested") not in past.sightings:
        # Standing idle is a rest too. One that began in time is finished, if no other can begin.
        begin = max(calls[-1].done, vehicle["break_from"])
        end = begin + vehicle["break_length"] + jump * vehicle["pace"]
        if begins_break(vehicle, begin) and (
            end <= present.now or present.now > vehicle["break_by"]
        ):
            past.sightings[name, "rested"] = Sighting(float(vehicle["break_length"]), float(end))
    rest = past.sightings.get((name, "rested"))
    has_rested = any(call.action == BREAK and begins_break(vehicle, call.begin) for call in calls)
    if rest and not has_rested:
        vehicle["shift_start"] = max(vehicle["shift_start"], rest.since)
    began = calls[0].depart if calls else _first_work(instance, present, number, is_loaded)
    if rest or has_rested or (began is not None and began >= vehicle["break_from"]):
        vehicle["break_length"] = 0.0
    elif began is not None:
        vehicle["is_at_work"] = True
        mind_missed_break(posts, number, is_known=bool(calls))


def _first_work(instance: Instance, present: Present, number: int, is_loaded: bool) -> float | None:
    """With no stops to go by, a vehicle that has carried something began with its shift."""
    pins = instance.problem.requests["vehicle"]
    has_worked = is_loaded or (present.status[pins == number] == DONE).any()
    return float(instance.problem.fleet["shift_start"][number]) if has_worked else None


def mind_missed_break(posts: Posts, number: int, is_known: bool) -> None:
    """A break that can't begin in time any more is let go. With no past, it was likely taken."""
    vehicle = posts.fleet[number]
    if vehicle["is_at_work"] and exceeds(vehicle["shift_start"], vehicle["break_by"]):
        vehicle["break_length"], vehicle["is_at_work"] = 0.0, False
        posts.unrested += [number] * is_known
