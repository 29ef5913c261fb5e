"""The one scorer, for every solver's plan."""

from dataclasses import replace
from typing import NamedTuple

from deadhead.audit import Verdict, audit
from deadhead.model.faults import Rule, find_faults
from deadhead.model.instance import Instance
from deadhead.model.roster import Roster, fit_roster


class Score(NamedTuple):
    total_time: float | None = None
    unassigned: int | None = None
    failure: str = ""


def score(instance: Instance, roster: Roster) -> Score:
    """Price a plan from its routes alone. A plan that breaks a rule gets no price."""
    # A peer's plan doesn't list what it leaves out, and that is no fault here.
    served = {name for duty in roster.duties for name in duty.requests}
    left_out = [name for name in instance.request_ids if name not in served]
    verdict = audit(instance, replace(roster, unassigned=left_out, claims={}))
    if verdict.faults:
        return Score(failure=_failure(instance, roster, verdict))
    if left_out and not served:
        return Score(failure="no plan")
    return Score(verdict.total_time, len(left_out))


def _failure(instance: Instance, roster: Roster, verdict: Verdict) -> str:
    """VROOM may rest in mid-leg and can't be told not to, so such a plan's figures are shown."""
    count, faults = len(verdict.faults), find_faults(instance.problem, fit_roster(roster, instance))
    if sum(fault.rule is Rule.BREAK for fault in faults) < count:
        return f"infeasible (faults: {count})"
    left_out = instance.problem.request_count - verdict.served
    return f"{verdict.total_time:,.2f} with {left_out} unassigned, but breaks missed: {count}"
