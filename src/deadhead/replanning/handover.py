"""Turn a day in progress into an instance of what is still open."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from deadhead.collector import collector_paused
from deadhead.kernels.arrays import Flags, Ints
from deadhead.model.instance import Instance
from deadhead.model.logbook import Logbook
from deadhead.model.plan import PlanData
from deadhead.model.present import ABOARD, Present
from deadhead.model.roster import Duty, Roster, fit_roster
from deadhead.model.routes import new_numbers
from deadhead.model.solution import Solution
from deadhead.model.stops import DROPOFF, RECHARGE
from deadhead.replanning.anchors import make_anchors
from deadhead.replanning.deliveries import deliver
from deadhead.replanning.inflow import note_inflow, rush_of
from deadhead.replanning.parts import Loads, make_part, timed
from deadhead.replanning.past import Past, recall
from deadhead.replanning.posts import Posts, take_posts


@dataclass(frozen=True, eq=False)
class Handover:
    """`open` has the open requests, and then the `anchors` of the vehicles that need one."""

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

    @cached_property
    def anchors(self) -> dict[str, str]:
        """The id of each anchor, by its vehicle's."""
        part, requests = self.open, self.open.problem.requests
        return {
            part.vehicle_ids[requests["vehicle"][anchor]]: part.request_ids[anchor]
            for anchor in np.flatnonzero(requests["is_anchor"])
        }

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
    deliveries, stranded = deliver(instance, present, past, posts, has_plan=bool(earlier.log))
    names = {call.request for calls in past.calls.values() for call in calls}
    names.update(route.requests[0] for route in deliveries.routes)
    is_begun = np.array([name in names for name in instance.request_ids], np.bool_)
    is_open = ~is_begun & _is_wanted(instance, present, past)
    is_open[list(stranded)] = False
    loads = Loads.of(instance, np.flatnonzero(is_open))
    fleet = posts.fleet.copy()
    fleet["fixed_cost"][posts.is_out] = 0.0
    anchored = posts.owes_return | (posts.is_out & (objective == "vehicles"))
    anchored[list(stranded.values())] = False
    loads = loads.plus(make_anchors(instance, posts, anchored, loads))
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
    plan = timed(part, routes.renumbered(new_numbers(served, problem.request_count)))
    return replace(earlier, log=replace(Logbook.of(plan), sightings={}), scenery=plan._scenery)


def _is_wanted(instance: Instance, present: Present, past: Past) -> Flags:
    is_wanted = present.status < ABOARD
    is_wanted[list(present.strangers)] = False
    if lost := {name for name, matter in past.sightings if matter == "carrier"}:
        is_wanted &= [name not in lost for name in instance.request_ids]
    return is_wanted
