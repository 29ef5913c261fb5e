"""Turn a day in progress into an instance of what is still open."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from deadhead.assembly import assemble_plan
from deadhead.collector import collector_paused
from deadhead.kernels.arrays import Flags, Ints
from deadhead.model.fields import NONE
from deadhead.model.instance import Instance
from deadhead.model.logbook import Logbook
from deadhead.model.plan import PlanData
from deadhead.model.present import ABOARD, Present, Sighting
from deadhead.model.problem import make_requests
from deadhead.model.roster import Duty, Roster, fit_roster
from deadhead.model.rounding import exceeds
from deadhead.model.routes import Routes, new_numbers
from deadhead.model.solution import Solution
from deadhead.model.stops import DROPOFF, PICKUP, RECHARGE
from deadhead.options import Options
from deadhead.replanning.inflow import note_inflow, rush_of
from deadhead.replanning.parts import Loads, make_part
from deadhead.replanning.past import Past, recall
from deadhead.replanning.posts import Posts, drain_rate, mind_missed_break, take_posts
from deadhead.space.distance import distances


@dataclass(frozen=True, eq=False)
class Handover:
    """`open` has the open requests, and then an anchor for each vehicle that needs one.

    An unused vehicle costs a planner nothing, but one that is out must get to its end in any case,
    and counts as used. Its anchor makes it so: a load of no length, where it stands, which is
    worth more than all others.
    """

    whole: Instance
    present: Present
    earlier: Roster  # with a logbook, unless it has no routes
    past: Past
    posts: Posts
    deliveries: PlanData  # of the loads aboard, each with a pickup where its vehicle is
    open: Instance
    listed: Ints  # the requests that are neither open nor in the past
    stranded: dict[int, int]  # for each load aboard that has no way to its drop-off: its vehicle

    @cached_property
    def begun(self) -> dict[str, list[str]]:
        """The requests that lead each vehicle's route."""
        begun = {
            vehicle: [call.request for call in calls if call.action == DROPOFF and call.request]
            for vehicle, calls in self.past.calls.items()
        }
        for route in self.deliveries.routes:
            begun[route.vehicle] = begun.get(route.vehicle, []) + route.requests
        return begun

    def rest_of(self, duty: Duty, begun: list[str]) -> Duty:
        """Return a duty of the earlier plan without what has begun of it."""
        if not begun and not duty.recharges:
            return duty
        gone = set(begun)
        requests = [name for name in duty.requests if name not in gone]
        made = 0
        for call in self.past.calls.get(duty.vehicle, []) if duty.recharges else ():
            made = 0 if call.request else made + (call.action == RECHARGE)
        following = requests[0] if requests else None
        recharges = {
            name: spots[made * (name == following) :]
            for name, spots in duty.recharges.items()
            if name not in gone
        }
        return Duty(duty.vehicle, requests, recharges, duty.hours)


@collector_paused()
def hand_over(
    instance: Instance, earlier: Roster | None, objective: str, is_timed: bool = True
) -> Handover:
    """With `is_timed`, routes that come without stops get times, and so a past."""
    present = instance.present
    assert present is not None
    earlier = earlier or Roster([])
    if earlier.log:
        earlier = replace(earlier, log=earlier.log.in_style(instance.time_style))
    elif is_timed:
        earlier = _with_log(instance, earlier)
    past = recall(instance, present, earlier)
    posts = take_posts(instance, present, past)
    deliveries, stranded = _deliver(instance, present, past, posts, has_plan=bool(earlier.log))
    is_begun = np.zeros(instance.problem.request_count, np.bool_)
    names = {call.request for calls in past.calls.values() for call in calls}
    names.update(route.requests[0] for route in deliveries.routes)
    is_begun[:] = [name in names for name in instance.request_ids]
    is_open = ~is_begun & _is_wanted(instance, present, past)
    is_open[list(stranded)] = False
    loads = Loads.of(instance, np.flatnonzero(is_open))
    fleet = posts.fleet.copy()
    fleet["fixed_cost"][posts.is_out] = 0.0
    anchored = posts.owes_return | (posts.is_out & (objective == "vehicles"))
    anchored[list(stranded.values())] = False
    loads = loads.plus(_anchors(instance, posts, anchored, loads))
    part = make_part(instance, loads, fleet, posts.points)
    note_inflow(part, earlier, present.now, past.sightings)
    part.problem.fleet["rush"] = rush_of(part, present.now, past.sightings)
    listed = np.flatnonzero(~is_begun & ~is_open)
    return Handover(instance, present, earlier, past, posts, deliveries, part, listed, stranded)


def _with_log(instance: Instance, earlier: Roster) -> Roster:
    """Routes that come without stops are timed as the morning's plan would have been."""
    problem, usable = instance.problem, instance.usable
    routes = usable.widened(Solution(usable.narrowed(fit_roster(earlier, instance)))).routes
    if not len(routes.requests):
        return earlier
    served = np.sort(routes.requests)
    homes = np.where(usable.is_barred[problem.homes], problem.depots, problem.homes)
    part = make_part(instance, Loads.of(instance, served), problem.fleet, homes)
    plan = _timed(part, routes.renumbered(new_numbers(served, problem.request_count)))
    return replace(earlier, log=replace(Logbook.of(plan), sightings={}), scenery=plan._scenery)


def _timed(part: Instance, routes: Routes) -> PlanData:
    """Return the plan of routes that are given, and serve all, whatever rules they break."""
    everyone = range(part.problem.vehicle_count)
    return assemble_plan(part, Solution(routes), Options(), excused=everyone)


