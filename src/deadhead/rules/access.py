"""Who may carry what: pins, skills and payload. A stretch is allowed if each of its loads is."""

from deadhead.kernels.arrays import Flags, Records
from deadhead.kernels.jit import inline
from deadhead.model.fields import NONE
from deadhead.model.solution import Obstacle
from deadhead.rules.alone import PASSED, Finding, passed

ANOTHERS = 0  # less than any obstacle: a pinned request's reason is about its own vehicle alone
_NO_SKILL, _TOO_HEAVY = int(Obstacle.NO_SKILL), int(Obstacle.TOO_HEAVY)


def binds(limits: frozenset[str]) -> bool:
    return bool(limits & {"vehicle", "needs", "payload"})


@inline
def alone(qualified: Flags, vehicle: Records, job: Records) -> Finding:
    if job.vehicle != NONE and job.vehicle != vehicle.name:
        return Finding(ANOTHERS, 0.0, 0.0)
    if job.needs and not qualified[vehicle.skills, job.needs]:
        return Finding(_NO_SKILL, 0.0, 0.0)
    if job.weight > vehicle.payload:
        return Finding(_TOO_HEAVY, job.weight, vehicle.payload)
    return passed()


@inline
def may_carry(qualified: Flags, vehicle: Records, job: Records) -> bool:
    return alone(qualified, vehicle, job).obstacle == PASSED


@inline
def only_vehicle(job: Records) -> int:
    """Return the one vehicle that is worth asking, or NONE."""
    return job.vehicle
