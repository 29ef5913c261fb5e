"""The kept legs that are not over yet, held against zones that the earlier plan didn't know."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from deadhead.model.fields import NONE
from deadhead.model.rounding import exceeds
from deadhead.model.stops import START
from deadhead.replanning.handover import Handover
from deadhead.replanning.parts import points_at
from deadhead.space.distance import distances
from deadhead.wording.barred import describe_visit, describe_way_through


def coming_trespasses(handover: Handover) -> Iterator[str]:
    """A leg that is shorter than today's shortest way round the zones must go through one."""
    whole, now = handover.whole, handover.present.now
    if not whole.terrain or whole.terrain.cause != "in_zone":
        return
    legs = [
        (vehicle, before, call)
        for vehicle, calls in handover.past.calls.items()
        for before, call in pairwise(calls)
        if call.arrive > now and call.action != START and call.distance
    ]
    spots = [call.spot for _, *ends in legs for call in ends]
    origins, targets = points_at(whole, spots, np.full(len(spots), NONE)).reshape(-1, 2).T
    shortest, barred = distances(whole.problem.space, origins, targets), whole.terrain.barred
    for (vehicle, _, call), origin, target, way in zip(
        legs, origins.tolist(), targets.tolist(), shortest.tolist(), strict=True
    ):
        if target in barred:
            yield describe_visit(vehicle, call.action, call.request, barred[target])
        elif NONE not in (origin, target) and (origin in barred or exceeds(way, call.distance)):
            yield describe_way_through(vehicle, call.action, call.request)