def _is_wanted(instance: Instance, present: Present, past: Past) -> Flags:
    is_wanted = present.status < ABOARD
    is_wanted[list(present.strangers)] = False
    if lost := {name for name, matter in past.sightings if matter == "carrier"}:
        is_wanted &= [name not in lost for name in instance.request_ids]
    return is_wanted


def _deliver(
    instance: Instance, present: Present, past: Past, posts: Posts, has_plan: bool
) -> tuple[PlanData, dict[int, int]]:
    """Take each load aboard straight to its drop-off, and move its vehicle's post there."""
    problem, usable = instance.problem, instance.usable
    vehicles = np.flatnonzero([name in past.aboard for name in instance.vehicle_ids])
    requests = np.array([past.aboard[instance.vehicle_ids[v]] for v in vehicles], np.int64)
    for vehicle, request in zip(vehicles.tolist(), requests.tolist(), strict=True):
        if has_plan and _is_unplaced(past, instance.vehicle_ids[vehicle]):
            _move_to_pickup(instance, present, past, posts, vehicle, request)
    dropoffs = problem.request_count + requests
    has_way = distances(problem.space, posts.points[vehicles], dropoffs) < problem.space.no_way
    has_way &= ~usable.is_barred[posts.points[vehicles]] & ~usable.is_barred[dropoffs]
    stranded = dict(zip(requests[~has_way].tolist(), vehicles[~has_way].tolist(), strict=True))
    for request, vehicle in stranded.items():
        _strand(instance, present, past, posts, vehicle, request)

    vehicles, loads = vehicles[has_way], Loads.of(instance, requests[has_way])
    loads.records["ready"] = loads.records["service"] = 0.0
    loads.records["pickup_by"] = np.inf
    fleet = posts.fleet.copy()
    fleet["returns"], fleet["break_length"] = False, 0.0
    part = make_part(instance, loads._replace(pickups=posts.points[vehicles]), fleet, posts.points)
    plan = _timed(part, Routes.from_visits(len(fleet), vehicles, np.arange(len(vehicles))))
    lengths, weights = part.problem.loaded.tolist(), loads.records["weight"].tolist()
    for number, route, length, weight in zip(vehicles, plan.routes, lengths, weights, strict=True):
        _unload(posts, int(number), route.finish_time, length, weight)
    posts.points[vehicles] = loads.dropoffs
    return plan, stranded


def _is_unplaced(past: Past, vehicle: str) -> bool:
    """Tell whether a load came aboard off the plan, with no word of where its vehicle is now."""
    return not (vehicle in past.redirected or (vehicle, "current") in past.news)


def _move_to_pickup(
    instance: Instance, present: Present, past: Past, posts: Posts, number: int, request: int
) -> None:
    """It has been there, and is taken to be there still."""
    vehicle, name = posts.fleet[number], instance.vehicle_ids[number]
    way = float(distances(instance.problem.space, posts.points[[number]], np.array([request]))[0])
    if np.isfinite(vehicle["range"]) and (name, "charge") not in past.news:
        vehicle["charge"] = max(vehicle["charge"] - way, 0.0)
        past.sightings[name, "reckoned"] = Sighting(float(vehicle["charge"]), present.now)
    posts.points[number] = request


def _strand(
    instance: Instance, present: Present, past: Past, posts: Posts, number: int, request: int
) -> None:
    """The load is listed, and its vehicle, which still holds it, takes no other."""
    vehicle, name = instance.vehicle_ids[number], instance.request_ids[request]
    calls = past.calls.pop(vehicle, [])
    pickups = (
        at for at, call in enumerate(calls) if call.action == PICKUP and call.request == name
    )
    calls = calls[: next(pickups, len(calls))]
    if any(call.request for call in calls):
        past.calls[vehicle] = calls
    past.sightings[name, "carrier"] = Sighting(vehicle, present.now)
    posts.is_out[number], posts.owes_return[number] = vehicle in past.calls, False
    posts.fleet["shift_end"][number] = -1.0


def _unload(posts: Posts, number: int, done: float, length: float, weight: float) -> None:
    vehicle = posts.fleet[number]
    vehicle["shift_start"], vehicle["max_requests"] = done, max(vehicle["max_requests"] - 1, 0)
    if np.isfinite(vehicle["range"]):
        drain = length * drain_rate(vehicle, weight)
        posts.flat += [number] * bool(exceeds(drain, vehicle["charge"]))
        vehicle["charge"] = max(vehicle["charge"] - drain, 0.0)
    mind_missed_break(posts, number, is_known=bool(posts.is_out[number]))
    posts.is_out[number] = posts.may_run_on[number] = True
    posts.owes_return[number] = vehicle["returns"]


def _anchors(instance: Instance, posts: Posts, anchored: Flags, loads: Loads) -> Loads:
    problem, barred = instance.problem, instance.usable.is_barred
    ends = np.where(posts.owes_return, problem.ends, posts.points)
    has_way = distances(problem.space, posts.points, ends) < problem.space.no_way
    vehicles = np.flatnonzero(anchored & has_way & ~barred[posts.points] & ~barred[ends])
    records = make_requests(
        len(vehicles),
        vehicle=vehicles,
        pickup_by=posts.fleet["shift_start"][vehicles],
        value=np.full(len(vehicles), 2 * loads.records["value"].sum() or 1.0),
    )
    records["is_anchor"] = True
    # No id of a table begins with a space.
    ids = [f" (none, on vehicle {instance.vehicle_ids[vehicle]})" for vehicle in vehicles.tolist()]
    points = posts.points[vehicles]
    return Loads(np.full(len(vehicles), NONE), ids, records, points, points)
