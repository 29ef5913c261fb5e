"""How fast new requests have been coming in, and so how far a plan should leave room for more."""

import math

import numpy as np

from deadhead.model.instance import Instance
from deadhead.model.present import INFLOW, Sighting, Sightings
from deadhead.model.roster import Roster

# Spans of time are counted in typical requests, with their service.
_MEMORY = 3.0  # over which the inflow is averaged, so that one batch makes no rush
_SHORT_NOTICE = 8.0  # where most deadlines are further off, the day is booked rather than live
_QUIET, _FULL = 0.2, 0.45  # shares of the fleet's hours, between which a rush builds up


def note_inflow(part: Instance, earlier: Roster, now: float, sightings: Sightings) -> None:
    """Renew the share of the hours of the vehicles on duty that new requests have been taking."""
    problem, then = part.problem, earlier.log.now if earlier.log else None
    if then is None or now <= then or not problem.typical_work:
        return
    known = {name for duty in earlier.duties for name in duty.requests}.union(earlier.unassigned)
    is_new = np.array([name not in known for name in part.request_ids])
    is_new &= ~problem.requests["is_anchor"]
    starts, ends = problem.fleet["shift_start"], problem.fleet["shift_end"]
    on_duty = int(((starts <= now + _MEMORY * problem.typical_work) & (ends > now)).sum())
    share = min(is_new.sum() * problem.typical_work / (max(on_duty, 1) * (now - then)), 1.0)
    old = sightings[INFLOW].value if INFLOW in sightings else 0.0
    weight = math.exp((then - now) / (_MEMORY * problem.typical_work))
    sightings[INFLOW] = Sighting(float(weight * old + (1 - weight) * share), now)


def rush_of(part: Instance, now: float, sightings: Sightings) -> float:
    """Return from 0 to 1 how far hours that pass unused are likely to be missed."""
    requests = part.problem.requests[~part.problem.requests["is_anchor"]]
    if INFLOW not in sightings or not len(requests):
        return 0.0
    notice = np.median(np.minimum(requests["due"], requests["pickup_by"])) - now
    if notice > _SHORT_NOTICE * part.problem.typical_work:
        return 0.0
    return float(np.clip((sightings[INFLOW].value - _QUIET) / (_FULL - _QUIET), 0.0, 1.0))
