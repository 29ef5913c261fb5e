"""Check a plan at `--now`: its past is taken as it is, and the rest is judged from there."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from deadhead.audit import Verdict, audit
from deadhead.model.instance import Instance
from deadhead.model.present import SETTLED
from deadhead.model.roster import Duty, Roster, respell
from deadhead.model.units import units_of
from deadhead.replanning.faults import broken_rules
from deadhead.replanning.figures import past_figures
from deadhead.replanning.handover import Handover, hand_over
from deadhead.replanning.history import fixed_stops
from deadhead.replanning.planning import open_roster
from deadhead.replanning.remarks import explain_listed
from deadhead.wording.faults import MISSING, SERVED_AND_UNASSIGNED
from deadhead.wording.figures import moment


def audit_at_now(instance: Instance, roster: Roster) -> Verdict:
    roster = respell(roster, instance)
    # Routes with no stops have no past: nothing says that any of them has begun.
    handover = hand_over(instance, roster, "travel-time", is_timed=False)
    begun, listed = handover.begun, {instance.request_ids[r] for r in handover.listed.tolist()}
    before = past_figures(handover, fixed_stops(handover, None))
    used = {duty.vehicle for duty in roster.duties if duty.requests} | set(begun)
    verdict = audit(handover.open, _rest(handover, listed), before._replace(vehicles=len(used)))
    faults = [*_misplaced(handover), *verdict.faults]
    coming, gone_by = broken_rules(handover)
    excused = [*coming, *gone_by, *verdict.warnings]
    warnings = excused
    if not handover.present.is_stated:
        flag = f"--now {moment(handover.present.now, units_of(instance), 17).removeprefix('time ')}"
        cure = f"The plan was made with {flag}, which excuses what had begun by then."
        faults += [*excused, cure] if excused else []
        trust = f"The plan was made with {flag}, so its legs until then are taken as it gives them."
        warnings = [trust] if handover.past.calls else []
    served = sum(len(duty.requests) for duty in roster.duties)
    return Verdict(faults, served, len(used), verdict.total_time, warnings, *_more(handover))


def _more(handover: Handover) -> tuple[int, int]:
    """Return how many more requests and vehicles than the tables' the plan's summary counts."""
    whole, begun = handover.whole, handover.begun
    former = {name for names in begun.values() for name in names}.difference(whole.request_ids)
    settled = int(np.isin(handover.present.status[handover.listed], list(SETTLED)).sum())
    return len(former) - settled, len(set(begun).difference(whole.vehicle_ids))


def _rest(handover: Handover, listed: set[str]) -> Roster:
    """Return the part of the plan that is for the open instance."""
    rest, fleet = open_roster(handover), set(handover.open.vehicle_ids)
    duties: list[Duty] = [
        replace(duty, requests=[name for name in duty.requests if name not in listed])
        for duty in rest.duties
        if duty.requests or duty.vehicle in fleet
    ]
    served = {name for duty in duties for name in duty.requests}
    begun = {name for names in handover.begun.values() for name in names}
    unassigned = [name for name in rest.unassigned if name not in listed and name not in begun]
    unassigned += [anchor for anchor in handover.anchors.values() if anchor not in served]
    return replace(rest, duties=duties, unassigned=unassigned)


def _misplaced(handover: Handover) -> Iterator[str]:
    """Yield the faults about the requests that are not open."""
    roster, whole, begun = handover.earlier, handover.whole, handover.begun
    routes = {duty.vehicle: duty.requests for duty in roster.duties}
    for vehicle, names in begun.items():
        if routes.get(vehicle, [])[: len(names)] != names:
            last = names[-1]
            yield f"Vehicle {vehicle} has begun request {last}, but its route doesn't start so."
    left_out, served = set(roster.unassigned), {n for names in routes.values() for n in names}
    for name in sorted(left_out & served & {name for names in begun.values() for name in names}):
        yield SERVED_AND_UNASSIGNED.format(name)
    for request, reason in zip(handover.listed.tolist(), explain_listed(handover)[1], strict=True):
        if (name := whole.request_ids[request]) in served:
            yield f"Request {name} is planned, but it {reason}."
        elif name not in left_out:
            yield MISSING.format(name)
