"""Routes by id, as anyone's plan file gives them, and how they fit today's tables."""

import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from deadhead.model.instance import Instance
from deadhead.model.plan import Changes, PlanData
from deadhead.model.routes import Routes


class Duty(NamedTuple):
    vehicle: str
    requests: list[str]
    recharge_before: list[str]


@dataclass(frozen=True)
class Roster:
    duties: list[Duty]
    unassigned: list[str] = field(default_factory=list)
    claims: dict[str, float] = field(default_factory=dict)  # the totals that the file states

    @staticmethod
    def of(plan: PlanData) -> "Roster":
        return Roster([Duty(r.vehicle, r.requests, r.recharge_before) for r in plan.routes])


def respell(roster: Roster, instance: Instance) -> Roster:
    """Tidy unknown ids as the tables' were tidied: another program may have copied them raw."""
    vehicles, requests = set(instance.vehicle_ids), set(instance.request_ids)

    def tidied(names: list[str], known: set[str] = requests) -> list[str]:
        return [name if name in known else _tidy(name) for name in names]

    duties = [
        Duty(tidied([vehicle], vehicles)[0], tidied(served), tidied(recharge_before))
        for vehicle, served, recharge_before in roster.duties
    ]
    return Roster(duties, tidied(roster.unassigned), roster.claims)


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").strip()


def fit_roster(roster: Roster, instance: Instance) -> Routes:
    """Return the routes by number, without unknown ids and without any request's second visit."""
    waiting = {name: request for request, name in enumerate(instance.request_ids)}
    fleet = {name: vehicle for vehicle, name in enumerate(instance.vehicle_ids)}
    vehicles, requests, recharges = [], [], []
    for duty in roster.duties:
        if duty.vehicle not in fleet:
            continue
        recharge_before, recharge = set(duty.recharge_before), False
        for name in duty.requests:
            recharge |= name in recharge_before  # it outlives a request that has vanished
            if name in waiting:
                vehicles.append(fleet[duty.vehicle])
                requests.append(waiting.pop(name))
                recharges.append(recharge)
                recharge = False
    return Routes.from_visits(
        len(fleet),
        np.array(vehicles, np.int64),
        np.array(requests, np.int64),
        np.array(recharges, np.bool_),
    )


def count_changes(before: Roster, instance: Instance, routes: Routes) -> Changes:
    carrier = {name: duty.vehicle for duty in before.duties for name in duty.requests}
    kept = moved = 0
    for request, vehicle in zip(routes.requests.tolist(), routes.vehicles.tolist(), strict=True):
        earlier = carrier.get(instance.request_ids[request])
        if earlier == instance.vehicle_ids[vehicle]:
            kept += 1
        elif earlier is not None:
            moved += 1
    return Changes(kept, moved, len(routes.requests) - kept - moved, len(carrier) - kept - moved)
