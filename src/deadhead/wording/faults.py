"""A broken rule, with its size."""

from deadhead.model.faults import Fault, Rule
from deadhead.model.instance import Instance
from deadhead.model.units import units_of
from deadhead.wording.detours import detour_limit
from deadhead.wording.figures import count, duration, length, measure, measures, moments, number

MISSING = "Request {} is missing: it is neither in a route nor listed as unassigned."
SERVED_AND_UNASSIGNED = "Request {} is both served and listed as unassigned."
_UNCONNECTED = "the distances don't connect its ends"


def describe_fault(instance: Instance, fault: Fault) -> str:
    units = units_of(instance)
    vehicle, request = instance.vehicle_ids[fault.vehicle], instance.request_ids[fault.request]
    if fault.rule is Rule.RANGE and instance.problem.requests["is_anchor"][fault.request]:
        return f"Vehicle {vehicle} has too little charge, by {length(fault.size, units)} of range."
    match fault.rule:
        case Rule.NO_WAY:
            limit = detour_limit(instance, fault.request)
            why = f"no way round the zones stays {limit}" if limit else ""
            return (
                f"Vehicle {vehicle} has no way to travel a leg to, of or home from request "
                f"{request}: {why or _UNCONNECTED}."
            )
        case Rule.PIN:
            own = instance.vehicle_ids[instance.problem.requests["vehicle"][fault.request]]
            return f"Request {request} is pinned to vehicle {own}, but vehicle {vehicle} serves it."
        case Rule.SKILL:
            needs = ", ".join(instance.needs[instance.problem.requests["needs"][fault.request]])
            return f"Vehicle {vehicle} lacks a skill for request {request}, which needs {needs}."
        case Rule.MAX_REQUESTS:
            return (
                f"Vehicle {vehicle} serves {count(int(fault.value), 'request')}, but its "
                f"max_requests is {number(fault.limit)}."
            )
        case Rule.NO_BATTERY:
            return f"Vehicle {vehicle} recharges next to request {request}, but it has no range."
        case Rule.PICKUP_BY:
            loading, latest = moments(fault.value, fault.limit, units)
            return (
                f"Request {request} is picked up late by {duration(fault.size, units)}: "
                f"vehicle {vehicle} loads it at {loading} and the latest pickup is at {latest}."
            )
        case Rule.BREAK:
            own = instance.problem.fleet[fault.vehicle]
            first, last = moments(own["break_from"], own["break_by"], units)
            return (
                f"Vehicle {vehicle} misses its break: its route has no room for "
                f"{duration(own['break_length'], units)} of rest, empty and at a stop, that begins "
                f"between {first} and {last}."
            )
        case Rule.PAYLOAD:
            weight, payload = measures(fault.value, fault.limit, "mass", units)
            return (
                f"Request {request} is too heavy for vehicle {vehicle} by "
                f"{measure(fault.size, 'mass', units)}: its weight is {weight} and the payload is "
                f"{payload}."
            )
        case Rule.RANGE:
            _, battery = measures(fault.value, fault.limit, "length", units)
            return (
                f"Vehicle {vehicle} exceeds its range of {battery} by "
                f"{length(fault.size, units)} on the charge whose last request is {request}"
                f"{_other_drains(instance, fault.vehicle)}."
            )
        case Rule.DUE:
            arrival, due = moments(fault.value, fault.limit, units)
            return (
                f"Request {request} is late by {duration(fault.size, units)}: "
                f"vehicle {vehicle} arrives at {arrival} and it is due at {due}."
            )
        case Rule.SHIFT_END:
            finish, end = moments(fault.value, fault.limit, units)
            return (
                f"Vehicle {vehicle} overruns its shift by {duration(fault.size, units)}: "
                f"it finishes at {finish} and the shift ends at {end}."
            )


def describe_short_break(instance: Instance, vehicle: str, taken: float, owed: float) -> str:
    units = units_of(instance)
    return (
        f"Vehicle {vehicle} is owed a break of {duration(owed, units)}, but the one in its stops "
        f"is {duration(owed - taken, units)} too short."
    )


def _other_drains(instance: Instance, vehicle: int) -> str:
    """Without this, a route that is shorter than the range would seem to exceed it."""
    own = instance.problem.fleet[vehicle]
    drains = {"charge": "that it starts part-charged", "loaded_range": "that loads drain it faster"}
    found = [words for key, words in drains.items() if own[key] < own["range"]]
    return f", given {' and '.join(found)}" if found else ""
